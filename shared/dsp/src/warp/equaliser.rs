//! A loudspeaker equaliser from a measured response.

use super::{Error, log_spaced, matrix};
use crate::inverse::Limit;
use crate::{PowerSpectrum, fft, fir, level, statistics, window};

/// The octaves beyond the band over which the correction is withdrawn.
const TRANSITION: f64 = 0.5;

/// The length of the filter, in seconds.
const SECONDS: f64 = 0.25;

/// The plain minimum-phase filter that levels `measured` to its own mean within the limit's band,
/// and leaves the rest alone. The measured power is first averaged over `smoothing` octaves.
///
/// # Errors
///
/// If the response is silent in the band, or it or the limit is not finite.
pub fn equaliser(
    measured: &[f64],
    rate: f64,
    limit: &Limit,
    smoothing: f64,
) -> Result<Vec<f64>, Error> {
    matrix::check_rate(rate)?;
    let settings = [limit.boost_db, limit.band.start, limit.band.end, smoothing];
    if !measured.iter().chain(&settings).all(|value| value.is_finite()) {
        return Err(Error::Value);
    }
    let length = (SECONDS * rate) as usize;
    let size = fft::oversampled_size(length).max(measured.len().next_power_of_two());
    let spectrum = PowerSpectrum::new(measured, rate, size);
    // Two passes, so that a narrow peak becomes a rounded hill and not a plateau.
    let width = smoothing.max(0.0) / 2f64.sqrt();
    let powers = smooth(&smooth(spectrum.bins(), width), width);

    let low = limit.band.start.clamp(1.0, rate / 2.0);
    let high = limit.band.end.clamp(low, rate / 2.0);
    let floor = 1e-12 * level::peak(&powers);
    let db = |bin: usize| level::energy_to_db(powers[bin].max(floor));
    let probes = log_spaced(low..high, 400).map(|hz| db((hz / rate * size as f64) as usize));
    let mean = probes.sum::<f64>() / 400.0;
    if !mean.is_finite() {
        return Err(Error::Silent);
    }
    let gain = |bin: usize| {
        let hz = fft::bin_frequency(bin, size, rate);
        let share = window::in_band(&(low..high), TRANSITION, hz);
        level::from_db(share * (mean - db(bin)).min(limit.boost_db.max(0.0)))
    };
    let gains: Vec<f64> = (0..powers.len()).map(gain).collect();
    Ok(fir::minimum_phase(&gains, length))
}

/// The mean over the `octaves` around each bin.
fn smooth(powers: &[f64], octaves: f64) -> Vec<f64> {
    let reach = (octaves / 2.0).exp2();
    let scaled = |bin: usize, by: f64| (bin as f64 * by).round() as usize;
    statistics::running_mean(powers, |bin| {
        scaled(bin, reach.recip())..scaled(bin, reach).saturating_add(1)
    })
}
