use periphon_dsp::level;
use periphon_spatial::decoder::Image;
use periphon_spatial::{Direction, speaker_layouts};

use super::*;
use crate::random::Random;
use crate::reflections::{Options, find, tests::shoebox};

fn hall(order: usize) -> (Signal, Reflectogram) {
    let response = shoebox(48_000.0, order, 16e3, -50.0);
    let found = find(&response, &Options::default()).unwrap();
    (response, found)
}

fn layout(name: &str) -> SpeakerLayout {
    speaker_layouts::named(name).unwrap()
}

/// The built-in layouts, awkward ones, and some at random.
fn every_layout() -> Vec<SpeakerLayout> {
    let mut all = speaker_layouts::NAMES.map(layout).to_vec();
    all.push(SpeakerLayout::new("one", &[("", 20.0, 0.0)]));
    all.push(SpeakerLayout::new("dipole", &[("", 5.0, 0.0), ("", -5.0, 0.0)]));
    all.push(SpeakerLayout::new("front", &[("", 30.0, 0.0), ("", 0.0, 2.0), ("", -30.0, 0.0)]));
    let mut random = Random::new(5);
    for count in [3, 5, 9, 14, 24] {
        let place = |_| ("", 360.0 * random.share(), 90.0 * random.share() - 20.0);
        all.push(SpeakerLayout::new("random", &(0..count).map(place).collect::<Vec<_>>()));
    }
    all
}

fn plane_wave(direction: Direction, order: usize) -> Signal {
    Signal::new(48e3, harmonics::evaluate(direction, order).into_iter().map(|g| vec![g]).collect())
}

fn first_frame(signal: &Signal) -> Vec<f64> {
    signal.iter().map(|channel| channel[0]).collect()
}

fn agree(a: &Signal, b: &Signal, channel: usize) -> bool {
    let mut pairs = a.channel(channel).iter().zip(b.channel(channel));
    a.frames() == b.frames() && pairs.all(|(a, b)| (a - b).abs() < 1e-9)
}

#[test]
fn the_centre_has_the_original_pressure_on_every_layout_without_large_gains() {
    for (response, found) in [hall(1), hall(3)] {
        for layout in every_layout() {
            let feeds = reflections(&response, &found, &layout, Diffuse::FieldPreserving);
            assert!(agree(&at_centre(&feeds, &layout, 0), &response, 0), "{}", layout.name);
            let energy = feeds.iter().map(level::energy).sum::<f64>();
            let cost = energy / level::energy(response.channel(0));
            assert!(cost < 4.0, "{} spends {cost}", layout.name);
        }
    }
}

#[test]
fn the_centre_has_the_original_velocity_along_the_axes_that_a_layout_spans() {
    let (y, z, x) = (1, 2, 3);
    let spanned: [(&str, &[usize]); 6] = [
        ("stereo", &[y]),
        ("quad", &[x, y]),
        ("5.1", &[x, y]),
        ("7.1.4", &[x, y, z]),
        ("cube", &[x, y, z]),
        ("incidence-13", &[x, y, z]),
    ];
    for (response, found) in [hall(1), hall(3)] {
        for (name, axes) in spanned {
            let feeds = reflections(&response, &found, &layout(name), Diffuse::FieldPreserving);
            let centre = at_centre(&feeds, &layout(name), 1);
            assert!(axes.iter().all(|&acn| agree(&centre, &response, acn)), "{name}");
        }
    }
}

#[test]
fn a_wave_from_a_loudspeaker_plays_from_it_alone() {
    let layout = layout("incidence-13");
    for (index, direction) in layout.directions().enumerate() {
        for (order, diffuse) in
            [(1, Diffuse::Paper), (1, Diffuse::default()), (3, Diffuse::default())]
        {
            let wave = plane_wave(direction, order);
            let found = find(&wave, &Options::default()).unwrap();
            let feeds = first_frame(&reflections(&wave, &found, &layout, diffuse));
            assert!((feeds[index] - 1.0).abs() < 1e-6 && level::energy(&feeds) < 1.0 + 1e-6);
        }
    }
}

#[test]
fn basic_decoding_on_an_octagon_has_an_energy_vector_of_2n_over_2n_plus_1() {
    for order in 1..=3 {
        let feeds =
            basic(&plane_wave(Direction::from_degrees(10.0, 0.0), order), &layout("octagon"));
        let r_e = Image::of_feeds(&layout("octagon"), &first_frame(&feeds)).r_e;
        assert!((r_e - (2 * order) as f64 / (2 * order + 1) as f64).abs() < 0.01, "{order}: {r_e}");
    }
}

#[test]
fn the_waves_and_the_remainder_add_up_to_the_response() {
    let (response, found) = hall(1);
    let Split { waves, remainder: mut sum } = split(&response, &found);
    assert!(level::peak(&sum.channel(0)[found.arrivals[0].span.clone()]) < 0.01 * response.peak());
    for wave in waves {
        for (channel, gain) in sum.iter_mut().zip(harmonics::evaluate(wave.direction, 1)) {
            add(&mut channel[wave.start..], gain, &wave.taps);
        }
    }
    assert!((0..4).all(|acn| agree(&sum, &response, acn)));
}

#[test]
fn the_papers_noise_is_repeatable_and_carries_the_diffuse_share_of_the_energy() {
    let mut wave = plane_wave(Direction::FRONT, 1);
    wave.resize(1000);
    let mut found = find(&wave, &Options::default()).unwrap();
    found.arrivals[0].diffuseness = 0.25;
    let [feeds, again] =
        [(); 2].map(|()| reflections(&wave, &found, &layout("13"), Diffuse::Paper));
    assert!((0..13).all(|feed| agree(&feeds, &again, feed)));
    assert!(feeds.iter().take(12).all(|feed| (level::energy(feed) - 0.25 / 13.0).abs() < 1e-9));
    assert!((feeds.channel(12)[0] - 0.75f64.sqrt()).abs() < 0.01);
}

#[test]
fn a_microphone_has_the_pattern_of_farinas_equation_8_at_any_order_of_response() {
    let (source, layout) = (Direction::from_degrees(70.0, 20.0), layout("cube"));
    let feeds = first_frame(&microphones(&plane_wave(source, 3), &layout, 1.4));
    for (feed, axis) in feeds.into_iter().zip(layout.directions()) {
        assert!((feed - (0.6 + 1.4 * axis.dot(source)) / 2.0).abs() < 1e-12);
    }
}

#[test]
fn turning_brings_the_direct_sound_to_the_front_and_keeps_the_hall_upright() {
    let wave = plane_wave(Direction::from_degrees(140.0, 25.0), 3);
    let found = find(&wave, &Options::default()).unwrap();
    let turn = found.turn_to_front();
    let (turned, ahead) = (rotate(&wave, turn), plane_wave(Direction::FRONT, 3));
    assert!((0..16).all(|acn| agree(&turned, &ahead, acn)));
    assert!(found.rotated(turn).arrivals[0].direction.angle_to(Direction::FRONT) < 1e-6);
    assert!(turn.apply(Direction::UP).dot(Direction::LEFT).abs() < 1e-12);
}
