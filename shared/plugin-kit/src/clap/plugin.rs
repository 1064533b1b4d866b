//! An instance as a CLAP host sees it: the framework's, with a few functions replaced.

use std::ffi::{c_char, c_void};
use std::ptr;
use std::sync::atomic::{AtomicU32, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use clap_sys::audio_buffer::clap_audio_buffer;
use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_plugin_latency};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_plugin_tail};
use clap_sys::ext::track_info::{
    CLAP_EXT_TRACK_INFO, CLAP_EXT_TRACK_INFO_COMPAT, clap_plugin_track_info,
};
use clap_sys::process::{CLAP_PROCESS_ERROR, clap_process, clap_process_status};
use clap_sys::{host::clap_host, plugin::clap_plugin};
use nice_plug::prelude::AudioIOLayout;
use nice_plug::wrapper::clap::{ClapPlugin, Wrapper};

use super::{host::Host, text};
use crate::buses::{Bus, Buses, Spares};
use crate::link::{self, Instance};

#[repr(C)]
struct Plugin {
    /// First, so that the host's pointer to it is one to the whole. It keeps the framework's
    /// `plugin_data`, so the framework's functions take it for their own.
    functions: clap_plugin,
    framework: clap_plugin,
    instance: Arc<dyn Instance>,
    layout: AudioIOLayout,
    raw_host: *const clap_host,
    host: OnceLock<Arc<Host>>,
    /// Hosts do not activate while they process, so the audio thread never finds it locked.
    spares: Mutex<Spares>,
    announced_tail: AtomicU32,
}

impl Bus for clap_audio_buffer {
    fn new(data32: *mut *mut f32, count: usize) -> Self {
        Self {
            data32,
            data64: ptr::null_mut(),
            channel_count: count as u32,
            latency: 0,
            constant_mask: 0,
        }
    }

    fn channels(&self) -> (*mut *mut f32, usize) {
        (self.data32, self.channel_count as usize)
    }
}

/// # Safety
///
/// `host` outlives the instance.
pub(super) unsafe fn create<P: ClapPlugin>(host: *const clap_host) -> *const clap_plugin {
    // SAFETY: the caller vouches for the host. The framework's `destroy` takes the reference back.
    let framework = unsafe { *(*Arc::into_raw(Wrapper::<P>::new(host))).clap_plugin.as_ptr() };
    let functions = clap_plugin {
        init: Some(init),
        destroy: Some(destroy),
        activate: Some(activate),
        process: Some(process),
        get_extension: Some(get_extension),
        on_main_thread: Some(on_main_thread),
        ..framework
    };
    let plugin = Plugin {
        functions,
        framework,
        instance: link::find(),
        layout: P::AUDIO_IO_LAYOUTS[0],
        raw_host: host,
        host: OnceLock::new(),
        spares: Mutex::default(),
        announced_tail: AtomicU32::new(0),
    };
    Box::into_raw(Box::new(plugin)).cast()
}

impl Plugin {
    /// `plugin` must come from [`create`], and not have been destroyed.
    unsafe fn of<'a>(plugin: *const clap_plugin) -> &'a Self {
        // SAFETY: the caller vouches for it.
        unsafe { &*plugin.cast() }
    }

    fn latency(&self) -> u32 {
        self.instance.link().active_latency.load(SeqCst) as u32
    }

    /// CLAP counts anything from `i32::MAX` up as endless.
    fn tail(&self) -> u32 {
        self.instance.tail().unwrap_or(u32::MAX)
    }

    /// The ports of a Pairs class have nothing to do with the width of its track.
    fn read_track(&self) {
        let host = self.host.get().filter(|_| self.layout.aux_output_ports.is_empty());
        let channels = host.and_then(|host| host.track_channels()).unwrap_or(0);
        self.instance.link().track.iter().for_each(|side| side.store(channels, SeqCst));
    }
}

unsafe extern "C" fn init(plugin: *const clap_plugin) -> bool {
    // SAFETY: the host passes our plugin, and is valid for its life.
    unsafe {
        let this = Plugin::of(plugin);
        let host = this.host.get_or_init(|| Arc::new(Host::new(this.raw_host)));
        this.instance.link().connect(Arc::<Host>::downgrade(host));
        this.read_track();
        this.framework.init.is_some_and(|init| init(plugin))
    }
}

unsafe extern "C" fn destroy(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin, for the last time.
    unsafe {
        let this = Plugin::of(plugin);
        this.instance.link().disconnect();
        this.framework.destroy.inspect(|destroy| destroy(plugin));
        drop(Box::from_raw(plugin.cast::<Plugin>().cast_mut()));
    }
}

