//! Real talkers at once, through each method of the Decoder. These print the figures of docs/methods/adaptive.md.

use periphon_decoder_recipe::{Decoder, Layout, Method};
use periphon_dsp::{FilterMatrix, Signal, bands, level, resample, statistics::mean};
use periphon_formats::embedded::EmbeddedHrirSet;
use periphon_recipe::{Player, Recipe, Setup};
use periphon_rooms::shoebox::Room;
use periphon_spatial::{Direction, binaural, harmonics, sphere};
use periphon_tests::listener::{Listener, PlaneWaves, artefacts_db, band_levels_db, ild_error_db};
use periphon_tests::{convolve, data_dir, noise, read, resized};

use super::{RATE, halls::in_layout_order, play};

const METHODS: [Option<Method>; 3] = [None, Some(Method::Vbap), Some(Method::Adaptive)];
const LAYOUTS: [&str; 4] = ["incidence-13", "octagon", "7.1.4", "headphones"];

/// Six seconds of a woman, a man and a singer, equally loud.
fn talkers(count: usize) -> Signal {
    let talker = |file: &&str| {
        let whole = resample::responses(&read(&data_dir().join(file)).with_channels(1), RATE);
        let part = Vec::from_iter(whole.channel(0).iter().cycle().skip(24_000).take(288_000));
        let gain = 0.05 / level::power(whole.channel(0)).sqrt();
        part.into_iter().map(|it| gain * it).collect()
    };
    let files = ["more/dry/flatland48k.wav", "more/dry/xmas48k.wav", "dry/singing.wav"];
    Signal::new(RATE, files[..count].iter().map(talker).collect())
}

fn encoded(sounds: &Signal, directions: &[Direction]) -> Signal {
    let mut microphone = FilterMatrix::new(RATE, directions.len(), 4);
    for (sound, &from) in directions.iter().enumerate() {
        (0..)
            .zip(harmonics::evaluate(from, 1))
            .for_each(|(acn, gain)| microphone.add(sound, acn, 0, &[gain]));
    }
    microphone.apply(sounds)
}

/// What the listener hears, in step with the scene. On headphones the Decoder has the listener's own HRTF.
fn heard(scene: &Signal, layout: &str, method: Option<Method>, listener: &Listener) -> Signal {
    let hrtf = Some(EmbeddedHrirSet::new(&listener.hrtf));
    let mut settings =
        Decoder { order: 1, method, hrtf, diffuse_field_eq: false, ..Decoder::default() };
    settings.play_on(Layout::named(layout).unwrap());
    let (played, latency) =
        (play(&settings, scene), settings.design(Setup::offline(RATE)).unwrap().player.latency());
    match settings.headphones {
        true => Signal::new(
            RATE,
            played
                .skip(latency)
                .iter()
                .map(|it| [&vec![0.0; binaural::latency(RATE)], it].concat())
                .collect(),
        )
        .scaled(listener.gain),
        false => listener.hears(
            &in_layout_order(&played.skip(latency), &settings.layout),
            settings.layout.directions(),
        ),
    }
}

/// None of them is on a loudspeaker or on the decoder's grid.
fn places() -> [[Direction; 3]; 3] {
    [
        [(50.0, 0.0), (-68.0, 0.0), (172.0, 8.0)],
        [(8.0, 5.0), (110.0, 0.0), (-125.0, 0.0)],
        [(-38.0, 12.0), (37.0, -5.0), (-97.0, 0.0)],
    ]
    .map(|all| all.map(|(azimuth, elevation)| Direction::from_degrees(azimuth, elevation)))
}

#[test]
#[ignore = "conformance"]
fn two_dry_talkers_leave_artefacts_25_db_down() {
    let (talkers, listener) = (talkers(2), Listener::ku100());
    let worst = LAYOUTS.map(|layout| {
        let cells = METHODS.map(|method| {
            let of = |places: [Direction; 3]| {
                artefacts_db(
                    &talkers,
                    &heard(&encoded(&talkers, &places[..2]), layout, method, &listener)
                        .skip(binaural::latency(RATE)),
                )
            };
            places().map(of).into_iter().fold(f64::MIN, f64::max)
        });
        println!("| {layout} | {cells:.0?} |");
        cells[2]
    });
    assert!(worst.iter().all(|&db| db <= -25.0));
}

