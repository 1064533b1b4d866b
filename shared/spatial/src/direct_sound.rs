//! The first arrival in a room's impulse response: when it comes, and from where.

use std::ops::Range;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, decay, level, window};

use crate::{Direction, harmonics};

/// Hz. Below, a short window resolves nothing; above, a microphone's capsules are not coincident.
pub(crate) const FIRST_ORDER_BAND: Range<f64> = 200.0..4000.0;

/// The first arrival. Times are in samples.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct DirectSound {
    /// Where it begins, by ISO 3382-1.
    pub onset: usize,
    /// Where it is strongest, which may be weaker than a later reflection.
    pub peak: usize,
    /// Where it has passed: the quietest moment before the first reflection, within 5 ms.
    pub end: usize,
    /// Where it comes from, if there are directional channels and they carry it.
    pub direction: Option<Direction>,
}

/// Finds the direct sound of an ambiX response. With fewer than four channels it has no
/// direction, and a silent W has none at all.
pub fn find(first_order: &Signal) -> Option<DirectSound> {
    let mut direct = locate(first_order.iter().next()?, first_order.rate())?;
    if first_order.channels() >= 4 {
        let spectrum = |acn| direct.spectrum(first_order, acn, FIRST_ORDER_BAND);
        let w = spectrum(0);
        // Intensity, unlike the channels' own signs, does not flip with the waveform.
        let intensity = harmonics::XYZ.map(|acn| correlation(&w, &spectrum(acn)));
        direct.direction = Direction::from_vector(intensity);
    }
    Some(direct)
}

/// The times of the direct sound in a pressure response.
pub(crate) fn locate(pressure: &[f64], rate: f64) -> Option<DirectSound> {
    let onset = decay::onset(pressure)?;
    let strongest = |from: usize, milliseconds: f64| {
        let frames = from..pressure.len().min(from + samples(milliseconds, rate) + 1);
        frames.rev().max_by(|&a, &b| pressure[a].abs().total_cmp(&pressure[b].abs()))
    };
    // A slow rise is followed to its top.
    let mut peak = strongest(onset, 0.75)?;
    while let Some(higher) = strongest(peak, 0.25).filter(|&higher| higher != peak) {
        peak = higher;
    }
    Some(DirectSound { onset, peak, end: end(pressure, peak, rate), direction: None })
}

fn end(pressure: &[f64], peak: usize, rate: f64) -> usize {
    let span = samples(0.4, rate);
    let energy_from =
        |frame: usize| level::energy(&pressure[frame..pressure.len().min(frame + span)]);
    let direct = energy_from(peak);
    // A dip sooner than this lies within the loudspeaker's own response.
    let earliest = pressure.len().min(peak + samples(0.6, rate));
    let (mut end, mut quietest) = (earliest, f64::INFINITY);
    for frame in earliest..=pressure.len().min(peak + samples(5.0, rate)) {
        let energy = energy_from(frame);
        // A reflection rises 6 dB out of the dip, to within 20 dB of the direct sound.
        if energy > 4.0 * quietest && energy > 0.01 * direct {
            break;
        }
        if energy < quietest {
            (end, quietest) = (frame, energy);
        }
    }
    end
}

impl DirectSound {
    /// The bins within `band` of one channel, from just before the onset to just after the peak.
    pub(crate) fn spectrum(
        &self,
        signal: &Signal,
        channel: usize,
        band: Range<f64>,
    ) -> Vec<Complex> {
        let rate = signal.rate();
        let fade = samples(0.25, rate);
        let whole = self.onset.saturating_sub(fade)..self.end.min(self.peak + samples(1.25, rate));
        let frames = whole.start..signal.frames().min(whole.end + fade);
        let mut excerpt = signal.channel(channel)[frames].to_vec();
        window::fade_in(&mut excerpt[..self.onset - whole.start]);
        window::fade_out(&mut excerpt[whole.len()..]);
        bins_within(band, &excerpt, rate)
    }
}

/// The part of a spectrum that lies within `band`, with bins at most 100 Hz apart.
pub(crate) fn bins_within(band: Range<f64>, excerpt: &[f64], rate: f64) -> Vec<Complex> {
    let size = fft::fast_size(excerpt.len().max(samples(10.0, rate)));
    let bins = fft::spectrum(excerpt, size).into_iter().enumerate();
    let in_band = bins.filter(|&(bin, _)| band.contains(&fft::bin_frequency(bin, size, rate)));
    in_band.map(|(_, value)| value).collect()
}

/// The real part of the cross-spectrum, summed over its bins.
pub(crate) fn correlation(a: &[Complex], b: &[Complex]) -> f64 {
    a.iter().zip(b).map(|(a, b)| (a.conj() * b).re).sum()
}

fn samples(milliseconds: f64, rate: f64) -> usize {
    (milliseconds * rate / 1000.0).ceil() as usize
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_inverted_direct_sound_is_found_before_a_stronger_reflection() {
        let source = Direction::from_degrees(-120.0, 25.0);
        let mut response = Signal::silence(48_000.0, 4, 1000);
        for (frame, gain, direction) in [(100, -0.4, source), (196, 1.0, Direction::LEFT)] {
            for (channel, harmonic) in response.iter_mut().zip(harmonics::evaluate(direction, 1)) {
                channel[frame] = gain * harmonic;
            }
        }
        let direct = find(&response).unwrap();
        assert_eq!((direct.onset, direct.peak), (100, 100));
        assert!((101..196).contains(&direct.end));
        assert!(direct.direction.unwrap().angle_to(source) < 1e-6);
    }

    #[test]
    fn one_sample_of_one_channel_has_times_but_no_direction() {
        let direct = find(&Signal::mono(48_000.0, vec![1.0]));
        assert_eq!(direct, Some(DirectSound { onset: 0, peak: 0, end: 1, direction: None }));
        assert_eq!(find(&Signal::silence(48_000.0, 4, 10)), None);
    }
}
