//! How the feeds of a diffuse field add at a listener's ears.
//!
//! Unless they are decorrelated they add as pressures in the bass, where a head is small against
//! the wavelength, and as powers in the treble.

use periphon_dsp::window::sinc;

use crate::{Direction, SPEED_OF_SOUND, SpeakerLayout, decoder::Linear, harmonics};

/// The metres from the middle of a head at which a point in the free field hears the time
/// differences that an ear does in the bass: 1.5 radii, as on a rigid sphere.
const EAR_DISTANCE: f64 = 0.12;

/// The shares of their energy with which feeds give the ears the level of the field.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shares {
    /// For the virtual microphones that play the remainder.
    pub microphones: f64,
    /// For the linear decoder.
    pub linear: f64,
}

impl Shares {
    pub fn new(layout: &SpeakerLayout, linear: &Linear, gamma: f64, hz: f64) -> Self {
        let directions: Vec<Direction> = layout.directions().collect();
        // The covariance of the feeds, by the numbers of two loudspeakers, gives the share.
        let share = |covariance: &dyn Fn(usize, usize) -> f64| {
            let (mut summed, mut heard) = (0.0, 0.0);
            for (a, from) in directions.iter().enumerate() {
                summed += covariance(a, a);
                for (b, other) in directions.iter().enumerate() {
                    let apart = EAR_DISTANCE * (2.0 - 2.0 * from.dot(*other)).max(0.0).sqrt();
                    heard += covariance(a, b) * sinc(2.0 * hz * apart / SPEED_OF_SOUND);
                }
            }
            if heard > summed { summed / heard } else { 1.0 }
        };
        let ([pressure, velocity], matrix) = (microphone_gains(gamma), linear.weighted(gamma));
        let power = |acn| ((2 * harmonics::order_of(acn) + 1) as f64).recip();
        Self {
            microphones: share(&|a, b| {
                pressure.powi(2) + velocity.powi(2) * directions[a].dot(directions[b]) / 3.0
            }),
            linear: share(&|a, b| {
                let channels = 0..harmonics::channels(linear.order());
                channels.map(|acn| matrix.gain(a, acn) * matrix.gain(b, acn) * power(acn)).sum()
            }),
        }
    }
}

/// The gains of pressure and velocity in a virtual microphone that passes a diffuse field at
/// unit energy.
pub(super) fn microphone_gains(gamma: f64) -> [f64; 2] {
    [1.0, gamma].map(|gain| gain / (1.0 + gamma * gamma / 3.0).sqrt())
}
