use periphon_dsp::{bands, level};

use super::*;
use crate::{Direction, sphere};

/// The response at an ear to a plane wave.
fn heard(filters: &Filters, direction: Direction, ear: Ear) -> Vec<f64> {
    let mut sum = vec![0.0; filters.matrix.frames()];
    let order = harmonics::order_of(filters.matrix.inputs() - 1);
    for (acn, gain) in harmonics::evaluate(direction, order).into_iter().enumerate() {
        let taps = filters.matrix.response(acn, ear as usize);
        sum.iter_mut().zip(taps).for_each(|(sum, tap)| *sum += gain * tap);
    }
    sum
}

#[test]
fn two_cardioids_come_out_as_they_are_at_the_stated_latency() {
    let directions = sphere::grid(900);
    let cardioid =
        |gain: f64| (0..300).map(move |n| if n == 200 { (0.6 + 0.4 * gain) as f32 } else { 0.0 });
    let samples = directions
        .iter()
        .flat_map(|each| cardioid(each.vector()[1]).chain(cardioid(-each.vector()[1])));
    let hrtf = HrirSet::new("", 48_000.0, 1.0, directions.clone(), samples.collect()).unwrap();
    for order in [1, 4, 7] {
        let filters = magnitude_least_squares(&hrtf, order, 48_000.0);
        for (ear, gain) in [(Ear::Left, 1.0), (Ear::Right, 0.2)] {
            let mut error = heard(&filters, Direction::LEFT, ear);
            error[filters.latency] -= gain;
            assert!(level::peak(&error) < 1e-4, "order {order}, {ear:?}");
        }
    }
}

#[test]
fn every_rate_has_the_same_frequency_response() {
    let bands = bands::third_octaves(100.0, 8000.0);
    let levels = |rate: f64| -> Vec<f64> {
        let filters = magnitude_least_squares(&HrirSet::kemar(), 2, rate);
        let response = heard(&filters, Direction::from_degrees(40.0, 10.0), Ear::Left);
        let energies = bands::band_energies(&response, rate, &bands);
        energies.iter().map(|energy| level::energy_to_db(energy * rate)).collect()
    };
    let native = levels(44_100.0);
    for rate in [22_050.0, 48_000.0, 192_000.0] {
        let errors: Vec<_> = levels(rate).iter().zip(&native).map(|(a, b)| a - b).collect();
        assert!(level::peak(&errors) < 0.2, "{rate} Hz: {errors:.2?}");
    }
}

#[test]
fn no_direction_is_louder_than_the_head_however_little_was_measured() {
    let kemar = HrirSet::kemar();
    let ring = (0..72).map(|step| Direction::from_degrees(5.0 * f64::from(step), 0.0)).collect();
    let dome = sphere::grid(400)[..200].to_vec();
    for directions in [ring, dome, sphere::grid(12), vec![Direction::FRONT]] {
        let responses: Vec<_> =
            directions.iter().flat_map(|&each| kemar.towards(each).into_channels()).collect();
        let loudest = responses.iter().map(|each| level::energy(each)).fold(0.0, f64::max);
        let samples = responses.concat().iter().map(|&sample| sample as f32).collect();
        let hrtf = HrirSet::new("", kemar.rate(), 1.4, directions, samples).unwrap();
        for order in [1, 7] {
            let filters = magnitude_least_squares(&hrtf, order, hrtf.rate());
            for direction in sphere::grid(60) {
                let excess = level::energy_to_db(
                    level::energy(&heard(&filters, direction, Ear::Left)) / loudest,
                );
                assert!(excess < 2.0, "{hrtf:?}, order {order}: {excess} dB");
            }
        }
    }
}
