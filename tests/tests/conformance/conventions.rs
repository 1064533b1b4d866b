//! The guessed convention and direct sound of published rooms.

use periphon_dsp::Signal;
use periphon_formats::set::{self, AudioSet};
use periphon_spatial::{Convention, Direction, Normalisation, Ordering, direct_sound, guess};
use periphon_tests::data_dir;

const FULL_W: Convention = Convention { ordering: Ordering::Fuma, ..Convention::AMBIX };

/// A room as the data's manifest describes it.
pub struct Room {
    file: &'static str,
    convention: Convention,
    onset_ms: f64,
    azimuth: f64,
    elevation: f64,
}

const fn room(
    file: &'static str,
    convention: Convention,
    [onset_ms, azimuth, elevation]: [f64; 3],
) -> Room {
    Room { file, convention, onset_ms, azimuth, elevation }
}

/// First-order ambiX with its source to the left, which sounds the same as [`FULL_W`] in front.
const AMBIGUOUS: &str = "aalto_singleslope_ambix_48k.wav";

pub const ROOMS: [Room; 9] = [
    room("maes_howe_48k.wav", Convention::FUMA, [43.2, 15.0, 2.0]),
    room("central_hall_york_96k.wav", Convention::FUMA, [19.7, -2.0, 5.0]),
    room("jack_lyons_hall_96k.wav", FULL_W, [18.0, -7.0, -6.0]),
    room("rymer_auditorium_96k.wav", Convention::FUMA, [22.7, -28.0, -23.0]),
    room("st_margarets_church_44k.wav", Convention::FUMA, [13.1, -8.0, -1.0]),
    room("dixon_studio_theatre_48k.wav", Convention::FUMA, [16.2, -9.0, -7.0]),
    room(AMBIGUOUS, Convention::AMBIX, [3.1, 92.0, -6.0]),
    room("aalto_doubleslope_order4_ambix_48k.wav", Convention::AMBIX, [0.2, 102.0, -6.0]),
    room("room_2_01-08ch.wav", Convention::N3D, [9.6, 56.0, 1.0]),
];

fn read(file: &str) -> AudioSet {
    set::read(&data_dir().join("rooms").join(file)).unwrap()
}

/// The first `channels` that the room would have in another convention.
pub fn rewritten(room: &Room, convention: Convention, channels: usize) -> Signal {
    let signal = read(room.file).signal;
    let held = room.convention.channels(signal.channels()).unwrap();
    let channels = convention.channels(channels).unwrap().into_iter().map(|wanted| {
        let index = held.iter().position(|held| held.acn == wanted.acn).unwrap();
        let gain = held[index].to_sn3d / wanted.to_sn3d;
        signal.channel(index).iter().map(|sample| gain * sample).collect()
    });
    Signal::new(signal.rate(), channels.collect())
}

#[test]
#[ignore = "conformance"]
fn published_rooms_are_known_with_and_without_their_names() {
    for room in ROOMS {
        let set = read(room.file);
        let named = guess::convention(&set.name, &set.signal, None);
        assert_eq!(named.convention, Some(room.convention), "{}: {}", room.file, named.reason);
        let hidden = guess::convention("room", &set.signal, None).convention;
        if room.file == AMBIGUOUS {
            assert_eq!(hidden.map(|it| it.normalisation), Some(Normalisation::Sn3d));
        } else {
            assert_eq!(hidden, Some(room.convention), "{}", room.file);
        }
    }
}

#[test]
#[ignore = "conformance"]
fn published_rooms_rewritten_as_ambix_or_fuma_are_known_without_their_names() {
    let mut wrong = Vec::new();
    for room in ROOMS {
        let available = read(room.file).signal.channels();
        // At first order, only a source in front tells the channel order.
        let least = if room.azimuth.abs() < 45.0 { 4 } else { 9 };
        for channels in [4, 9, 16].into_iter().filter(|count| (least..=available).contains(count)) {
            for convention in [Convention::AMBIX, Convention::FUMA] {
                let found =
                    guess::convention("room", &rewritten(&room, convention, channels), None);
                if found.convention != Some(convention) {
                    wrong.push(format!("{}, {channels} of {convention}: {found:?}", room.file));
                }
            }
        }
    }
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
#[ignore = "conformance"]
fn a_mono_room_and_four_copies_of_one_channel_are_plain() {
    for file in ["living_room_1.wav", "air_museum_four_equal_channels.wav"] {
        assert_eq!(guess::convention("bformat", &read(file).signal, None).convention, None);
    }
}

/// The manifest does not give the shape or start of its window, which move a direction by degrees.
#[test]
#[ignore = "conformance"]
fn direct_sounds_are_within_half_a_millisecond_and_5_degrees_of_the_manifest() {
    for room in ROOMS {
        let ambix = rewritten(&room, Convention::AMBIX, 4);
        let direct = direct_sound::find(&ambix).unwrap();
        let late = 1000.0 * direct.onset as f64 / ambix.rate() - room.onset_ms;
        let error = direct
            .direction
            .unwrap()
            .angle_to(Direction::from_degrees(room.azimuth, room.elevation));
        assert!(late.abs() < 0.5 && error < 5.0, "{}: {late} ms, {error}°", room.file);
    }
}
