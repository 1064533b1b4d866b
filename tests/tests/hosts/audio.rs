//! However a host drives a plugin, the sound is the same.

use std::f64::consts::TAU;

use periphon_dsp::{Signal, level, window};
use periphon_tests::host::{Blocks, Class, Instance, Setup, Stream, Transport, allocator_calls};
use periphon_tests::{assert_null, excerpt, noise, resized};
use xtask::Plugin;

use crate::{RATE, burst, examples, is_finite, measures, playing, rewind, sound};

#[test]
fn output_does_not_depend_on_how_blocks_are_cut() {
    let schedules = [
        Blocks::Of(1),
        Blocks::Of(48),
        Blocks::Of(735),
        Blocks::Of(4096),
        Blocks::Cycle(&[0, 64, 0, 0, 1]),
        Blocks::Random(1),
    ];
    for (example, mut instance) in examples() {
        let (input, expected) = (burst(&instance), sound(rewind(&mut instance)));
        for blocks in schedules {
            let output = rewind(&mut instance).process(&input, blocks);
            assert_null(&output, &expected, format!("{example} in {blocks:?}"));
        }
        assert_eq!(instance.allocations(), 0, "{example}");
    }
}

#[test]
fn output_does_not_depend_on_the_longest_block_promised() {
    for class in Class::all() {
        let expected = sound(&mut playing(&class));
        for max_block in [1, 100, 16_384] {
            let mut instance = class.instantiate();
            instance.activate(Setup { max_block, ..Setup::live(RATE) });
            let output = instance.process(&burst(&instance), Blocks::Of(max_block));
            assert_null(&output, &expected, format!("{class} with up to {max_block} frames"));
        }
    }
}

#[test]
fn a_bounce_straight_after_opening_equals_playback_from_the_first_sample() {
    for (example, live) in examples() {
        let bouncing = example.open(Setup { max_block: 512, ..Setup::offline(RATE) });
        let [bounced, played] = [bouncing, live].map(|mut instance| {
            instance.set_transport(Transport::rolling_from(0));
            sound(&mut instance)
        });
        assert_null(&bounced, &played, &example);
    }
}

#[test]
fn neither_a_reset_nor_a_reactivation_leaves_a_tail() {
    for (example, mut instance) in examples() {
        let (first, other) = (sound(&mut instance), noise(RATE, instance.inputs(), 1_001, 2));
        instance.process(&other, Blocks::Of(512));
        instance.reset();
        assert_null(&sound(&mut instance), &first, format!("{example}, reset"));
        instance.process(&other, Blocks::Of(512));
        instance.activate(Setup::live(RATE));
        assert_null(&sound(&mut instance), &first, format!("{example}, reactivated"));
    }
}

/// For each output, the share that it gets of the energy of a click around 1 kHz in the first input.
fn click_response(instance: &mut Instance, rate: f64) -> Vec<f64> {
    instance.activate(Setup::live(rate));
    let envelope = window::hann((0.004 * rate) as usize).into_iter().enumerate();
    let click: Vec<f64> =
        envelope.map(|(n, envelope)| envelope * (TAU * 1e3 * n as f64 / rate).sin()).collect();
    let (energy, frames) = (level::energy(&click), instance.latency() + (0.1 * rate) as usize);
    let output = instance.process(&resized(&Signal::mono(rate, click), frames), Blocks::Of(512));
    assert!(is_finite(&output) && instance.allocations() == 0, "at {rate} Hz");
    output.iter().map(|channel| level::energy(channel) / energy).collect()
}

/// A filter that ignored the rate would be 6 dB out at 192 kHz. Exact levels cannot be asked of all
/// plugins: a simulated hall draws another tail, and a canceller of so many taps spans less time.
#[test]
fn every_class_is_about_as_loud_at_any_rate_and_comes_back_unchanged() {
    for class in Class::all() {
        let mut rates = vec![22_050.0, 44_100.0, 96_000.0, 192_000.0];
        if class.name == class.plugin.name {
            rates.extend([8_000.0, 12_345.678, 32_000.0, 88_200.0, 176_400.0]);
        }
        let mut instance = playing(&class);
        let first = sound(&mut instance);
        let expected: f64 = click_response(&mut instance, RATE).iter().sum();
        for rate in rates {
            let energy: f64 = click_response(&mut instance, rate).iter().sum();
            let is_within_3_db = (expected / 2.0..=2.0 * expected).contains(&energy);
            assert!(is_within_3_db, "{class} at {rate} Hz: {energy}, not {expected}");
        }
        instance.activate(Setup::live(RATE));
        assert_null(&sound(&mut instance), &first, &class);
    }
}

