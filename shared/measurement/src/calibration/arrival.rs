//! A loudspeaker's delay and polarity.
//!
//! The sign of the largest sample says little: a high-pass or a crossover can make the second lobe
//! the larger. So the phase that goes with the magnitude is taken out, and what remains is matched
//! with a delay, a sign and the all-pass that a crossover leaves. The sign is then the woofer's.

use std::f64::consts::SQRT_2;
use std::ops::Range;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{InterpolatedPeak, level};

/// In Hz: where a short window and any full-range loudspeaker give a trustworthy phase.
const BAND: Range<f64> = 300.0..10_000.0;

#[derive(Debug, Clone, Copy)]
pub struct Arrival {
    /// In samples.
    pub time: f64,
    /// 1, or −1 for a loudspeaker that is wired backwards.
    pub sign: f64,
}

/// The sum of a Linkwitz-Riley crossover's two ways (Linkwitz 1976), at a frequency in Hz.
#[derive(Clone, Copy)]
enum Crossover {
    None,
    SecondOrder(f64),
    FourthOrder(f64),
}

impl Crossover {
    fn at(self, hz: f64) -> Complex {
        let denominator = match self {
            Self::None => Complex::ONE,
            Self::SecondOrder(corner) => Complex::new(1.0, hz / corner),
            Self::FourthOrder(corner) => {
                Complex::new(1.0 - (hz / corner).powi(2), SQRT_2 * hz / corner)
            }
        };
        denominator.conj() / denominator
    }

    /// `count` third octaves from `lowest`.
    fn series(kind: fn(f64) -> Self, lowest: f64, count: i32) -> impl Iterator<Item = Self> {
        (0..count).map(move |step| kind(lowest * (f64::from(step) / 3.0).exp2()))
    }
}

pub fn find(pressure: &[f64], rate: f64) -> Arrival {
    let size = fft::fast_size(2 * pressure.len().max((0.02 * rate) as usize));
    let excess = excess_phase(pressure, rate, size);
    let without = |ways: [Crossover; 2], sign: f64| -> Vec<Complex> {
        let bin = |(bin, value): (usize, &Complex)| {
            let hz = fft::bin_frequency(bin, size, rate);
            sign * value * (ways[0].at(hz) * ways[1].at(hz)).conj()
        };
        excess.iter().enumerate().map(bin).collect()
    };
    let mut best = (f64::NEG_INFINITY, Arrival { time: 0.0, sign: 1.0 });
    for low in Crossover::series(Crossover::FourthOrder, 125.0, 9).chain([Crossover::None]) {
        let highs = Crossover::series(Crossover::FourthOrder, 1000.0, 8).chain(Crossover::series(
            Crossover::SecondOrder,
            1250.0,
            7,
        ));
        for high in highs.chain([Crossover::None]) {
            for sign in [1.0, -1.0] {
                let summit = InterpolatedPeak::of(&without([low, high], sign), size);
                if summit.height > best.0 {
                    best = (summit.height, Arrival { time: summit.time, sign });
                }
            }
        }
    }
    best.1
}

/// The all-pass part of a response up to the top of the band, with equal weight in each octave.
fn excess_phase(pressure: &[f64], rate: f64, size: usize) -> Vec<Complex> {
    // The cepstrum of a high-pass is long, and must not wrap round.
    const PADDING: usize = 8;
    let spectrum = fft::spectrum(pressure, PADDING * size);
    let floor = 1e-4 * level::energy(pressure).sqrt();
    let magnitudes: Vec<f64> = spectrum.iter().map(|h| h.norm().max(floor)).collect();
    let excess = spectrum.iter().zip(fft::minimum_phase(&magnitudes)).step_by(PADDING);
    let frequencies = (0..).map(|bin| fft::bin_frequency(bin, size, rate));
    (excess.zip(frequencies).take_while(|&(_, hz)| hz < BAND.end))
        .map(|((h, minimum), hz)| if hz < BAND.start { Complex::ZERO } else { h / minimum / hz })
        .collect()
}
