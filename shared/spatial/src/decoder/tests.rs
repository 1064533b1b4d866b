use fastrand::Rng;

use super::*;
use crate::speaker_layout::samples;
use crate::speaker_layouts::{NAMES, named};
use crate::{Direction, Imaginary, SpeakerLayout, sphere};

fn regular_layouts() -> Vec<SpeakerLayout> {
    let built_in = ["quad", "hexagon", "octagon", "cube"].map(|name| named(name).unwrap());
    built_in.into_iter().chain([samples::dodecahedron()]).collect()
}

fn assert_near(found: &[f64], expected: &[f64], tolerance: f64) {
    let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance);
    assert!(near && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

/// The range of the energy over some sources, in dB.
fn spread(layout: &SpeakerLayout, matrix: &DecodingMatrix, sources: &[Direction]) -> f64 {
    let energies = || sources.iter().map(|&source| matrix.image(layout, source).energy);
    10.0 * (energies().fold(0.0, f64::max) / energies().fold(f64::MAX, f64::min)).log10()
}

#[test]
fn first_order_on_a_regular_layout_is_the_decoder_of_the_paper() {
    for layout in regular_layouts() {
        let (d, count) = (layout.dimensions() as f64, layout.loudspeakers.len() as f64);
        for gamma in [0.0, 0.4, 1.0, d.sqrt(), d, 6.0] {
            let matrix = Linear::gamma(&layout, 1).weighted(gamma);
            let g = (d / (count * (d + gamma * gamma))).sqrt();
            for source in layout.covered_directions() {
                let feeds: Vec<_> =
                    layout.directions().map(|u| g * (1.0 + gamma * u.dot(source))).collect();
                assert_near(&matrix.feeds(source), &feeds, 1e-9);
                let Image { energy, r_v, r_e, .. } = matrix.image(&layout, source);
                assert_near(
                    &[energy, r_v, r_e],
                    &[1.0, gamma / d, 2.0 * gamma / (d + gamma * gamma)],
                    1e-9,
                );
            }
        }
    }
}

#[test]
fn a_regular_layout_plays_the_highest_order_that_it_can_sample() {
    let orders: Vec<_> =
        regular_layouts().iter().map(|layout| Linear::gamma(layout, 7).order()).collect();
    assert_eq!(orders, [1, 2, 3, 1, 2]);
    assert_eq!(Linear::gamma(&named("octagon").unwrap(), 2).order(), 2);
}

#[test]
fn higher_orders_reach_the_vectors_of_daniel_2001() {
    let rings = (2..=7).map(|order| {
        let ring = samples::from_directions("ring", samples::circle(2 * order + 2, 0.0));
        let m = order as f64;
        (ring, 2.0 * m / (2.0 * m + 1.0), (std::f64::consts::PI / (2.0 * m + 2.0)).cos())
    });
    for (layout, in_phase, max_re) in
        rings.chain([(samples::dodecahedron(), 2.0 / 3.0, 0.6f64.sqrt())])
    {
        let (linear, d) = (Linear::gamma(&layout, 7), layout.dimensions() as f64);
        for source in layout.covered_directions() {
            let [soft, sharp, basic] =
                [1.0, d.sqrt(), d].map(|gamma| linear.weighted(gamma).image(&layout, source));
            assert_near(&[soft.r_e, sharp.r_e, basic.r_v], &[in_phase, max_re, 1.0], 1e-9);
            assert_near(&[soft.energy, sharp.energy, basic.energy], &[1.0; 3], 1e-9);
            assert!(linear.weighted(1.0).feeds(source).iter().all(|&feed| feed > -1e-9));
        }
    }
}

#[test]
fn the_weights_match_the_tables_of_daniel_2001() {
    assert_near(&weights::max_re(3, 3), &[1.0, 0.861, 0.612, 0.305], 1e-3);
    assert_near(&weights::max_re(3, 2), &[1.0, 0.924, 0.707, 0.383], 1e-3);
    assert_near(&weights::in_phase(3, 3), &[1.0, 0.6, 0.2, 0.029], 1e-3);
    assert_near(&weights::in_phase(3, 2), &[1.0, 0.75, 0.3, 0.05], 1e-3);
}

#[test]
fn every_order_gains_on_w_steadily_as_gamma_rises() {
    for (order, dimensions) in (1..=7).flat_map(|order| [(order, 2), (order, 3)]) {
        let taper = weights::Taper::new(order, dimensions);
        assert!(taper.at(0.0)[1..].iter().all(|&weight| weight == 0.0));
        for gamma in (100..6000).map(|step| f64::from(step) / 1000.0) {
            let steps = taper.at(gamma).into_iter().zip(taper.at(gamma + 0.001)).skip(1);
            assert!(
                steps.map(|(a, b)| b - a).all(|rise| rise > 0.0 && rise < 0.003),
                "{order} at {gamma}"
            );
        }
    }
}

#[test]
fn a_regular_layout_that_is_slightly_out_of_place_keeps_its_decoder() {
    let mut random = Rng::with_seed(4);
    for layout in regular_layouts() {
        let exact = Linear::gamma(&layout, 7).weighted(1.5);
        for _ in 0..20 {
            assert!(is_regular(&samples::displaced(&layout, 3.0, &mut random)), "{}", layout.name);
            let near =
                Linear::gamma(&samples::displaced(&layout, 1.0, &mut random), 7).weighted(1.5);
            assert_near(&near.feeds(Direction::LEFT), &exact.feeds(Direction::LEFT), 0.03);
        }
    }
    let regular: Vec<_> =
        NAMES.into_iter().filter(|name| is_regular(&named(name).unwrap())).collect();
    assert_eq!(regular, ["quad", "hexagon", "octagon", "cube"]);
}

#[test]
fn gamma_loses_no_direction_on_an_uneven_layout() {
    for name in ["5.1", "7.1", "7.1.4", "incidence-13"] {
        let layout = named(name).unwrap();
        let matrix = Linear::gamma(&layout, 7).weighted(1.5);
        assert!(spread(&layout, &matrix, &layout.covered_directions()) < 1e-9, "{name}");
    }
    let stereo = named("stereo").unwrap();
    assert!(spread(&stereo, &Linear::gamma(&stereo, 3).weighted(1.5), &sphere::grid(200)) < 3.0);
}

#[test]
fn allrad_aims_as_gamma_does_on_a_regular_layout() {
    for layout in regular_layouts() {
        let matrix = Linear::allrad(&layout, 1).weighted(1.5);
        for source in layout.covered_directions() {
            let image = matrix.image(&layout, source);
            assert!(image.energy_direction.unwrap().angle_to(source) < 0.5, "{}", layout.name);
            assert!((image.energy - 1.0).abs() < 0.01, "{}", layout.name);
        }
    }
}

#[test]
fn allrad_keeps_the_level_of_a_source_that_rises_above_a_ring() {
    let rising: Vec<_> = (0..=90).map(|up| Direction::from_degrees(10.0, f64::from(up))).collect();
    for layout in ["stereo", "quad", "octagon", "5.1"].map(|name| named(name).unwrap()) {
        for order in [1, 3, 7] {
            let spread =
                spread(&layout, &Linear::allrad(&layout, order).weighted(2f64.sqrt()), &rising);
            assert!(spread < 3.0, "{} at order {order}: {spread} dB", layout.name);
        }
    }
}

#[test]
fn third_order_allrad_is_level_within_1_db_on_the_built_in_layouts() {
    for layout in NAMES.map(|name| named(name).unwrap()) {
        let matrix = Linear::allrad(&layout, 3).weighted((layout.dimensions() as f64).sqrt());
        assert!(spread(&layout, &matrix, &sphere::grid(300)) < 1.0, "{}", layout.name);
    }
}

#[test]
fn allrad_drops_what_a_silent_imaginary_loudspeaker_is_given() {
    let (mut layout, below) = (named("7.1.4").unwrap(), Direction::from_degrees(0.0, -90.0));
    let energy = |layout: &SpeakerLayout| {
        Linear::allrad(layout, 5).weighted(3f64.sqrt()).image(layout, below).energy
    };
    assert!(energy(&layout) > 0.7);
    layout.imaginary.push(Imaginary { direction: below, gain: 0.0 });
    assert!(energy(&layout) < 0.1);
}

#[test]
fn any_layout_has_unit_mean_energy_and_no_direction_much_louder() {
    for (index, layout) in samples::assorted().into_iter().enumerate() {
        let (order, covered) = (index % 8, layout.covered_grid(150));
        for linear in [Linear::gamma(&layout, order), Linear::allrad(&layout, order)] {
            for gamma in [0.0, 1.0, 1.6, 3.0, 6.0] {
                let matrix = linear.weighted(gamma);
                let energy = |&source: &Direction| matrix.image(&layout, source).energy;
                let mean = covered.iter().map(energy).sum::<f64>() / covered.len() as f64;
                let most = sphere::grid(100).iter().map(energy).fold(0.0, f64::max);
                let case = format!("{} at {order}, {gamma}: {mean}, {most}", layout.name);
                assert!(mean < 1.05 && most < 4.0, "{case}");
                // A frontal layout is held back only to keep the sphere's mean down to 1.5.
                let overall = sphere::grid(150).iter().map(energy).sum::<f64>() / 150.0;
                let is_held = index >= NAMES.len() && (overall - 1.5).abs() < 0.05;
                assert!(mean > if is_held { 0.25 } else { 0.95 }, "{case}");
            }
        }
    }
}
