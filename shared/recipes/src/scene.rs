//! What recipes that read or write a B-format scene do alike.

use periphon_dsp::{
    Block,
    realtime::{Gains, Glide, Mixer},
};
use periphon_spatial::{Component, Convention, Direction, HarmonicRotation, Rotation, harmonics};

use crate::{Motion, Port, Setup};

/// The highest order up to `wanted` that `convention` defines and the channels hold. If that is
/// lower, `warnings` says why.
pub(crate) fn playable_order(
    wanted: usize,
    convention: Convention,
    setup: Setup,
    warnings: &mut Vec<String>,
) -> usize {
    let mut order = wanted.min(harmonics::MAX_ORDER);
    if order > convention.max_order() {
        let last = convention.max_order();
        warnings.push(format!(
            "{convention} ends at order {last}; choose ambiX to keep order {order}."
        ));
        order = last;
    }
    let room = setup.channels.isqrt() - 1;
    if order > room {
        let shortage = setup.shortage(&format!("Order {order}"), harmonics::channels(order));
        warnings.push(format!("Playing order {room}. {shortage}"));
    }
    order.min(room)
}

/// What each channel of a port made by [`Port::scene`] holds.
pub(crate) fn components(port: &Port) -> Vec<Component> {
    let convention = port.convention.unwrap_or(Convention::AMBIX);
    (0..port.width()).filter_map(|index| convention.component(index)).collect()
}

/// Fills in the gains of a mixer whose output is a scene, in any convention, without allocating.
pub(crate) struct SceneWriter {
    /// What each output channel holds.
    components: Vec<Component>,
    rotation: HarmonicRotation,
}

impl SceneWriter {
    /// A writer for `port`, unless that is not B-format.
    pub fn of(port: &Port) -> Option<Self> {
        let components = port.convention?.channels(port.width()).ok()?;
        let rotation = HarmonicRotation::new(harmonics::order_for(port.width())?);
        Some(Self { components, rotation })
    }

    /// Places `input` as a plane wave from `direction`.
    pub fn pan(&self, input: usize, direction: Direction, level: f64, gains: &mut Gains) {
        let mut values = [0.0; Setup::MAX_CHANNELS];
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

/// Brings a scene in any convention to ambiX, turned and at a level that both glide.
pub(crate) struct SceneReader {
    mixer: Mixer,
    aim: Aim,
    scene: Block,
}

struct Aim {
    /// What each input channel holds.
    components: Vec<Component>,
    matrix: HarmonicRotation,
    rotation: Glide<Rotation>,
    level: Glide<f64>,
}

impl Aim {
    fn step(&mut self) -> bool {
        self.rotation.step() | self.level.step()
    }

    fn fill(&mut self, gains: &mut Gains) {
        self.matrix.set(self.rotation.value());
        for (input, component) in self.components.iter().enumerate() {
            let level = self.level.value() * component.to_sn3d;
            for output in same_order(component.acn) {
                gains.add(input, output, level * clean(self.matrix.gain(output, component.acn)));
            }
        }
    }
}

impl SceneReader {
    /// A reader for a port made by [`Port::scene`].
    pub fn new(port: &Port, setup: Setup) -> Self {
        let channels = port.width();
        let aim = Aim {
            components: components(port),
            matrix: HarmonicRotation::new(harmonics::order_of(channels - 1)),
            rotation: Glide::new(setup.rate, Rotation::IDENTITY),
            level: Glide::new(setup.rate, 0.0),
        };
        Self {
            mixer: Mixer::new(channels, channels),
            aim,
            scene: Block::new(channels, setup.block),
        }
    }

    pub fn steer(&mut self, rotation: Rotation, level: f64, motion: Motion) {
        self.aim.rotation.set(rotation, motion);
        self.aim.level.set(level, motion);
        if motion == Motion::Jump {
            self.mixer.jump(|gains| self.aim.fill(gains));
        }
    }

    /// The scene in ambiX.
    pub fn process(&mut self, input: &Block) -> &Block {
        self.scene.reshape(self.scene.channels(), input.frames());
        self.scene.silence();
        self.mixer.add_moving(input, &mut self.scene, &mut self.aim, Aim::step, Aim::fill);
        &self.scene
    }
}

/// The channels that a rotation mixes with `acn`.
fn same_order(acn: usize) -> std::ops::Range<usize> {
    harmonics::of_order(harmonics::order_of(acn))
}

/// Rounding leaves dust where a rotation's gain is zero, which a mixer would pay for.
fn clean(gain: f64) -> f64 {
    if gain.abs() > 1e-12 { gain } else { 0.0 }
}
