//! Why a take gives no response.

use crate::{drift, excitation};

/// Why a take gives no response. The caller adds the file's or the loudspeaker's name.
#[derive(Debug, Clone, PartialEq, thiserror::Error)]
pub enum Error {
    /// The excitation cannot be played.
    #[error(transparent)]
    Excitation(#[from] excitation::Error),
    /// The take is empty or silent.
    #[error(
        "The take is silent; check the loudspeaker, the microphone, their routing and the track's input monitoring."
    )]
    Silent,
    /// The take has sound, but nothing of the excitation.
    #[error(
        "The take holds only noise: the loudspeaker was silent, or this is the wrong sweep. Check \
         the routing and the level."
    )]
    OnlyNoise,
    /// The loopback has nothing of the excitation.
    #[error("The loopback channel is silent; check its cable, or measure without it.")]
    SilentLoopback,
    /// The sweep file has nothing to measure with.
    #[error("The sweep is silent, or too short to be one; give the file that was played.")]
    NoSweep,
    /// The take holds another sweep.
    #[error(
        "This is the wrong sweep: the take does not match it, or was played at the wrong sample \
         rate. Check that the right input was recorded, and give the very sweep that was played."
    )]
    WrongSweep,
    /// The take lacks part of the excitation.
    #[error(
        "The take is too short to hold the whole sweep; start recording no later than the sweep \
         starts to play, and go on until the room is quiet."
    )]
    TooShort,
    /// The sound came later than the response is long.
    #[error("The sound arrives after the gap has ended; lengthen the gap.")]
    Late,
    /// There is a NaN or an infinity.
    #[error("The audio holds samples that are not numbers; record or export it again.")]
    NotFinite,
    /// A given drift is out of range.
    #[error("A drift of {0} ppm is not a clock's; give one within ±{most} ppm.", most = drift::MOST_PPM)]
    Drift(f64),
}
