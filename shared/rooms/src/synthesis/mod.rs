//! From an energy history to a wideband response, for the receivers of Farina and Tronchin's
//! "Computer simulation of Binaural, Stereo-Dipole, B-format and Ambiophonics impulse responses".
//!
//! A history without an echogram gives the arrivals-only method of Farina and Ugolotti (1998).

mod arrivals;
mod ears;
mod sub_bands;
mod tail;
#[cfg(test)]
mod tests;

use periphon_dsp::{RATES, Signal};
use periphon_spatial::crosstalk::{self, Listener, Placement, Plant, Pose, Side};
use periphon_spatial::harmonics;
use periphon_spatial::hrtf::{HrirSet, sphere::Sphere};

use self::ears::Ears;
use self::tail::Noises;
use crate::energy_response::{self, Arrival, Echogram, EnergyResponse};

/// Samples over all channels of one response: 1 GiB.
const MAX_SAMPLES: f64 = (1 << 27) as f64;
/// The seconds after the direct sound within which a frontal reflection belongs to the stage.
const STAGE_SECONDS: f64 = 0.05;

/// What stands at the listener's place.
#[derive(Debug, Clone, PartialEq)]
pub enum Receiver {
    /// The pressure.
    Omni,
    /// The left and right ears of a head.
    Binaural(HrirSet),
    /// B-format of an order up to 7. A lower order is the start of a higher one.
    Ambix(usize),
    /// Feeds for a frontal pair of loudspeakers, which bring the binaural response to the ears.
    StereoDipole(Dipole),
    /// Feeds for a frontal and then a rear pair, each with the sound of its own half of the room.
    DualStereoDipole(Dipole),
    /// Feeds for a frontal pair with the stage as a sphere hears it, and then first-order ambiX
    /// with all the rest. The dipole's head is not used.
    Ambiophone(Dipole),
}

/// A close pair of loudspeakers and their listener.
#[derive(Debug, Clone, PartialEq)]
pub struct Dipole {
    /// Whose ears are simulated, in the room and before the loudspeakers.
    pub hrtf: HrirSet,
    /// The metres between the loudspeakers.
    pub spacing: f64,
    /// The metres from the head to the middle of the pair.
    pub distance: f64,
}