#[test]
#[ignore = "conformance"]
fn talkers_are_placed_better_than_by_the_linear_decoder_when_dry_and_in_a_room_on_average() {
    let halls = |metres: f64| {
        [50.0, -68.0, 172.0].map(|azimuth| {
            let mut room = Room::named("Chamber").unwrap().shoebox;
            let (source, seat) = (room.sources[0], room.listener);
            let distance =
                (0..3).map(|axis| (seat[axis] - source[axis]).powi(2)).sum::<f64>().sqrt();
            room.listener = [0, 1, 2]
                .map(|axis| source[axis] + (seat[axis] - source[axis]) * metres / distance);
            room.heading = 25.0 - azimuth;
            PlaneWaves::new(&room.energy_response(0).unwrap(), 0.0, RATE)
        })
    };
    let mut is_better = true;
    for (count, metres) in
        [2, 3].into_iter().flat_map(|count| [None, Some(1.5), Some(5.0)].map(|it| (count, it)))
    {
        let (is_dry, halls) =
            (metres.is_none(), Vec::from_iter(metres.into_iter().flat_map(halls)));
        let (talkers, places) = (talkers(count), &places()[1][..count]);
        let through = |response: &dyn Fn(&PlaneWaves) -> Signal| {
            convolve(&talkers, &Vec::from_iter(halls[..count].iter().map(response)))
        };
        let scene = if is_dry { encoded(&talkers, places) } else { through(&|it| it.b_format(1)) };
        let listeners = Listener::all().map(|listener| {
            let truth = if is_dry {
                listener.hears(&talkers, places.iter().copied())
            } else {
                through(&|it| it.heard_by(&listener))
            };
            (listener, truth)
        });
        let mut advantage = 0.0;
        for layout in LAYOUTS {
            let ears = METHODS.map(|method| {
                listeners.each_ref().map(|(by, truth)| (truth, heard(&scene, layout, method, by)))
            });
            let [energy, loudness] = [1.0, 1.0 / 3.0].map(|weighting| {
                ears.each_ref().map(|all| {
                    mean(
                        &all.each_ref().map(|(truth, heard)| ild_error_db(truth, heard, weighting)),
                    )
                })
            });
            println!("| {count} | {metres:?} | {layout} | {energy:.1?} | {loudness:.1?} |");
            // Most tiles in a room hold reverberation, whose level at each ear no decoder can know.
            is_better &=
                [energy, loudness].iter().all(|it| it[2] < it[0] + if is_dry { 0.0 } else { 0.3 });
            advantage += energy[0] - energy[2];
        }
        is_better &= advantage > 0.0;
    }
    assert!(is_better);
}

#[test]
#[ignore = "conformance"]
fn a_diffuse_field_is_even_within_1_5_db_and_in_the_treble_of_loudspeakers_within_3() {
    let (directions, octaves) = (sphere::grid(60), bands::octaves(63.0, 8000.0));
    let (sounds, mut worst) = (noise(RATE, 60, 96_000, 1), 0.0_f64);
    for listener in Listener::all() {
        let levels = |ears: Signal| band_levels_db(&resized(&ears, 96_000), &octaves);
        let truth = levels(listener.hears(&sounds, directions.iter().copied()));
        for layout in LAYOUTS {
            let found = levels(heard(
                &encoded(&sounds, &directions),
                layout,
                Some(Method::Adaptive),
                &listener,
            ));
            let errors =
                Vec::from_iter(found.iter().zip(&truth).map(|(found, truth)| found - truth));
            println!("| {} | {layout} | {errors:.1?} |", listener.name);
            // From 2 kHz, heads differ in what they hear from a few directions.
            let (even, treble) = errors.split_at(if layout == "headphones" { 8 } else { 5 });
            worst = worst.max(level::peak(even) / 1.5).max(level::peak(treble) / 3.0);
        }
    }
    assert!(worst <= 1.0);
}
