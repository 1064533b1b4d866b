//! The cost of every plugin but the Convolver, at its default and at its heaviest.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use periphon_dsp::level;
use periphon_tests::host::{Blocks, Class, Instance, Parameter, Setup, Transport};
use periphon_tests::{Scratch, decaying_noise, noise, preset, scaled};
use serde_json::json;

use super::clock;
use super::workload::RATE;

const BLOCK: usize = 128;
/// 1.365 s, which ends on the edge of every partition up to 65,536.
const FRAMES_IN_ROUND: usize = 65_536;
/// A moving parameter goes through its range and back in about this many blocks.
const BLOCKS_IN_SWING: f64 = 750.0;

struct Case {
    class: &'static str,
    setting: &'static str,
    /// For `periphon preset`. A word in capitals stands for a file of [`Files`].
    options: &'static str,
    /// The parameters whose names hold one of these words change in every block.
    moving: &'static [&'static str],
}

const ROTATION: &[&str] = &["Yaw", "Pitch", "Roll"];
const AIM: &[&str] = &["Azimuth", "Elevation", "Yaw"];

const CASES: &[Case] = &[
    Case::default("Auralizer"),
    Case::still(
        "Auralizer",
        "5.1 in the cathedral, Ambiophonics on 13 + 2 loudspeakers",
        "--room cathedral --inputs 6 --layout incidence-13 --ambiophonics",
    ),
    Case::still(
        "Auralizer Wide",
        "Stereo in the concert hall, on 64 loudspeakers",
        "--inputs 2 --layout RIG --method ambisonic",
    ),
    Case::default("Crosstalk"),
    Case::still("Crosstalk Dual", "Two pairs, 1,024 warped taps", "--quad --warped 1024"),
    Case::default("Decoder"),
    Case::still("Decoder Wide", "7th order to headphones, turning", "--order 7").moving(ROTATION),
    Case::still("Decoder Wide", "7th order to 64 loudspeakers", "--order 7 --layout RIG"),
    Case::still(
        "Decoder Wide",
        "The same with near-field filters, turning",
        "--order 7 --layout RIG --near-field on",
    )
    .moving(ROTATION),
    Case::still(
        "Decoder Wide",
        "Steered to 64 loudspeakers, turning",
        "--order 1 --layout RIG --method vbap --constant-beta --directional",
    )
    .moving(ROTATION),
    Case::still("Decoder", "Adaptive, to headphones", "--order 1 --method adaptive"),
    Case::still(
        "Decoder",
        "Adaptive, to 13 loudspeakers",
        "--order 1 --layout 13 --method adaptive",
    ),
    Case::still(
        "Decoder Wide",
        "Adaptive, to 64 loudspeakers",
        "--order 1 --layout RIG --method adaptive",
    ),
    Case::default("Encoder"),
    Case::still("Encoder", "Raising a scene to 3rd order", "--format ambix --upmix 3"),
    Case::still(
        "Encoder Wide",
        "16 moving sources, 7th order",
        "--order 7 --azimuth 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16 --spread 20",
    )
    .moving(AIM),
    Case::still("Encoder Wide", "A 7th-order scene, turning", "--format ambix --order 7")
        .moving(ROTATION),
    Case::default("Microphone"),
    Case::still(
        "Microphone Wide",
        "8 moving 7th-order beams",
        "--order 7 --beam-order 7 --azimuth 1,2,3,4,5,6,7,8",
    )
    .moving(AIM),
    Case::default("Sweep"),
    Case::still(
        "Sweep",
        "Recording 16 inputs",
        "--arm --seconds 60 --record 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16",
    ),
    Case::default("WFIR"),
    Case::still("WFIR", "2 × 2 filters of 1,024 taps", "--coefficients TAPS --lambda 0.7"),
];

pub fn run(rounds: u16) -> Result<()> {
    let files = Files::new();
    println!("| Plugin | Setting | Cost |\n|---|---|--:|");
    for case in CASES {
        println!("| {} | {} | {:.4} |", case.class, case.setting, case.cost(&files, rounds)?);
    }
    Ok(())
}

impl Case {
    const fn default(class: &'static str) -> Self {
        Self::still(class, "Default", "")
    }

