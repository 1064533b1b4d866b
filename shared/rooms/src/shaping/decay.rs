//! Stretching a decay in time, octave by octave, and continuing it where the noise begins.
//!
//! With the Schroeder curve L(t, f) in dB and a stretch k(f), the short-time spectrum becomes
//!
//! ```text
//! Y(t, f) = X(s, f) · 10^((L(t / k, f) − L(s, f)) / 20)
//! ```
//!
//! where s is t for as long as the decay is clear of the noise. After that it is a random moment of
//! the late decay, with a random phase. All channels take the same, so the continuation has the
//! hall's own directions and spectrum. A decay with two slopes keeps them both.

use std::f64::consts::{SQRT_2, TAU};

use periphon_dsp::realtime::{Bin, Spectra, Stft};
use periphon_dsp::{Signal, fft, level, to_frames};
use periphon_measurement::acoustics::{OctaveDecay, OctaveDecays};

use super::{Shaping, curve::DecayCurve};
use crate::random::Random;

const HOP_SECONDS: f64 = 1024.0 / 48_000.0;
/// The stretching starts this long after the onset, so that the direct sound is no part of it.
const DIRECT_SECONDS: f64 = 0.005;
/// A continued decay ends when every octave is this far down, in dB, or at so many times the length.
const END_DB: f64 = -80.0;
const LONGEST: f64 = 3.0;
/// How often each octave's stretch is corrected by the time that it gave, and by at most what factor.
const CORRECTIONS: usize = 3;
const MOST_CORRECTION: f64 = 1.25;
/// A relative error that needs no correction.
const TOLERANCE: f64 = 0.01;

struct Octave {
    hz: f64,
    curve: DecayCurve,
    /// k.
    stretch: f64,
}

impl Octave {
    fn stretched(&self, seconds: f64) -> f64 {
        self.curve
            .at(seconds.min(DIRECT_SECONDS) + (seconds - DIRECT_SECONDS).max(0.0) / self.stretch)
    }
}

/// Where one tile of the result comes from.
#[derive(Clone, Copy)]
struct Tile {
    frame: u32,
    gain: Bin,
}

/// The change to one hall's decay, ready for any of its channels.
pub(super) struct Reshaper {
    hop: usize,
    /// The zeros before a channel that put the middle of a frame on the direct sound.
    padding: usize,
    length: usize,
    /// A row of bins for each frame.
    tiles: Vec<Tile>,
}

impl Reshaper {
    /// There is none unless `pressure` reverberates.
    pub fn new(shaping: &Shaping, pressure: &Signal) -> Option<Self> {
        let before = OctaveDecays::of(pressure)?;
        let curves = Vec::from_iter(before.octaves.iter().map(|it| DecayCurve::new(&it.curve)));
        // An octave that is all noise follows its nearest neighbour.
        let octave = |(index, &OctaveDecay { hz, .. }): (usize, &OctaveDecay)| {
            let usable = curves.iter().enumerate().filter_map(|(at, it)| Some((at, it.as_ref()?)));
            let (_, curve) = usable.min_by_key(|(at, _)| at.abs_diff(index))?;
            Some(Octave { hz, curve: curve.clone(), stretch: shaping.decay_at(hz) })
        };
        let mut octaves: Vec<_> =
            before.octaves.iter().enumerate().map(octave).collect::<Option<_>>()?;
        before.octaves.iter().find_map(OctaveDecay::time)?;

        let continues = shaping.denoise || shaping.decay.iter().any(|&it| it > 100.0);
        let plan = |octaves: &[Octave]| Self::plan(octaves, before.onset, pressure, continues);
        let mut reshaper = plan(&octaves);
        for _ in 0..CORRECTIONS {
            let after = OctaveDecays::of(&reshaper.apply(pressure))?;
            if !correct(&mut octaves, shaping, &before, &after) {
                break;
            }
            reshaper = plan(&octaves);
        }
        Some(reshaper)
    }