#[test]
fn every_example_plays_on_the_same_outputs_at_22_05_and_192_khz() {
    for (example, mut instance) in examples() {
        let sounding = |instance: &mut Instance, rate| -> Vec<bool> {
            click_response(instance, rate).iter().map(|&share| share > 1e-12).collect()
        };
        let expected = sounding(&mut instance, RATE);
        // Long halls take seconds each to simulate at the highest rate. The defaults stand for them.
        let is_long = (1.5 * RATE) < instance.tail() as f64 && !measures(&example.class);
        for &rate in &[22_050.0, 192_000.0][..if is_long { 1 } else { 2 }] {
            assert_eq!(sounding(&mut instance, rate), expected, "{example} at {rate} Hz");
        }
    }
}

#[test]
fn nan_infinity_and_denormals_at_the_input_play_as_silence() {
    let denormal = f64::from(f32::MIN_POSITIVE) / 2.0;
    let poisons =
        [(0, f64::NAN), (700, f64::INFINITY), (2_047, f64::NEG_INFINITY), (9_000, denormal)];
    for (example, mut instance) in examples() {
        let (mut clean, mut poisoned) = (burst(&instance), burst(&instance));
        for (frame, poison) in poisons {
            clean.iter_mut().for_each(|channel| channel[frame] = 0.0);
            poisoned.iter_mut().for_each(|channel| channel[frame] = poison);
        }
        let [expected, output] =
            [clean, poisoned].map(|input| rewind(&mut instance).process(&input, Blocks::Of(512)));
        assert!(output == expected, "{example}");
    }
}

#[test]
fn every_output_is_written_in_silence_and_in_sound() {
    for class in Class::all() {
        let mut instance = playing(&class);
        let silence = instance.process(&Signal::silence(RATE, 1, 2_000), Blocks::Random(2));
        assert!(is_finite(&silence) && silence.peak() == 0.0, "{class} is not silent");
        assert!(is_finite(&sound(&mut instance)), "{class} left an output unwritten");
    }
}

#[test]
fn wide_and_pairs_classes_play_as_the_first_and_let_no_spare_input_through() {
    for plugin in Plugin::all().unwrap() {
        let classes = Class::in_bundle(&plugin);
        let expected = sound(&mut playing(&classes[0]));
        for class in classes
            .iter()
            .filter(|class| class.id.ends_with(".wide") || class.id.ends_with(".pairs"))
        {
            assert_null(&sound(&mut playing(class)), &expected, class);
        }
    }
}

/// A host may suspend a plugin whose tail has ended. Exact zeros show that it has come to rest.
#[test]
fn the_sound_ends_within_the_reported_tail_without_a_denormal_and_then_rests() {
    const LAST: usize = 6_000;
    for (example, mut instance) in examples() {
        let peak = instance.process(&noise(RATE, 2, 6_000, 3), Blocks::Of(512)).peak();
        let tail = instance.tail();
        assert_eq!(tail == Instance::ENDLESS, measures(&example.class), "{example}");
        if tail == Instance::ENDLESS {
            continue;
        }
        let mut pause =
            |frames| instance.process(&Signal::silence(RATE, 1, frames), Blocks::Of(4_096));
        let (mut left, mut ending) = (tail + LAST, Signal::silence(RATE, 1, 1));
        while left > 0 {
            // In pieces, since 64 channels of a long tail take much memory.
            ending = pause((left - 1) % LAST + 1);
            left -= ending.frames();
            let is_denormal = |&sample: &f64| (sample as f32).is_subnormal();
            assert!(!ending.iter().flatten().any(is_denormal), "{example}");
        }
        assert!(ending.peak() <= 1e-6 * peak, "{example} sounds after {tail} frames");
        assert_eq!(excerpt(&pause(LAST), LAST / 2..LAST).peak(), 0.0, "{example} does not rest");
    }
}

#[test]
#[cfg_attr(not(all(target_os = "linux", target_env = "gnu")), ignore = "only glibc is counted")]
fn processing_and_resetting_allocate_nothing() {
    for class in Class::all() {
        let mut instance = class.instantiate();
        let before = allocator_calls();
        instance.activate(Setup::live(RATE));
        assert!(allocator_calls() > before, "nothing is being counted");
        assert!(instance.stream(Stream { frames: 40_000, level: 0.5, resets: 0.2, seed: 3 }));
        assert_eq!(instance.allocations(), 0, "{class}");
    }
}
