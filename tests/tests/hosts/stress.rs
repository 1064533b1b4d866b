//! A host whose threads race each other, on a machine that cannot keep up.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::{hint, panic, thread};

use periphon_tests::host::{Blocks, Class, Instance, Setup, Stream};
use periphon_tests::{Example, assert_null, noise};

use crate::{RATE, playing, sound};

const RESTLESS: Stream = Stream { frames: 4_000, level: 0.5, resets: 0.1, seed: 1 };

/// Does `work` while twice as many threads as there are cores spin.
fn overloaded<T>(work: impl FnOnce() -> T) -> T {
    let is_over = AtomicBool::new(false);
    thread::scope(|scope| {
        for _ in 0..2 * thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while !is_over.load(Relaxed) {
                    hint::spin_loop();
                }
            });
        }
        let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
        is_over.store(true, Relaxed);
        outcome.unwrap_or_else(|panic| panic::resume_unwind(panic))
    })
}

/// A bounce is included since it shares its work with other threads, which can be starved.
#[test]
fn an_overload_changes_no_sample_during_it_or_afterwards() {
    for class in Class::all() {
        for setup in [Setup::live(RATE), Setup::offline(RATE)] {
            let mut instance = class.instantiate();
            instance.activate(Setup { max_block: 256, ..setup });
            let input = noise(RATE, instance.inputs(), 6_000, 2);
            let play = |instance: &mut Instance| instance.process(&input, Blocks::Of(256));
            let calm = [play(&mut instance), play(&mut instance)];
            instance.reset();
            let starved = [overloaded(|| play(&mut instance)), play(&mut instance)];
            assert!(starved == calm, "{class} in {setup:?}");
        }
    }
}

#[test]
fn loads_that_race_with_playing_resets_and_reactivation_leave_only_the_last_state() {
    for class in Class::all() {
        let mut instance = playing(&class);
        for (round, example) in Example::samples_of(&class).iter().enumerate() {
            let is_finite = instance.stream_during(RESTLESS, |instance| {
                instance.load(&example.state);
                instance.save();
            });
            assert!(is_finite && instance.allocations() == 0, "{example}");
            // Both find the new filters waiting, or catching up, or fading in.
            match round % 2 {
                0 => instance.activate(Setup::live(RATE)),
                _ => instance.reset(),
            }
            assert_null(
                &sound(&mut instance),
                &sound(&mut example.open(Setup::live(RATE))),
                example,
            );
        }
    }
}

#[test]
fn a_load_that_changes_the_latency_asks_for_one_restart_and_any_other_for_none() {
    let mut changes = 0;
    for class in Class::all() {
        let mut instance = playing(&class);
        for example in Example::samples_of(&class) {
            let (latency, restarts) = (instance.latency(), instance.restart_requests());
            assert!(instance.stream(Stream { resets: 0.0, ..RESTLESS }));
            instance.load(&example.state);
            assert!(instance.stream(Stream { resets: 0.0, ..RESTLESS }));
            assert_eq!(instance.latency(), latency, "{example} changed it while active");
            instance.activate(Setup::live(RATE));
            let is_changed = usize::from(instance.latency() != latency);
            assert_eq!(instance.restart_requests() - restarts, is_changed, "{example}");
            changes += is_changed;
        }
    }
    assert!(changes > 0, "no sample has another latency");
}
