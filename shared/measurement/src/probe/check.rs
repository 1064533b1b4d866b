//! Signs that an array's channels do not belong together.

use periphon_dsp::fft::{self, Complex};
use periphon_dsp::{Signal, level, statistics::median, to_frames, window};
use periphon_spatial::SPEED_OF_SOUND;

use crate::acoustics::{Extent, doubts::bass_correlation};

/// A doubt about one channel.
#[derive(Debug, Clone, PartialEq)]
pub struct Doubt {
    /// Counted from 0.
    pub channel: usize,
    /// The rest of a sentence that begins with its name.
    pub text: String,
}

/// Turns back any capsule that is wired the wrong way round, and names those and any whose level is
/// far out. In a room, capsules a few centimetres apart agree in the bass.
pub fn mend_capsules(capsules: &mut Signal) -> Vec<Doubt> {
    let (rate, count) = (capsules.rate(), capsules.channels());
    let sum = |signal: &Signal| {
        Vec::from_iter((0..signal.frames()).map(|at| signal.iter().map(|it| it[at]).sum::<f64>()))
    };
    let (all, mut doubts) = (sum(capsules), Vec::new());
    let agreement = |samples: &[f64]| {
        let others = Vec::from_iter(all.iter().zip(samples).map(|(all, own)| all - own));
        bass_correlation(samples, &others, rate)
    };
    let agreements = Vec::from_iter(capsules.iter().map(agreement));
    let opposed = Vec::from_iter((0..count).filter(|&channel| agreements[channel] < -0.3));
    // With half of them opposed to the rest, there is no telling which half is right.
    let is_certain = 2 * opposed.len() < count;
    for &channel in opposed.iter().take(if is_certain { count } else { 1 }) {
        let text = if is_certain {
            capsules.channel_mut(channel).iter_mut().for_each(|sample| *sample = -*sample);
            "is opposed to the others in the bass, so it was inverted; check its wiring."
        } else {
            "and others are opposed to the rest in the bass; check their wiring, and that this is not B-format already."
        };
        doubts.push(Doubt { channel, text: text.into() });
    }
    // The direct sound favours one side, but what follows it comes from all.
    let onset = Extent::of(&all, rate).onset.unwrap_or(0) + to_frames(0.02, rate);
    let late = Vec::from_iter(
        capsules.iter().map(|it| level::energy(it.get(onset..).unwrap_or_default())),
    );
    let usual = median(late.iter().copied());
    if usual > 0.02 * level::energy(&all) / (count * count) as f64 {
        for (channel, db) in late
            .iter()
            .map(|it| level::energy_to_db(it / usual))
            .enumerate()
            .filter(|(_, db)| db.abs() > 12.0)
        {
            let text = match db {
                ..-40.0 => "is dead, so every direction is wrong; check its cable.".into(),
                _ => format!(
                    "is {db:+.0} dB against the others, so directions are wrong; match the input gains."
                ),
            };
            doubts.push(Doubt { channel, text });
        }
    }
    doubts
}

/// Names a take of seven omnis whose latency differs from the others'. A wave reaches one end of
/// each axis as much before the centre as it reaches the other after it.
pub fn check_timing(positions: &Signal, spacing: f64) -> Option<Doubt> {
    /// In seconds: 3 mm of path, and under a sample at 96 kHz.
    const TOLERANCE: f64 = 9e-6;
    let (rate, centre) =
        (positions.rate(), positions.iter().next().filter(|_| positions.channels() == 7)?);
    let direct = |samples: &[f64]| {
        let (onset, reach) = (Extent::of(samples, rate).onset?, to_frames(0.001, rate));
        let start = onset.saturating_sub(reach);
        let mut cut = samples[start..samples.len().min(onset + 2 * reach)].to_vec();
        let fade = cut.len() * 2 / 3;
        window::fade_out(&mut cut[fade..]);
        Some((start as f64, fft::spectrum(&cut, fft::fast_size(8 * reach))))
    };
    let (origin, reference) = direct(centre)?;
    let delay = |channel: usize| {
        let (start, bins) = direct(positions.channel(channel))?;
        let cross: Vec<Complex> =
            bins.iter().zip(&reference).map(|(own, centre)| own * centre.conj()).collect();
        let size = 2 * (cross.len() - 1);
        let peak = level::peak_index(&fft::inverse(&cross, size)) as f64;
        let lag =
            crate::drift::peak_near(&cross, peak - size as f64 * (peak / size as f64).round());
        Some((start - origin + lag) / rate)
    };
    let delays: Vec<f64> = (1..7).map(delay).collect::<Option<_>>()?;
    let sums = [0, 1, 2].map(|axis| delays[2 * axis] + delays[2 * axis + 1]);
    let (axis, flight) = (level::peak_index(&sums), spacing / SPEED_OF_SOUND);
    // A source 1 m away has a curved wavefront, which makes both ends late.
    if sums[axis].abs() < TOLERANCE + flight * spacing {
        return None;
    }
    let (channel, late) = if sums
        .iter()
        .all(|sum| (sum - sums[axis]).abs() < 0.5 * sums[axis].abs())
    {
        (0, -sums[axis] / 2.0)
    } else {
        // The end that is right gives the wave the speed of sound.
        let others: f64 = (0..3).filter(|&it| it != axis).map(|it| delays[2 * it].powi(2)).sum();
        let miss = |end: usize| ((others + delays[2 * axis + end].powi(2)).sqrt() - flight).abs();
        (1 + 2 * axis + usize::from(miss(0) < miss(1)), sums[axis])
    };
    let text = format!(
        "is {:.1} samples {} against the others, which turns every direction. Measure all with one latency, or with a loopback.",
        (late * rate).abs(),
        if late > 0.0 { "late" } else { "early" }
    );
    Some(Doubt { channel, text })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Seven omnis 12 mm from the centre, in a wave from the front left.
    fn positions(late: Option<usize>) -> Signal {
        let paths = [0.0, -0.6, 0.6, -0.8, 0.8, 0.0, 0.0].into_iter().enumerate().map(
            |(channel, cosine)| {
                let frames = 500.0
                    + cosine * 0.012 / SPEED_OF_SOUND * 48e3
                    + f64::from(late == Some(channel));
                (0..2_000).map(|at| (-((f64::from(at) - frames) / 2.5).powi(2)).exp()).collect()
            },
        );
        Signal::new(48e3, paths.collect())
    }

    #[test]
    fn one_omni_that_is_a_sample_late_is_named() {
        assert_eq!(check_timing(&positions(None), 0.012), None);
        for channel in 0..5 {
            let doubt = check_timing(&positions(Some(channel)), 0.012).unwrap();
            assert!(
                doubt.channel == channel && doubt.text.starts_with("is 1.0 samples late"),
                "{channel}: {doubt:?}"
            );
        }
    }

    #[test]
    fn an_inverted_capsule_is_turned_back_and_named() {
        let (right, mut wrong) = (positions(None), positions(None));
        assert_eq!(mend_capsules(&mut wrong), []);
        wrong.channel_mut(2).iter_mut().for_each(|sample| *sample = -*sample);
        assert!(
            matches!(mend_capsules(&mut wrong)[..], [Doubt { channel: 2, .. }]) && wrong == right
        );
    }
}
