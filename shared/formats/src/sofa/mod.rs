//! Heads in the `SimpleFreeFieldHRIR` convention of SOFA (AES69).

mod container;
mod geometry;

use std::path::Path;

use container::{Container, Variable};
use periphon_dsp::{fft, window};
use periphon_spatial::hrtf::HrirSet;

use crate::error::{Fault, InFile, contained};
use crate::{Result, limits};

const CONVENTION: &str = "SimpleFreeFieldHRIR";
/// Half the length of the filter that delays by part of a sample.
const INTERPOLATOR_REACH: usize = 16;

/// Reads a head at its own level, with `Data.Delay` applied, and names it after the file.
/// Of several distances, the one with the most directions is kept.
pub fn read(path: &Path) -> Result<HrirSet> {
    let bytes = limits::read_file(path, limits::MAX_SOFA_BYTES).in_file(path)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    contained(|| hrtf(&name, &Container::parse(bytes)?)).in_file(path)
}

fn hrtf(name: &str, file: &Container) -> Result<HrirSet, Fault> {
    check_convention(file)?;
    let rate = file.required("Data.SamplingRate")?.values[0];
    limits::check_rate(rate)?;
    let responses = file.required("Data.IR")?;
    let &[count, 2, frames] = &responses.shape[..] else {
        let cause = format!(
            "Data.IR has the shape {:?}, not directions × 2 ears × samples",
            responses.shape
        );
        return Err(Fault::new(cause, format!("use a {CONVENTION} file")));
    };
    let (count, frames) = (count as usize, frames as usize);
    limits::check_head(count, frames)?;
    let sources = geometry::sources(file, count)?;
    let delays = Delays::new(file.optional("Data.Delay")?, count)?;
    let delayed_frames = frames.saturating_add(delays.longest());
    limits::check_head(sources.indices.len(), delayed_frames)?;

    let mut samples = Vec::with_capacity(2 * sources.indices.len() * delayed_frames);
    for row in sources.indices.iter().flat_map(|index| [2 * index, 2 * index + 1]) {
        let mut response = delays.apply(row, &responses.values[row * frames..][..frames]);
        response.resize(delayed_frames, 0.0);
        samples.extend(response.iter().map(|&sample| sample as f32));
    }
    HrirSet::new(name, rate, sources.distance, sources.directions, samples).map_err(Fault::damaged)
}

fn check_convention(file: &Container) -> Result<(), Fault> {
    let cause = match file.attribute("SOFAConventions") {
        Some(convention) if convention.eq_ignore_ascii_case(CONVENTION) => return Ok(()),
        Some(convention) => format!("the SOFA convention is {convention}"),
        None => "the file names no SOFA convention".into(),
    };
    Err(Fault::new(cause, format!("use a {CONVENTION} file")))
}

/// The delays in samples, of the two ears or of every response.
struct Delays(Vec<f64>);

impl Delays {
    fn new(variable: Option<Variable>, count: usize) -> Result<Self, Fault> {
        let mut delays = variable.map_or(vec![0.0], |variable| variable.values);
        if ![1, 2, 2 * count].contains(&delays.len())
            || !delays.iter().all(|delay| delay.is_finite())
        {
            return Err(Fault::damaged("Data.Delay has no number for each ear"));
        }
        // All are delayed alike if one is negative, or has no room for the interpolator's ringing.
        let fractional = delays.iter().any(|delay| delay.fract() != 0.0);
        let room = if fractional { INTERPOLATOR_REACH as f64 } else { 0.0 };
        let lead = delays.iter().map(|delay| (room - delay).ceil()).fold(0.0, f64::max);
        delays.iter_mut().for_each(|delay| *delay += lead);
        Ok(Self(delays))
    }

    /// The most by which a response grows.
    fn longest(&self) -> usize {
        let growth = |delay: &f64| {
            if delay.fract() == 0.0 { *delay } else { delay + INTERPOLATOR_REACH as f64 }
        };
        self.0.iter().map(growth).fold(0.0, f64::max) as usize
    }

    fn apply(&self, row: usize, response: &[f64]) -> Vec<f64> {
        let delay = self.0[row % self.0.len()];
        if delay.fract() == 0.0 {
            return [&vec![0.0; delay as usize], response].concat();
        }
        let reach = INTERPOLATOR_REACH as f64;
        let tap = |n: usize| {
            let time = n as f64 - reach - delay.fract();
            window::sinc(time) * window::kaiser_at(time / reach, 5.0)
        };
        let interpolator: Vec<_> = (0..=2 * INTERPOLATOR_REACH).map(tap).collect();
        [vec![0.0; (delay - reach) as usize], fft::convolve(response, &interpolator)].concat()
    }
}
