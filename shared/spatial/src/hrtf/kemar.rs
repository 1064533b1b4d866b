//! The built-in HRTF: KEMAR with the normal pinna, as measured by Bill Gardner and Keith Martin.
//! The data are copyright 1994 by the MIT Media Laboratory, and free to use with that credit.
//!
//! `cargo xtask kemar` makes `kemar.bin`. The head is symmetric, so the file has only the left ear:
//! for each direction its azimuth, its elevation and its samples, as zigzag LEB128 integers.

use std::sync::LazyLock;

use periphon_dsp::window;

use super::{Ear, HrirSet, mirrored, nearest};
use crate::Direction;

const RATE: f64 = 44_100.0;
const DISTANCE: f64 = 1.4;
/// Of the 512 that were measured. The rest is the room.
const FRAMES: usize = 384;
const FADE_FRAMES: usize = 32;
/// Rounding to this leaves noise 57 dB below the mean response.
const SAMPLE_STEP: f64 = 1.0 / 4096.0;
const DEGREE_STEP: f64 = 0.001;

pub(super) static HEAD: LazyLock<HrirSet> = LazyLock::new(|| unpack(include_bytes!("kemar.bin")));

/// The bytes of `kemar.bin`, from the head as it was published.
pub fn pack(published: &HrirSet) -> Vec<u8> {
    let mut bytes = Vec::new();
    for (index, direction) in published.directions().iter().enumerate() {
        let mut response = published.response(index, Ear::Left);
        response.resize(FRAMES, 0.0);
        window::fade_out(&mut response[FRAMES - FADE_FRAMES..]);
        let angles = [direction.azimuth(), direction.elevation()].map(|angle| angle / DEGREE_STEP);
        for steps in angles.into_iter().chain(response.iter().map(|sample| sample / SAMPLE_STEP)) {
            push_integer(steps.round_ties_even() as i32, &mut bytes);
        }
    }
    bytes
}

fn unpack(bytes: &[u8]) -> HrirSet {
    let integers: Vec<f64> =
        bytes.split_inclusive(|&byte| byte < 0x80).map(integer).map(f64::from).collect();
    let records = integers.as_chunks::<{ 2 + FRAMES }>().0;
    let directions: Vec<_> = records
        .iter()
        .map(|record| Direction::from_degrees(record[0] * DEGREE_STEP, record[1] * DEGREE_STEP))
        .collect();
    let samples = (directions.iter().enumerate())
        .flat_map(|(index, &direction)| [index, nearest(&directions, mirrored(direction))])
        .flat_map(|index| records[index][2..].iter().map(|steps| (steps * SAMPLE_STEP) as f32))
        .collect();
    HrirSet::new("MIT KEMAR", RATE, DISTANCE, directions, samples)
        .expect("the built-in HRTF is sound")
}

fn push_integer(integer: i32, bytes: &mut Vec<u8>) {
    let mut zigzag = ((integer << 1) ^ (integer >> 31)) as u32;
    while zigzag >= 0x80 {
        bytes.push(zigzag as u8 | 0x80);
        zigzag >>= 7;
    }
    bytes.push(zigzag as u8);
}

fn integer(bytes: &[u8]) -> i32 {
    let zigzag = bytes.iter().rev().fold(0, |high, byte| high << 7 | i32::from(byte & 0x7f));
    (zigzag >> 1) ^ -(zigzag & 1)
}
