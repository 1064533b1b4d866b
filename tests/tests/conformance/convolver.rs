//! Measured rooms through the built Convolver, in clack-host and in pedalboard.

use std::f64::consts::SQRT_2;
use std::fs;
use std::path::PathBuf;

use periphon_dsp::Signal;
use periphon_dsp::level::energy_to_db;
use periphon_tests::host::{Blocks, Class, Instance, Setup};
use periphon_tests::{
    Scratch, assert_null, convolve, data_dir, noise, periphon, preset, python, read, resized,
    spectrum, succeed,
};
use xtask::Plugin;

/// A response in `rooms/`, with the convention that its publisher gives or its data show.
struct Room {
    files: &'static [&'static str],
    format: &'static str,
}

const MAES_HOWE: Room = Room { files: &["maes_howe_48k.wav"], format: "fuma" };
const CENTRAL_HALL: Room = Room { files: &["central_hall_york_96k.wav"], format: "fuma" };
const ST_MARGARETS: Room = Room { files: &["st_margarets_church_44k.wav"], format: "fuma" };
const ROOMS: [Room; 11] = [
    MAES_HOWE,
    CENTRAL_HALL,
    ST_MARGARETS,
    Room { files: &["jack_lyons_hall_96k.wav"], format: "fuma" },
    Room { files: &["rymer_auditorium_96k.wav"], format: "fuma" },
    Room { files: &["dixon_studio_theatre_48k.wav"], format: "fuma" },
    Room { files: &["aalto_singleslope_ambix_48k.wav"], format: "ambix" },
    Room { files: &["aalto_doubleslope_order4_ambix_48k.wav"], format: "ambix" },
    Room { files: &["room_2_01-08ch.wav", "room_2_09-16ch.wav"], format: "n3d" },
    Room { files: &["air_museum_four_equal_channels.wav"], format: "plain" },
    Room { files: &["living_room_1.wav"], format: "plain" },
];

impl Room {
    fn paths(&self) -> Vec<PathBuf> {
        self.files.iter().map(|file| data_dir().join("rooms").join(file)).collect()
    }

    /// What the plugin should play: the channels of the files, converted to ambiX by definition.
    fn response(&self) -> Signal {
        let parts: Vec<Signal> = self.paths().iter().map(|path| read(path)).collect();
        let channels: Vec<&[f64]> = parts.iter().flat_map(Signal::iter).collect();
        let converted = (0..channels.len()).map(|acn| {
            let (source, gain) = match self.format {
                "fuma" => [(0, SQRT_2), (2, 1.0), (3, 1.0), (1, 1.0)][acn],
                "n3d" => (acn, ((2 * acn.isqrt() + 1) as f64).sqrt().recip()),
                _ => (acn, 1.0),
            };
            channels[source].iter().map(|tap| gain * tap).collect()
        });
        Signal::new(parts[0].rate(), converted.collect())
    }

    /// The smallest class with `channels`, playing this room. A split set is named by its first
    /// file.
    fn instance(&self, channels: usize) -> Instance {
        let class = if channels > 16 { "Periphon Convolver Wide" } else { "Periphon Convolver" };
        let mut instance = Class::named(class).instantiate();
        instance.load(&preset("convolver", &self.paths()[..1], &["--ir-format", self.format]));
        instance
    }
}

#[test]
#[ignore = "conformance"]
fn every_room_nulls_in_the_clap_at_any_block_length_with_no_latency_and_the_true_tail() {
    for entry in fs::read_dir(data_dir().join("rooms")).unwrap() {
        let name = entry.unwrap().file_name().display().to_string();
        let listed = ROOMS.iter().any(|room| room.files.contains(&name.as_str()));
        assert!(listed || !name.ends_with(".wav"), "add {name} and its convention to ROOMS");
    }
    let schedules =
        [Blocks::Of(1), Blocks::Of(48), Blocks::Of(735), Blocks::Of(4096), Blocks::Random(1)];
    println!("Null in dB at {schedules:?}");
    for room in ROOMS {
        let (name, response) = (room.files[0], room.response());
        let mut instance = room.instance(response.channels());
        let input = noise(response.rate(), 1, 20_000, 2);
        let expected = convolve(&input, std::slice::from_ref(&response));
        let input = resized(&input, expected.frames() + 1_000);
        let depths = schedules.map(|blocks| {
            instance.activate(Setup::live(response.rate()));
            let output = instance.process(&input, blocks);
            assert_null(&output, &expected, format!("{name} in {blocks:?}"))
        });

        let last_tap = response.iter().filter_map(|taps| taps.iter().rposition(|&tap| tap != 0.0));
        let tail = instance.tail();
        println!("{name:40}{depths:7.1?}, tail {tail} of {}", response.frames());
        assert!((last_tap.max().unwrap()..=response.frames()).contains(&tail), "{name}");
        assert_eq!(instance.latency(), 0, "{name}");
    }
}

