//! The gains that encode a source, or a rotated scene, in any convention.

use periphon_dsp::realtime::Gains;

use crate::{Component, Direction, HarmonicRotation, Rotation, harmonics};

/// Fills in the gains of a mixer whose output is a scene, in any convention, without allocating.
pub struct Encoder {
    /// What each output channel holds.
    components: Vec<Component>,
    rotation: HarmonicRotation,
}

impl Encoder {
    /// For outputs that hold these `components`, which are whole orders.
    pub fn new(components: Vec<Component>) -> Self {
        Self {
            rotation: HarmonicRotation::new(harmonics::order_of(components.len() - 1)),
            components,
        }
    }

    /// Places `input` as a plane wave from `direction`.
    pub fn pan(&self, input: usize, direction: Direction, level: f64, gains: &mut Gains) {
        let mut values = [0.0; harmonics::MAX_CHANNELS];
        harmonics::evaluate_into(direction, &mut values[..self.components.len()]);
        for (output, component) in self.components.iter().enumerate() {
            gains.add(input, output, level * values[component.acn] / component.to_sn3d);
        }
    }

    /// Turns inputs that are an ambiX scene of the same order.
    pub fn rotate(&mut self, rotation: Rotation, level: f64, gains: &mut Gains) {
        self.rotation.set(rotation);
        for (output, component) in self.components.iter().enumerate() {
            for input in same_order(component.acn) {
                let gain = clean(self.rotation.gain(component.acn, input));
                gains.add(input, output, level * gain / component.to_sn3d);
            }
        }
    }
}

/// The channels that a rotation mixes with `acn`.
pub(super) fn same_order(acn: usize) -> std::ops::Range<usize> {
    harmonics::of_order(harmonics::order_of(acn))
}

/// Rounding leaves dust where a rotation's gain is zero, which a mixer would pay for.
pub(super) fn clean(gain: f64) -> f64 {
    if gain.abs() > 1e-12 { gain } else { 0.0 }
}
