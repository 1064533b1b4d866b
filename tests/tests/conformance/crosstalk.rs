//! Cross-talk cancellers, played through the raw responses of measured heads.

use periphon_dsp::{FilterMatrix, Signal, bands, fft, level, resample};
use periphon_formats::{audio, sofa};
use periphon_spatial::Direction;
use periphon_spatial::crosstalk::{
    Listener, Method, Options, Placement, Plant, Pose, Position, Window, design, evaluate,
};
use periphon_spatial::hrtf::HrirSet;
use periphon_tests::{data_dir, scaled};

const RATES: [f64; 3] = [44_100.0, 48_000.0, 96_000.0];

fn heads() -> [(&'static str, HrirSet); 2] {
    let read = |name| sofa::read(&data_dir().join("sofa").join(name)).unwrap();
    [
        ("MIT", read("MIT_KEMAR_normal_pinna.sofa")),
        ("SONICOM", read("SONICOM_KEMAR_SmallEars_48k.sofa")),
    ]
}

fn pair(hrtf: &HrirSet, azimuths: [f64; 2]) -> [Signal; 2] {
    azimuths.map(|azimuth| hrtf.towards(Direction::from_degrees(azimuth, 0.0)))
}

/// The right loudspeaker is about 30 cm further away, and 3 dB weaker at the head.
fn asymmetric(hrtf: &HrirSet, azimuths: [f64; 2]) -> [Signal; 2] {
    let [left, right] = pair(hrtf, azimuths);
    let later = right.iter().map(|ear| [&[0.0; 40], ear].concat()).collect();
    [left, scaled(&Signal::new(right.rate(), later), level::from_db(-3.0))]
}

fn canceller(
    [left, right]: &[Signal; 2],
    window: Window,
    options: Options,
    rate: f64,
) -> FilterMatrix {
    design(&Plant::measured(left, right, window, rate).unwrap(), &options, rate).unwrap().matrix
}

/// In dB, worked out apart from `evaluate`.
#[derive(Debug)]
struct RoomParameters {
    separation: f64,
    /// The furthest that a band lies from the median.
    ripple: f64,
    boost: f64,
}

impl RoomParameters {
    fn of(filters: &FilterMatrix, loudspeakers: &[Signal; 2]) -> Self {
        let rate = filters.rate();
        let raw = loudspeakers.each_ref().map(|ears| resample::responses(ears, rate));
        let bands = bands::third_octaves(200.0, 12_500.0);
        let levels = |response: &[f64]| -> Vec<f64> {
            let energies = bands::band_energies(response, rate, &bands).into_iter().zip(&bands);
            energies.map(|(energy, band)| level::energy_to_db(energy / band.centre())).collect()
        };
        let heard = |input, ear| {
            let paths = [0, 1]
                .map(|via| fft::convolve(&filters.response(input, via), raw[via].channel(ear)));
            let both = Signal::new(rate, paths.into());
            levels(
                &both
                    .channel(0)
                    .iter()
                    .zip(both.channel(1))
                    .map(|(a, b)| a + b)
                    .collect::<Vec<_>>(),
            )
        };
        let median = |levels: &[f64]| {
            let mut sorted = levels.to_vec();
            sorted.sort_by(f64::total_cmp);
            sorted[sorted.len() / 2]
        };
        let spectra =
            filters.iter().flat_map(|(i, o, _)| fft::spectrum(&filters.response(i, o), 1 << 17));
        let peak = level::to_db(spectra.map(|bin| bin.norm()).fold(0.0, f64::max));
        let mut worst = Self { separation: f64::MAX, ripple: 0.0, boost: f64::MIN };
        for side in [0, 1] {
            let (near, far) = (heard(side, side), heard(side, 1 - side));
            for ((band, level), leak) in bands.iter().zip(&near).zip(far) {
                worst.ripple = worst.ripple.max((level - median(&near)).abs());
                if band.nominal() >= 400.0 {
                    worst.separation = worst.separation.min(level - leak);
                }
            }
            let plain = median(&near) - median(&levels(raw[side].channel(side)));
            worst.boost = worst.boost.max(peak - plain);
        }
        worst
    }
}

#[test]
#[ignore = "conformance"]
fn full_band_separates_by_20_db_and_is_flat_to_1_db_within_a_boost_of_20_db() {
    let mut failures = Vec::new();
    for (name, hrtf) in heads() {
        let placements = [
            ("±10°", pair(&hrtf, [10.0, -10.0])),
            ("±30°", pair(&hrtf, [30.0, -30.0])),
            ("+10°, −20°", asymmetric(&hrtf, [10.0, -20.0])),
            ("+15°, −5°", asymmetric(&hrtf, [15.0, -5.0])),
            ("+5°, −15°", asymmetric(&hrtf, [5.0, -15.0])),
        ];
        for ((placement, raw), rate) in
            placements.iter().flat_map(|each| RATES.map(|rate| (each, rate)))
        {
            let found = RoomParameters::of(
                &canceller(raw, Window::default(), Options::full_band(), rate),
                raw,
            );
            let line = format!("{name} {placement} at {rate} Hz: {found:.2?}");
            println!("{line}");
            if !(found.separation >= 20.0 && found.ripple <= 1.0 && found.boost <= 20.0) {
                failures.push(line);
            }
        }
    }
    assert!(failures.is_empty(), "{failures:#?}");
}

/// Prints the table of `docs/methods/cancellation.md`.
#[test]
#[ignore = "conformance"]
fn full_band_is_flatter_than_the_papers_method_even_for_a_head_aside() {
    const RATE: f64 = 48_000.0;
    for (name, hrtf) in heads() {
        let at = |azimuth, further| {
            Position::towards(Direction::from_degrees(azimuth, 0.0), hrtf.distance() + further)
        };
        let dipole = Placement { left: at(10.0, 0.0), right: at(-10.0, 0.0) };
        let uneven = Placement { left: at(10.0, 0.0), right: at(-20.0, 0.3) };
        for (label, placement) in [("±10°", dipole), ("asymmetric", uneven)] {
            let listener = Listener::HrirSet(hrtf.clone());
            let plants = [0.0, 0.02, 0.05].map(|aside| {
                Plant::modelled(&placement, Pose { aside, ..Pose::default() }, &listener, RATE)
                    .unwrap()
            });
            let [ours, state] = [Method::Flat, Method::Kirkeby].map(|method| {
                let filters = design(&plants[0], &Options { method, ..Options::full_band() }, RATE)
                    .unwrap()
                    .matrix;
                let found = plants.each_ref().map(|plant| evaluate(plant, &filters));
                let cells = found.each_ref().map(|found| {
                    format!(
                        "{:.0} / {:.0} | ±{:.1}",
                        found.least_separation_db(),
                        found.mean_separation_db(12_500.0),
                        found.ripple_db()
                    )
                });
                println!(
                    "| {name}, {label} | {method:?} | {:.1} | {} |",
                    found[0].boost_db,
                    cells.join(" | ")
                );
                found
            });
            assert!(ours[0].least_separation_db() >= 20.0);
            assert!(ours.iter().zip(&state).all(|(a, b)| a.ripple_db() < b.ripple_db()));
        }
    }
}

#[test]
#[ignore = "conformance"]
fn the_direct_sound_of_a_pair_in_a_room_is_separated_and_flat() {
    let raw = ["12", "02"].map(|number| {
        let name = format!("loudspeaker-brirs/kk_up_h1_take1-{number}_ST.wav");
        audio::read(&data_dir().join(name)).unwrap().signal
    });
    let rate = raw[0].rate();
    let plain =
        canceller(&raw, Window::Automatic, Options { amount: 0.0, ..Options::full_band() }, rate);
    println!("Plain stereo in the room: {:.1?}", RoomParameters::of(&plain, &raw));
    for window in [Window::Automatic, Window::Milliseconds(20.0)] {
        let plant = Plant::measured(&raw[0], &raw[1], window, rate).unwrap();
        for method in [Method::Flat, Method::Kirkeby] {
            let filters = canceller(&raw, window, Options { method, ..Options::full_band() }, rate);
            let (direct, room) = (evaluate(&plant, &filters), RoomParameters::of(&filters, &raw));
            let (separation, ripple) = (direct.least_separation_db(), direct.ripple_db());
            println!(
                "| {window:?} | {method:?} | {:.1} | {separation:.1} | ±{ripple:.1} | {:.1} | ±{:.1} |",
                direct.boost_db, room.separation, room.ripple
            );
            if (window, method) == (Window::Automatic, Method::Flat) {
                assert!(separation >= 20.0 && ripple <= 1.0 && direct.boost_db <= 20.0);
            }
        }
    }
}
