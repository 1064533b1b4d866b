//! The ways in which people name the files of one response.
//!
//! Each scheme must tell a set with a member missing, which is an error, from files that only look
//! alike (`hall_L` and `hall_R`, `take_1` and `take_2`), which are loaded alone.

use std::ops::Range;
use std::path::{Path, PathBuf};

use super::ChannelOrder;
use super::names::{Family, runs};
use crate::audio::Reader;
use crate::folder;
use crate::limits::MAX_CHANNELS;

/// The FuMa channel sets that have height, smallest first.
const LETTER_SETS: [&str; 6] =
    ["wxyz", "wxyzuv", "wxyzuvpq", "wxyzrstuv", "wxyzrstuvpq", "wxyzrstuvklmnopq"];

/// Words after which a number counts channels.
const CHANNEL_WORDS: [&str; 7] = ["ch", "chan", "channel", "tr", "ambix", "sn3d", "n3d"];

/// Words after which a number counts measurements.
const SERIES_WORDS: [&str; 22] = [
    "az",
    "azimuth",
    "deg",
    "loudspeaker",
    "ls",
    "measurement",
    "mic",
    "p",
    "pos",
    "position",
    "r",
    "receiver",
    "row",
    "run",
    "s",
    "seat",
    "source",
    "speaker",
    "spk",
    "src",
    "take",
    "v",
];

/// The files that a response should consist of.
pub struct Set {
    pub name: String,
    pub members: Vec<Member>,
    pub order: ChannelOrder,
}

/// A file that may or may not exist, and the channels that its name promises.
pub struct Member {
    pub path: PathBuf,
    pub channels: usize,
}

/// The set that `chosen` belongs to, if any.
pub fn find(chosen: &Path) -> Option<Set> {
    let stem = &*chosen.file_stem()?.to_string_lossy();
    let channels = Reader::open(chosen).ok()?.channels();
    let folder = folder::siblings(chosen);
    let family = |label| Family::new(chosen, stem, label, &folder);

    let words = runs(stem, |byte| byte.is_ascii_alphabetic());
    let numbers = runs(stem, |byte| byte.is_ascii_digit());
    let endings = |letters: usize| {
        let long_enough = words.iter().filter(move |word| word.len() >= letters);
        long_enough.map(move |word| word.end - letters..word.end)
    };
    let mut ranges = numbers.windows(2).filter_map(|pair| channel_range(stem, &pair[1], &pair[0]));
    let set =
        ranges.find_map(|label| split(&family(label), channels)).or_else(|| match channels {
            1 => endings(1)
                .chain(stem.starts_with(['W', 'X', 'Y', 'Z']).then_some(0..1))
                .find_map(|label| lettered(&family(label)))
                .or_else(|| {
                    numbers.iter().find_map(|number| {
                        let label = number.start..number.end + 2;
                        counted_letters(&family(stem.get(label.clone()).and(Some(label))?))
                    })
                })
                .or_else(|| endings(2).chain(endings(1)).find_map(|label| sides(&family(label))))
                .or_else(|| numbers.iter().find_map(|label| numbered(&family(label.clone())))),
            2 => endings(2).find_map(|label| stereo_halves(&family(label))),
            _ => None,
        })?;
    set.members.iter().any(|member| member.path == chosen).then_some(set)
}

/// `hall_W`, `hall_X`, `hall_Y`, `hall_Z` and so on.
fn lettered(family: &Family) -> Option<Set> {
    let present = |letters: &str| letters.chars().filter(|c| family.has(&c.to_string())).count();
    // X and Y alone may be a stereo pair, and "box" and "boy" are no set at all.
    let needed = if family.has("w") && family.label_stands_out() { 2 } else { 3 };
    if present("wxyz") < needed {
        return None;
    }
    // L, R, M and S also stand for left, right, mid and side, so they prove no higher order.
    let telling = "tuvknopq";
    let letters = LETTER_SETS.iter().find(|set| {
        telling.chars().all(|letter| set.contains(letter) || !family.has(&letter.to_string()))
    })?;
    let members =
        letters.chars().map(|c| Member { path: family.path(&c.to_string()), channels: 1 });
    Some(Set { name: family.name(), members: members.collect(), order: ChannelOrder::Letters })
}

/// `hall_1_W`, `hall_2_X` and so on. The letters give the order, whatever the numbers.
fn counted_letters(family: &Family) -> Option<Set> {
    let letter = |label: &str| {
        let rest = label.trim_start_matches(|c: char| c.is_ascii_digit());
        let letter =
            rest.strip_prefix(['_', '-', ' ', '.']).filter(|_| rest.len() < label.len())?;
        letter.parse::<char>().ok()
    };
    let labels = Vec::from_iter(family.labels().filter_map(|label| Some((letter(label)?, label))));
    let letters = LETTER_SETS.iter().find(|set| set.len() == labels.len())?;
    let member = |wanted: char| {
        let (_, label) = labels.iter().find(|(letter, _)| *letter == wanted)?;
        Some(Member { path: family.path(label), channels: 1 })
    };
    let members = letters.chars().map(member).collect::<Option<_>>()?;
    Some(Set { name: family.name(), members, order: ChannelOrder::Letters })
}

