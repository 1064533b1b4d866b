//! Division by the spectrum of the excitation.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;
use std::sync::Arc;

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::statistics;
use realfft::{ComplexToReal, RealFftPlanner, RealToComplex};

/// The band of an excitation ends where its power is this share of the trend: 17 dB down.
const EDGE: f64 = 0.02;

/// Circular deconvolution at one size, shared by all channels and threads.
pub struct Deconvolver {
    forward: Arc<dyn RealToComplex<f64>>,
    backward: Arc<dyn ComplexToReal<f64>>,
    /// The reciprocal of the excitation, with the scale of the transforms.
    reciprocal: Vec<Complex>,
    /// Where the division is exact, in Hz.
    pub band: RangeInclusive<f64>,
    /// The seconds in which the frequency grows by a factor of e, if it does so steadily.
    pub growth: Option<f64>,
}

/// The memory in which one thread works.
pub struct Workspace {
    /// The take before [`Deconvolver::divide`], and the response after it.
    pub samples: Vec<f64>,
    bins: Vec<Complex>,
    scratch: Vec<Complex>,
}

impl Deconvolver {
    pub fn new(sound: &[f64], size: usize, rate: f64) -> Self {
        let mut planner = RealFftPlanner::new();
        let (forward, backward) = (planner.plan_fft_forward(size), planner.plan_fft_inverse(size));
        let mut divider =
            Self { forward, backward, reciprocal: Vec::new(), band: 0.0..=0.0, growth: None };
        let mut work = divider.workspace();
        work.samples[..sound.len()].copy_from_slice(sound);
        divider.transform(&mut work);

        let mut bins = work.bins;
        let floor = floor(&bins);
        let mut in_band = (1..bins.len()).filter(|&bin| bins[bin].norm_sqr() >= floor(bin));
        let first = in_band.next().unwrap_or(0);
        let last = in_band.next_back().unwrap_or(first);
        divider.band = fft::bin_frequency(first, size, rate)..=fft::bin_frequency(last, size, rate);
        divider.growth = growth(&bins, first..=last).map(|turns| turns * size as f64 / rate);
        for (index, bin) in bins.iter_mut().enumerate() {
            *bin = reciprocal(*bin, floor(index)) / size as f64;
        }
        divider.reciprocal = bins;
        divider
    }

    pub fn workspace(&self) -> Workspace {
        let scratch = self.forward.get_scratch_len().max(self.backward.get_scratch_len());
        Workspace {
            samples: self.forward.make_input_vec(),
            bins: self.forward.make_output_vec(),
            scratch: vec![Complex::ZERO; scratch],
        }
    }

    /// Turns a take into its response, with negative time wrapped around to the end.
    pub fn divide(&self, work: &mut Workspace) {
        self.transform(work);
        fft::multiply(&mut work.bins, &self.reciprocal);
        (self.backward.process_with_scratch(&mut work.bins, &mut work.samples, &mut work.scratch))
            .expect("the outer bins are products of real numbers");
    }

    /// Divides by the response in `work` from now on too. It is that of an interface, and so
    /// nearly flat: only where it is 40 dB down is it not inverted.
    pub fn remove(&mut self, work: &mut Workspace, rate: f64) {
        self.transform(work);
        let size = work.samples.len();
        let in_band = |bin: &usize| self.band.contains(&fft::bin_frequency(*bin, size, rate));
        let bins = (0..work.bins.len()).filter(in_band);
        let usual = statistics::median(bins.map(|bin| work.bins[bin].norm_sqr()));
        for (index, (bin, interface)) in self.reciprocal.iter_mut().zip(&work.bins).enumerate() {
            // Outside the band the response shows the regularisation, which must not be undone.
            let floor = if in_band(&index) { 1e-4 * usual } else { usual };
            *bin *= reciprocal(*interface, floor);
        }
    }

    fn transform(&self, work: &mut Workspace) {
        (self.forward.process_with_scratch(&mut work.samples, &mut work.bins, &mut work.scratch))
            .expect("the plans made the buffers");
    }
}

/// X* / (|X|² + ε) (Kirkeby and others 1998; Farina 2007), where ε is zero while the power is above
/// `floor`, and grows smoothly to `floor` as the power vanishes.
fn reciprocal(bin: Complex, floor: f64) -> Complex {
    let (power, floor) = (bin.norm_sqr(), floor.max(f64::MIN_POSITIVE));
    let lack = (1.0 - power / floor).max(0.0);
    bin.conj() / (power + floor * lack * lack)
}

/// For each bin, the power below which it is outside the band. The trend is the lowest of the
/// white, pink and brown spectra that touch the excitation's from above, so any colour of sweep
/// is in band from end to end.
fn floor(bins: &[Complex]) -> impl Fn(usize) -> f64 + use<> {
    let [mut white, mut pink, mut brown] = [0.0_f64; 3];
    for (index, bin) in bins.iter().enumerate() {
        let (power, f) = (bin.norm_sqr(), index as f64);
        [white, pink, brown] = [white.max(power), pink.max(power * f), brown.max(power * f * f)];
    }
    move |index| {
        let f = index as f64;
        EDGE * white.min(pink.min(brown / f) / f)
    }
}

/// The slope of the group delay against ln f, in lengths of the transform, if that is a rising
/// straight line. The ends of the band are left out, since the fades bend them.
fn growth(bins: &[Complex], band: RangeInclusive<usize>) -> Option<f64> {
    const POINTS: usize = 9;
    let (low, high) = ((*band.start()).max(band.end() / 500).max(1) as f64, *band.end() as f64);
    let spacing = (high / low).ln() / (POINTS + 3) as f64;
    let turn = |point: usize| {
        let [from, to] =
            [1.9, 2.1].map(|at| (low * (spacing * (point as f64 + at)).exp()) as usize);
        let pairs = bins.get(from..=to + 1).unwrap_or_default().windows(2);
        pairs.map(|pair| pair[0] * pair[1].conj()).sum::<Complex>()
    };
    let steps: Vec<f64> =
        (1..POINTS).map(|point| (turn(point) * turn(point - 1).conj()).arg() / TAU).collect();
    let mean = statistics::mean(&steps);
    steps.iter().all(|step| (step - mean).abs() < 0.1 * mean).then_some(mean / spacing)
}
