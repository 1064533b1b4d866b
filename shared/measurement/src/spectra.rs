//! An impulse response over frequency: its level, phase and group delay, and a waterfall.

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{PowerSpectrum, level, to_frames, window};

const LOWEST_HZ: f64 = 15.0;
/// Stands for silence, so that every level can be drawn.
const SILENCE_DB: f64 = -200.0;

/// Points `[hz, value]`, in order of frequency.
pub type Curve = Vec<[f64; 2]>;

/// The frequency response. Time counts from the response's peak.
#[derive(Debug, Clone, Default)]
pub struct Spectra {
    /// In dB, where a unit impulse has 0.
    pub level: Curve,
    /// In degrees, from −180 to 180.
    pub phase: Curve,
    /// In seconds.
    pub group_delay: Curve,
}

fn frequencies(per_octave: f64, rate: f64) -> impl Iterator<Item = f64> {
    (0..)
        .map(move |step| LOWEST_HZ * (f64::from(step) / per_octave).exp2())
        .take_while(move |&hz| hz < rate / 2.0)
}

impl Spectra {
    /// Of `samples` that peak at the frame `origin`, smoothed over so many `octaves`. A `gate` ends
    /// them so many seconds after that, and leaves out the frequencies that it cannot resolve.
    ///
    /// The group delay is Σ Re(T·H*) / Σ |H|² over each band, where T is the transform of t·h(t).
    pub fn new(samples: &[f64], rate: f64, origin: usize, gate: Option<f64>, octaves: f64) -> Self {
        let mut samples = samples.to_vec();
        if let Some(frames) = gate.map(|seconds| to_frames(seconds, rate).max(4)) {
            samples.resize(origin + frames, 0.0);
            window::fade_out(&mut samples[origin + frames * 3 / 4..]);
        }
        let size = fft::fast_size(samples.len().max(rate as usize));
        let timed = Vec::from_iter(
            samples.iter().enumerate().map(|(at, it)| it * (at as f64 - origin as f64) / rate),
        );
        let (bins, timed) = (fft::spectrum(&samples, size), fft::spectrum(&timed, size));
        let advance = |bin: usize| {
            Complex::cis(std::f64::consts::TAU * (bin * origin % size) as f64 / size as f64)
        };
        let bins = Vec::from_iter(
            bins.iter()
                .zip(timed)
                .enumerate()
                .map(|(bin, (it, timed))| (it * advance(bin), (timed * it.conj()).re)),
        );

        let mut spectra = Self::default();
        for hz in
            frequencies(48.0, rate).filter(|hz| gate.is_none_or(|seconds| hz * seconds >= 1.0))
        {
            let [low, high] = [-0.5, 0.5].map(|side| {
                fft::nearest_bin(hz * (side * octaves).exp2(), size, rate).min(size / 2)
            });
            let band = &bins[low..=high];
            let power = band.iter().map(|it| it.0.norm_sqr()).sum::<f64>().max(f64::MIN_POSITIVE);
            spectra
                .level
                .push([hz, level::energy_to_db(power / band.len() as f64).max(SILENCE_DB)]);
            spectra
                .phase
                .push([hz, band.iter().map(|it| it.0).sum::<Complex>().arg().to_degrees()]);
            spectra.group_delay.push([hz, band.iter().map(|it| it.1).sum::<f64>() / power]);
        }
        spectra
    }
}

/// The level in dB of what is left of a response, at each of `slices` moments `step` seconds apart
/// from the frame `origin`: the cumulative spectral decay (Berman and Fincham 1977).
pub fn waterfall(
    samples: &[f64],
    rate: f64,
    origin: usize,
    step: f64,
    slices: usize,
) -> Vec<Curve> {
    let (hop, edge) = (to_frames(step, rate).max(1), to_frames(step / 2.0, rate));
    let length = (hop * slices / 2).max(to_frames(0.1, rate));
    let slice = |index: usize| {
        let start = (origin + index * hop).saturating_sub(edge);
        let mut rest = Vec::from_iter(samples.iter().skip(start).take(length).copied());
        rest.resize(length, 0.0);
        window::fade_in(&mut rest[..origin + index * hop - start]);
        window::fade_out(&mut rest[length / 2..]);
        let power = PowerSpectrum::new(&rest, rate, fft::fast_size(length));
        frequencies(12.0, rate)
            .map(|hz| [hz, level::energy_to_db(power.around(hz, 1.0 / 6.0)).max(SILENCE_DB)])
            .collect()
    };
    (0..slices).map(slice).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const RATE: f64 = 48_000.0;

    fn at(curve: &Curve, hz: f64) -> f64 {
        curve.iter().find(|point| point[0] >= hz).unwrap()[1]
    }

    #[test]
    fn a_one_pole_low_pass_is_3_db_down_and_45_degrees_behind_at_its_corner() {
        let pole = (-std::f64::consts::TAU * 240.0 / RATE).exp();
        let mut response = vec![0.0; 100];
        response.extend((0..4800).map(|frame| (1.0 - pole) * pole.powi(frame)));
        let spectra = Spectra::new(&response, RATE, 100, None, 1.0 / 48.0);
        assert!((at(&spectra.level, 240.0) + 3.01).abs() < 0.1);
        assert!((at(&spectra.phase, 240.0) + 45.0).abs() < 1.5);
        assert!(
            (at(&spectra.group_delay, 240.0) * 2.0 * std::f64::consts::TAU * 240.0 - 1.0).abs()
                < 0.05
        );
    }

    #[test]
    fn a_gate_takes_out_a_reflection_and_the_bass_that_it_cannot_resolve() {
        let mut response = vec![0.0; 2000];
        (response[100], response[580]) = (1.0, 0.9);
        let [open, gated] = [None, Some(0.005)]
            .map(|gate| Spectra::new(&response, RATE, 100, gate, 1.0 / 48.0).level);
        assert!(at(&open, 50.0) < -15.0);
        assert!(gated[0][0] >= 200.0 && gated.iter().all(|point| point[1].abs() < 1e-9));
    }

    #[test]
    fn a_mode_falls_through_the_waterfall_at_its_own_pace() {
        let ring = |frame: i32| {
            (std::f64::consts::TAU * 480.0 * f64::from(frame) / RATE).sin()
                * 1e-3_f64.powf(f64::from(frame) / RATE)
        };
        let slices = waterfall(&Vec::from_iter((0..96_000).map(ring)), RATE, 0, 0.05, 12);
        assert!((at(&slices[1], 480.0) - at(&slices[11], 480.0) - 30.0).abs() < 0.5);
    }
}
