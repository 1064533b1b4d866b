//! The values that a host can automate, described as data.

use std::ops::RangeInclusive;

/// One automatable value. Its [`id`](Self::id) is stored in projects, and must never change.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Parameter {
    id: &'static str,
    name: &'static str,
    /// Which of several alike this is, from 0.
    instance: Option<usize>,
    /// Its place in [`Controls`].
    slot: usize,
    /// One sentence for a tooltip.
    pub help: &'static str,
    /// What values it takes.
    pub kind: Kind,
    /// The least value.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// The value in a new instance.
    pub default: f64,
}

/// What values a [`Parameter`] takes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    /// Any in its range.
    Number {
        /// Shown after the value.
        unit: &'static str,
        /// How many decimals are shown.
        decimals: usize,
    },
    /// 0 for off and 1 for on.
    Switch,
}

/// The host's bypass switch, which every plugin has in slot 0.
pub const BYPASS: Parameter =
    Parameter::switch(0, "bypass", "Bypass").help("Pass the input through unchanged.");

impl Parameter {
    /// A number. `slot` counts up from 1 within a recipe.
    pub const fn number(
        slot: usize,
        id: &'static str,
        name: &'static str,
        range: RangeInclusive<f64>,
        default: f64,
        unit: &'static str,
    ) -> Self {
        let (min, max) = (*range.start(), *range.end());
        let kind = Kind::Number { unit, decimals: if max - min < 10.0 { 2 } else { 1 } };
        Self { id, name, instance: None, slot, help: "", kind, min, max, default }
    }

    /// A switch that starts off.
    pub const fn switch(slot: usize, id: &'static str, name: &'static str) -> Self {
        Self { kind: Kind::Switch, ..Self::number(slot, id, name, 0.0..=1.0, 0.0, "") }
    }

    /// The usual gain control, which is silent at its lowest.
    pub const fn gain(slot: usize) -> Self {
        Self::number(slot, "gain", "Gain", SILENCE_DB..=24.0, 0.0, "dB")
            .help("The level of the output. The lowest setting is silence.")
    }

    /// The angle of a direction around the listener.
    pub const fn azimuth(slot: usize) -> Self {
        Self::number(slot, "azimuth", "Azimuth", -180.0..=180.0, 0.0, "°")
            .help("The angle to the left of the front. Negative angles are to the right.")
    }

    /// The angle of a direction above the horizon.
    pub const fn elevation(slot: usize) -> Self {
        Self::number(slot, "elevation", "Elevation", -90.0..=90.0, 0.0, "°")
            .help("The angle above the horizon. Negative angles are below it.")
    }

    /// The same parameter with another default.
    pub const fn starting_at(self, default: f64) -> Self {
        Self { default, ..self }
    }

    /// The same parameter with a tooltip.
    pub const fn help(self, help: &'static str) -> Self {
        Self { help, ..self }
    }

    /// One of several alike, whose slots lie `stride` apart. `index` counts from 0, and ids and
    /// names from 1.
    pub const fn numbered(self, index: usize, stride: usize) -> Self {
        Self { instance: Some(index), slot: self.slot + index * stride, ..self }
    }

    /// The name under which projects store it.
    pub fn id(&self) -> String {
        self.instance.map_or(self.id.into(), |index| format!("{}_{}", self.id, index + 1))
    }

    /// The name that hosts show.
    pub fn name(&self) -> String {
        self.instance.map_or(self.name.into(), |index| format!("{} {}", self.name, index + 1))
    }

    /// The name without its number, for an editor that shows whose it is.
    pub fn label(&self) -> &'static str {
        self.name
    }

    /// Its place among its recipe's parameters.
    pub fn slot(&self) -> usize {
        self.slot
    }
}

/// A gain control at this level is silent.
const SILENCE_DB: f64 = -60.0;

/// A value for each parameter of a recipe.
#[derive(Debug, Clone, PartialEq)]
pub struct Controls {
    values: Vec<f32>,
}

impl Controls {
    /// Every parameter of `R` at its default.
    pub fn of<R: crate::Recipe>() -> Self {
        Self { values: R::all_parameters().iter().map(|each| each.default as f32).collect() }
    }

    /// The value of a parameter.
    #[inline]
    pub fn get(&self, parameter: Parameter) -> f64 {
        f64::from(self.values[parameter.slot])
    }

    /// Whether a switch is on.
    pub fn is_on(&self, parameter: Parameter) -> bool {
        self.get(parameter) >= 0.5
    }

    /// The amplitude that a gain in dB stands for, which is zero at the bottom of its range.
    pub fn amplitude(&self, parameter: Parameter) -> f64 {
        let db = self.get(parameter);
        if db <= parameter.min { 0.0 } else { periphon_dsp::level::from_db(db) }
    }

    /// Sets a parameter, within its range. NaN stands for the default.
    pub fn set(&mut self, parameter: Parameter, value: f64) {
        let value = if value.is_nan() { parameter.default } else { value };
        self.values[parameter.slot] = value.clamp(parameter.min, parameter.max) as f32;
    }

    /// Turns a gain down by so many dB, but not into silence.
    pub fn turn_down(&mut self, gain: Parameter, db: f64) {
        let now = self.get(gain);
        self.set(gain, (now - db.max(0.0)).max(now.min(gain.min + 1.0)));
    }

    /// These controls with one parameter set.
    pub fn with(mut self, parameter: Parameter, value: f64) -> Self {
        self.set(parameter, value);
        self
    }
}
