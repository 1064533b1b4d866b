use fastrand::Rng;

use super::{samples, *};
use crate::speaker_layouts::{NAMES, named};

#[test]
fn the_built_in_layouts_are_sound_and_have_their_usual_outputs() {
    let layouts = NAMES.map(|name| named(&name.to_uppercase()).unwrap());
    assert!(layouts.iter().all(|layout| layout.check().is_ok()));
    assert_eq!(layouts.each_ref().map(SpeakerLayout::channels), [2, 4, 6, 8, 8, 6, 8, 12, 12, 13]);
    assert_eq!(layouts.each_ref().map(SpeakerLayout::dimensions), [2, 2, 2, 2, 3, 2, 2, 3, 3, 3]);
    assert_eq!((named("13"), named("nonagon")), (named("incidence-13"), None));
}

#[test]
fn a_measured_square_is_horizontal() {
    let square = samples::displaced(&named("quad").unwrap(), 6.0, &mut Rng::with_seed(1));
    assert_eq!(square.dimensions(), 2);
}

#[test]
fn each_fault_names_its_loudspeaker() {
    let fault = |spoil: fn(&mut Loudspeaker)| {
        let mut layout = named("5.1").unwrap();
        spoil(&mut layout.loudspeakers[4]);
        let error = layout.check().unwrap_err();
        assert_eq!(error.loudspeaker(), Some(4));
        error.to_string().strip_prefix("loudspeaker 5 (Rs) ").unwrap().to_owned()
    };
    let twin = fault(|each| each.direction = Direction::from_degrees(390.2, 0.2));
    assert!(twin.starts_with("is in the same direction as loudspeaker 1 (L);"));
    assert!(
        fault(|each| each.direction = Direction::from_degrees(0.0, f64::NAN))
            .contains("no direction")
    );
    assert!(fault(|each| each.channel = 1).contains("output 2 with loudspeaker 2 (R)"));
    assert!(fault(|each| each.channel = 3).contains("output 4 with the subwoofer"));
    assert!(fault(|each| each.channel = 64).contains("output 65"));
    assert!(fault(|each| each.gain = f64::INFINITY).contains("gain"));
    assert!(fault(|each| each.distance = f64::NAN).contains("distance"));
}

#[test]
fn a_layout_has_2_to_64_loudspeakers() {
    let is_sound =
        |count| samples::from_directions("", samples::circle(count, 0.0)).check().is_ok();
    assert_eq!([0, 1, 2, 64, 65].map(is_sound), [false, false, true, true, false]);
}

#[test]
fn a_layout_covers_what_lies_between_its_loudspeakers() {
    let covered = |name| named(name).unwrap().covered_directions();
    assert!(covered("stereo").iter().all(|each| each.angle_to(Direction::FRONT) < 30.0));
    assert!(covered("5.1").iter().any(|each| each.angle_to(Direction::FRONT) > 170.0));
    assert!(covered("7.1.4").iter().all(|each| each.elevation() >= 0.0));
    assert!(covered("cube").iter().any(|each| each.elevation() < -70.0));
    for layout in samples::assorted() {
        assert!((2..100).contains(&layout.covered_directions().len()), "{}", layout.name);
    }
}
