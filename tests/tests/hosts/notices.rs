//! What a CLAP host is told, and what it may leave out.

use periphon_dsp::Signal;
use periphon_tests::host::{Blocks, Class, Setup, Transport};
use periphon_tests::measuring::{armed, rough_venue, saved};
use periphon_tests::{Scratch, assert_null, decaying_noise, noise};

use crate::{RATE, eventually, is_finite, loaded, playing, sound};

/// The state of a Convolver whose response has so many frames.
pub fn convolver(frames: usize) -> Vec<u8> {
    let scratch = Scratch::default();
    scratch.wav("room.wav", &noise(RATE, 1, frames, 1));
    scratch.preset("convolver", "--ir room.wav")
}

#[test]
fn a_finished_measurement_marks_the_project_once_it_is_in_the_state() {
    let mut instance = armed("--seconds 1 --gap 0.4", Setup::live(RATE));
    let frames = saved(&mut instance).excitation.frames(RATE);
    assert_eq!(instance.dirty_marks(), 0);
    instance.set_transport(Transport::rolling_from(0));
    instance.play_in(
        &rough_venue(&decaying_noise(RATE, 1, 4_800, 1), 0.0),
        frames,
        Blocks::Of(512),
    );
    eventually(|| {
        instance.idle();
        instance.dirty_marks() > 0
    });
    assert_eq!(saved(&mut instance).responses().unwrap().len(), 1);
}

#[test]
fn loading_playing_and_saving_do_not_mark_the_project() {
    let mut instance = playing(&Class::named("Periphon Convolver"));
    instance.load(&convolver(1_000));
    sound(&mut instance);
    instance.save();
    instance.idle();
    assert_eq!(instance.dirty_marks(), 0);
}

#[test]
fn the_tail_is_right_before_any_sound_and_each_change_is_announced() {
    let mut instance = loaded("Periphon Convolver", &convolver(10_000));
    let is_near = |tail: usize, frames: usize| (frames - 1..frames + 100).contains(&tail);
    assert!(is_near(instance.tail(), 10_000), "{}", instance.tail());
    sound(&mut instance);
    let announced = instance.tail_changes();
    sound(&mut instance);
    assert_eq!(instance.tail_changes(), announced);

    instance.load(&convolver(30_000));
    assert!(is_near(instance.tail(), 30_000), "{}", instance.tail());
    sound(&mut instance);
    assert!(instance.tail_changes() > announced);

    let announced = instance.tail_changes();
    instance.set("Pre-delay", "100");
    sound(&mut instance);
    assert!(is_near(instance.tail(), 34_800) && instance.tail_changes() > announced);
}

#[test]
fn every_plugin_activates_and_plays_from_1_to_768_khz() {
    for plugin in xtask::Plugin::all().unwrap() {
        let mut instance = Class::named(&plugin.name).instantiate();
        for rate in [1_000.0, 1_234.57, 7_999.0, 768_000.0] {
            instance.activate(Setup::live(rate));
            let output = instance.process(&noise(rate, 2, 2_000, 1), Blocks::Of(500));
            assert!(is_finite(&output) && output.peak() < 8.0, "{} at {rate} Hz", plugin.name);
        }
    }
}

#[test]
fn with_null_auxiliary_ports_the_main_port_plays_as_it_does_with_them() {
    let (class, input) = (Class::named("Periphon Convolver Pairs"), noise(RATE, 2, 5_000, 1));
    let [whole, alone] = [false, true].map(|is_alone| {
        let mut instance = playing(&class);
        if is_alone {
            instance.disconnect_auxiliaries();
        }
        let output = instance.process(&input, Blocks::Of(512));
        Signal::new(RATE, output.into_channels()[..2].to_vec())
    });
    assert_null(&alone, &whole, "the main port");
}

#[test]
fn the_width_of_the_track_changes_no_sound() {
    let class = Class::named("Periphon Convolver");
    let (mut told, mut untold) = (class.instantiate(), playing(&class));
    told.set_track_channels(2);
    told.activate(Setup::live(RATE));
    assert_null(&sound(&mut told), &sound(&mut untold), "on a stereo track");
}
