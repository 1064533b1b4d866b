//! Raising the order of a hall, and of a scene as it plays.

use periphon_dsp::{Signal, level};
use periphon_spatial::{Direction, harmonics};
use periphon_tests::host::State;
use periphon_tests::{Scratch, assert_null, convolve, noise, read};

use crate::{RATE, assert_plays, loaded};

#[test]
fn an_upmixed_hall_keeps_its_w_is_stored_as_it_came_and_plays_as_its_export() {
    let (scratch, input) = (Scratch::default(), noise(RATE, 1, 2000, 1));
    let hall =
        scratch.render("convolve", &Signal::mono(RATE, vec![1.0]), "--room studio --order 1");
    scratch.wav("hall.wav", &hall);
    let options = "--ir hall.wav --ir-format ambix";
    scratch.render("convolve", &input, &format!("{options} --upmix 3 --export raised.wav"));
    let raised = read(&scratch.path("raised.wav"));
    assert_eq!((raised.channels(), raised.channel(0)), (16, hall.channel(0)));
    assert!(raised.iter().all(|channel| level::peak(channel) > 0.0));

    let states =
        [" --upmix 3", ""].map(|more| scratch.preset("convolver", &format!("{options}{more}")));
    let [with, without] =
        states.each_ref().map(|it| State::parse(it).stored()["settings"]["source"].clone());
    assert_eq!(with, without);
    assert_plays(
        &mut loaded("Periphon Convolver", &states[0]),
        &input,
        &convolve(&input, &[raised]),
        "upmixed",
    );
}

#[test]
fn the_encoder_raises_a_fuma_scene_to_the_harmonics_of_its_source() {
    let (scratch, sound) = (Scratch::default(), noise(RATE, 1, 9000, 1));
    let wave = |gains: Vec<f64>| {
        convolve(&sound, &[Signal::new(RATE, gains.into_iter().map(|it| vec![it]).collect())])
    };
    let from = Direction::from_degrees(50.0, 10.0);
    let fuma = wave([&[0.5_f64.sqrt()][..], &from.vector()].concat());
    let options = "--format fuma --upmix 3 --yaw 20";
    let raised = scratch.render("encode", &fuma, &format!("{options} --out-format ambix"));
    let truth = wave(harmonics::evaluate(Direction::from_degrees(70.0, 10.0), 3));
    assert!(periphon_tests::null_db(&raised.clone().skip(1024), &truth) < -18.0);

    let mut instance = loaded(
        "Periphon Encoder",
        &scratch.preset("encoder", &format!("{options} --out-format ambix")),
    );
    let played = instance.process(
        &periphon_tests::resized(&fuma, raised.frames()),
        periphon_tests::host::Blocks::Random(2),
    );
    assert_null(&played, &raised, "the plugin");
}