/// Why there is no response.
#[derive(Debug, Clone, Copy, PartialEq, thiserror::Error)]
pub enum Error {
    /// The history is at fault.
    #[error(transparent)]
    EnergyResponse(#[from] energy_response::Error),
    /// The dipole is at fault.
    #[error(transparent)]
    Dipole(#[from] crosstalk::Error),
    /// The sample rate is out of range.
    #[error("a room cannot be made at {0} Hz; use a rate from {least} to {most} Hz", least = RATES.start(), most = RATES.end())]
    Rate(f64),
    /// The order is out of range.
    #[error("a room cannot be made at order {0}; use an order up to 7")]
    Order(usize),
    /// The response would not fit in memory.
    #[error("the response would be too large; use a lower order or rate, or a shorter room")]
    TooLarge,
}

impl Receiver {
    /// The channels of its response.
    pub fn channels(&self) -> usize {
        match self {
            Self::Omni => 1,
            Self::Binaural(_) | Self::StereoDipole(_) => 2,
            Self::Ambix(order) => harmonics::channels(*order),
            Self::DualStereoDipole(_) => 4,
            Self::Ambiophone(_) => 6,
        }
    }

    /// The samples by which every channel is late. A canceller rings before its peak, so its
    /// delay cannot be taken out without losing the separation.
    pub fn latency(&self, rate: f64) -> usize {
        match self {
            Self::Omni | Self::Binaural(_) | Self::Ambix(_) => 0,
            _ => Dipole::options(rate).latency(),
        }
    }
}

/// The response of `receiver` in the room. The same `seed` gives the same tail, and different seeds
/// give tails that are unrelated, as those of two sources should be.
pub fn synthesise(
    energy_response: &EnergyResponse,
    receiver: &Receiver,
    rate: f64,
    seed: u64,
) -> Result<Signal, Error> {
    check(energy_response, receiver, rate)?;
    let (all, echogram) = (energy_response.arrivals.as_slice(), energy_response.echogram.as_ref());
    let first = all.iter().map(|arrival| arrival.time).fold(f64::INFINITY, f64::min);
    let is_frontal = |arrival: &Arrival| arrival.direction.vector()[0] > -1e-9;
    let room = Room { rate, seed, echogram };
    Ok(match receiver {
        Receiver::Omni => room.ambix(all, 0),
        Receiver::Ambix(order) => room.ambix(all, *order),
        Receiver::Binaural(hrtf) => room.binaural(all, &Ears::of_head(hrtf, rate, first), None),
        Receiver::StereoDipole(dipole) => {
            let heard = room.binaural(all, &Ears::of_head(&dipole.hrtf, rate, first), None);
            dipole.feeds(&heard, &Listener::HrirSet(dipole.hrtf.clone()), Side::Front, rate)?
        }
        Receiver::DualStereoDipole(dipole) => {
            let ears = Ears::of_head(&dipole.hrtf, rate, first);
            let (front, rear): (Vec<_>, Vec<_>) = all.iter().copied().partition(is_frontal);
            let pair = |arrivals: &[Arrival], side| {
                let heard = room.binaural(arrivals, &ears, Some(side));
                dipole.feeds(&heard, &Listener::HrirSet(dipole.hrtf.clone()), side, rate)
            };
            pair(&front, Side::Front)?.beside(pair(&rear, Side::Rear)?)
        }
        Receiver::Ambiophone(dipole) => {
            let (stage, hall): (Vec<_>, Vec<_>) = all.iter().copied().partition(|arrival| {
                arrival.time == first
                    || is_frontal(arrival) && arrival.time <= first + STAGE_SECONDS
            });
            let heard = arrivals::render(&stage, &Ears::of_sphere(rate, first), rate);
            let sphere = Listener::Sphere(Sphere::default());
            let (wait, ambix) = (vec![0.0; receiver.latency(rate)], room.ambix(&hall, 1));
            let late = Signal::new(rate, ambix.iter().map(|each| [&wait, each].concat()).collect());
            dipole.feeds(&heard, &sphere, Side::Front, rate)?.beside(late)
        }
    })
}

fn check(energy_response: &EnergyResponse, receiver: &Receiver, rate: f64) -> Result<(), Error> {
    energy_response.check()?;
    match receiver {
        _ if !RATES.contains(&rate) => Err(Error::Rate(rate)),
        Receiver::Ambix(order) if *order > harmonics::MAX_ORDER => Err(Error::Order(*order)),
        _ if energy_response.seconds() * rate * receiver.channels() as f64 > MAX_SAMPLES => {
            Err(Error::TooLarge)
        }
        _ => Ok(()),
    }
}

/// What all the receivers share.
struct Room<'a> {
    rate: f64,
    seed: u64,
    echogram: Option<&'a Echogram>,
}

impl Room<'_> {
    fn ambix(&self, arrivals: &[Arrival], order: usize) -> Signal {
        let early = arrivals::render(arrivals, &arrivals::Harmonics(order), self.rate);
        let Some(echogram) = self.echogram else { return early };
        let noises = Noises::new(echogram, self.rate, self.seed, 0..harmonics::channels(order));
        // In SN3D, each channel of order n has 1/(2n + 1) of a diffuse field's energy.
        let gain = |acn| (2.0 * harmonics::order_of(acn) as f64 + 1.0).sqrt().recip();
        noises.add_to(early, gain)
    }

    /// With the diffuse sound of one `half` of the room, or of all of it.
    fn binaural(&self, arrivals: &[Arrival], ears: &Ears, half: Option<Side>) -> Signal {
        let early = arrivals::render(arrivals, ears, self.rate);
        let Some(echogram) = self.echogram else { return early };
        let streams = if half == Some(Side::Rear) { 2..4 } else { 0..2 };
        let mut noises = Noises::new(echogram, self.rate, self.seed, streams);
        ears.diffuse(&mut noises.spectra, half);
        noises.add_to(early, |_| 1.0)
    }
}

impl Dipole {
    /// The usual [`spacing`](Self::spacing), which spans 20°.
    pub const SPACING: f64 = Placement::SPACING;
    /// The usual [`distance`](Self::distance).
    pub const DISTANCE: f64 = Placement::DISTANCE;

    /// The usual pair, for a head.
    pub fn new(hrtf: HrirSet) -> Self {
        Self { hrtf, spacing: Self::SPACING, distance: Self::DISTANCE }
    }

    /// Filters of 2048 taps at 48 kHz, and as long in time at higher rates.
    fn options(rate: f64) -> crosstalk::Options {
        let taps = 2048 * (rate / 48_000.0).round().clamp(1.0, 8.0) as usize;
        crosstalk::Options { taps, ..crosstalk::Options::full_band() }
    }

    /// What the loudspeakers must play for the two ears of `listener` to get `heard`.
    fn feeds(
        &self,
        heard: &Signal,
        listener: &Listener,
        side: Side,
        rate: f64,
    ) -> Result<Signal, Error> {
        let placement = Placement::new(self.spacing, self.distance, side);
        let plant = Plant::modelled(&placement, Pose::default(), listener, rate)?;
        Ok(crosstalk::design(&plant, &Self::options(rate), rate)?.matrix.apply(heard))
    }
}
