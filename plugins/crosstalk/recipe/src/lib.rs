//! The Crosstalk plugin: binaural sound from two loudspeakers, or from four (Farina and Ugolotti
//! 1999, §2).
//!
//! ```text
//! input ─┬─ room and canceller, as four filters for each dipole ─┬─ gain ─ limiter ─ output
//!        └─ plain stereo, as late and as loud ───────────────────┘
//! ```
//!
//! A [`Dipole`] makes its filters without the rest.
//!
//! Internal to Periphon: any release may change it.

mod binaural;
mod dipole;
mod player;
mod presets;
mod report;
#[cfg(test)]
mod tests;
mod warping;

use periphon_dsp::{FilterMatrix, level, to_frames};
use periphon_spatial::crosstalk::{Canceller, Options, Pose, Side, merge};
use serde::{Deserialize, Serialize};

pub use self::{
    binaural::{Brir, Packing, Take},
    dipole::{Dipole, Model, Pair, Recording},
    player::CrosstalkPlayer,
    report::{Branch, Reduction, Report},
    warping::Warping,
};
use periphon_recipe::{
    Controls, Design, Identity, IoLayout, Parameter, Port, Preset, Recipe, Result, Setup,
};

/// The level of the output.
pub const GAIN: Parameter = Parameter::gain(1);
/// The loudness-matched bypass.
pub const PLAIN: Parameter = Parameter::switch(2, "plain", "Plain stereo")
    .help("For comparing: plays ordinary stereo, just as loud and just as late.");
/// The level of the rear dipole against the front one.
pub const REAR: Parameter = Parameter::number(3, "rear", "Rear", -60.0..=12.0, 0.0, "dB")
    .help("The level of the rear pair, in the Dual class. The lowest setting is silence.");

/// How far the limiter looks ahead, in seconds. It takes that time from the start of the filters,
/// where they have next to no sound, and takes no more than this share of their latency.
const LOOK_AHEAD_SECONDS: f64 = 0.0015;
const LOOK_AHEAD_SHARE: usize = 8;

/// The settings of the Crosstalk plugin.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default = "Crosstalk::full_band")]
pub struct Crosstalk {
    /// The front dipole.
    pub front: Dipole,
    /// The rear loudspeakers, which share the front dipole's listener and options.
    pub rear: Pair,
    /// What they play, if there are channels for them.
    pub rear_feed: RearFeed,
    /// A room or car in which the front dipole's source is heard.
    pub front_room: Option<Brir>,
    /// The same for the rear dipole.
    pub rear_room: Option<Brir>,
    /// Warped filters in place of plain ones.
    pub warping: Option<Warping>,
    /// Whether the filters are turned down so that full-scale music does not clip.
    pub headroom: bool,
    /// Whether a limiter keeps the output under full scale.
    pub limiter: bool,
}

/// What the rear dipole plays.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum RearFeed {
    /// Nothing.
    Off,
    /// The same two inputs as the front, as in the paper.
    Same,
    /// The third and fourth inputs.
    Separate,
}

impl Default for Crosstalk {
    fn default() -> Self {
        Self {
            front: Dipole::default(),
            rear: Pair::new(Side::Rear),
            rear_feed: RearFeed::Same,
            front_room: None,
            rear_room: None,
            warping: None,
            headroom: false,
            limiter: true,
        }
    }
}

impl Crosstalk {
    /// Cancelling the whole band, and turned down for it, as in a state or a command that does not
    /// say.
    pub fn full_band() -> Self {
        Self { front: Dipole::full_band(), headroom: true, limiter: false, ..Self::default() }
    }

    /// The frames of `latency` that the limiter takes.
    fn look_ahead(&self, latency: usize, rate: f64) -> usize {
        let wanted = if self.limiter { to_frames(LOOK_AHEAD_SECONDS, rate) } else { 0 };
        wanted.min(latency / LOOK_AHEAD_SHARE)
    }

    /// The loudspeakers on one side.
    pub fn pair(&self, side: Side) -> &Pair {
        if side == Side::Front { &self.front.pair } else { &self.rear }
    }

    /// The loudspeakers on one side.
    pub fn pair_mut(&mut self, side: Side) -> &mut Pair {
        if side == Side::Front { &mut self.front.pair } else { &mut self.rear }
    }

    /// The room of one side.
    pub fn room(&self, side: Side) -> Option<&Brir> {
        if side == Side::Front { self.front_room.as_ref() } else { self.rear_room.as_ref() }
    }

    /// The room of one side.
    pub fn room_mut(&mut self, side: Side) -> &mut Option<Brir> {
        if side == Side::Front { &mut self.front_room } else { &mut self.rear_room }
    }

