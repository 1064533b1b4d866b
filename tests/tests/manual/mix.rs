//! `periphon mix`.

use std::f64::consts::SQRT_2;

use periphon_dsp::{Signal, level};
use periphon_tests::{Scratch, assert_null, fail, noise, read, succeed};

use crate::{RATE, typed};

#[test]
fn scenes_of_any_order_length_and_convention_add_up_in_ambix() {
    let folder = Scratch::default();
    // The longer one outlasts a block of the render.
    let (first, second) = (noise(RATE, 4, 40_000, 1), noise(RATE, 9, 1_000, 2));
    folder.wav("fuma.wav", &first);
    folder.wav("ambix.wav", &second);
    succeed(&mut typed(&folder, "encode ambix.wav --format ambix --out-format n3d -o n3d.wav"));
    let line = "mix fuma.wav n3d.wav --format fuma --gain -12,-18 -o sum.wav";
    assert!(fail(&mut typed(&folder, line), 0).contains("fuma.wav is of order 1"));

    let mut expected = Signal::silence(RATE, 9, 40_000);
    let mut add = |acn: usize, samples: &[f64], gain: f64| {
        expected.channel_mut(acn).iter_mut().zip(samples).for_each(|(sum, x)| *sum += gain * x);
    };
    for (channel, (acn, gain)) in first.iter().zip([(0, SQRT_2), (3, 1.0), (1, 1.0), (2, 1.0)]) {
        add(acn, channel, gain * level::from_db(-12.0));
    }
    second.iter().enumerate().for_each(|(acn, channel)| add(acn, channel, level::from_db(-18.0)));
    assert_null(&read(&folder.path("sum.wav")), &expected, "the sum");
}

#[test]
fn a_scene_mixed_into_its_own_file_in_its_own_convention_is_unchanged() {
    let folder = Scratch::default();
    let scene = noise(RATE, 16, 500, 3);
    let path = folder.wav("scene.wav", &scene);
    succeed(&mut typed(&folder, "mix scene.wav --format fuma --out-format fuma -o scene.wav"));
    assert_null(&read(&path), &scene, "the scene");
}

#[test]
fn what_cannot_be_mixed_is_refused_by_name_and_nothing_is_written() {
    let folder = Scratch::default();
    for (name, rate, channels) in [
        ("a.wav", RATE, 4),
        ("slow.wav", 44_100.0, 4),
        ("pair.wav", RATE, 2),
        ("wide.wav", RATE, 25),
    ] {
        folder.wav(name, &noise(rate, channels, 100, 4));
    }
    for (options, complaint) in [
        ("a.wav slow.wav", "slow.wav has a sample rate of 44100 Hz"),
        ("a.wav pair.wav", "pair.wav has 2 channels"),
        ("a.wav wide.wav --out-format fuma", "wide.wav is of order 4"),
        ("a.wav a.wav a.wav --gain 1,2", "--gain has 2 values for 3 scenes"),
        ("a.wav --format plain", "takes B-format"),
    ] {
        let said = fail(&mut typed(&folder, &format!("mix {options} -o out.wav")), 1);
        assert!(said.contains(complaint), "{options}: {said}");
        assert!(!folder.path("out.wav").exists());
    }
}
