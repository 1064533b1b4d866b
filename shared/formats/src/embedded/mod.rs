//! Audio and filters kept compressed, without loss, in memory and in a plugin's state.
//!
//! # The stored format, version 1
//!
//! Saved projects hold this, so it can be added to but never changed. A signal, a matrix and a head
//! are:
//!
//! ```json
//! {"version": 1, "rate": 48000.0, "frames": 96000, "channels": ["SAMPLES", "SAMPLES"]}
//! {"version": 1, "rate": 48000.0, "inputs": 2, "outputs": 4,
//!  "cells": [{"input": 0, "output": 3, "delay": 10, "frames": 512, "taps": "SAMPLES"}]}
//! {"version": 1, "name": "KEMAR", "rate": 48000.0, "distance": 1.4, "directions": 710, "frames":
//! 512,
//!  "azimuths": "SAMPLES", "elevations": "SAMPLES", "samples": "SAMPLES"}
//! ```
//!
//! A head's samples are the left and then the right response of each direction in turn.
//! Cells are counted from 0 and sorted by input, then output. `SAMPLES` is padded standard base64
//! of one block for every 65 536 samples and one for the rest. A block turns each sample into a
//! word, and starts with a byte that says how:
//!
//! | Byte | Then | Word |
//! |---|---|---|
//! | 0 | a byte `shift` (0 to 31), a byte `order` (0 to 3), 4 planes | the integer `sample · 2^(31 − shift)`, differenced `order` times from 0 with 32-bit wrapping, in zigzag code (0, −1, 1, −2 … as 0, 1, 2, 3 …) |
//! | 1 | 4 planes | the bits of the `f32`, rotated left by one so that the exponent fills a byte |
//! | 2 | 8 planes | the bits of the `f64`, rotated left by one |
//!
//! A plane is one byte of every word, the least significant plane first. Apart, the noisy bytes can
//! be copied and the others deflate well. A plane also starts with a byte that says what follows:
//!
//! | Byte | Then |
//! |---|---|
//! | 0 | nothing: all bytes are zero |
//! | 1 | the bytes |
//! | 2 | a 32-bit little-endian size, and that much raw deflate (RFC 1951) |

mod hrtf;
mod matrix;
mod planes;
mod samples;
mod signal;

use serde::{Deserialize, Serialize};

pub use hrtf::EmbeddedHrirSet;
pub use matrix::{Cell, EmbeddedMatrix};
pub use signal::EmbeddedSignal;

use crate::error::Fault;

/// The version field, which only takes the value that this code understands.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(into = "u32", try_from = "u32")]
struct Version;

impl From<Version> for u32 {
    fn from(_: Version) -> Self {
        1
    }
}

impl TryFrom<u32> for Version {
    type Error = Fault;

    fn try_from(number: u32) -> Result<Self, Fault> {
        let cause = || format!("the stored audio has format version {number}");
        (number == u32::from(Self))
            .then_some(Self)
            .ok_or_else(|| Fault::new(cause(), "update Periphon"))
    }
}

fn corrupt() -> Fault {
    Fault::new("the stored audio is damaged", "load it again from its file")
}
