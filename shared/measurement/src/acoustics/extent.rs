//! Which part of a recording is the response, when something else sounds before it or after it.

use periphon_dsp::{decay, level, to_frames};

const BLOCK_SECONDS: f64 = 0.05;
/// No room has a longer silence, in seconds, between its direct sound and its loudest.
const LONGEST_GAP: f64 = 0.2;
/// Another sound has this many times the power to which the decay had fallen, in so many blocks.
const RISE: f64 = 10.0;
const LASTING: usize = 4;

/// Where a response begins and ends, in frames.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Extent {
    /// The start of the direct sound, unless there is only silence.
    pub onset: Option<usize>,
    /// Whether an earlier sound, such as a count-down or a click, was passed over.
    pub has_early_sound: bool,
    /// Where another sound begins after the decay, if one does.
    pub end: Option<usize>,
}

impl Extent {
    /// The response is the sound with the most energy in a twentieth of a second.
    pub fn of(samples: &[f64], rate: f64) -> Self {
        let block = to_frames(BLOCK_SECONDS, rate).max(1);
        let powers =
            Vec::from_iter(samples.chunks(block).map(|it| level::energy(it) / block as f64));
        let main = level::peak_index(&powers);
        let around = &samples[..samples.len().min((main + 1) * block)];
        let first = main.saturating_sub(1) * block;
        let peak = first + level::peak_index(&around[first..]);

        let loud =
            (0..peak).rev().filter(|&frame| samples[frame].abs() >= 0.1 * samples[peak].abs());
        let (gap, mut next, mut start) = (to_frames(LONGEST_GAP, rate), peak, 0);
        for frame in loud {
            if next - frame > gap {
                start = next - gap / 2;
                break;
            }
            next = frame;
        }
        let end = another_sound(powers.get(main..).unwrap_or_default())
            .map(|blocks| (main + blocks) * block);
        let onset =
            decay::onset(&samples[start..end.unwrap_or(samples.len())]).map(|onset| start + onset);
        Self { onset, has_early_sound: start > 0, end }
    }
}

/// The last quiet block before a `decay` of powers rises again for good. One echo is too short.
fn another_sound(decay: &[f64]) -> Option<usize> {
    let mut least = f64::INFINITY;
    for (block, three) in decay.windows(3).enumerate() {
        least = least.min(three.iter().sum::<f64>() / 3.0);
        // Below this it is rounding, or the silence between a simulation's arrivals.
        let limit = (RISE * least).max(1e-8 * decay[0]);
        let lasts = || {
            decay[block + 2..].iter().take(3 * LASTING).filter(|&&power| power > limit).count()
                >= LASTING
        };
        if block > 4 && least > 0.0 && least < 1e-2 * decay[0] && three[2] > limit && lasts() {
            return decay[..block + 2]
                .iter()
                .rposition(|&power| power <= 2.0 * least)
                .map(|last| last + 1);
        }
    }
    None
}
