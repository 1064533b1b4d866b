//! The command on things past the limits, with 2 GiB of memory. It would abort if it allocated
//! first.

use std::fs;
use std::process::Command;

use hdf5_pure::MaxExtent::{Fixed, Unlimited};
use periphon_dsp::Signal;
use periphon_tests::{Scratch, decaying_noise, fail, periphon, succeed};

use crate::{flac, sample, short_responses, sofa};

fn sample_text(name: &str) -> String {
    fs::read_to_string(sample(name)).unwrap()
}

/// The command with `arguments`, in `scratch`, writing to `out.wav`.
fn capped(scratch: &Scratch, arguments: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", "ulimit -v 2097152 && exec \"$0\" \"$@\" -o out.wav"]);
    shell.arg(periphon("").get_program()).args(arguments.split_whitespace());
    // Each thread's own heap would take address space, which is what the cap counts.
    shell.current_dir(scratch.path("")).env("MALLOC_ARENA_MAX", "1");
    shell
}

/// Has the command read `bytes` as the file that ends `arguments`. A `length` past them is made up
/// with zeros, which take no room on the disk.
#[track_caller]
fn assert_refused(arguments: &str, bytes: impl AsRef<[u8]>, length: u64, cause: &str) {
    let (scratch, name) = (Scratch::default(), arguments.rsplit(' ').next().unwrap());
    let file = fs::File::options().write(true).open(scratch.file(name, bytes.as_ref())).unwrap();
    file.set_len(length.max(bytes.as_ref().len() as u64)).unwrap();
    fs::copy(sample("left.wav"), scratch.path("in.wav")).unwrap();
    let complaint = fail(&mut capped(&scratch, arguments), 1);
    assert!(complaint.contains(name) && complaint.contains(cause), "{complaint} lacks {cause}");
    assert_eq!(scratch.names().len(), 2, "something was written");
}

/// The header of a 16-bit WAV file.
fn wav(channels: u16, rate: u32, data_bytes: u32) -> Vec<u8> {
    let parts: [&[u8]; _] = [
        b"RIFF\0\0\0\0WAVEfmt \x10\0\0\0\x01\0",
        &channels.to_le_bytes(),
        &rate.to_le_bytes(),
        b"\0\0\0\0\0\0\x10\0data",
        &data_bytes.to_le_bytes(),
    ];
    parts.concat()
}

#[test]
fn audio_past_the_limits_is_refused() {
    for (bytes, length, cause) in [
        (wav(65, 48_000, 130), 174, "65 channels"),
        (wav(u16::MAX, 48_000, 1 << 30), 1 << 31, "65535 channels"),
        (wav(1, 768_001, 2), 46, "768001 Hz"),
        (wav(1, 48_000, 1 << 29), 46, "truncated"),
        (wav(4, 48_000, 0), 1 << 31, "too many to load"),
        (flac(1, (1 << 36) - 1), 0, "too many to load"),
        (flac(2049, 0), 0, "too many to load"),
        (flac(1, 1 << 20), 0, "truncated"),
        // This is within the limit, but not within the cap.
        (flac(2048, 1 << 26), 0, "not enough memory"),
    ] {
        assert_refused("analyze response", bytes, length, cause);
    }
}

#[test]
fn matrices_past_the_limits_are_refused() {
    let each_output = |line: &str| (1..=64).map(|n| line.replace('N', &n.to_string())).collect();
    for (text, cause) in [
        ("/convolver/new 100000 2 64 64".to_owned(), "1 to 64"),
        ("/impulse/dirac 1 1 1 4000000000".into(), "samples long"),
        ("/impulse/dirac 1 1 1 99999999999999999999".into(), "the delay is"),
        ("/impulse/hilbert 1 1 1 2000000000 4000000000".into(), "samples long"),
        (each_output("/impulse/dirac 1 N 1 0\n/impulse/dirac 1 N 1 16000000\n"), "taps in all"),
        ("/impulse/dirac 1 1 1 0\n".repeat((1 << 20) + 1), "impulses"),
        ("/impulse/copy 1 2 1 1\n".repeat(5000), "copies"),
    ] {
        assert_refused("convolve in.wav --ir a.conf", text, 0, cause);
    }
    assert_refused("convolve in.wav --ir a.conf", "", 1 << 32, "larger than 64 MiB");
}

#[test]
fn layouts_past_the_limits_are_refused() {
    let loudspeaker = r#"{"Azimuth": 0, "Elevation": 0, "Radius": 1, "Channel": 1},"#;
    let frames = sample_text("calibrated.json").replace("\"frames\": ", "\"frames\": 999999");
    for (text, cause) in [
        (format!("{{\"Decoder\": {}", "[".repeat(5000)), "recursion limit"),
        (format!("{{\"Decoder\": [{}]}}", "{\"\":0},".repeat(2_000_000)), "lists and objects"),
        (
            format!("{{\"GenericLayout\": {{\"Elements\": [{}]}}}}", loudspeaker.repeat(999)),
            "999 entries",
        ),
        (sample_text("rig.ambdec").replace("/dec/speakers", "/dec/speakers 4000000000"), "2 to 64"),
        (format!("/speakers/{{\n{}", "a\n".repeat(8_000_000)), "10000 lines"),
        (frames, "too many to load"),
    ] {
        assert_refused("decode in.wav --layout a.layout", text, 0, cause);
    }
    assert_refused("decode in.wav --layout a.layout", "", 1 << 32, "larger than 16 MiB");
}

