//! Headphone decoding, against the responses of measured heads.

use std::f64::consts::TAU;

use periphon_dsp::{bands, fft, level};
use periphon_formats::sofa;
use periphon_spatial::hrtf::{Ear, HrirSet, kemar};
use periphon_spatial::{Direction, binaural, harmonics};
use periphon_tests::data_dir;

const RATE: f64 = 48_000.0;

fn published(name: &str) -> HrirSet {
    sofa::read(&data_dir().join("sofa").join(name)).unwrap_or_else(|error| panic!("{error}"))
}

/// Each head to decode with, and the published one that it must match.
fn heads() -> [[HrirSet; 2]; 3] {
    let mit = published("MIT_KEMAR_normal_pinna.sofa");
    let sonicom = published("SONICOM_KEMAR_SmallEars_48k.sofa");
    [[HrirSet::kemar(), mit.clone()], [mit.clone(), mit], [sonicom.clone(), sonicom]]
}

/// The response at an ear to a plane wave.
fn heard(filters: &binaural::Filters, direction: Direction, ear: Ear) -> Vec<f64> {
    let mut sum = vec![0.0; filters.matrix.frames()];
    let gains = harmonics::evaluate(direction, harmonics::MAX_ORDER);
    for (acn, _, filter) in filters.matrix.iter().filter(|cell| cell.1 == ear as usize) {
        let taps = sum[filter.delay..].iter_mut().zip(&filter.taps);
        taps.for_each(|(sum, &tap)| *sum += gains[acn] * f64::from(tap));
    }
    sum
}

#[test]
#[ignore = "conformance"]
fn the_built_in_head_is_what_its_task_makes_of_the_published_one() {
    let stored = std::fs::read(xtask::root().join("shared/spatial/src/hrtf/kemar.bin")).unwrap();
    assert!(kemar::pack(&published("MIT_KEMAR_normal_pinna.sofa")) == stored);
}

#[test]
#[ignore = "conformance"]
fn third_order_is_within_2_5_db_of_the_head_and_within_1_db_in_a_diffuse_field() {
    let bands = bands::third_octaves(200.0, 12_500.0);
    // The same filter has more energy at a lower rate.
    let powers = |response: Vec<f64>, rate: f64| -> Vec<f64> {
        bands::band_energies(&response, rate, &bands).iter().map(|energy| energy * rate).collect()
    };
    for [hrtf, reference] in heads() {
        let filters = binaural::magnitude_least_squares(&hrtf, 3, RATE);
        let mut pairs = Vec::new();
        for (index, &direction) in reference.directions().iter().enumerate() {
            pairs.extend(Ear::BOTH.map(|ear| {
                let measured = powers(reference.response(index, ear), reference.rate());
                (powers(heard(&filters, direction, ear), RATE), measured)
            }));
        }
        let (mut worst_error, mut worst_level) = (0.0, 0.0);
        for (index, band) in bands.iter().enumerate() {
            let pairs = pairs.iter().map(|(decoded, measured)| (decoded[index], measured[index]));
            let errors = pairs
                .clone()
                .map(|(decoded, measured)| level::energy_to_db(decoded / measured).abs());
            let error = errors.sum::<f64>() / pairs.len() as f64;
            let (decoded, measured) =
                pairs.fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0, sum.1 + pair.1));
            let diffuse = level::energy_to_db(decoded / measured).abs();
            assert!(
                error <= 2.5 && diffuse <= 1.0,
                "{hrtf:?}, {} Hz: {error} and {diffuse} dB",
                band.nominal()
            );
            (worst_error, worst_level) = (error.max(worst_error), diffuse.max(worst_level));
        }
        println!(
            "{hrtf:?}: {worst_error:.2} dB in the worst band, diffuse within {worst_level:.2} dB"
        );
    }
}

#[test]
#[ignore = "conformance"]
fn time_differences_in_the_bass_are_those_of_the_head() {
    /// By how much the right ear lags at 400 Hz, in seconds.
    fn lag(response: impl Fn(Ear) -> Vec<f64>, rate: f64) -> f64 {
        let [left, right] =
            Ear::BOTH.map(|ear| fft::spectrum(&response(ear), rate as usize / 50)[8]);
        (left * right.conj()).arg() / (TAU * 400.0)
    }
    for [hrtf, reference] in heads() {
        for (order, limit) in [(1, 60e-6), (3, 20e-6), (7, 20e-6)] {
            let filters = binaural::magnitude_least_squares(&hrtf, order, RATE);
            let errors = reference.directions().iter().enumerate().map(|(index, &direction)| {
                let measured = lag(|ear| reference.response(index, ear), reference.rate());
                (lag(|ear| heard(&filters, direction, ear), RATE) - measured).abs()
            });
            let error = errors.sum::<f64>() / reference.directions().len() as f64;
            println!("{hrtf:?}, order {order}: mean error {:.0} µs", error * 1e6);
            assert!(error < limit, "{hrtf:?}, order {order}: {error} s");
        }
    }
}