    const fn still(class: &'static str, setting: &'static str, options: &'static str) -> Self {
        Self { class, setting, options, moving: &[] }
    }

    const fn moving(self, moving: &'static [&'static str]) -> Self {
        Self { moving, ..self }
    }

    fn instance(&self, files: &Files) -> Instance {
        let mut instance = Class::named(&format!("Periphon {}", self.class)).instantiate();
        if !self.options.is_empty() {
            let plugin = self.class.split(' ').next().unwrap().to_lowercase();
            let options: Vec<_> = self.options.split(' ').map(|word| files.resolve(word)).collect();
            instance.load(&preset(&plugin, &[""; 0], &options));
        }
        instance.activate(Setup { max_block: BLOCK, ..Setup::live(RATE) });
        instance
    }

    /// CPU seconds per second of audio.
    fn cost(&self, files: &Files, rounds: u16) -> Result<f64> {
        let mut instance = self.instance(files);
        let mut moving = instance.parameters();
        moving.retain(|parameter| self.moving.iter().any(|word| parameter.name.contains(word)));
        ensure!(moving.is_empty() == self.moving.is_empty(), "{} has nothing to move", self.class);

        // Only a rolling transport starts a take, and only `process` has one.
        let records = self.options.contains("--arm");
        if records {
            instance.set_transport(Transport::rolling_from(0));
        }
        let input = scaled(&noise(RATE, instance.inputs(), FRAMES_IN_ROUND, 0), 0.1);
        let output = instance.process(&input, Blocks::Of(BLOCK));
        let sounds = output.iter().any(|channel| level::peak(channel) > 0.0);
        ensure!(sounds || self.options.is_empty(), "{} is silent", self.class);

        let source: Vec<f32> =
            input.iter().flat_map(|channel| &channel[..BLOCK]).map(|&x| x as f32).collect();
        let round = |_| {
            clock::cpu(|| {
                if records {
                    instance.process(&input, Blocks::Of(BLOCK));
                } else {
                    play_round(&mut instance, &source, &moving);
                }
            })
        };
        Ok(clock::median((0..rounds).map(round)) * RATE / FRAMES_IN_ROUND as f64)
    }
}

fn play_round(instance: &mut Instance, source: &[f32], moving: &[Parameter]) {
    for block in 0..FRAMES_IN_ROUND / BLOCK {
        for (index, parameter) in moving.iter().enumerate() {
            let phase = std::f64::consts::TAU * block as f64 / BLOCKS_IN_SWING + index as f64;
            instance.set_value(parameter, parameter.at(0.5 + 0.5 * phase.sin()));
        }
        instance.process_block(source.len() / BLOCK, |input, buffer| {
            buffer.copy_from_slice(&source[input * BLOCK..][..BLOCK]);
        });
    }
}

/// What the heaviest settings load.
struct Files {
    _scratch: Scratch,
    layout: PathBuf,
    taps: PathBuf,
}

impl Files {
    fn new() -> Self {
        // A Fibonacci spiral, at uneven distances so that delays and levels are at work too.
        let loudspeaker = |index: u8| {
            let place = f64::from(index);
            json!({
                "Azimuth": (137.508 * place) % 360.0 - 180.0,
                "Elevation": ((place + 0.5) / 32.0 - 1.0).asin().to_degrees(),
                "Radius": 2.0 + place / 64.0,
                "IsImaginary": false,
                "Channel": index + 1,
                "Gain": 1.0,
            })
        };
        let loudspeakers: Vec<_> = (0..64).map(loudspeaker).collect();
        let layout = json!({ "LoudspeakerLayout": { "Loudspeakers": loudspeakers } });
        let scratch = Scratch::default();
        Self {
            layout: scratch.file("rig.json", layout.to_string().as_bytes()),
            taps: scratch.wav("taps.wav", &scaled(&decaying_noise(RATE, 4, 1_024, 1), 0.05)),
            _scratch: scratch,
        }
    }

    fn resolve<'a>(&'a self, word: &'a str) -> &'a str {
        match word {
            "RIG" => self.layout.to_str().unwrap(),
            "TAPS" => self.taps.to_str().unwrap(),
            option => option,
        }
    }
}
