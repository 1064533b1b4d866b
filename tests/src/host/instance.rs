//! One plugin instance: its ports, its state and its requests.

use std::sync::atomic::Ordering;

use clack_extensions::audio_ports::{AudioPortInfoBuffer, PluginAudioPorts};
use clack_extensions::latency::PluginLatency;
use clack_extensions::state::{PluginState, StateError};
use clack_extensions::track_info::PluginTrackInfo;
use clack_host::extensions::{Extension, PluginExtensionSide};
use clack_host::prelude::*;

use super::Transport;
use super::audio::Active;
use super::callbacks::{Host, Requests};

/// A plugin on a track. The channels of all its ports are numbered in one run, main port first.
pub struct Instance {
    pub(super) plugin: PluginInstance<Host>,
    pub(super) active: Option<Active>,
    pub(super) transport: Option<Transport>,
    /// The number of channels in each port.
    pub(super) input_ports: Vec<usize>,
    pub(super) output_ports: Vec<usize>,
}

impl Instance {
    pub(super) fn new(plugin: PluginInstance<Host>) -> Self {
        let mut instance = Self {
            plugin,
            active: None,
            transport: None,
            input_ports: vec![],
            output_ports: vec![],
        };
        instance.input_ports = instance.port_widths(true);
        instance.output_ports = instance.port_widths(false);
        instance
    }

    fn port_widths(&mut self, of_inputs: bool) -> Vec<usize> {
        let ports: PluginAudioPorts = self.extension();
        let plugin = self.plugin.plugin_handle();
        let mut buffer = AudioPortInfoBuffer::new();
        (0..ports.count(&plugin, of_inputs))
            .map(|port| ports.get(&plugin, port, of_inputs, &mut buffer).unwrap().channel_count)
            .map(|channels| channels as usize)
            .collect()
    }

    pub(super) fn extension<E: Extension<ExtensionSide = PluginExtensionSide>>(&self) -> E {
        let extension = self.plugin.plugin_shared_handle().get_extension();
        extension.unwrap_or_else(|| panic!("the plugin lacks {}", std::any::type_name::<E>()))
    }

    /// The number of input channels.
    pub fn inputs(&self) -> usize {
        self.input_ports.iter().sum()
    }

    /// The number of output channels.
    pub fn outputs(&self) -> usize {
        self.output_ports.iter().sum()
    }

    /// The number of channels in each of the two main ports.
    pub fn main_channels(&self) -> usize {
        self.output_ports[0]
    }

    /// The state, as a host would keep it in a project.
    pub fn save(&mut self) -> Vec<u8> {
        let mut state = Vec::new();
        let extension: PluginState = self.extension();
        extension.save(&self.plugin.plugin_handle(), &mut state).expect("saving failed");
        state
    }

    /// Loads a state that the plugin must accept.
    pub fn load(&mut self, state: &[u8]) {
        self.try_load(state).expect("the plugin refused the state");
    }

    /// Loads a state that the plugin may refuse.
    pub fn try_load(&mut self, mut state: &[u8]) -> Result<(), StateError> {
        let extension: PluginState = self.extension();
        let result = extension.load(&self.plugin.plugin_handle(), &mut state);
        self.idle();
        result
    }

    /// The latency that the plugin reports, in frames.
    pub fn latency(&mut self) -> usize {
        self.extension::<PluginLatency>().get(&self.plugin.plugin_handle()) as usize
    }

    /// How often the plugin has asked to be restarted. The host leaves that to its caller.
    pub fn restart_requests(&self) -> usize {
        self.plugin.access_shared_handler(|requests| requests.restarts.load(Ordering::Relaxed))
    }

    /// How often the plugin has said that the project needs saving.
    pub fn dirty_marks(&self) -> usize {
        self.plugin.access_shared_handler(|requests| requests.dirty_marks.load(Ordering::Relaxed))
    }

    /// How often the plugin has announced another tail.
    pub fn tail_changes(&self) -> usize {
        self.plugin.access_shared_handler(|requests| requests.tail_changes.load(Ordering::Relaxed))
    }

    /// Tells the plugin how wide its track is.
    pub fn set_track_channels(&mut self, channels: u32) {
        self.plugin.access_shared_handler(|requests| {
            requests.track_channels.store(channels, Ordering::Relaxed)
        });
        self.extension::<PluginTrackInfo>().changed(&self.plugin.plugin_handle());
    }

    /// Gives the plugin the main thread, if it has asked for it.
    pub fn idle(&mut self) {
        let plugin = &mut self.plugin;
        if plugin.access_shared_handler(|requests| requests.callback.swap(false, Ordering::AcqRel))
        {
            plugin.call_on_main_thread_callback();
        }
        plugin.access_shared_handler(Requests::assert_threads);
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        self.deactivate();
        if !std::thread::panicking() {
            self.plugin.access_shared_handler(Requests::assert_threads);
        }
    }
}
