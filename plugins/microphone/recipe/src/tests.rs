use periphon_dsp::Signal;
use periphon_recipe::render;
use periphon_spatial::{harmonics, speaker_layouts, sphere};

use super::*;

const FIRST: Capsule = Capsule::numbered(0);

/// Each output, for a plane wave from each direction in turn.
fn pick_up(settings: &Microphone, controls: &Controls, directions: &[Direction]) -> Signal {
    let components = settings.input.channels(harmonics::channels(settings.order)).unwrap();
    let channels = components.iter().map(|component| {
        let sample = |&from| harmonics::evaluate(from, 7)[component.acn] / component.to_sn3d;
        directions.iter().map(sample).collect()
    });
    render::signal(settings, controls, &Signal::new(48_000.0, channels.collect())).unwrap()
}

fn arranged(array: &Array) -> (Microphone, Controls) {
    let (mut settings, mut controls) = (Microphone::default(), Controls::of::<Microphone>());
    array.apply(&mut settings, &mut controls);
    (settings, controls)
}

#[test]
fn each_parameter_is_listed_at_its_slot() {
    assert!(Microphone::all_parameters().iter().enumerate().all(|(at, each)| each.slot() == at));
}

#[test]
fn a_microphone_follows_equation_8_in_every_convention_and_order() {
    let (axis, directions) = (Direction::from_degrees(-70.0, 25.0), sphere::grid(100));
    let aimed = Controls::of::<Microphone>().with(FIRST.azimuth, -70.0).with(FIRST.elevation, 25.0);
    for (input, order) in [(Convention::AMBIX, 1), (Convention::FUMA, 3), (Convention::N3D, 7)] {
        let settings = Microphone { input, order, ..Microphone::default() };
        for d in (0..=20).map(|tenths| f64::from(tenths) / 10.0) {
            let heard = pick_up(&settings, &aimed.clone().with(FIRST.directivity, d), &directions);
            for (sample, from) in heard.channel(0).iter().zip(&directions) {
                assert!((sample - (2.0 - d + d * axis.dot(*from)) / 2.0).abs() < 1e-6, "D = {d}");
            }
        }
    }
}

#[test]
fn a_cardioid_is_raised_to_the_beam_order_as_far_as_the_input_reaches() {
    let controls = Controls::of::<Microphone>().with(FIRST.beam_order, 5.0);
    let directions = [45.0, 135.0].map(|azimuth| Direction::from_degrees(azimuth, 0.0));
    for (order, power) in [(1, 1), (3, 3), (7, 5)] {
        let heard = pick_up(&Microphone { order, ..Microphone::default() }, &controls, &directions);
        assert!((heard.channel(0)[0] - 1.0).abs() < 1e-6);
        assert!((heard.channel(0)[1] - 0.5f64.powi(power)).abs() < 1e-6, "order {order}");
    }
}

#[test]
fn a_scene_turned_to_the_left_brings_its_front_to_the_left_of_a_blumlein_pair() {
    let (settings, controls) = arranged(&Array::blumlein());
    let heard = pick_up(&settings, &controls.with(ROTATION.yaw, 45.0), &[Direction::FRONT]);
    assert!((heard.channel(0)[0] - 1.0).abs() < 1e-6 && heard.channel(1)[0].abs() < 1e-6);
}

#[test]
fn each_loudspeaker_of_a_layout_has_a_microphone_on_its_channel_and_the_subwoofer_none() {
    for layout in Array::built_in_layouts() {
        let (settings, controls) = arranged(&Array::of_layout(&layout).unwrap());
        for loudspeaker in &layout.loudspeakers {
            let heard = pick_up(&settings, &controls, &[loudspeaker.direction]);
            assert!((heard.channel(loudspeaker.channel)[0] - 1.0).abs() < 1e-6, "{}", layout.name);
            assert!(layout.subwoofer.is_none_or(|channel| heard.channel(channel)[0] == 0.0));
        }
    }
}

#[test]
fn a_layout_of_more_than_eight_is_sent_to_the_decoder() {
    let error =
        Array::of_layout(&speaker_layouts::named("7.1.4").unwrap()).unwrap_err().to_string();
    assert!(error.contains("11 loudspeakers") && error.contains("Decoder"), "{error}");
}

#[test]
fn the_presets_have_the_microphones_that_their_names_call_for() {
    let counts = Microphone::presets().into_iter().map(|preset| {
        let mut settings = Microphone::default();
        (preset.apply)(&mut settings, &mut Controls::of::<Microphone>());
        settings.outputs.len()
    });
    assert_eq!(counts.collect::<Vec<_>>(), [2, 2, 2, 5, 4, 8, 1]);
}

#[test]
fn removing_a_microphone_leaves_the_others_as_they_sounded() {
    let (mut settings, mut controls) = arranged(&Array::surround());
    let before = pick_up(&settings, &controls, &sphere::grid(5));
    settings.remove(2, &mut controls);
    let after = pick_up(&settings, &controls, &sphere::grid(5));
    assert_eq!(after.channel(2), [0.0; 5]);
    assert!([0, 1, 3, 4].iter().all(|&channel| after.channel(channel) == before.channel(channel)));
}
