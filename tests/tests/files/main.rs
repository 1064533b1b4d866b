//! Files, states and options that are damaged, or past the limits.

#[cfg(target_os = "linux")]
mod limits;
mod mutants;
#[path = "../../../fuzz/src/readers.rs"]
mod readers;

use std::path::{Path, PathBuf};

use hdf5_pure::{AttrValue, DatasetBuilder, FileBuilder};

/// A file from which saved states were made.
fn sample(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("states").join(name)
}

/// A SOFA file of six directions, whose responses `fill` makes.
fn sofa(delay: f64, fill: impl FnOnce(&mut DatasetBuilder)) -> Vec<u8> {
    let mut file = FileBuilder::new();
    file.set_attr("SOFAConventions", AttrValue::AsciiString("SimpleFreeFieldHRIR".into()));
    let angles = [[0.0, 0.0], [90.0, 0.0], [180.0, 0.0], [270.0, 0.0], [0.0, 90.0], [0.0, -90.0]];
    let positions = angles.map(|[azimuth, elevation]| [azimuth, elevation, 1.5]);
    file.create_dataset("SourcePosition").with_f64_data(positions.as_flattened());
    file.create_dataset("Data.SamplingRate").with_f64_data(&[48_000.0]);
    file.create_dataset("Data.Delay").with_f64_data(&[delay, 0.5]);
    fill(file.create_dataset("Data.IR"));
    file.finish().unwrap()
}

fn short_responses(responses: &mut DatasetBuilder) {
    responses.with_f64_data(&[0.25; 6 * 2 * 4]).with_shape(&[6, 2, 4]);
}

/// Eight channels of FLAC in `blocks` of 32 768 equal samples, which take some 32 bytes each. A
/// header that declares no frames leaves the length open (RFC 9639).
fn flac(blocks: u32, declared_frames: u64) -> Vec<u8> {
    let crc = |bytes: &[u8], polynomial: u16| {
        let shift = |crc: u16, _| crc << 1 ^ if crc >> 15 == 1 { polynomial } else { 0 };
        bytes
            .iter()
            .fold(0, |crc, &byte| (0..8).fold(crc ^ u16::from(byte) << 8, shift))
            .to_be_bytes()
    };
    let format = 48_000 << 44 | 7 << 41 | 15 << 36 | declared_frames;
    let mut file =
        [&b"fLaC\x80\0\0\x22\x80\0\x80\0\0\0\0\0\0\0"[..], &format.to_be_bytes(), &[0; 16]]
            .concat();
    for number in 0..blocks {
        let mut block = b"\xff\xf8\xfa\x78".to_vec();
        block.extend(char::from_u32(number).unwrap().to_string().bytes());
        block.push(crc(&block, 0x0700)[0]);
        block.extend(b"\0\x40\0".repeat(8));
        block.extend(crc(&block, 0x8005));
        file.extend(block);
    }
    file
}

#[test]
fn flac_that_leaves_its_length_open_is_read_to_its_end() {
    let signal = periphon_tests::read(&periphon_tests::Scratch::default().file("a", &flac(3, 0)));
    assert_eq!((signal.channels(), signal.frames()), (8, 3 << 15));
    assert!(signal.iter().flatten().all(|&sample| sample == 0.5));
}