unsafe extern "C" fn activate(
    plugin: *const clap_plugin,
    rate: f64,
    least: u32,
    most: u32,
) -> bool {
    // SAFETY: the host passes our plugin.
    let this = unsafe { Plugin::of(plugin) };
    *this.spares.lock().unwrap_or_else(PoisonError::into_inner) =
        Spares::new(&this.layout, most as usize);
    let latency = this.latency();
    // SAFETY: it is the same function, with the same contract.
    let is_active = this
        .framework
        .activate
        .is_some_and(|activate| unsafe { activate(plugin, rate, least, most) });
    if this.latency() != latency {
        this.host.get().inspect(|host| host.latency_changed());
    }
    is_active
}

unsafe extern "C" fn process(
    plugin: *const clap_plugin,
    block: *const clap_process,
) -> clap_process_status {
    // SAFETY: the host passes our plugin, and a block or null.
    let (this, block) = unsafe { (Plugin::of(plugin), block.as_ref()) };
    let (Some(&(mut block)), Ok(mut spares), Some(process)) =
        (block, this.spares.try_lock(), this.framework.process)
    else {
        return CLAP_PROCESS_ERROR;
    };
    let frames = block.frames_count as usize;
    // SAFETY: the host's ports are valid during this call, and each channel has `frames`.
    let (mut inputs, mut outputs) = unsafe {
        (
            Buses::inputs(block.audio_inputs, block.audio_inputs_count as usize, &spares),
            Buses::outputs(
                block.audio_outputs,
                block.audio_outputs_count as usize,
                frames,
                &mut spares,
            ),
        )
    };
    if frames > spares.frames() && !(inputs.is_complete() && outputs.is_complete()) {
        return CLAP_PROCESS_ERROR;
    }
    let ((inputs, input_count), (outputs, output_count)) = (inputs.describe(), outputs.describe());
    (block.audio_inputs, block.audio_inputs_count) = (inputs, input_count as u32);
    (block.audio_outputs, block.audio_outputs_count) = (outputs, output_count as u32);
    // SAFETY: every channel is the host's or a spare that is long enough, and outlives the call.
    let status = unsafe { process(plugin, &raw const block) };

    let tail = this.tail();
    if tail != this.announced_tail.load(SeqCst) {
        this.announced_tail.store(tail, SeqCst);
        this.host.get().inspect(|host| host.tail_changed());
    }
    status
}

unsafe extern "C" fn get_extension(plugin: *const clap_plugin, id: *const c_char) -> *const c_void {
    unsafe extern "C" fn tail(plugin: *const clap_plugin) -> u32 {
        // SAFETY: the host passes our plugin.
        unsafe { Plugin::of(plugin) }.tail()
    }
    unsafe extern "C" fn track_changed(plugin: *const clap_plugin) {
        // SAFETY: the host passes our plugin.
        unsafe { Plugin::of(plugin) }.read_track();
    }
    unsafe extern "C" fn latency(plugin: *const clap_plugin) -> u32 {
        // SAFETY: the host passes our plugin.
        unsafe { Plugin::of(plugin) }.latency()
    }
    static LATENCY: clap_plugin_latency = clap_plugin_latency { get: Some(latency) };
    static TAIL: clap_plugin_tail = clap_plugin_tail { get: Some(tail) };
    static TRACK: clap_plugin_track_info = clap_plugin_track_info { changed: Some(track_changed) };

    // SAFETY: the host passes our plugin and a string.
    unsafe {
        match text(id) {
            name if name == CLAP_EXT_LATENCY => ptr::from_ref(&LATENCY).cast(),
            name if name == CLAP_EXT_TAIL => ptr::from_ref(&TAIL).cast(),
            name if [CLAP_EXT_TRACK_INFO, CLAP_EXT_TRACK_INFO_COMPAT].contains(&name) => {
                ptr::from_ref(&TRACK).cast()
            }
            _ => Plugin::of(plugin)
                .framework
                .get_extension
                .map_or(ptr::null(), |get| get(plugin, id)),
        }
    }
}

unsafe extern "C" fn on_main_thread(plugin: *const clap_plugin) {
    // SAFETY: the host passes our plugin, on its main thread.
    unsafe {
        let this = Plugin::of(plugin);
        this.framework.on_main_thread.inspect(|serve| serve(plugin));
        this.instance.link().tell();
    }
}
