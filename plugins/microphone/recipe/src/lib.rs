//! The Microphone: virtual microphones in a B-format scene (Farina, Glasgal, Armelloni and Torger
//! 2001, eq. 8), and their narrower kin of higher orders.
//!
//! Internal to Periphon: any release may change it.

mod arrays;
mod player;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use periphon_spatial::{
    Convention, Direction,
    pattern::{Beams, Pattern},
    realtime::OrderFollower,
};
use serde::{Deserialize, Serialize};

pub use self::{arrays::Array, player::MicrophonePlayer};
use periphon_recipe::{
    Controls, Design, Identity, IoLayout, Parameter, Port, Preset, Recipe, Result,
    RotationParameters, Setup, refuse,
};

/// The most microphones that one instance has.
pub const MAX_MICROPHONES: usize = 8;

/// The level of all outputs.
pub const GAIN: Parameter = Parameter::gain(1);
/// The rotation of the scene around the microphones.
pub const ROTATION: RotationParameters = RotationParameters::new(2);

/// The parameters of one microphone.
#[derive(Debug, Clone, Copy)]
pub struct Capsule {
    /// To the left.
    pub azimuth: Parameter,
    /// Upwards.
    pub elevation: Parameter,
    /// D of eq. 8.
    pub directivity: Parameter,
    /// The order of its pattern, which the input's order limits.
    pub beam_order: Parameter,
    /// Its level.
    pub gain: Parameter,
}

impl Capsule {
    /// Those of a microphone, counted from 0. The first two begin as an XY pair.
    pub const fn numbered(index: usize) -> Self {
        const AZIMUTHS: [f64; MAX_MICROPHONES] =
            [45.0, -45.0, 135.0, -135.0, 0.0, 180.0, 90.0, -90.0];
        Self {
            azimuth: Parameter::azimuth(5).starting_at(AZIMUTHS[index]).numbered(index, 5),
            elevation: Parameter::elevation(6).numbered(index, 5),
            directivity: Parameter::number(7, "directivity", "Directivity", 0.0..=2.0, 1.0, "")
                .help("0 is omnidirectional, 1 cardioid, 1.5 hypercardioid, 2 figure-of-eight.")
                .numbered(index, 5),
            beam_order: Parameter::number(8, "beam_order", "Beam order", 1.0..=7.0, 1.0, "")
                .help("Narrows the pattern. The scene must really have that order.")
                .numbered(index, 5),
            gain: Parameter::gain(9)
                .help("The level of this microphone on its axis. The lowest setting is silence.")
                .numbered(index, 5),
        }
    }

    /// The parameters in the order of their slots.
    pub fn parameters(&self) -> [Parameter; 5] {
        [self.azimuth, self.elevation, self.directivity, self.beam_order, self.gain]
    }

    /// Where it points.
    pub fn direction(&self, controls: &Controls) -> Direction {
        Direction::from_degrees(controls.get(self.azimuth), controls.get(self.elevation))
    }

    /// Its pattern before any gain.
    pub fn pattern(&self, controls: &Controls, beams: &Beams) -> Pattern {
        beams.pattern(controls.get(self.directivity), controls.get(self.beam_order))
    }
}

/// Where one microphone is heard.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Output {
    /// A short label.
    pub name: String,
    /// Its channel, from 0.
    pub channel: usize,
}

impl Output {
    /// An output that is known by its number.
    pub fn numbered(channel: usize) -> Self {
        Self { name: (channel + 1).to_string(), channel }
    }
}

/// What the editor shows of a design.
#[derive(Debug, Clone)]
pub struct Report {
    /// For each order from 1.
    beams: Vec<Beams>,
    order: Arc<AtomicUsize>,
}

impl Report {
    /// The patterns that the input allows just now.
    pub fn beams(&self) -> &Beams {
        &self.beams[self.order.load(Relaxed) - 1]
    }
}

/// The settings of the Microphone.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default = "Microphone::at_fixed_order")]
pub struct Microphone {
    /// The convention of the input.
    pub input: Convention,
    /// The order of the input.
    pub order: usize,
    /// Whether beams widen to the order that arrives, if that is lower.
    pub follows_order: bool,
    /// One for each microphone.
    pub outputs: Vec<Output>,
}

impl Default for Microphone {
    fn default() -> Self {
        Self {
            input: Convention::AMBIX,
            order: 3,
            follows_order: true,
            outputs: Array::xy().outputs(),
        }
    }
}

impl Microphone {
    /// As in a state or a command that does not say.
    pub fn at_fixed_order() -> Self {
        Self { follows_order: false, ..Self::default() }
    }

    /// Adds a microphone on the channel after the last in use, if there is room for one.
    pub fn add(&mut self) {
        if self.outputs.len() < MAX_MICROPHONES {
            self.outputs.push(Output::numbered(self.channels()));
        }
    }

    /// Removes a microphone, unless it is the only one. Those after it keep their channels.
    pub fn remove(&mut self, index: usize, controls: &mut Controls) {
        if self.outputs.len() > 1 && index < self.outputs.len() {
            self.outputs.remove(index);
            for later in index + 1..MAX_MICROPHONES {
                let [to, from] = [later - 1, later].map(|at| Capsule::numbered(at).parameters());
                to.into_iter()
                    .zip(from)
                    .for_each(|(to, from)| controls.set(to, controls.get(from)));
            }
        }
    }

    fn channels(&self) -> usize {
        self.outputs.iter().map(|output| output.channel.saturating_add(1)).max().unwrap_or(0)
    }

    fn output_port(&self, setup: Setup, warnings: &mut Vec<String>) -> Port {
        let name = |channel| {
            let output = self.outputs.iter().find(|output| output.channel == channel);
            output.map_or("–", |output| &output.name)
        };
        let format = match self.outputs.len() {
            1 => "1 microphone".into(),
            count => format!("{count} microphones"),
        };
        Port::named(&format, (0..setup.fit("The array", self.channels(), warnings)).map(name))
    }
}

fn check_count(count: usize) -> Result<()> {
    if !(1..=MAX_MICROPHONES).contains(&count) {
        refuse!("There are {count} microphones; choose from 1 to {MAX_MICROPHONES}.");
    }
    Ok(())
}

impl Recipe for Microphone {
    const IDENTITY: Identity = Identity {
        name: "Microphone",
        description: "Up to eight virtual microphones in an Ambisonics scene",
        code: *b"Micr",
    };

    const FORMAT: u32 = 2;

    type Player = MicrophonePlayer;
    type Report = Report;

    fn parameters() -> Vec<Parameter> {
        let capsules = (0..MAX_MICROPHONES).flat_map(|index| Capsule::numbered(index).parameters());
        [GAIN].into_iter().chain(ROTATION.parameters()).chain(capsules).collect()
    }

    fn presets() -> Vec<Preset<Self>> {
        arrays::presets()
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        check_count(self.outputs.len())?;
        let mut warnings = Vec::new();
        let order = setup.playable_order(self.order.max(1), self.input, &mut warnings);
        let input = Port::scene(self.input, order);
        let output = self.output_port(setup, &mut warnings);
        let follower = (self.follows_order && order > 1)
            .then(|| OrderFollower::new(order, input.width(), setup.rate, setup.block));
        let report = Report {
            beams: (1..=order.max(1)).map(Beams::up_to).collect(),
            order: follower
                .as_ref()
                .map_or(Arc::new(order.max(1).into()), OrderFollower::published),
        };
        let io = IoLayout { input, output, warnings };
        let player = MicrophonePlayer::new(&self.outputs, &report.beams, follower, &io, setup);
        Ok(Design { player, report, io })
    }
}
