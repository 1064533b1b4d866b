//! The built bundles in a CLAP host, and the built command. `cargo xtask test` builds them first.
//!
//! The tests of `audio`, `damage`, `parameters`, `scanning`, `state` and `stress` hold for every class of
//! every plugin, most of them with every [`Example`]. A new plugin is found by its folder.

mod audio;
mod auralizer;
mod calibration;
mod convolve;
mod convolver;
mod crosstalk;
mod damage;
mod deconvolve;
mod encoder;
mod head;
mod microphone;
mod notices;
mod opening;
mod orders;
mod parameters;
mod plain_track;
mod released;
mod scanning;
mod scene;
mod shared_hall;
mod state;
mod stress;
mod sweep;
mod synth;
mod upmix;
mod vst3;
mod wfir;

use periphon_dsp::Signal;
use periphon_tests::host::{Blocks, Class, Instance, Setup, Transport};
use periphon_tests::{Example, assert_null, noise, resized};

const RATE: f64 = 48_000.0;

/// Long enough for any glide or crossfade to end.
const SETTLING: usize = 24_000;

/// An instance as it is when first put on a track.
fn playing(class: &Class) -> Instance {
    let mut instance = class.instantiate();
    instance.activate(Setup::live(RATE));
    instance
}

/// An instance of the class called `name`, in a project that holds `state`.
fn loaded(name: &str, state: &[u8]) -> Instance {
    Class::named(name).open(state, Setup::live(RATE))
}

/// Every example, each with an instance that plays it live.
fn examples() -> impl Iterator<Item = (Example, Instance)> {
    Example::all().into_iter().map(|example| {
        let instance = example.open(Setup::live(RATE));
        (example, instance)
    })
}

/// A burst of noise in every input of `instance`, and then a pause.
fn burst(instance: &Instance) -> Signal {
    resized(&noise(RATE, instance.inputs(), 5_000, 1), 12_000)
}

/// What `instance` makes of [`burst`].
fn sound(instance: &mut Instance) -> Signal {
    instance.process(&burst(instance), Blocks::Of(512))
}

/// Goes back to the start of the project and rolls, for which an armed Sweep waits.
fn rewind(instance: &mut Instance) -> &mut Instance {
    instance.reset();
    instance.set_transport(Transport::rolling_from(0));
    instance
}

/// Asserts that `input` comes out as `expected`, tail and all, without an allocation.
#[track_caller]
fn assert_plays(instance: &mut Instance, input: &Signal, expected: &Signal, what: &str) {
    let output = instance.process(&resized(input, expected.frames() + 500), Blocks::Random(1));
    assert_null(&output, expected, what);
    assert_eq!(instance.allocations(), 0, "{what}");
}

/// Sets every parameter but the bypass to a random value.
fn scramble(instance: &mut Instance, seed: u64) {
    let mut random = fastrand::Rng::with_seed(seed);
    for parameter in instance.parameters().iter().filter(|parameter| !parameter.is_bypass) {
        instance.set_value(parameter, parameter.at(0.1 + 0.4 * random.f64()));
    }
}

/// Whether it has microphones at its inputs and loudspeakers at its outputs. Such a plugin has an
/// endless tail, since a host that suspended it would stop a take.
fn measures(class: &Class) -> bool {
    class.name.starts_with("Periphon Sweep")
}

/// Waits for what the plugin does on a thread of its own.
#[track_caller]
fn eventually(mut is_so: impl FnMut() -> bool) {
    let pause = || std::thread::sleep(std::time::Duration::from_millis(10));
    assert!((0..6_000).any(|_| (is_so(), pause()).0), "it never came about");
}

fn is_finite(signal: &Signal) -> bool {
    signal.iter().flatten().all(|sample| sample.is_finite())
}
