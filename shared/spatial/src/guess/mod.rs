//! A guess at the convention of a response whose file does not state it.
//!
//! No one clue decides: measured rooms stray from their nominal levels, sources are not always in
//! front, and names are wrong. So every reading of the file, A-format and true stereo among them, is scored by
//! the logarithm of its prior probability plus that of the likelihood of each clue.

mod name;
mod sound;
mod tail;
#[cfg(test)]
mod tests;

use periphon_dsp::Signal;

use crate::{Convention, Normalisation, Ordering, harmonics};
use name::Name;
use sound::Sound;

/// The likeliest reading of a response.
#[derive(Debug, Clone, PartialEq)]
pub struct Guess {
    /// `None` if it is not B-format, and should be played as it is.
    pub convention: Option<Convention>,
    /// Whether it holds the capsules of a tetrahedral microphone.
    pub is_a_format: bool,
    /// Why, for a musician. It names the runner-up of a close call.
    pub reason: String,
}

/// The conventions that occur, each with its rough share of published B-format responses.
const CANDIDATES: [(Convention, f64); 5] = [
    (Convention::AMBIX, 0.4),
    (Convention::FUMA, 0.4),
    (Convention::N3D, 0.12),
    (Convention { ordering: Ordering::Fuma, normalisation: Normalisation::Sn3d }, 0.075),
    (Convention { ordering: Ordering::Fuma, normalisation: Normalisation::N3d }, 0.005),
];

/// A reading that is less than this many times likelier than the next is a close call.
const CLOSE: f64 = 6.0;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Kind {
    BFormat(Convention),
    AFormat,
    /// True stereo, or the binaural responses of two loudspeakers.
    TwoPairs,
    Plain,
}

impl Kind {
    fn name(self) -> String {
        match self {
            Self::BFormat(convention) => convention.to_string(),
            Self::AFormat => "A-format".into(),
            Self::TwoPairs => "true stereo".into(),
            Self::Plain => "plain channels".into(),
        }
    }
}

/// Weighs the name and the sound of a response. An `ordering` says that it is known to be B-format with
/// its channels in that order.
///
/// The convention that it gives always has a set of `signal`'s number of channels. At first order,
/// ambiX with the source to the left is much like WXYZ with it in front.
pub fn convention(file_name: &str, signal: &Signal, ordering: Option<Ordering>) -> Guess {
    let plain =
        |reason: &str| Guess { convention: None, is_a_format: false, reason: reason.into() };
    let channels = signal.channels();
    match channels {
        0 | 1 => return plain("A single channel carries no directions."),
        2 => return plain("Two channels are stereo, not B-format."),
        _ if sound::channels_are_identical(signal) => {
            return plain("All its channels are the same, so it carries no directions.");
        }
        _ => {}
    }

    let (name, sound) = (Name::read(file_name), Sound::measure(signal));
    let ranked = rank(&name, sound.as_ref(), channels, ordering);
    let reason = match ranked[0].0 {
        Kind::BFormat(convention) => reason(convention, &name, sound.as_ref(), channels),
        Kind::AFormat => "Its channels behave like the capsules of a tetrahedral microphone. Convert this A-format before you play it.".into(),
        Kind::TwoPairs => "Its channels mirror each other, as in true stereo or a pair of binaural responses.".into(),
        Kind::Plain if name.says_plain() => "Its name says that it is not B-format.".into(),
        Kind::Plain if CANDIDATES.iter().all(|(it, _)| it.channels(channels).is_err()) => {
            format!("No B-format set has {channels} channels.")
        }
        Kind::Plain => "Its channels do not behave like those of a B-format microphone.".into(),
    };
    let (best, score) = ranked[0];
    let convention =
        |kind| if let Kind::BFormat(convention) = kind { Some(convention) } else { None };
    let plays_alike = |other| {
        matches!((best, other), (Kind::TwoPairs, Kind::Plain) | (Kind::Plain, Kind::TwoPairs))
    };
    let rival =
        ranked[1..].iter().find(|&&(other, its)| !plays_alike(other) && score - its < CLOSE.ln());
    let doubt = rival.map(|(other, _)| format!(" It is a close call with {}.", other.name()));
    Guess {
        convention: convention(best),
        is_a_format: best == Kind::AFormat,
        reason: reason + &doubt.unwrap_or_default(),
    }
}

/// The readings with their log-odds against unrelated channels, from the likeliest.
fn rank(
    name: &Name,
    sound: Option<&Sound>,
    channels: usize,
    ordering: Option<Ordering>,
) -> Vec<(Kind, f64)> {
    // Other counts than those of full sets are far more often loudspeaker feeds.
    let plain_share: f64 = if harmonics::order_for(channels).is_some() { 0.15 } else { 0.8 };
    let score = |&(convention, share): &(Convention, f64)| {
        let components = convention.channels(channels).ok()?;
        let heard = sound.map_or(0.0, |sound| sound.support(&components));
        let prior = (share * (1.0 - plain_share) / plain_share).ln();
        Some((Kind::BFormat(convention), prior + name.support(convention) + heard))
    };
    let allowed =
        CANDIDATES.iter().filter(|(it, _)| ordering.is_none_or(|known| it.ordering == known));
    let mut ranked = Vec::from_iter(allowed.filter_map(score));
    if ordering.is_none() || ranked.is_empty() {
        // Four channels that are not B-format are mostly one of the two kinds below.
        ranked.push((Kind::Plain, if channels == 4 { -1.0 } else { 0.0 }));
        if channels == 4 {
            ranked.push((
                Kind::AFormat,
                name.support_a_format() + sound.map_or(-1.0, Sound::support_a_format),
            ));
            ranked.push((
                Kind::TwoPairs,
                name.support_two_pairs() - 0.5 + sound.map_or(-1.0, Sound::support_two_pairs),
            ));
        }
    }
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked
}

/// The log-density of Student's t with four degrees of freedom, by which no one odd clue rules.
fn student(error: f64, spread: f64) -> f64 {
    (0.375 / spread).ln() - 2.5 * (1.0 + (error / spread).powi(2) / 4.0).ln()
}

fn reason(convention: Convention, name: &Name, sound: Option<&Sound>, channels: usize) -> String {
    if name.states(convention) {
        return format!("Its name says {convention}.");
    }
    let Some((sound, components)) = sound.zip(convention.channels(channels).ok()) else {
        return format!("It is silent, and {convention} is usual for {channels} channels.");
    };
    if name.contradicts(convention) {
        return format!("Its channels behave like {convention}, whatever its name says.");
    }
    let levels = match convention.normalisation {
        Normalisation::Sn3d => "W is at full level",
        Normalisation::N3d => "The channels have N3D levels",
        Normalisation::Fuma => "W is about 3 dB down",
    };
    let Some(source) = sound.source(&components) else {
        return format!("With no clear direct sound, its levels suit {convention} best.");
    };
    let place = match (source.azimuth(), source.elevation()) {
        (_, 45.0..) => "overhead",
        (_, ..-45.0) => "below",
        (-45.0..45.0, _) => "in front",
        (45.0..135.0, _) => "to the left",
        (-135.0..-45.0, _) => "to the right",
        _ => "behind",
    };
    format!("{levels}, and this channel order puts the source {place}.")
}