#[test]
fn heads_past_the_limits_are_refused() {
    let one_vast_chunk = sofa(0.0, |responses| {
        responses.with_f64_data(&[]).with_shape(&[0, 2, 4]).with_chunks(&[1 << 26, 2, 4]);
        responses.with_maxshape(&[Unlimited, Fixed(2), Fixed(4)]).with_deflate(1);
    });
    for bytes in [
        one_vast_chunk,
        sofa(1e9, short_responses),
        sofa(0.0, |responses| {
            responses.with_i8_data(&vec![0; 1 << 20]).with_shape(&[1 << 19, 2, 1]);
        }),
    ] {
        assert_refused("decode in.wav --sofa a.sofa", bytes, 0, "too many to load");
    }
    // Found by fuzzing: the index gives one chunk a stored size of 4 GiB.
    let overstated = include_bytes!("overstated-chunk.sofa");
    assert_refused("decode in.wav --sofa a.sofa", overstated, 0, "larger than the file");
    assert_refused("decode in.wav --sofa a.sofa", "", 1 << 32, "larger than 512 MiB");
}

#[test]
fn tables_past_the_limits_are_refused() {
    let header = "time,31.5,63,125,250,500,1k,2k,4k,8k,16k\n";
    let rows = |time: &str, count| format!("{time}{}\n", ",1".repeat(10)).repeat(count);
    for (arguments, text, cause) in [
        ("synth --echogram a.csv", format!("{header}{}", rows("1e9", 2)), "0 to 60"),
        (
            "synth --echogram a.csv",
            format!("{header}{}", rows("0", (1 << 20) + 1)),
            "too many rows",
        ),
        ("wfir in.wav --lambda 0.5 --coefficients a.txt", "0 ".repeat(1 << 22), "use 1 to 64"),
        (
            "deconvolve in.wav --sweep in.wav --mic-calibration a.txt",
            "1 0\n".repeat(100_001),
            "100000 points",
        ),
        ("decode in.wav --layout quad --shelf a.txt", "1 1\n".repeat(100_000), "100000 lines"),
    ] {
        assert_refused(arguments, text, 0, cause);
    }
}

/// Every option that takes a value is found in the help, so that new ones are tried too.
#[test]
fn no_number_in_any_option_brings_the_command_down() {
    let scratch = Scratch::default();
    let mut response = Signal::silence(48_000.0, 4, 480);
    response.iter_mut().for_each(|channel| channel[100] = 0.5);
    scratch.wav("scene.wav", &response);
    scratch.wav("mono.wav", &decaying_noise(48_000.0, 1, 480, 1));
    scratch.wav("stereo.wav", &decaying_noise(48_000.0, 2, 480, 2));
    succeed(periphon("sweep").args(["--seconds", "0.25", "-o"]).arg(scratch.path("sweep.wav")));
    for usual in [
        "analyze scene.wav",
        "auralize mono.wav --ir scene.wav --layout quad --ambiophonics",
        "bformat --a-format scene.wav",
        "calibrate scene.wav scene.wav",
        "convolve mono.wav --ir scene.wav",
        "crosstalk stereo.wav",
        "decode scene.wav --layout quad",
        "deconvolve sweep.wav --sweep sweep.wav",
        "encode mono.wav",
        "mic scene.wav",
        "preset sweep",
        "sweep",
        "synth --room studio",
        "warp mono.wav --equalise",
        "wfir mono.wav --ir mono.wav",
    ] {
        let help = succeed(&mut capped(&scratch, &format!("{usual} -h")));
        let options: Vec<_> = help.lines().filter_map(option_with_values).collect();
        assert!(!options.is_empty(), "{usual} has no options");
        for (option, count) in options {
            for number in ["1e300", "-1e300", "nan", "4294967295"] {
                let values = if count == 1 {
                    format!("={number}")
                } else {
                    format!(" {number}").repeat(count)
                };
                let arguments = format!("{usual} {option}{values}");
                let output = capped(&scratch, &arguments).output().unwrap();
                let complaint = String::from_utf8_lossy(&output.stderr);
                assert!(matches!(output.status.code(), Some(0..=2)), "{arguments}: {complaint}");
            }
        }
    }
}

/// The name in a line of the help such as `--fade <START> <END>  Fade …`, and its number of values.
fn option_with_values(line: &str) -> Option<(&str, usize)> {
    let mut words = line.split_whitespace();
    let option = words.next().filter(|word| word.starts_with("--"))?;
    let is_path =
        |word: &str| ["<FILE", "<FOLDER", "<CSV"].iter().any(|path| word.starts_with(path));
    let count = words.take_while(|word| word.starts_with('<') && !is_path(word)).count();
    (count > 0).then_some((option, count))
}

#[test]
fn a_command_that_fails_writes_none_of_its_files() {
    let scratch = Scratch::default();
    let older = scratch.file("inverse.wav", b"older");
    fail(
        periphon("sweep").arg("--inverse").arg(&older).arg("-o").arg(scratch.path("absent/a.wav")),
        1,
    );
    assert!(fs::read(older).unwrap() == b"older" && scratch.names() == ["inverse.wav"]);
}
