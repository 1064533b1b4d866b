//! A recipe's parameters and settings, as the framework automates and saves them.

use std::{
    collections::BTreeMap,
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use nice_plug::{plugin::ParamValue, prelude::*};
use periphon_recipe::{BYPASS, Controls, Kind, Parameter, Recipe, state::SETTINGS_FIELD};
use periphon_widgets::Scale;

use crate::{
    designer::{Designer, Saved},
    editor::{WINDOW_FIELDS, WindowSize, WindowThread},
    link::{Instance, Link},
    meters::Meters,
    newer::{self, RELEASE_FIELD},
    preset_name::{self, PresetName},
};

/// Values from the host snap to this. It is too fine to hear, and being a power of two it brings
/// whole numbers, such as 0 dB, back exactly from the host's range of 0 to 1.
const FINEST_STEP: f32 = 1.0 / 8192.0;

/// All that the audio thread, the editor and the host's main thread share.
pub(crate) struct Parameters<R: Recipe> {
    /// By slot. The framework points into it, so it is never resized.
    slots: Box<[(Parameter, HostParameter)]>,
    /// Raised by whichever thread changes a value, so that a block need not look at them all.
    touched: Arc<AtomicBool>,
    pub link: Arc<Link>,
    pub designer: Designer<R>,
    pub meters: Arc<Meters>,
    pub preset_name: PresetName<R>,
    pub window: Arc<WindowSize>,
    pub window_thread: WindowThread,
    /// The fields of the last state that only a newer release knows. They are saved again.
    unknown_fields: Mutex<BTreeMap<String, String>>,
}

/// A parameter in the framework's terms.
pub(crate) enum HostParameter {
    Number(FloatParam),
    Switch(BoolParam),
}

impl HostParameter {
    fn new(parameter: Parameter, touched: Arc<AtomicBool>) -> Self {
        let touch = move || touched.store(true, Ordering::Release);
        if parameter.kind == Kind::Switch {
            let switch = BoolParam::new(parameter.name(), parameter.default >= 0.5)
                .with_callback(Arc::new(move |_| touch()));
            return Self::Switch(if parameter == BYPASS { switch.make_bypass() } else { switch });
        }
        let scale = scale(parameter);
        let range = FloatRange::Linear { min: parameter.min as f32, max: parameter.max as f32 };
        Self::Number(
            FloatParam::new(parameter.name(), parameter.default as f32, range)
                .with_step_size(FINEST_STEP)
                .with_callback(Arc::new(move |_| touch()))
                .with_value_to_string(Arc::new(move |value| scale.format(value.into())))
                .with_string_to_value(Arc::new(move |text| Some(scale.parse(text)? as f32))),
        )
    }

    fn value(&self) -> f64 {
        match self {
            Self::Number(number) => number.value().into(),
            Self::Switch(switch) => f64::from(u8::from(switch.value())),
        }
    }
}

/// How a parameter is shown and typed.
pub(crate) fn scale(parameter: Parameter) -> Scale {
    let Parameter { min, max, default, .. } = parameter;
    let (unit, decimals) = match parameter.kind {
        Kind::Number { unit, decimals } => (unit, decimals),
        Kind::Switch => ("", 0),
    };
    Scale { min, max, default, unit, decimals, logarithmic: false }
}

impl<R: Recipe> Parameters<R> {
    pub fn new(channels: usize) -> Self {
        let touched = Arc::new(AtomicBool::new(true));
        let slot = |parameter| (parameter, HostParameter::new(parameter, touched.clone()));
        let link = Arc::new(Link::default());
        link.channels.store(channels, Ordering::SeqCst);
        Self {
            slots: R::all_parameters().into_iter().map(slot).collect(),
            touched,
            designer: Designer::new(link.clone()),
            link,
            meters: Arc::default(),
            preset_name: PresetName::default(),
            window: Arc::default(),
            window_thread: WindowThread::default(),
            unknown_fields: Mutex::default(),
        }
    }

    pub fn host(&self, parameter: Parameter) -> &HostParameter {
        &self.slots[parameter.slot()].1
    }

    /// Whether any value may have changed since this was last asked. For the audio thread alone.
    pub fn take_touched(&self) -> bool {
        self.touched.load(Ordering::Relaxed) && self.touched.swap(false, Ordering::Acquire)
    }

    fn controls(&self) -> Controls {
        let mut controls = Controls::of::<R>();
        self.read(&mut controls);
        controls
    }

    /// Brings `controls` up to date without allocating, and tells whether any has moved.
    pub fn read(&self, controls: &mut Controls) -> bool {
        let mut moved = false;
        for (parameter, host) in &self.slots {
            let before = controls.get(*parameter);
            if host.value() != before {
                controls.set(*parameter, host.value());
                moved |= controls.get(*parameter) != before;
            }
        }
        moved
    }
}

impl<R: Recipe> Instance for Parameters<R> {
    fn link(&self) -> &Arc<Link> {
        &self.link
    }

    fn tail(&self) -> Option<u32> {
        let Link { designed_tail, playing_tail, rate, .. } = &*self.link;
        let [designed, playing, rate] =
            [designed_tail, playing_tail, rate].map(|it| it.load(Ordering::SeqCst));
        let delay_ms = R::PRE_DELAY.map_or(0.0, |delay| self.host(delay).value());
        let designed = designed.saturating_add((1e-3 * delay_ms * rate as f64).round() as usize);
        designed.max(playing).try_into().ok()
    }

    fn foresee(&self, rate: f64, block: usize, offline: bool) {
        self.designer.foresee(self.link.setup(rate, block, offline), false);
    }
}

// SAFETY: the pointers lead into `slots`, which stays in place for as long as `self` lives.
unsafe impl<R: Recipe> Params for Parameters<R> {
    fn param_map(&self) -> Vec<(String, ParamPtr, String)> {
        let entry = |(parameter, host): &(Parameter, HostParameter)| {
            let pointer = match host {
                HostParameter::Number(number) => number.as_ptr(),
                HostParameter::Switch(switch) => switch.as_ptr(),
            };
            (parameter.id(), pointer, String::new())
        };
        self.slots.iter().map(entry).collect()
    }

    fn serialize_fields(&self) -> BTreeMap<String, String> {
        let mut fields = self.unknown_fields.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let Saved { text, newer_release } = self.designer.save();
        fields.insert(SETTINGS_FIELD.into(), String::from(&*text));
        fields.extend(newer_release.map(|release| (RELEASE_FIELD.into(), release)));
        let preset = self.preset_name.label(&self.designer.settings(), &self.controls());
        fields.extend(preset.map(|label| (preset_name::FIELD.into(), label)));
        self.window.save(&mut fields);
        fields
    }

    fn deserialize_fields(&self, fields: &BTreeMap<String, String>) {
        let known = [[SETTINGS_FIELD, RELEASE_FIELD, preset_name::FIELD], WINDOW_FIELDS].concat();
        let unknown = fields.iter().filter(|(key, _)| !known.contains(&key.as_str()));
        *self.unknown_fields.lock().unwrap_or_else(PoisonError::into_inner) =
            unknown.map(|(key, value)| (key.clone(), value.clone())).collect();
        self.designer.restore(Saved {
            text: fields.get(SETTINGS_FIELD).map_or("", String::as_str).into(),
            newer_release: fields.get(RELEASE_FIELD).cloned(),
        });
        self.preset_name.restore(fields, self.designer.settings(), self.controls());
        self.window.restore(fields);
    }
}

/// Gives every parameter a valid value in `state`, so that a state from before a parameter existed
/// sounds the same whatever was loaded earlier, and keeps what a [`newer`] release has added.
pub(crate) fn complete(state: &mut PluginState, parameters: &[Parameter]) {
    newer::note_release(state);
    newer::shelve_parameters(state, parameters);
    for parameter in parameters {
        let id = parameter.id();
        let value = match (parameter.kind, state.params.get(&id)) {
            (Kind::Switch, Some(&ParamValue::Bool(on))) => ParamValue::Bool(on),
            (Kind::Switch, _) => ParamValue::Bool(parameter.default >= 0.5),
            (_, Some(&ParamValue::F32(value))) if value.is_finite() => {
                ParamValue::F32(value.clamp(parameter.min as f32, parameter.max as f32))
            }
            _ => ParamValue::F32(parameter.default as f32),
        };
        state.params.insert(id, value);
    }
}
