//! How often four unmarked channels are known for what they are, with the source anywhere in front.

use periphon_dsp::{Signal, resample};
use periphon_responses::{ImpulseResponse, simulated::Simulated};
use periphon_spatial::hrtf::HrirSet;
use periphon_spatial::{Convention, Direction, direct_sound, guess};
use periphon_tests::{data_dir, decaying_noise, read, resized};

const RATE: f64 = 48_000.0;
const FRAMES: usize = 24_000;

/// The same scene with its source at an `azimuth`.
fn turned(scene: &Signal, azimuth: f64) -> Signal {
    let source = direct_sound::find(scene).unwrap().direction.unwrap();
    let (sin, cos) = (azimuth - source.azimuth()).to_radians().sin_cos();
    mixed(
        scene,
        &[[1.0, 0.0, 0.0, 0.0], [0.0, cos, 0.0, sin], [0.0, 0.0, 1.0, 0.0], [0.0, -sin, 0.0, cos]],
    )
}

fn mixed(scene: &Signal, rows: &[[f64; 4]]) -> Signal {
    let channel = |row: &[f64; 4]| {
        (0..scene.frames())
            .map(|at| (0..4).map(|it| row[it] * scene.channel(it)[at]).sum())
            .collect()
    };
    Signal::new(RATE, rows.iter().map(channel).collect())
}

fn cardioid(azimuth: f64, elevation: f64) -> [f64; 4] {
    let [x, y, z] = Direction::from_degrees(azimuth, elevation).vector();
    [0.5, 0.5 * y, 0.5 * z, 0.5 * x]
}

/// Through four virtual loudspeakers around a head.
fn at_ears(scene: &Signal) -> Signal {
    let feeds = [45.0, 135.0, -135.0, -45.0];
    let heads = feeds.map(|it| {
        resample::responses(&HrirSet::kemar().towards(Direction::from_degrees(it, 0.0)), RATE)
    });
    periphon_tests::convolve(&mixed(scene, &feeds.map(|it| cardioid(it, 0.0))), &heads)
}

/// The share that is right for each kind. A room is two first-order responses, from two sources.
fn assert_mostly_right(rooms: &[[Signal; 2]]) {
    let mut tally = std::collections::BTreeMap::<String, [usize; 3]>::new();
    let mut count = |kind: &str, name: &str, signal: &Signal, expected: Option<Convention>| {
        let guess = guess::convention(name, signal, None);
        let is_right = guess.convention == expected && guess.is_a_format == (kind == "A-format");
        let [right, close, all] = tally.entry(kind.into()).or_default();
        *right += usize::from(is_right);
        *close += usize::from(!is_right && guess.reason.contains("close call"));
        *all += 1;
        if !is_right {
            println!("{kind}, case {all}: {}", guess.reason);
        }
    };
    for [first, second] in rooms {
        for azimuth in [-75.0, -50.0, -25.0, 0.0, 10.0, 35.0, 60.0, 80.0] {
            let scene = turned(first, azimuth);
            for convention in [Convention::AMBIX, Convention::FUMA, Convention::N3D] {
                let signal = convention.express(&scene).unwrap_or_else(|| scene.clone());
                count(&convention.to_string(), "hall_bformat.wav", &signal, Some(convention));
                count(&convention.to_string(), "hall.wav", &signal, Some(convention));
            }
            let capsules = [(45.0, 35.26), (-45.0, -35.26), (135.0, -35.26), (-135.0, 35.26)];
            count(
                "A-format",
                "hall.wav",
                &mixed(&scene, &capsules.map(|(a, e)| cardioid(a, e))),
                None,
            );
        }
        for (width, angle) in [(15.0, 45.0), (30.0, 55.0), (30.0, 90.0), (45.0, 65.0)] {
            let sides = [turned(first, width), turned(second, -width)];
            let [left, right] = sides
                .each_ref()
                .map(|it| mixed(it, &[cardioid(angle, 0.0), cardioid(-angle, 0.0)]));
            count("True stereo", "hall.wav", &left.beside(right), None);
            let [left, right] = sides.each_ref().map(at_ears);
            count("Binaural pairs", "hall.wav", &left.beside(right), None);
        }
    }
    println!("right, wrong but called close, all: {tally:?}");
    assert!(tally.values().all(|[right, _, all]| 10 * right >= 9 * all));
}

#[test]
#[ignore = "conformance"]
fn nine_in_ten_of_each_kind_are_known_in_measured_rooms() {
    let rooms = super::conventions::ROOMS.map(|room| {
        let scene =
            resample::responses(&super::conventions::rewritten(&room, Convention::AMBIX, 4), RATE);
        let scene = resized(&scene, FRAMES);
        // The second source is the mirror image of the first.
        let image = mixed(
            &scene,
            &[
                [1.0, 0.0, 0.0, 0.0],
                [0.0, -1.0, 0.0, 0.0],
                [0.0, 0.0, 1.0, 0.0],
                [0.0, 0.0, 0.0, 1.0],
            ],
        );
        [scene, image]
    });
    assert_mostly_right(&rooms);
}

#[test]
#[ignore = "conformance"]
fn nine_in_ten_of_each_kind_are_known_in_simulated_rooms() {
    let room = |name: &str| {
        let mut room = Simulated::factory(name).unwrap();
        room.set_stereo(true);
        let both = room.responses(RATE, 1).unwrap();
        [0, 1].map(|source| resized(&both[source], FRAMES))
    };
    assert_mostly_right(&Vec::from_iter(
        periphon_rooms::shoebox::factory().iter().map(|it| room(it.name)),
    ));
}

#[test]
#[ignore = "conformance"]
fn measured_binaural_pairs_and_reverb_units_are_plain() {
    let ears = |speaker: &str| {
        read(&data_dir().join(format!("loudspeaker-brirs/kk_up_h1_take1-{speaker}_ST.wav")))
    };
    assert_eq!(guess::convention("pair", &ears("12").beside(ears("02")), None).convention, None);
    for (seed, crossing) in [0.1, 0.3, 0.5, 0.6, 0.8, 1.0].into_iter().enumerate() {
        let mut plate = decaying_noise(RATE, 4, FRAMES, seed as u64);
        [1, 2].iter().for_each(|&it| {
            plate.channel_mut(it).iter_mut().for_each(|sample| *sample *= crossing)
        });
        let scratch = periphon_tests::Scratch::default();
        assert_eq!(
            ImpulseResponse::read(&scratch.wav("plate.wav", &plate)).unwrap().convention,
            None,
            "{crossing}"
        );
    }
}
