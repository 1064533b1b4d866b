//! Levels, and their conversion to and from decibels.

/// The amplitude ratio of a level in dB.
pub fn from_db(db: f64) -> f64 {
    10f64.powf(db / 20.0)
}

/// The level in dB of an amplitude ratio. Silence is −∞.
pub fn to_db(amplitude: f64) -> f64 {
    20.0 * amplitude.abs().log10()
}

/// The energy or power ratio of a level in dB.
pub fn energy_from_db(db: f64) -> f64 {
    10f64.powf(db / 10.0)
}

/// The level in dB of an energy or power ratio. Silence is −∞.
pub fn energy_to_db(energy: f64) -> f64 {
    10.0 * energy.log10()
}

/// The sum of the squared samples.
pub fn energy(samples: &[f64]) -> f64 {
    dot(samples, samples)
}

/// The mean of the squared samples, which is 0 of nothing.
pub fn power(samples: &[f64]) -> f64 {
    energy(samples) / samples.len().max(1) as f64
}

/// The sum of the products of two signals, over the length of the shorter.
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The largest magnitude of any sample.
pub fn peak(samples: &[f64]) -> f64 {
    samples.iter().fold(0.0, |peak, sample| peak.max(sample.abs()))
}

/// The index of the first sample of the largest magnitude, or 0 if there is none.
pub fn peak_index(samples: &[f64]) -> usize {
    let peak = peak(samples);
    samples.iter().position(|sample| sample.abs() == peak).unwrap_or(0)
}

/// The peak in each of equal stretches, for drawing. There are at most `points` of them.
pub fn peaks(samples: &[f64], points: usize) -> impl Iterator<Item = f64> {
    let points = points.min(samples.len());
    let edge = move |point: usize| point * samples.len() / points;
    (0..points).map(move |point| peak(&samples[edge(point)..edge(point + 1)]))
}