    fn sides(&self, setup: Setup, warnings: &mut Vec<String>) -> &'static [Side] {
        let has_room = setup.channels >= 4;
        if self.rear_feed == RearFeed::Separate && !has_room {
            warnings.push("The rear pair needs four channels; use Periphon Crosstalk Dual.".into());
        }
        match has_room && self.rear_feed != RearFeed::Off {
            true => &[Side::Front, Side::Rear],
            false => &[Side::Front],
        }
    }

    fn branch(&self, side: Side, warping: Option<Warping>, rate: f64) -> Result<Branch> {
        let dipole = Dipole { pair: self.pair(side).clone(), ..self.front.clone() };
        let plant = dipole.plant(Pose::default(), rate)?;
        let (mut played, mut warped) = (dipole.cancel(&plant)?, None);
        let latency = warping.map_or(played.latency, |warping| warping.latency());
        let look_ahead = self.look_ahead(latency, rate);
        let silence = vec![0.0; look_ahead];
        if let Some(warping) = warping {
            let mut matrix = warped.insert(warping.fit(&played, look_ahead)?).to_plain();
            matrix.rewrite(|_, taps| [&silence[..], &taps].concat());
            played = Canceller::from_filters(matrix, latency, &plant);
        } else {
            let rest =
                |taps: Vec<f64>| [&silence[..], &taps[look_ahead.min(taps.len())..]].concat();
            played.matrix.rewrite(|_, taps| rest(taps));
        }
        let filters = played.matrix.clone();
        if let Some(room) = self.room(side) {
            let merged = merge(&room.matrix(rate)?, &filters);
            played = Canceller::from_filters(merged, played.latency, &plant);
        }
        let is_separate = side == Side::Rear && self.rear_feed == RearFeed::Separate;
        let first_input = if is_separate { 2 } else { 0 };
        Ok(Branch {
            magnitudes: report::magnitudes(&filters),
            dipole,
            plant,
            filters,
            played,
            warped,
            first_input,
        })
    }
}

impl Recipe for Crosstalk {
    const IDENTITY: Identity = Identity {
        name: "Crosstalk",
        description: "Crosstalk canceller that plays binaural or stereo sound on loudspeakers",
        code: *b"Xtlk",
    };

    const FORMAT: u32 = 2;

    type Player = CrosstalkPlayer;
    type Report = Report;

    fn parameters() -> Vec<Parameter> {
        vec![GAIN, PLAIN, REAR]
    }

    fn presets() -> Vec<Preset<Self>> {
        presets::all()
    }

    fn longest_latency(_: f64) -> usize {
        Options { taps: *Options::TAPS.end(), ..Options::default() }.latency()
    }

    fn complete_edit(&mut self, before: &Self, report: &Report, controls: &mut Controls) {
        if before.headroom && !self.headroom {
            controls.turn_down(GAIN, -level::to_db(report.headroom));
        }
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        let mut warnings = Vec::new();
        let sides = self.sides(setup, &mut warnings);
        warnings
            .extend(sides.iter().filter_map(|&side| self.pair(side).active_measurement()?.doubt()));
        warnings.extend(self.front.doubts());
        let mut warping = self.warping;
        if sides.iter().any(|&side| self.room(side).is_some()) && warping.take().is_some() {
            warnings.push("A room is too long for warped filters, so plain ones play.".into());
        }
        let branch = |&side: &Side| self.branch(side, warping, setup.rate);
        let branches: Vec<Branch> = sides.iter().map(branch).collect::<Result<_>>()?;

        // One gain for both dipoles keeps their balance.
        let least = branches.iter().map(|branch| branch.played.headroom).fold(1.0, f64::min);
        let headroom = if self.headroom { least } else { 1.0 };
        let inputs = branches.iter().map(|branch| branch.first_input + 2).fold(2, usize::max);
        let mut matrix = FilterMatrix::new(setup.rate, inputs, 2 * branches.len());
        for (index, Branch { played, first_input, .. }) in branches.iter().enumerate() {
            for (input, output, filter) in played.matrix.iter() {
                matrix.add_filter(first_input + input, 2 * index + output, filter, 1.0);
            }
        }
        matrix.scale(headroom);

        let io = IoLayout { input: port(inputs), output: port(matrix.outputs()), warnings };
        let (latency, reduction) = (branches[0].played.latency, Reduction::default());
        let look_ahead = self.limiter.then(|| self.look_ahead(latency, setup.rate));
        let report = Report { latency, headroom, matrix, branches, reduction, look_ahead };
        Ok(Design { player: CrosstalkPlayer::new(&report, setup)?, report, io })
    }
}

fn port(channels: usize) -> Port {
    match channels {
        2 => Port::stereo(),
        _ => Port::named("Front and rear", ["L", "R", "Lr", "Rr"]),
    }
}