#[test]
#[ignore = "conformance"]
fn a_room_nulls_in_the_vst3_in_pedalboard() {
    let (scratch, response) = (Scratch::default(), MAES_HOWE.response());
    let input = noise(response.rate(), 1, 20_000, 3);
    let expected = convolve(&input, &[response]);
    let input = scratch.wav("in.wav", &resized(&input, expected.frames() + 1_000));
    let (preset, output) = (scratch.path("room.vstpreset"), scratch.path("out.wav"));
    let options = ["convolver", "--ir-format", MAES_HOWE.format, "--ir"];
    succeed(periphon("preset").args(options).args(MAES_HOWE.paths()).arg("-o").arg(&preset));

    let plugin = Plugin::in_folder("convolver").unwrap();
    for block in ["48", "735", "4096"] {
        let mut host = python("pedalboard_render.py");
        host.arg(plugin.vst3()).arg(&plugin.name).args([&input, &output]);
        host.arg("--preset").arg(&preset);
        let latency = succeed(host.args(["--channels", "16", "--block", block]));
        let depth = assert_null(&read(&output), &expected, format!("blocks of {block}"));
        println!("VST3 in blocks of {block}: {depth:.1} dB");
        assert_eq!(latency.trim(), "0");
    }
}

/// The mean of |H(f)|² in dB, in each third octave from 50 Hz to 16 kHz.
///
/// The transform lasts a whole number of seconds, so that its bins lie at the same frequencies
/// whatever the rate.
fn third_octave_levels(taps: &[f64], rate: f64) -> Vec<f64> {
    const SECONDS: f64 = 4.0;
    let bins = spectrum(taps, (SECONDS * rate) as usize);
    let bin = |band: f64| (SECONDS * 10f64.powf(band / 10.0)).round() as usize;
    let level = |band: f64| {
        let bins = &bins[bin(band - 0.5)..bin(band + 0.5)];
        energy_to_db(bins.iter().map(|bin| bin.norm_sqr()).sum::<f64>() / bins.len() as f64)
    };
    (17..=42).map(f64::from).map(level).collect()
}

#[test]
#[ignore = "conformance"]
fn a_room_at_another_rate_keeps_its_level_within_0_1_db_in_every_third_octave() {
    for room in [ST_MARGARETS, MAES_HOWE, CENTRAL_HALL] {
        let response = room.response();
        let mut instance = room.instance(response.channels());
        for rate in [44_100.0, 48_000.0, 96_000.0].into_iter().filter(|&r| r != response.rate()) {
            instance.activate(Setup::live(rate));
            let frames = ((response.seconds() + 0.1) * rate) as usize;
            let impulse = resized(&Signal::mono(rate, vec![1.0]), frames);
            let played = instance.process(&impulse, Blocks::Of(512));
            let mut worst: f64 = 0.0;
            for (played, original) in played.iter().zip(response.iter()) {
                let expected = third_octave_levels(original, response.rate());
                for (level, expected) in third_octave_levels(played, rate).iter().zip(expected) {
                    let error = (level - expected).abs();
                    assert!(error <= 0.1, "{} at {rate} Hz is {error:.3} dB off", room.files[0]);
                    worst = worst.max(error);
                }
            }
            println!("{} at {rate} Hz: within {worst:.4} dB", room.files[0]);
        }
    }
}
