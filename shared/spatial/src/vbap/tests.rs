use super::*;
use crate::decoder::Image;
use crate::speaker_layout::samples;
use crate::{Rotation, speaker_layouts::named, sphere};

type Law = fn(&Panner, Direction, &mut [f64]);

fn pan(layout: &SpeakerLayout, panner: &Panner, law: Law, direction: Direction) -> Vec<f64> {
    let mut gains = vec![f64::NAN; layout.loudspeakers.len()];
    law(panner, direction, &mut gains);
    gains
}

fn amplitudes(layout: &SpeakerLayout, azimuth: f64, elevation: f64) -> Vec<f64> {
    pan(
        layout,
        &Panner::new(layout),
        Panner::amplitude_gains,
        Direction::from_degrees(azimuth, elevation),
    )
}

#[test]
fn stereo_follows_the_tangent_law() {
    let gains = amplitudes(&named("stereo").unwrap(), 12.0, 0.0);
    let expected = 12f64.to_radians().tan() / 30f64.to_radians().tan();
    assert!(((gains[0] - gains[1]) / (gains[0] + gains[1]) - expected).abs() < 1e-12);
}

#[test]
fn the_middle_of_a_cubes_face_feeds_its_four_corners_alike() {
    let cube = named("cube").unwrap();
    let measured = samples::displaced(&cube, 1.5, &mut fastrand::Rng::with_seed(2));
    for (layout, tolerance) in [(cube, 1e-9), (measured, 0.06)] {
        let gains = amplitudes(&layout, 0.0, 0.0);
        let expected = [0.5, 0.0, 0.0, 0.5, 0.5, 0.0, 0.0, 0.5];
        assert!(gains.iter().zip(expected).all(|(a, b)| (a - b).abs() < tolerance), "{gains:?}");
    }
}

#[test]
fn every_direction_has_unit_energy_and_a_covered_one_is_aimed_exactly() {
    for layout in samples::assorted() {
        let panner = Panner::new(&layout);
        for source in sphere::grid(300).into_iter().chain(layout.directions()) {
            let [velocity, energy] = [Panner::amplitude_gains, Panner::energy_gains]
                .map(|law| Image::of_feeds(&layout, &pan(&layout, &panner, law, source)));
            assert!(
                (velocity.energy - 1.0).abs() + (energy.energy - 1.0).abs() < 1e-9,
                "{}",
                layout.name
            );
            if panner.covers(source) {
                for aim in [velocity.velocity_direction, energy.energy_direction] {
                    assert!(aim.unwrap().angle_to(source) < 1e-4, "{}", layout.name);
                }
            }
        }
    }
}

#[test]
fn no_two_triangles_overlap_so_the_gains_are_continuous() {
    for layout in samples::assorted() {
        let panner = Panner::new(&layout);
        // The solid angles of Van Oosterom and Strackee 1983 must sum to the sphere's.
        let area = |triangle: &Triangle| {
            let base = triangle.inverse.try_inverse().unwrap();
            let [a, b, c] = [0, 1, 2].map(|column| base.column(column).normalize());
            2.0 * a.cross(&b).dot(&c).abs().atan2(1.0 + a.dot(&b) + b.dot(&c) + c.dot(&a))
        };
        let sum: f64 = panner.triangles.iter().map(area).sum();
        assert!((sum - 4.0 * std::f64::consts::PI).abs() < 1e-6, "{}: {sum}", layout.name);
    }
}

#[test]
fn a_symmetric_layout_pans_left_and_right_alike() {
    let mirror = |each: Direction| Direction::from_degrees(-each.azimuth(), each.elevation());
    for layout in crate::speaker_layouts::NAMES.map(|name| named(name).unwrap()) {
        let panner = Panner::new(&layout);
        for source in sphere::grid(200) {
            let [left, right] = [source, mirror(source)]
                .map(|each| pan(&layout, &panner, Panner::amplitude_gains, each));
            for (place, gain) in layout.directions().zip(left) {
                let twin = layout.directions().position(|each| each.angle_to(mirror(place)) < 0.1);
                assert!((gain - right[twin.unwrap()]).abs() < 1e-9, "{}", layout.name);
            }
        }
    }
}

#[test]
fn a_sloping_ring_pans_between_neighbours() {
    let slope = Rotation::from_degrees(0.0, 25.0, 10.0);
    let layout =
        samples::from_directions("", samples::circle(8, 0.0).map(|each| slope.apply(each)));
    let source = slope.apply(Direction::from_degrees(22.5, 0.0));
    let gains = amplitudes(&layout, source.azimuth(), source.elevation());
    assert!(gains[..2].iter().all(|gain| (gain - 0.5f64.sqrt()).abs() < 1e-9), "{gains:?}");
}

#[test]
fn an_imaginary_loudspeaker_is_played_by_its_neighbours() {
    let mut layout = named("5.1").unwrap();
    layout.imaginary.push(Imaginary { direction: Direction::from_degrees(160.0, 0.0), gain: 1.0 });
    let gains = amplitudes(&layout, 160.0, 0.0);
    assert!(gains[3..].iter().all(|gain| (gain - 0.5f64.sqrt()).abs() < 1e-9), "{gains:?}");
}

#[test]
fn the_energy_vector_on_the_13_loudspeaker_layout_is_at_least_0_70() {
    let layout = named("13").unwrap();
    let panner = Panner::new(&layout);
    let r_e =
        |source| Image::of_feeds(&layout, &pan(&layout, &panner, Panner::energy_gains, source)).r_e;
    let least = sphere::grid(5000).into_iter().map(r_e).fold(1.0, f64::min);
    assert!(least >= 0.70, "{least}");
}
