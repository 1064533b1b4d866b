//! Parameters under typed entry, automation and the host's bypass button.

use periphon_tests::host::{Blocks, Change, Class, Instance, Parameter};
use periphon_tests::{assert_null, excerpt, noise};

use crate::{RATE, burst, examples, is_finite, measures, rewind, sound};

/// A jump of some parameter to some value about every 100 frames, with the ends of ranges favoured.
fn random_automation(instance: &mut Instance, frames: usize) -> Vec<Change> {
    let parameters = instance.parameters();
    let mut random = fastrand::Rng::with_seed(1);
    let change = |start| {
        let parameter = random.choice(&parameters).unwrap();
        let fraction = (1.4 * random.f64() - 0.2).clamp(0.0, 1.0);
        parameter.change(start + random.usize(..100), parameter.at(fraction))
    };
    (0..frames).step_by(100).map(change).collect()
}

#[test]
fn the_text_of_a_value_reads_back_as_the_same_text() {
    for class in Class::all() {
        let mut instance = class.instantiate();
        for parameter in instance.parameters() {
            for step in 0..=98 {
                let text = instance.format(&parameter, parameter.at(f64::from(step) / 98.0));
                let value = instance.parse(&parameter, &text);
                assert_eq!(instance.format(&parameter, value), text, "{class}: {}", parameter.name);
            }
        }
    }
}

#[test]
fn random_automation_is_finite_and_the_same_in_any_blocks_and_neither_allocates_nor_restarts() {
    for (example, mut instance) in examples() {
        let (input, state) = (noise(RATE, instance.inputs(), 12_000, 2), instance.save());
        let changes = random_automation(&mut instance, input.frames());
        let first = instance.automate(&input, Blocks::Of(4_096), &changes);
        assert!(is_finite(&first), "{example}");

        instance.load(&state);
        instance.reset();
        assert_null(&instance.automate(&input, Blocks::Random(3), &changes), &first, &example);
        assert_eq!(instance.allocations(), 0, "{example} allocated");
        assert_eq!(instance.restart_requests(), 0, "{example} asked for a restart");
    }
}

fn bypass(instance: &mut Instance) -> Parameter {
    let found = instance.parameters().into_iter().find(|parameter| parameter.is_bypass);
    found.expect("there is no bypass")
}

#[test]
fn bypass_passes_every_channel_unchanged_but_for_the_latency_unless_that_would_howl() {
    const GLIDED: usize = 2_000;
    for (example, mut instance) in examples() {
        let (bypass, latency) = (bypass(&mut instance), instance.latency());
        let input = noise(RATE, instance.inputs(), 2 * GLIDED + latency, 6);
        // Switched on while playing, and then on from the start.
        for from in [GLIDED, 0] {
            let changes = [bypass.change(500, 1.0)];
            let output = rewind(&mut instance).automate(&input, Blocks::Random(7), &changes);
            let late = excerpt(&output, from + latency..input.frames());
            match measures(&example.class) {
                true => assert_eq!(late.peak(), 0.0, "{example} sounds"),
                false => assert!(late == excerpt(&input, from..2 * GLIDED), "{example}"),
            }
        }
        assert_eq!((instance.latency(), instance.restart_requests()), (latency, 0), "{example}");
    }
}

#[test]
fn after_a_bypass_the_sound_goes_on_as_if_there_had_been_none() {
    for (example, mut instance) in examples() {
        let (bypass, expected) = (bypass(&mut instance), sound(&mut instance));
        instance.reset();
        let changes = [bypass.change(1_000, 1.0), bypass.change(3_000, 0.0)];
        let output = instance.automate(&burst(&instance), Blocks::Random(8), &changes);
        let after = |signal| excerpt(signal, 4_000..output.frames());
        assert_null(&after(&output), &after(&expected), &example);
    }
}
