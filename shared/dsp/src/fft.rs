//! Fourier transforms of real signals, for analysis and design. Everything here allocates.

use std::sync::{Arc, LazyLock, Mutex, PoisonError};

use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// One bin of a spectrum.
pub type Complex = realfft::num_complex::Complex<f64>;

/// The bins from 0 Hz to half the sample rate of `samples`, cut or padded to `size`.
pub fn spectrum(samples: &[f64], size: usize) -> Vec<Complex> {
    let plan = Plan::of_size(size.max(1));
    let mut input = plan.forward.make_input_vec();
    input.iter_mut().zip(samples).for_each(|(input, sample)| *input = *sample);
    let mut bins = plan.forward.make_output_vec();
    plan.forward.process(&mut input, &mut bins).expect("the plan made both buffers");
    bins
}

/// The `size` samples that have the given [`spectrum`]. Missing bins are zero.
pub fn inverse(spectrum: &[Complex], size: usize) -> Vec<f64> {
    if size == 0 {
        return Vec::new();
    }
    let plan = Plan::of_size(size);
    let mut bins = plan.inverse.make_input_vec();
    bins.iter_mut().zip(spectrum).for_each(|(bin, given)| *bin = given / size as f64);
    bins[0].im = 0.0;
    if size.is_multiple_of(2) {
        bins[size / 2].im = 0.0;
    }
    let mut samples = plan.inverse.make_output_vec();
    plan.inverse.process(&mut bins, &mut samples).expect("the outer bins are real");
    samples
}

/// Multiplies one spectrum by another, bin by bin.
pub fn multiply(spectrum: &mut [Complex], by: &[Complex]) {
    spectrum.iter_mut().zip(by).for_each(|(bin, by)| *bin *= by);
}

/// Passes `samples` through a frequency `response(hz)`, in place. What rings on after them, or
/// before, must fit into the rest of a transform of `size` samples.
pub fn filter(samples: &mut [f64], rate: f64, size: usize, response: impl Fn(f64) -> Complex) {
    let mut bins = spectrum(samples, size);
    for (bin, value) in bins.iter_mut().enumerate() {
        *value *= response(bin_frequency(bin, size, rate));
    }
    samples.copy_from_slice(&inverse(&bins, size)[..samples.len()]);
}

/// The linear convolution, `a.len() + b.len() - 1` long, or empty if either is.
pub fn convolve(a: &[f64], b: &[f64]) -> Vec<f64> {
    if a.is_empty() || b.is_empty() {
        return Vec::new();
    }
    let length = a.len() + b.len() - 1;
    let size = fast_size(length);
    let mut product = spectrum(a, size);
    multiply(&mut product, &spectrum(b, size));
    let mut samples = inverse(&product, size);
    samples.truncate(length);
    samples
}

/// The minimum-phase spectrum with the given positive magnitudes, by folding the real cepstrum
/// (Oppenheim and Schafer 2010, §13.5). The transform's size is even and must outlast the filter.
pub fn minimum_phase(magnitudes: &[f64]) -> Vec<Complex> {
    let size = 2 * magnitudes.len().saturating_sub(1);
    if size == 0 {
        return magnitudes.iter().map(Complex::from).collect();
    }
    let logarithms: Vec<Complex> = magnitudes.iter().map(|gain| gain.ln().into()).collect();
    let mut cepstrum = inverse(&logarithms, size);
    cepstrum[1..size / 2].iter_mut().for_each(|value| *value *= 2.0);
    spectrum(&cepstrum[..=size / 2], size).into_iter().map(Complex::exp).collect()
}

/// The least even size of `at_least` samples or more that has no prime factor above 3.
pub fn fast_size(at_least: usize) -> usize {
    let powers_of_three = [1, 3, 9, 27, 81].into_iter();
    let sizes = powers_of_three.map(|odd| odd * at_least.div_ceil(odd).max(2).next_power_of_two());
    sizes.fold(usize::MAX, usize::min)
}

/// A size that shows the spectrum of `frames` samples in fine detail: sixteen times as many, or
/// fewer where that would take long.
pub fn oversampled_size(frames: usize) -> usize {
    (16 * frames).clamp(1 << 15, 1 << 18).max(4 * frames).next_power_of_two()
}

/// The frequency in Hz of a bin of a transform of `size` samples.
pub fn bin_frequency(bin: usize, size: usize, rate: f64) -> f64 {
    bin as f64 * rate / size as f64
}

/// The bin of a transform of `size` samples that is nearest to `hz`.
pub fn nearest_bin(hz: f64, size: usize, rate: f64) -> usize {
    ((hz / rate * size as f64).round() as usize).min(size / 2)
}

#[derive(Clone)]
struct Plan {
    forward: Arc<dyn RealToComplex<f64>>,
    inverse: Arc<dyn ComplexToReal<f64>>,
}

impl Plan {
    /// The cache is a static, since the destructor of a thread-local may run after a host has
    /// unloaded the library. It is never freed, so it holds a bounded number of samples.
    fn of_size(size: usize) -> Self {
        const MOST_SAMPLES: usize = 1 << 19;
        static RECENT: LazyLock<Mutex<Vec<Plan>>> = LazyLock::new(Mutex::default);
        let recent = || RECENT.lock().unwrap_or_else(PoisonError::into_inner);

        if let Some(plan) = recent().iter().find(|plan| plan.forward.len() == size) {
            return plan.clone();
        }
        let mut planner = RealFftPlanner::new();
        let plan = Self {
            forward: planner.plan_fft_forward(size),
            inverse: planner.plan_fft_inverse(size),
        };
        if size <= MOST_SAMPLES {
            let mut recent = recent();
            recent.push(plan.clone());
            while recent.iter().map(|plan| plan.forward.len()).sum::<usize>() > MOST_SAMPLES {
                recent.remove(0);
            }
        }
        plan
    }
}

/// Delays every channel by a few `frames`, which need not be whole: H(f) = exp(−2πi·f·frames), with
/// f in cycles per frame. The length stays.
pub fn fractional_delay(signal: &mut crate::Signal, frames: f64) {
    if frames != 0.0 {
        let size = fast_size(2 * signal.frames());
        let delay = |frequency: f64| Complex::cis(-std::f64::consts::TAU * frequency * frames);
        signal.iter_mut().for_each(|channel| filter(channel, 1.0, size, delay));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_close(found: &[f64], expected: &[f64]) {
        assert_eq!(found.len(), expected.len());
        assert!(found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-9), "{found:?}");
    }

    #[test]
    fn convolution_multiplies_polynomials() {
        assert_close(&convolve(&[1.0, 2.0, 3.0], &[4.0, 5.0]), &[4.0, 13.0, 22.0, 15.0]);
    }

    #[test]
    fn the_inverse_undoes_the_transform_at_odd_and_even_sizes() {
        let samples = [1.0, -2.0, 0.5, 3.0, 0.25, -1.0];
        for size in 0..=6 {
            assert_close(&inverse(&spectrum(&samples, size), size), &samples[..size]);
        }
    }

    #[test]
    fn minimum_phase_moves_a_zero_inside_the_unit_circle() {
        let magnitudes: Vec<f64> = spectrum(&[1.0, 2.0], 128).iter().map(|x| x.norm()).collect();
        assert_close(&inverse(&minimum_phase(&magnitudes), 128)[..3], &[2.0, 1.0, 0.0]);
    }

    #[test]
    fn fast_sizes_are_products_of_twos_and_threes() {
        assert_eq!([0, 5, 1024, 1025].map(fast_size), [2, 6, 1024, 1152]);
    }
}
