//! The Convolver with a scene at its input.

use periphon_dsp::{Signal, level};
use periphon_tests::{Scratch, assert_null, noise, null_db, resized};

use crate::{RATE, assert_plays, loaded};

#[test]
fn a_source_in_a_scene_gets_the_hall_turned_to_it_and_the_dry_scene_passes_whole() {
    let (scratch, click) = (Scratch::default(), Signal::mono(RATE, vec![1.0]));
    let options = "--room chamber --order 3";
    let play = |azimuth: f64, more: &str| {
        let scene = scratch.render("encode", &click, &format!("--azimuth {azimuth}"));
        scratch.render("convolve", &scene, &format!("{options} --scene {more}"))
    };
    let energy = |signal: &Signal| signal.iter().map(level::energy).sum::<f64>();
    for azimuth in [0.0, 75.0, -140.0] {
        let turned = scratch.render("convolve", &click, &format!("{options} --yaw {azimuth}"));
        let played = play(azimuth, "");
        let null = null_db(&resized(&played, 4000), &resized(&turned, 4000));
        let louder = level::energy_to_db(energy(&played) / energy(&turned));
        println!("{azimuth}: {null:.0} dB, {louder:+.2} dB");
        assert!(null < -40.0 && louder.abs() < 1.0);
    }

    let scene = noise(RATE, 16, 2000, 1);
    let dry = format!("{options} --scene --mix 0");
    assert_null(&scratch.render("convolve", &scene, &dry), &scene, "the dry scene");
    let binaural = scratch.render("convolve", &scene, &format!("{dry} --layout headphones"));
    assert_null(&binaural, &scratch.render("decode", &scene, ""), "the dry scene on headphones");
    let both = format!("{options} --scene --mix 60");
    let mut instance = loaded("Periphon Convolver", &scratch.preset("convolver", &both));
    assert_plays(&mut instance, &scene, &scratch.render("convolve", &scene, &both), "the plugin");
}
