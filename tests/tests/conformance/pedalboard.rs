//! Every VST3 class in pedalboard, whose host is JUCE's, against the CLAP class of the same name.

use std::fs;

use periphon_tests::host::{Blocks, Class, Setup};
use periphon_tests::released::{self, Sample};
use periphon_tests::{
    Scratch, assert_null, excerpt, noise, periphon, python, read, resized, succeed,
};
use xtask::Plugin;

const RATE: f64 = 48_000.0;
const FRAMES: usize = 12_000;

/// The most channels that a VST3 class has.
const WIDEST: usize = 36;

/// A `.vstpreset` names its class, so only a plugin's first class gets one: its first saved sample.
/// No transport rolls in pedalboard, so all that a Sweep can show here is that it keeps silent.
#[test]
#[ignore = "conformance"]
fn every_vst3_class_plays_in_pedalboard_as_its_clap_does() {
    let scratch = Scratch::default();
    let (preset, output) = (scratch.path("sample.vstpreset"), scratch.path("out.wav"));
    for plugin in Plugin::all().unwrap() {
        let mut sample = Sample::of(&plugin).into_iter().next();
        for class in Class::in_bundle(&plugin) {
            let (mut clap, mut host) = (class.instantiate(), python("pedalboard_render.py"));
            if let Some(Sample { name, arguments }) = sample.take() {
                let mut save = periphon("preset");
                save.current_dir(released::folder()).args(arguments.split(' '));
                succeed(save.arg("-o").arg(&preset));
                host.arg("--preset").arg(&preset);
                clap.load(&fs::read(released::folder().join(name)).unwrap());
            }
            clap.activate(Setup::live(RATE));

            // pedalboard leaves auxiliary ports unconnected, and takes the latency out.
            let (channels, latency) = (clap.main_channels().min(WIDEST), clap.latency());
            let input = resized(&noise(RATE, channels, FRAMES / 2, 1), FRAMES);
            let played = clap.process(&resized(&input, FRAMES + latency), Blocks::Of(512));
            let mut expected = excerpt(&played, latency..latency + FRAMES);
            expected.iter_mut().skip(channels).for_each(|unconnected| unconnected.fill(0.0));

            host.arg(plugin.vst3()).arg(&class.name).arg(scratch.wav("in.wav", &input));
            host.arg(&output).args(["--block", "735", "--channels", &channels.to_string()]);
            assert_eq!(succeed(&mut host).trim(), latency.to_string(), "the latency of {class}");
            let depth = assert_null(&read(&output), &expected, &class);
            println!(
                "{:28}{channels:3} channels, peak {:.2}: {depth:.1} dB",
                class.name,
                expected.peak()
            );
        }
    }
}