    fn plan(octaves: &[Octave], onset: f64, pressure: &Signal, continues: bool) -> Self {
        let (rate, hop) =
            (pressure.rate(), to_frames(HOP_SECONDS, pressure.rate()).next_power_of_two());
        let direct = to_frames(onset, rate);
        let (padding, first) = (2 * hop - direct % hop, direct / hop + 1);
        let end =
            octaves.iter().map(|it| it.stretch * it.curve.reaches(END_DB)).fold(0.0, f64::max);
        let length = match continues {
            true => to_frames((onset + end).min(LONGEST * pressure.seconds()), rate),
            false => pressure.frames(),
        };
        let (frames, seconds) = ((padding + length) / hop + 1, hop as f64 / rate);
        let time = |frame: usize| frame.saturating_sub(first) as f64 * seconds;
        // The frames from here on are not whole.
        let beyond = ((padding + pressure.frames()) / hop).saturating_sub(1).max(first + 2);
        let levels = |level: fn(&Octave, f64) -> f64| -> Vec<Vec<f64>> {
            let of_frame = |frame| octaves.iter().map(|it| level(it, time(frame))).collect();
            (0..frames.max(beyond)).map(of_frame).collect()
        };
        let (had, wanted) = (levels(|it, time| it.curve.at(time)), levels(Octave::stretched));

        let mut random = Random::new(0);
        let mut tiles = Vec::with_capacity(frames * (hop + 1));
        let places =
            (0..=hop).map(|bin| (fft::bin_frequency(bin, 2 * hop, rate) / octaves[0].hz).log2());
        let places =
            Vec::from_iter(places.map(|place| place.clamp(0.0, octaves.len() as f64 - 1.0)));
        for (frame, wanted) in wanted.iter().enumerate().take(frames) {
            let moment = random.share();
            tiles.extend(places.iter().map(|&place| {
                let between = |value: &dyn Fn(usize) -> f64| {
                    let (below, above) = (value(place as usize), value(place.ceil() as usize));
                    below + (above - below) * place.fract()
                };
                let in_frames = |time: f64| first + (time / seconds) as usize;
                let end =
                    in_frames(between(&|at| octaves[at].curve.late.end)).clamp(first + 2, beyond);
                let (source, turn) = match continues && frame >= end {
                    true => {
                        let start = in_frames(between(&|at| octaves[at].curve.late.start))
                            .clamp(first + 1, end - 1);
                        // Frames with unrelated phases add as powers, where a signal's own add as amplitudes.
                        let turn = Bin::from_polar(SQRT_2 as f32, (TAU * random.share()) as f32);
                        (start + (moment * (end - start) as f64) as usize, turn)
                    }
                    false => (frame, Bin::ONE),
                };
                let db = between(&|at| wanted[at] - had[source][at]);
                Tile { frame: source as u32, gain: turn * level::from_db(db) as f32 }
            }));
        }
        Self { hop, padding, length, tiles }
    }

    pub fn apply(&self, hall: &Signal) -> Signal {
        let (hop, mut stft) = (self.hop, Stft::new(self.hop));
        let frames = self.tiles.len() / (hop + 1);
        let (mut spectra, mut spectrum) = (Spectra::new(frames, hop + 1), vec![Bin::ZERO; hop + 1]);
        let reshape = |channel: &[f64]| {
            let mut padded = vec![0.0; (frames + 1) * hop];
            padded[self.padding..]
                .iter_mut()
                .zip(channel)
                .for_each(|(to, &from)| *to = from as f32);
            for (frame, spectrum) in spectra.iter_mut().enumerate() {
                stft.analyse(&padded[frame * hop..], spectrum);
            }
            let (mut sum, mut result) = (vec![0.0; 2 * hop], Vec::with_capacity(frames * hop));
            for tiles in self.tiles.chunks(hop + 1) {
                for (bin, (value, tile)) in spectrum.iter_mut().zip(tiles).enumerate() {
                    *value = spectra.channel(tile.frame as usize)[bin] * tile.gain;
                }
                stft.synthesise(&mut spectrum, &mut sum);
                result.extend(sum[..hop].iter().map(|&sample| f64::from(sample)));
            }
            result[self.padding..][..self.length].to_vec()
        };
        Signal::new(hall.rate(), hall.iter().map(reshape).collect())
    }
}

/// Octaves overlap, and no decay is quite even, so each stretch is moved by the error that it left.
/// Returns whether there was any.
fn correct(
    octaves: &mut [Octave],
    shaping: &Shaping,
    before: &OctaveDecays,
    after: &OctaveDecays,
) -> bool {
    let mut has_moved = false;
    for ((octave, before), after) in octaves.iter_mut().zip(&before.octaves).zip(&after.octaves) {
        let Some((had, got)) = before.t30.zip(after.t30).or(before.t20.zip(after.t20)) else {
            continue;
        };
        let wanted = shaping.decay_at(octave.hz);
        let error = wanted * had / got;
        if (error - 1.0).abs() > TOLERANCE {
            octave.stretch =
                (octave.stretch * error).clamp(wanted / MOST_CORRECTION, wanted * MOST_CORRECTION);
            has_moved = true;
        }
    }
    has_moved
}
