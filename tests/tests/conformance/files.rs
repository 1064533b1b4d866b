//! Audio files against libsndfile, and `.conf` files against fconvolver.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use periphon_dsp::Signal;
use periphon_formats::audio::{self, Tags};
use periphon_formats::{conf, set};
use periphon_tests::{assert_null, convolve, data_dir, noise, python, read, resized, succeed};
use tempfile::tempdir;

fn files_under(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let files: Vec<_> = entries
        .flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] })
        .collect();
    assert!(!files.is_empty(), "{} is empty", folder.display());
    files
}

/// Lossless files must match exactly. Vorbis decoders may round differently.
fn assert_read_as_libsndfile_reads(files: &[PathBuf]) {
    let scratch = tempdir().unwrap();
    succeed(python("libsndfile.py").arg("decode").arg(scratch.path()).args(files));
    for (index, file) in files.iter().enumerate() {
        let bytes = fs::read(scratch.path().join(format!("{index}.f64"))).unwrap();
        let numbers: Vec<f64> =
            bytes.as_chunks().0.iter().map(|&b| f64::from_le_bytes(b)).collect();
        let channels = numbers[2..].chunks((numbers.len() - 2) / numbers[1] as usize);
        let expected = Signal::new(numbers[0], channels.map(Vec::from).collect());

        let signal = audio::read(file).unwrap().signal;
        let shape = |signal: &Signal| (signal.rate(), signal.channels(), signal.frames());
        assert_eq!(shape(&signal), shape(&expected), "{}", file.display());
        if fs::read(file).unwrap().starts_with(b"OggS") {
            assert_null(&signal, &expected, file.display());
        } else {
            assert!(signal == expected, "{} has other samples", file.display());
        }
    }
    println!("{} files read as libsndfile reads them", files.len());
}

#[test]
#[ignore = "conformance"]
fn published_files_read_as_libsndfile_reads_them() {
    for folder in ["audio-formats", "recordings"] {
        assert_read_as_libsndfile_reads(&files_under(&data_dir().join(folder)));
    }
}

#[test]
#[ignore = "conformance"]
fn every_container_and_coding_reads_as_libsndfile_reads_it_and_is_refused_when_cut() {
    let folder = tempdir().unwrap();
    succeed(python("libsndfile.py").arg("encode").arg(folder.path()));
    let files = files_under(folder.path());
    assert_read_as_libsndfile_reads(&files);
    for file in files {
        let bytes = fs::read(&file).unwrap();
        let cut = file.with_extension("cut");
        fs::write(&cut, &bytes[..bytes.len() * 9 / 10]).unwrap();
        let error = audio::read(&cut).err().unwrap_or_else(|| panic!("{} loads", cut.display()));
        assert!(error.to_string().contains("truncated"), "{error}");
    }
}

#[test]
#[ignore = "conformance"]
fn a_recording_whose_header_was_never_finished_is_read_whole() {
    let folder = tempdir().unwrap();
    succeed(python("libsndfile.py").arg("crash").arg(folder.path()));
    for finished in files_under(folder.path()).iter().filter(|path| path.extension().is_none()) {
        let unfinished = finished.with_extension("unfinished");
        assert_ne!(fs::read(finished).unwrap(), fs::read(&unfinished).unwrap());
        assert!(read(&unfinished) == read(finished), "{} differs", unfinished.display());
    }
}

#[test]
#[ignore = "conformance"]
fn every_published_conf_loads_unless_its_audio_is_absent() {
    let files = files_under(&data_dir().join("configs"));
    let confs: Vec<_> = files.iter().filter(|path| conf::is_conf(path)).collect();
    assert!(confs.len() >= 8, "only {} .conf files", confs.len());
    for error in confs.into_iter().filter_map(|path| conf::read(path).err()) {
        let text = fs::read_to_string(error.path()).unwrap();
        let line = text.lines().nth(error.line().unwrap() - 1).unwrap();
        let audio = line.split_whitespace().last().unwrap();
        let is_absent = !files.iter().any(|file| file.ends_with(audio));
        assert!(
            is_absent && error.to_string().contains(&format!("{audio} was not found")),
            "{error}"
        );
    }
}

