//! The data of a SOFA file as impulse responses, whichever way it is stored.

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::level;

use super::container::{Container, Variable};
use crate::error::Fault;
use crate::limits;

/// A response for each measurement, receiver and emitter.
pub struct Responses {
    pub measurements: usize,
    pub receivers: usize,
    pub emitters: usize,
    pub frames: usize,
    /// One for all measurements, or one for each.
    rates: Vec<f64>,
    /// Whether the axes are M R N E, and not M R E N.
    emitters_last: bool,
    samples: Vec<f64>,
}

impl Responses {
    pub fn read(file: &Container) -> Result<Self, Fault> {
        let kind = file.attribute("DataType").unwrap_or_default().to_uppercase();
        match kind.as_str() {
            "TF" => Self::of_spectra(file),
            "FIR" | "FIRE" | "FIR-E" | "" => {
                let (data, rates) =
                    (file.required("Data.IR")?, file.required("Data.SamplingRate")?);
                Self::new(data, rates.values, kind != "FIRE")
            }
            _ => Err(Fault::new(
                format!("SOFA data of the type {kind:.20} is not supported"),
                "use a file of the type FIR",
            )),
        }
    }

    fn new(data: Variable, rates: Vec<f64>, emitters_last: bool) -> Result<Self, Fault> {
        let shape = match data.shape[..] {
            [m, r, n] => [m, r, 1, n],
            [m, r, n, e] if emitters_last => [m, r, e, n],
            [m, r, e, n] => [m, r, e, n],
            _ => {
                let cause = format!(
                    "{} has the shape {:?}, not measurements × receivers × samples",
                    data.name, data.shape
                );
                return Err(Fault::new(cause, "export it again"));
            }
        };
        let [measurements, receivers, emitters, frames] = shape.map(|size| size as usize);
        Ok(Self {
            measurements,
            receivers,
            emitters,
            frames,
            rates,
            emitters_last,
            samples: data.values,
        })
    }

    /// From the bins of a Fourier transform, which may lack the one at 0 Hz.
    fn of_spectra(file: &Container) -> Result<Self, Fault> {
        let (real, imaginary) = (file.required("Data.Real")?, file.required("Data.Imag")?);
        let hz = file.required("N")?.values;
        let (skipped, bins, top) = (usize::from(hz[0] != 0.0), hz.len(), hz[hz.len() - 1]);
        let last = bins + skipped - 1;
        let is_bin = |(index, hz): (usize, &f64)| {
            (hz / top * last as f64 - (index + skipped) as f64).abs() < 0.01
        };
        if last == 0 || !hz.iter().enumerate().all(is_bin) {
            let cause =
                "its frequencies are not evenly spaced from 0 Hz, so they give no impulse response";
            return Err(Fault::new(cause, "use the HRIR version of the file"));
        }
        if real.shape != imaginary.shape || real.shape.len() != 3 || real.shape[2] != bins as u64 {
            return Err(Fault::damaged("Data.Real, Data.Imag and N differ in shape"));
        }
        let size = 2 * last;
        let transform = |(real, imaginary): (&[f64], &[f64])| {
            let given = real.iter().zip(imaginary).map(|(&re, &im)| Complex::new(re, im));
            let lowest = Complex::from(real[0].hypot(imaginary[0]));
            let mut spectrum = Vec::from_iter(std::iter::repeat_n(lowest, skipped).chain(given));
            (spectrum[0].im, spectrum[last].im) = (0.0, 0.0);
            fft::inverse(&spectrum, size)
        };
        let mut values = Vec::from_iter(
            real.values.chunks(bins).zip(imaginary.values.chunks(bins)).flat_map(transform),
        );
        // Divided by the pressure at the head's centre, the near ear's response starts before time zero.
        let wrapped: f64 =
            values.chunks(size).map(|it| level::energy(&it[size - size / 4..])).sum();
        if wrapped > 0.01 * level::energy(&values) {
            values.chunks_mut(size).for_each(|response| response.rotate_right(size / 4));
        }
        let shape = vec![real.shape[0], real.shape[1], size as u64];
        Self::new(Variable { shape, values, ..real }, vec![2.0 * top], true)
    }

    pub fn rate(&self, measurement: usize) -> Result<f64, Fault> {
        let rate = self.rates[measurement % self.rates.len()];
        limits::check_rate(rate).map(|()| rate)
    }

    pub fn get(&self, [measurement, receiver, emitter]: [usize; 3]) -> Vec<f64> {
        let block = &self.samples
            [(measurement * self.receivers + receiver) * self.emitters * self.frames..];
        let (first, step) =
            if self.emitters_last { (emitter, self.emitters) } else { (emitter * self.frames, 1) };
        block[first..].iter().step_by(step).take(self.frames).copied().collect()
    }
}