/// True stereo as `hall_LL`, `hall_LR`, `hall_RL` and `hall_RR`, or split stereo as `hall.L` and `hall.R`.
fn sides(family: &Family) -> Option<Set> {
    let (labels, needed): (&[&str], _) = match family.label.len() {
        2 if family.label_stands_out() => (&["ll", "lr", "rl", "rr"], 3),
        // With a centre they are part of a surround mix.
        1 if family.label_is_suffix() && !family.has("c") => (&["l", "r"], 2),
        _ => return None,
    };
    let members = labels.iter().map(|label| Member { path: family.path(label), channels: 1 });
    let is_set = labels.iter().filter(|label| family.has(label)).count() >= needed
        && labels.iter().any(|label| family.label.eq_ignore_ascii_case(label))
        // LR and RR also stand for left rear and right rear.
        && (labels.len() == 2 || family.has("ll") || family.has("rl"));
    is_set.then(|| Set {
        name: family.name(),
        members: members.collect(),
        order: ChannelOrder::Sides,
    })
}

/// `hall_WX` and `hall_YZ`.
fn stereo_halves(family: &Family) -> Option<Set> {
    let halves = ["wx", "yz"];
    let is_half = halves.iter().any(|half| family.label.eq_ignore_ascii_case(half));
    let is_set =
        is_half && (family.label_stands_out() || halves.iter().all(|half| family.has(half)));
    let members = halves.map(|half| Member { path: family.path(half), channels: 2 });
    is_set.then(|| Set {
        name: family.name(),
        members: members.into(),
        order: ChannelOrder::Letters,
    })
}

/// `hall_ACN0` to `hall_ACN15`, `hall_ch1` to `hall_ch4`, or `hall_00` to `hall_08`.
fn numbered(family: &Family) -> Option<Set> {
    let is_number = |label: &&str| label.bytes().all(|byte| byte.is_ascii_digit());
    let labels: Vec<(usize, &str)> =
        family.labels().filter(is_number).filter_map(|l| Some((l.parse().ok()?, l))).collect();
    let numbers = || labels.iter().map(|&(number, _)| number);
    let (lowest, highest) = (numbers().min()?, numbers().max()?);
    if labels.len() < 2 || highest > MAX_CHANNELS {
        return None;
    }
    let word = family.word_before();
    let says_acn = word.ends_with("acn");
    let says_channel = CHANNEL_WORDS.contains(&word.as_str());
    let from_one = lowest > 0 && (says_channel || says_acn && is_full_sphere(highest));
    let first = usize::from(from_one);
    let span = highest + 1 - first;
    let full_set = (2_usize..).map(|side| side * side).find(|&count| count >= span)?;
    // A recorder's channels come in any number, but 3 or 15 of them suggest that one is lost.
    let is_recorder = says_channel && !word.ends_with("3d") && word != "ambix" && span > 4;
    let count = if is_recorder && (span.is_multiple_of(2) || span + 1 < full_set) {
        span
    } else {
        full_set
    };

    let is_set = says_acn
        || says_channel && labels.len() + 1 >= count
        // Bare numbers are a series of measurements unless they run from 0 to the end of an order.
        || lowest == 0 && span == count && labels.len() + 1 >= count
            && !SERIES_WORDS.contains(&word.as_str());
    let width = labels.iter().map(|(_, label)| label.len()).min()?;
    let members = (first..first + count).map(|number| {
        let found = labels.iter().find(|&&(other, _)| other == number);
        let label = found.map_or_else(|| format!("{number:0width$}"), |&(_, label)| label.into());
        Member { path: family.path(&label), channels: 1 }
    });
    is_set.then(|| Set {
        name: family.name(),
        members: members.collect(),
        order: ChannelOrder::Unknown,
    })
}

/// Where two neighbouring numbers in `stem` read like `01-08ch`.
fn channel_range(stem: &str, first: &Range<usize>, last: &Range<usize>) -> Option<Range<usize>> {
    let label = first.start..last.end + 2;
    Part::parse(&stem.get(label.clone())?.to_lowercase()).map(|_| label)
}

/// `hall_01-08ch` and `hall_09-16ch`.
fn split(family: &Family, channels: usize) -> Option<Set> {
    let parts: Vec<Part> = family.labels().filter_map(Part::parse).collect();
    // "seat_2-4ch" with four channels is no part of a split.
    let own = Part::parse(&family.label.to_lowercase()).filter(|own| own.channels() == channels)?;
    let mut end = parts.iter().map(|part| part.last).max()?;
    if parts.len() == 1 && !is_full_sphere(end) {
        end = (end.isqrt() + 1).pow(2).max(end + own.channels()).min(MAX_CHANNELS);
    }
    let (mut members, mut first) = (Vec::new(), 1);
    while first <= end {
        // The parts may lie beside another split of the same response.
        let starting_here = parts.iter().filter(|part| part.first == first);
        let found = starting_here.min_by_key(|part| part.channels().abs_diff(own.channels()));
        let part = found.cloned().unwrap_or_else(|| {
            let last = (first + own.channels() - 1).min(end);
            let width = own.label.find('-').unwrap_or(0);
            Part { first, last, label: format!("{first:0width$}-{last:0width$}ch") }
        });
        members.push(Member { path: family.path(&part.label), channels: part.channels() });
        first = part.last + 1;
    }
    Some(Set { name: family.name(), members, order: ChannelOrder::Unknown })
}

/// The channels of one file of a split, counted from 1.
#[derive(Clone)]
struct Part {
    first: usize,
    last: usize,
    label: String,
}

impl Part {
    fn parse(label: &str) -> Option<Self> {
        let (first, last) = label.strip_suffix("ch")?.split_once('-')?;
        let (first, last) = (first.parse::<u8>().ok()?.into(), last.parse::<u8>().ok()?.into());
        (1..=last).contains(&first).then(|| Self { first, last, label: label.into() })
    }

    fn channels(&self) -> usize {
        self.last - self.first + 1
    }
}

fn is_full_sphere(channels: usize) -> bool {
    channels >= 4 && channels.isqrt().pow(2) == channels
}