#[test]
#[ignore = "conformance"]
fn libsndfile_reads_what_we_write() {
    let folder = tempdir().unwrap();
    let files = [1, 2, 4, 64].map(|channels| {
        let path = folder.path().join(format!("{channels}.wav"));
        let tags = Tags {
            amb: channels == 4,
            convention: Some("fuma".into()),
            packed_inputs: Some(12),
            lambda: None,
            may_be_ambix: false,
        };
        audio::write(&path, &noise(96_000.0, channels, 999, 1), &tags).unwrap();
        path
    });
    assert_read_as_libsndfile_reads(&files);
}

#[test]
#[ignore = "conformance"]
fn published_files_give_their_conventions_and_sets() {
    let read = |name: &str| set::read(&data_dir().join(name)).unwrap();
    assert!(read("audio-formats/made-with-sox/maes_howe_48k.amb").tags.amb);
    let ambix = read("audio-formats/caf/libambix_basic_9ch.caf");
    assert!(ambix.tags.may_be_ambix);
    assert_eq!(read("rooms/room_2_09-16ch.wav").signal.channels(), 16);
    assert_eq!(read("rooms/living_room_1.wav").files.len(), 1);
}

#[test]
#[ignore = "conformance"]
fn jconvolver_files_sound_as_they_do_in_fconvolver() {
    let folder = tempdir().unwrap();
    let (input_path, output_path) = (folder.path().join("in.wav"), folder.path().join("out.wav"));
    for name in [
        "hilbert",
        "ambisonic/uhjenc",
        "ambisonic/uhjdec",
        "ambisonic/super-stereo",
        "demo-reverbs/street",
    ] {
        let path = data_dir().join(format!("configs/jconvolver/{name}.conf"));
        let matrix = conf::read(&path).unwrap().matrix;
        // fconvolver does not fall quite silent after its input ends, so the input spans the tail.
        let frames = 2000 + matrix.frames();
        let input = resized(&noise(matrix.rate(), matrix.inputs(), 2000, 2), frames);
        audio::write(&input_path, &input, &Tags::default()).unwrap();
        let mut fconvolver = Command::new("fconvolver");
        succeed(fconvolver.current_dir(path.parent().unwrap()).args([
            &path,
            &input_path,
            &output_path,
        ]));
        let expected = resized(&audio::read(&output_path).unwrap().signal, frames);

        let responses = (0..matrix.inputs()).map(|input| {
            let outputs = (0..matrix.outputs()).map(|output| matrix.response(input, output));
            Signal::new(matrix.rate(), outputs.collect())
        });
        let output = convolve(&input, &responses.collect::<Vec<_>>());
        let null = assert_null(&resized(&output, frames), &expected, name);
        println!("{name}.conf nulls against fconvolver to {null:.1} dB");
    }
}

#[test]
#[ignore = "conformance"]
fn an_mcfx_file_keeps_filters_longer_than_it_declares() {
    let folder = data_dir().join("configs/mcfx/8ch-ada-2D-3OA");
    for (name, first_filter, size) in [("AF", "global_AF_44", 8), ("BF", "1_BF_44", 16)] {
        let matrix =
            conf::read(&folder.join(format!("8ch-ada-2D-3OA-{name}.conf"))).unwrap().matrix;
        assert_eq!((matrix.inputs(), matrix.outputs(), matrix.iter().count()), (size, size, size));
        let expected = audio::read(&folder.join(format!("wav/{first_filter}.wav"))).unwrap().signal;
        let filter = Signal::mono(matrix.rate(), matrix.response(0, 0));
        assert_null(&resized(&filter, expected.frames()), &expected, name);
    }
}
