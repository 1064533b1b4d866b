//! Diffuse-field equalisation: taking out of a head what all its directions share.
//!
//! That is the resonance of the ear canal and the response of the measuring loudspeaker. Such a
//! loudspeaker has no bass to restore, so there the responses are carried on to what any head does
//! at 0 Hz, which is nothing.

use std::sync::{Arc, LazyLock};

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{PowerSpectrum, level, window};

use super::{Ear, HrirSet, kemar};
use crate::sphere;

/// The seconds of a response that are kept, and how many of them precede the sound.
const SECONDS: f64 = 0.008;
const LEAD_SECONDS: f64 = 64.0 / 48_000.0;
/// The directions that stand for a diffuse field.
const DIRECTIONS: usize = 500;
/// In Hz. Below the first, measurements are not believed; above the second, the equaliser is level.
const BAND: [f64; 2] = [150.0, 16_000.0];
/// Below this frequency in Hz, the phase that all directions share is made a plain delay.
const LINEAR_PHASE_BELOW: f64 = 500.0;
/// How far to each side the power is averaged, as a ratio of frequencies.
const SEMITONE: f64 = 1.06;
/// The most by which any frequency is raised more than the loudest is, as a ratio of powers.
const GREATEST_BOOST: f64 = 1000.0;

static KEMAR: LazyLock<HrirSet> = LazyLock::new(|| equalise(&kemar::HEAD));

impl HrirSet {
    /// The head that hears a diffuse field with the field's own spectrum and level, down to 0 Hz.
    /// Above 150 Hz, the differences between directions and between the ears stay as they were.
    pub fn equalised(&self) -> Self {
        if *self == *kemar::HEAD { KEMAR.clone() } else { equalise(self) }
    }
}

fn equalise(hrtf: &HrirSet) -> HrirSet {
    let around: Vec<_> = sphere::grid(DIRECTIONS).into_iter().map(|to| hrtf.nearest(to)).collect();
    let cut = Cut::new(hrtf, hrtf.arrival(around.iter().copied()));
    let responses = around.iter().flat_map(|&index| Ear::BOTH.map(|ear| cut.response(index, ear)));
    let equaliser = equaliser(responses, hrtf.rate, cut.size);
    let believed = fft::nearest_bin(BAND[0], cut.size, hrtf.rate).max(1);

    let response = |index, ear| {
        let mut bins = fft::spectrum(&cut.response(index, ear), cut.size);
        fft::multiply(&mut bins, &equaliser);
        let lowest = bins[believed];
        for (bin, value) in bins[..believed].iter_mut().enumerate() {
            *value = lowest.powf(bin as f64 / believed as f64);
        }
        cut.restore(fft::inverse(&bins, cut.size))
    };
    let all =
        (0..hrtf.directions.len()).flat_map(|index| Ear::BOTH.map(|ear| response(index, ear)));
    let samples: Arc<[f32]> = all.flatten().map(|sample| sample as f32).collect();
    HrirSet { samples, ..hrtf.clone() }
}

/// The part of each response that is kept.
struct Cut<'a> {
    hrtf: &'a HrirSet,
    /// The sample at which sound reaches the middle of the head.
    arrival: usize,
    lead: usize,
    frames: usize,
    /// That of the transforms.
    size: usize,
}

impl<'a> Cut<'a> {
    fn new(hrtf: &'a HrirSet, arrival: usize) -> Self {
        let [lead, frames] = [LEAD_SECONDS, SECONDS].map(|time| (time * hrtf.rate).ceil() as usize);
        Self { hrtf, arrival, lead, frames, size: fft::fast_size(4 * frames) }
    }

    /// With the arrival at time zero, and what precedes it wrapped round to the end.
    fn response(&self, index: usize, ear: Ear) -> Vec<f64> {
        let measured = self.hrtf.response(index, ear);
        let mut taps = [vec![0.0; self.lead], measured].concat().split_off(self.arrival);
        self.fade(&mut taps);
        taps.resize(self.size, 0.0);
        taps.rotate_left(self.lead);
        taps
    }

    /// Undoes the wrapping.
    fn restore(&self, mut taps: Vec<f64>) -> Vec<f64> {
        taps.rotate_right(self.lead);
        self.fade(&mut taps);
        taps
    }

    fn fade(&self, taps: &mut Vec<f64>) {
        taps.resize(self.frames, 0.0);
        window::fade_in(&mut taps[..self.lead / 4]);
        window::fade_out(&mut taps[self.frames - self.frames / 16..]);
    }
}

/// The spectrum that gives `responses` a mean power of 1, positive polarity and no lag in the bass.
fn equaliser(responses: impl Iterator<Item = Vec<f64>>, rate: f64, size: usize) -> Vec<Complex> {
    let (mut power, mut sum) = (PowerSpectrum::new(&[], rate, size), vec![0.0; size]);
    for response in responses {
        power.add(&response, 0.5 / DIRECTIONS as f64);
        sum.iter_mut().zip(response).for_each(|(sum, tap)| *sum += tap);
    }
    let floor = level::peak(power.bins()).max(f64::MIN_POSITIVE) / GREATEST_BOOST;
    let inverse = |bin: usize| {
        let hz = fft::bin_frequency(bin, size, rate).max(BAND[0]).min(BAND[1].min(0.4 * rate));
        power.mean(hz / SEMITONE..hz * SEMITONE).max(floor).powf(-0.5)
    };
    let mut bins = fft::minimum_phase(&(0..=size / 2).map(inverse).collect::<Vec<_>>());

    let mut shared = fft::spectrum(&sum, size);
    fft::multiply(&mut shared, &bins);
    let corner = fft::nearest_bin(LINEAR_PHASE_BELOW, size, rate).max(1);
    let polarity = shared[corner].re.signum();
    let lag = (polarity * shared[corner]).arg() / corner as f64;
    for (bin, (value, shared)) in bins.iter_mut().zip(shared).enumerate() {
        let straightened = Complex::cis(lag * bin as f64 - shared.arg());
        *value *= if bin < corner { straightened } else { polarity.into() };
    }
    bins
}

#[cfg(test)]
mod tests {
    use periphon_dsp::fir;

    use super::*;
    use crate::Direction;

    #[test]
    fn a_loudspeakers_tone_and_polarity_leave_no_trace_in_an_equalised_head() {
        let kemar = HrirSet::kemar();
        let [_, thin] = fir::crossover(kemar.rate, 120.0);
        let loudspeaker = fft::convolve(&thin[..1000], &[-3.0, -1.5]);
        let ears = kemar.samples.chunks(kemar.frames()).flat_map(|ear| {
            fft::convolve(&ear.iter().map(|&tap| tap.into()).collect::<Vec<_>>(), &loudspeaker)
        });
        let spoilt = HrirSet { samples: ears.map(|tap| tap as f32).collect(), ..kemar.clone() };
        let [clean, spoilt] = [kemar, spoilt].map(|hrtf| hrtf.equalised().towards(Direction::LEFT));
        for hz in [20.0, 60.0, 150.0, 400.0, 1000.0, 3000.0, 10_000.0] {
            let [a, b] = [&clean, &spoilt].map(|it| fir::response_at(it.channel(0), it.rate(), hz));
            assert!(level::to_db((a / b).norm()).abs() < 1.0, "{hz} Hz: {a} and {b}");
            assert!(hz > 1000.0 || (a / b).re > 0.0, "{hz} Hz: {a} and {b}");
        }
    }
}
