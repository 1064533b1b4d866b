//! Signs that a response's channels were spoilt, so that its parameters may be wrong.

use periphon_dsp::bands::{self, Band};
use periphon_dsp::{Signal, bandpass::BandPass, level};

use crate::deconvolution::recorder;

/// Whether a channel holds only noise: nothing in it stands out by 6 dB for a twentieth of its length.
pub(super) fn is_dead(samples: &[f64]) -> bool {
    let powers =
        Vec::from_iter(samples.chunks_exact((samples.len() / 20).max(1)).map(level::power));
    let usual = periphon_dsp::statistics::median(powers.iter().copied());
    level::peak(&powers) <= 4.0 * usual && level::peak(samples).powi(2) <= 50.0 * usual
}

/// What is wrong with one `channel`, counted from 0.
pub(super) fn of_channel(samples: &[f64], channel: usize) -> impl Iterator<Item = String> {
    const FEWEST_STEPS: f64 = 256.0;
    let (peak, number) = (level::peak(samples), channel + 1);
    let flats = samples
        .windows(2)
        .filter(|pair| pair[0] == pair[1] && pair[0].abs() > 0.999 * peak)
        .count();
    let clipped = (flats >= 3 && flats < samples.len() / 4).then(|| {
        format!("Channel {number} is clipped, so its direct sound is too weak: EDT, clarity and G are wrong. Record it again with less gain.")
    });
    let coarse = recorder::steps(samples).filter(|&steps| steps < FEWEST_STEPS).map(|steps| {
        format!("Channel {number} peaks only {:.0} dB above its last bit, which cuts the decay short. Store it louder, or with 24 bits.", level::to_db(steps))
    });
    clipped.into_iter().chain(coarse)
}

/// The correlation of two channels at 125 Hz, where microphones a few centimetres apart hear alike.
pub(crate) fn bass_correlation(a: &[f64], b: &[f64], rate: f64) -> f64 {
    let band: Option<Band> = bands::octaves(125.0, 125.0).into_iter().next();
    let Some(filter) = band.and_then(|band| BandPass::new(band, rate)) else { return 1.0 };
    let [a, b] = [a, b].map(|samples| filter.apply(samples));
    level::dot(&a, &b) / (level::energy(&a) * level::energy(&b)).sqrt()
}

pub(super) fn of_ears(ears: &Signal) -> Option<String> {
    (bass_correlation(ears.channel(0), ears.channel(1), ears.rate()) < -0.7)
        .then(|| "The two channels are opposed in the bass, so one may be inverted.".into())
}

/// In any sound field X, Y and Z together have about the energy of W.
pub(super) fn of_scene(scene: &Signal) -> Option<String> {
    let energies = [0, 1, 2, 3].map(|acn| level::energy(scene.channel(acn)));
    let db = level::energy_to_db(energies[1..].iter().sum::<f64>() / energies[0]);
    let has_tail = level::energy(scene.channel(0)) > 10.0 * level::peak(scene.channel(0)).powi(2);
    let dead = [(1, "Y"), (3, "X")]
        .into_iter()
        .find(|&(acn, _)| has_tail && energies[acn] < 1e-3 * energies[0]);
    match dead {
        Some((_, name)) => Some(format!("{name} is all but silent, so the lateral fractions and β are wrong.")),
        None => (db > 6.0).then(|| {
            format!("X, Y and Z are {db:.0} dB louder than W, as in no sound field. A capsule may be inverted, or the convention wrong.")
        }),
    }
}
