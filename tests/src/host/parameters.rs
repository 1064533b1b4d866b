//! Reading, setting and automating parameters.

use std::ffi::CString;
use std::ops::RangeInclusive;

use clack_extensions::params::{ParamInfoBuffer, ParamInfoFlags, PluginParams};
use clack_host::events::event_types::ParamValueEvent;
use clack_host::prelude::*;

use super::Instance;

/// A parameter as a host sees it. Its values are CLAP's; only its text is in the user's units.
#[derive(Debug, Clone)]
pub struct Parameter {
    /// The name that a host shows.
    pub name: String,
    /// The values that it takes.
    pub range: RangeInclusive<f64>,
    /// Whether it is the one that a host's bypass button works.
    pub is_bypass: bool,
    /// Whether it takes only whole values, as a switch does.
    pub is_stepped: bool,
    id: ClapId,
}

impl Parameter {
    /// The value that lies `fraction` of the way through the range.
    pub fn at(&self, fraction: f64) -> f64 {
        let value = self.range.start() + fraction * (self.range.end() - self.range.start());
        if self.is_stepped { value.round() } else { value }
    }

    /// A change to `value` at `frame`.
    pub fn change(&self, frame: usize, value: f64) -> Change {
        Change { frame, id: self.id, value }
    }
}

/// A point of automation.
#[derive(Debug, Clone, Copy)]
pub struct Change {
    pub(super) frame: usize,
    id: ClapId,
    value: f64,
}

impl Change {
    pub(super) fn event(&self, block_start: usize) -> ParamValueEvent {
        let time = (self.frame - block_start) as u32;
        ParamValueEvent::new(time, self.id, Pckn::match_all(), self.value)
    }
}

impl Instance {
    /// Every parameter, in the plugin's order.
    pub fn parameters(&mut self) -> Vec<Parameter> {
        let extension: PluginParams = self.extension();
        let plugin = self.plugin.plugin_handle();
        let mut buffer = ParamInfoBuffer::new();
        (0..extension.count(&plugin))
            .map(|index| {
                let info = extension.get_info(&plugin, index, &mut buffer).unwrap();
                Parameter {
                    name: String::from_utf8_lossy(info.name).into(),
                    range: info.min_value..=info.max_value,
                    is_bypass: info.flags.contains(ParamInfoFlags::IS_BYPASS),
                    is_stepped: info.flags.contains(ParamInfoFlags::IS_STEPPED),
                    id: info.id,
                }
            })
            .collect()
    }

    /// The parameter with this name.
    pub fn parameter(&mut self, name: &str) -> Parameter {
        let found = self.parameters().into_iter().find(|parameter| parameter.name == name);
        found.unwrap_or_else(|| panic!("there is no parameter called {name}"))
    }

    /// The present value of a parameter.
    pub fn value(&mut self, parameter: &Parameter) -> f64 {
        let extension: PluginParams = self.extension();
        extension.get_value(&self.plugin.plugin_handle(), parameter.id).unwrap()
    }

    /// How the plugin shows a value.
    pub fn format(&mut self, parameter: &Parameter, value: f64) -> String {
        let extension: PluginParams = self.extension();
        let mut buffer = [0; 256];
        let plugin = self.plugin.plugin_handle();
        let text = extension.value_to_text(&plugin, parameter.id, value, &mut buffer);
        String::from_utf8_lossy(text.unwrap()).into()
    }

    /// How the plugin reads typed text.
    pub fn parse(&mut self, parameter: &Parameter, text: &str) -> f64 {
        let extension: PluginParams = self.extension();
        extension
            .text_to_value(&self.plugin.plugin_handle(), parameter.id, &CString::new(text).unwrap())
            .unwrap_or_else(|| panic!("{} does not take {text:?}", parameter.name))
    }

    /// A change of the parameter called `name` to typed text, for [`Self::automate`].
    pub fn change(&mut self, frame: usize, name: &str, text: &str) -> Change {
        let parameter = self.parameter(name);
        parameter.change(frame, self.parse(&parameter, text))
    }

    /// Types `text` into the parameter called `name`.
    pub fn set(&mut self, name: &str, text: &str) {
        let parameter = self.parameter(name);
        let value = self.parse(&parameter, text);
        self.set_value(&parameter, value);
    }

    /// Sets a parameter outside any block, whether the plugin is active or not.
    pub fn set_value(&mut self, parameter: &Parameter, value: f64) {
        let extension: PluginParams = self.extension();
        let events = [parameter.change(0, value).event(0)];
        let (input, mut output) = (InputEvents::from_buffer(&events), OutputEvents::void());
        match &mut self.active {
            Some(active) => {
                extension.flush_active(&mut active.processor.plugin_handle(), &input, &mut output);
            }
            None => {
                let mut plugin = self.plugin.inactive_plugin_handle().unwrap();
                extension.flush(&mut plugin, &input, &mut output);
            }
        }
        self.idle();
    }
}
