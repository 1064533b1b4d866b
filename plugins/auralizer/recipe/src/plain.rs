//! Halls that are mono, stereo or true stereo, and so know only left and right.
//!
//! Each side is encoded as a plane wave from a stereo loudspeaker, so that all which is done to a
//! B-format hall can be done to these. The sides are then taken out again, exactly, and played as they are.

use periphon_dsp::Signal;
use periphon_spatial::{Direction, harmonics};

/// Left and right.
pub(super) fn directions() -> [Direction; 2] {
    [30.0, -30.0].map(|azimuth| Direction::from_degrees(azimuth, 0.0))
}

/// The scenes of the sources in a file. One that is `alone` holds both sides of the stage: its one
/// channel for each, its two, or LL, LR, RL and RR. Any other is one source, heard on both sides.
pub(super) fn scenes(file: &Signal, alone: bool) -> Vec<Signal> {
    let sources: &[[Option<usize>; 2]] = match (file.channels(), alone) {
        (1, true) => &[[Some(0), None], [None, Some(0)]],
        (4, true) => &[[Some(0), Some(1)], [Some(2), Some(3)]],
        (_, true) => &[[Some(0), None], [None, Some(1)]],
        (1, false) => &[[Some(0), Some(0)]],
        (_, false) => &[[Some(0), Some(1)]],
    };
    let scene = |sides: &[Option<usize>; 2]| {
        let mut scene = Signal::silence(file.rate(), 4, file.frames());
        for (side, from) in sides.iter().zip(directions()) {
            let samples = side.map_or(&[][..], |channel| file.channel(channel));
            for (sums, gain) in scene.iter_mut().zip(harmonics::evaluate(from, 1)) {
                sums.iter_mut().zip(samples).for_each(|(sum, sample)| *sum += gain * sample);
            }
        }
        scene
    };
    sources.iter().map(scene).collect()
}

/// The left and the right of one of those scenes: W / 2 ± Y, since sin 30° is a half.
pub(super) fn sides(scene: &Signal) -> Signal {
    let side = |sign: f64| {
        scene.channel(0).iter().zip(scene.channel(1)).map(|(w, y)| 0.5 * w + sign * y).collect()
    };
    Signal::new(scene.rate(), vec![side(1.0), side(-1.0)])
}
