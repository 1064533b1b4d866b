//! First-order halls, upmixed and heard on headphones. These print the figures of docs/methods/upmix.md.

use periphon_auralizer_recipe::{Auralizer, Hall, Method, Track};
use periphon_dsp::{Signal, bands, decay, level, resample, statistics::mean};
use periphon_formats::embedded::EmbeddedHrirSet;
use periphon_responses::ImpulseResponse;
use periphon_rooms::shoebox::Room;
use periphon_spatial::Convention;
use periphon_tests::listener::{Listener, PlaneWaves, band_levels_db, iacc, kurtosis};
use periphon_tests::{excerpt, resized};

use super::{RATE, play};
use crate::rooms::ROOMS;

/// The order and the method. The first is what the others are measured against.
const WAYS: [(usize, Method); 6] = [
    (1, Method::Ambisonic),
    (1, Method::Reflections),
    (3, Method::Ambisonic),
    (5, Method::Ambisonic),
    (3, Method::Reflections),
    (5, Method::Reflections),
];
const EARLY: usize = 3840;

/// Through the listener's own HRTF, from the direct sound on.
fn heard(scene: &Signal, (upmix, method): (usize, Method), listener: &Listener) -> Signal {
    let hall = Hall::Measured(vec![ImpulseResponse::new("", scene, Some(Convention::AMBIX))]);
    let mut settings =
        Auralizer { hall, track: Track::Mono, upmix, method, ..Auralizer::as_measured() };
    (settings.playback.hrtf, settings.playback.diffuse_field_eq) =
        (Some(EmbeddedHrirSet::new(&listener.hrtf)), false);
    from_onset(play(&settings, &Signal::mono(RATE, vec![listener.gain])))
}

fn from_onset(ears: Signal) -> Signal {
    let onset = ears.iter().filter_map(decay::onset).min().unwrap();
    ears.skip(onset.saturating_sub(24))
}

/// The errors of the direct sound's spectrum in dB, and of the early and the late IACC, from 1 to 8 kHz.
fn errors(truth: &Signal, heard: &Signal) -> [f64; 3] {
    let direct = |ears: &Signal| {
        let levels = |ear: &[f64]| {
            band_levels_db(
                &Signal::mono(RATE, ear[..128].to_vec()),
                &bands::third_octaves(1000.0, 8000.0),
            )
        };
        Vec::from_iter(ears.iter().flat_map(levels))
    };
    let apart =
        |a: &[f64], b: &[f64]| mean(&Vec::from_iter(a.iter().zip(b).map(|(a, b)| (a - b).abs())));
    let [early, late] = [0..EARLY, EARLY..24_000].map(|part| {
        let [truth, heard] = [truth, heard]
            .map(|ears| [1000.0, 2000.0, 4000.0, 8000.0].map(|hz| iacc(ears, hz, part.clone())));
        apart(&truth, &heard)
    });
    [apart(&direct(truth), &direct(heard)), early, late]
}

/// The share of first order's errors that each of the other [`WAYS`] removes, in per cent.
fn closed(name: &str, cases: &[(Signal, Signal, &Listener)]) -> [f64; 6] {
    let found = WAYS.map(|way| {
        let all = Vec::from_iter(
            cases.iter().map(|(scene, truth, by)| errors(truth, &heard(scene, way, by))),
        );
        [0, 1, 2].map(|at| mean(&Vec::from_iter(all.iter().map(|it| it[at]))))
    });
    let shares =
        found.map(|errors| 100.0 * (1.0 - mean(&[0, 1, 2].map(|at| errors[at] / found[0][at]))));
    println!("| {name} | {shares:.0?} | {found:.2?} |");
    shares
}

#[test]
#[ignore = "conformance"]
fn it_closes_60_percent_of_the_gap_to_exact_fields() {
    let listeners = Listener::all();
    let cases = |rooms: &[(&str, f64)]| {
        let mut cases = Vec::new();
        for &(name, azimuth) in rooms {
            let mut room = Room::named(name).unwrap().shoebox;
            room.heading = 25.0 - azimuth;
            let hall = PlaneWaves::new(&room.energy_response(0).unwrap(), 0.005, RATE);
            let scene = resized(&hall.b_format(1), 28_000);
            cases.extend(
                listeners.iter().map(|by| (scene.clone(), from_onset(hall.heard_by(by)), by)),
            );
        }
        cases
    };
    closed("Chamber and concert hall", &cases(&[("Chamber", 25.0), ("Concert hall", -10.0)]));
    let shares = closed(
        "Four other rooms",
        &cases(&[("Studio", -40.0), ("Recital hall", 0.0), ("Church", 70.0), ("Cathedral", 15.0)]),
    );
    assert!(shares[5] >= 60.0);
}

#[test]
#[ignore = "conformance"]
fn it_closes_the_gap_to_rooms_that_were_measured_at_a_higher_order() {
    let (listeners, mut cases) = (Listener::all(), Vec::new());
    for whole in ROOMS.iter().map(|room| room.ambix()).filter(|it| it.channels() > 4) {
        let whole = resized(&resample::responses(&whole, RATE), 36_000);
        let truth = |by| heard(&whole, WAYS[0], by);
        cases.extend(listeners.iter().map(|by| (whole.clone().with_channels(4), truth(by), by)));
    }
    let shares = closed("Measured", &cases);
    assert!(shares[2] > shares[1]);
}

#[test]
#[ignore = "conformance"]
fn real_halls_become_wide_and_no_grainier() {
    let (listener, mut all) = (Listener::ku100(), Vec::new());
    for room in &ROOMS {
        let scene = resized(&resample::responses(&room.ambix().with_channels(4), RATE), 36_000);
        let figures = [WAYS[0], WAYS[2], WAYS[5]].map(|way| {
            let ears = heard(&scene, way, &listener);
            let grain = mean(&Vec::from_iter(
                excerpt(&ears, EARLY..16_800).iter().map(|ear| kurtosis(ear, RATE)),
            ));
            [iacc(&ears, 4000.0, EARLY..24_000), grain]
        });
        println!("| {} | {figures:.2?} |", room.name);
        all.push(figures);
    }
    for way in [1, 2] {
        let rises = Vec::from_iter(all.iter().map(|it| (it[way][1] / it[0][1] - 1.0).max(0.0)));
        let [before, after] =
            [0, way].map(|way| mean(&Vec::from_iter(all.iter().map(|it| it[way][0]))));
        println!(
            "IACC {before:.2} to {after:.2}; kurtosis up by at most {:.1}%",
            100.0 * level::peak(&rises)
        );
        assert!(after <= 0.2 && level::peak(&rises) < 0.1);
    }
}
