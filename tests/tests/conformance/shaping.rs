//! Published rooms, shaped. With `--show-output` these print the figures of docs/methods/shaping.md.

use periphon_dsp::{Signal, level, statistics};
use periphon_rooms::shaping::Shaping;
use periphon_spatial::direct_sound;
use periphon_tests::{Scratch, excerpt, noise, python, succeed, sum};
use serde_json::Value;

use crate::rooms::ROOMS;

const OCTAVES: [f64; 5] = [250.0, 500.0, 1000.0, 2000.0, 4000.0];
const SETTINGS: [[f64; 3]; 6] =
    [[50.0; 3], [75.0; 3], [125.0; 3], [150.0; 3], [130.0, 100.0, 70.0], [70.0, 100.0, 130.0]];

fn shaped(shaping: Shaping, hall: &Signal) -> Signal {
    shaping.apply("", hall.clone(), &mut Vec::new())
}

/// By pyrato, in each of the [`OCTAVES`].
fn t30s(halls: &[Signal]) -> Vec<[f64; 5]> {
    let scratch = Scratch::default();
    // It needs a noise floor to find.
    let write = |(index, hall): (usize, &Signal)| {
        let floor = noise(hall.rate(), 1, hall.frames() * 5 / 4, 1).scaled(5e-5 * hall.peak());
        let is_shaped = index % (SETTINGS.len() + 1) > 0;
        scratch.wav(
            &format!("{index}.wav"),
            &sum([hall.clone()].into_iter().chain(is_shaped.then_some(floor))),
        )
    };
    let printed = succeed(python("room_figures.py").args(halls.iter().enumerate().map(write)));
    let rooms: Vec<[Value; 5]> = serde_json::from_str(&printed.replace("NaN", "null")).unwrap();
    rooms.into_iter().map(|bands| bands.map(|band| band["t30"].as_f64().unwrap())).collect()
}

#[test]
#[ignore = "conformance"]
fn t30_follows_the_setting_within_5_percent() {
    let settings = SETTINGS.map(|decay| Shaping { decay, ..Shaping::default() });
    let mut halls = Vec::new();
    for room in &ROOMS {
        let hall = room.ambix().with_channels(1);
        halls.push(hall.clone());
        halls.extend(settings.map(|shaping| shaped(shaping, &hall)));
    }
    let times = t30s(&halls);
    let mut all = Vec::new();
    for (index, shaping) in settings.iter().enumerate() {
        let mut errors = Vec::new();
        for (room, times) in ROOMS.iter().zip(times.chunks(settings.len() + 1)) {
            let error = |at: usize| {
                100.0 * (times[index + 1][at] / times[0][at] / shaping.decay_at(OCTAVES[at]) - 1.0)
            };
            let found = [0, 1, 2, 3, 4].map(error);
            if level::peak(&found) > 5.0 {
                println!("{}: {found:.1?}", room.name);
            }
            errors.extend(found.map(f64::abs));
        }
        println!(
            "| {:?} | {:.1} | {:.1} |",
            shaping.decay,
            statistics::mean(&errors),
            level::peak(&errors)
        );
        all.extend(errors);
    }
    assert!(level::peak(&all) < 5.0);
}

#[test]
#[ignore = "conformance"]
fn directions_stay_and_a_removed_noise_floor_leaves_the_hall_as_it_was() {
    for room in &ROOMS {
        let hall = room.ambix().with_channels(4);
        let direct = direct_sound::find(&hall).unwrap();
        let longer = shaped(Shaping { decay: [150.0; 3], ..Shaping::default() }, &hall);
        let moved = direct_sound::find(&longer)
            .unwrap()
            .direction
            .unwrap()
            .angle_to(direct.direction.unwrap());

        let clean = shaped(Shaping { denoise: true, ..Shaping::default() }, &hall);
        let change =
            level::energy_to_db(level::energy(clean.channel(0)) / level::energy(hall.channel(0)));
        let end = hall.frames().min(clean.frames());
        let floor = |it: &Signal| level::power(excerpt(it, end * 8 / 10..end * 9 / 10).channel(0));
        let removed = level::energy_to_db(floor(&hall) / floor(&clean));
        println!(
            "| {} | {moved:.2} | {change:.2} | {removed:.0} | {:.1} | {:.1} |",
            room.name,
            hall.seconds(),
            clean.seconds()
        );
        assert!(moved < 1.0 && change.abs() < 0.1 && removed > -3.0, "{}", room.name);
    }
}
