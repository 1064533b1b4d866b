//! The VST3 bundles, in a host that insists on its main thread.

use periphon_dsp::Signal;
use periphon_recipe::state;
use periphon_sweep_recipe::Sweep;
use periphon_tests::host::{Blocks, State};
use periphon_tests::{Scratch, assert_null, decaying_noise, noise, resized, vst3::Instance};
use vst3::Steinberg::Vst::SpeakerArr::*;

use crate::{RATE, eventually, loaded, notices::convolver};

#[test]
fn an_arrangement_that_fits_is_reported_as_it_was_asked_for() {
    let mut instance = Instance::new("Periphon Decoder");
    for asked in [[kAmbi3rdOrderACN; 2], [kAmbi1stOrderACN, kStereo], [kMono, k71_4]] {
        assert!(instance.arrange(asked[0], asked[1]));
        assert_eq!(instance.arrangements(), asked);
    }
    assert!(!instance.arrange(kAmbi4thOrderACN, kStereo));
    assert_eq!(instance.arrangements(), [kMono, k71_4]);
}

#[test]
fn each_width_plays_as_the_clap_class_does() {
    let scratch = Scratch::default();
    scratch.wav("room.wav", &decaying_noise(RATE, 64, 1_000, 1));
    let state = scratch.preset("convolver", "--ir room.wav --ir-format ambix");
    let input = resized(&noise(RATE, 2, 1_000, 2), 2_500);
    for (class, output) in [
        ("Periphon Convolver", kAmbi3rdOrderACN),
        ("Periphon Convolver", kAmbi1stOrderACN),
        ("Periphon Convolver Pairs", kStereo),
        ("Periphon Convolver Wide", kAmbi7thOrderACN),
    ] {
        let mut instance = Instance::new(class);
        assert!(instance.arrange(kStereo, output));
        instance.load(&state);
        instance.activate(RATE);
        let mut expected = loaded(class, &state).process(&input, Blocks::Of(512)).into_channels();
        expected.truncate(output.count_ones() as usize);
        assert_null(&instance.process(&input), &Signal::new(RATE, expected), class);
    }
}

#[test]
fn a_wide_class_has_36_channels_until_the_host_asks_for_more() {
    assert_eq!(Instance::new("Periphon Encoder Wide").arrangements(), [kAmbi5thOrderACN; 2]);
}

#[test]
fn the_tail_and_the_latency_are_right_as_soon_as_the_rate_is_known() {
    let mut instance = Instance::new("Periphon Convolver");
    instance.load(&convolver(10_000));
    instance.set_up(RATE);
    assert!((9_999..10_100).contains(&instance.latency_and_tail()[1]));

    let mut instance = Instance::new("Periphon Crosstalk");
    instance.set_up(RATE);
    assert_eq!(instance.latency_and_tail()[0], 2_048);
}

#[test]
fn another_latency_is_announced() {
    let mut instance = Instance::new("Periphon Crosstalk");
    instance.activate(RATE);
    assert!(!instance.idle().contains(&"restartComponent"));
    instance.load(&Scratch::default().preset("crosstalk", "--taps 512"));
    eventually(|| instance.idle().contains(&"restartComponent"));
    assert_eq!(instance.latency_and_tail()[0], 256);
    assert!(!instance.idle().contains(&"setDirty"));
}

#[test]
#[cfg_attr(target_os = "macos", ignore = "this host has no main loop there")]
fn a_finished_measurement_marks_the_project_with_no_editor_and_no_gesture() {
    let [mut player, mut instance] = [(); 2].map(|()| {
        let mut instance = Instance::new("Periphon Sweep");
        instance.load(&Scratch::default().preset("sweep", "--seconds 1 --gap 0.4 --arm"));
        instance.activate(RATE);
        instance
    });
    instance.process(&player.process(&Signal::silence(RATE, 1, 100_000)));
    eventually(|| instance.idle().contains(&"setDirty"));
    let saved: Sweep = state::decode(State::parse(&instance.save()).text()).unwrap();
    assert_eq!(saved.responses().unwrap().len(), 1);
    assert!(!instance.idle().contains(&"beginEdit"));
}
