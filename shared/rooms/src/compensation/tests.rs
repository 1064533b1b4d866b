use periphon_dsp::fft;
use periphon_measurement::acoustics::{self, Index, Options};

use super::*;
use crate::random::Random;

const RATE: f64 = 24_000.0;

/// Noise of unit energy that falls by 60 dB in `time`, after a direct sound of energy `direct`.
fn decay(time: f64, direct: f64, seed: u64) -> Signal {
    let mut random = Random::new(seed);
    let sample = |frame| random.sign() * level::from_db(-60.0 * frame as f64 / RATE / time);
    let mut samples: Vec<f64> = (0..(1.3 * time * RATE) as usize).map(sample).collect();
    let scale = level::energy(&samples).sqrt();
    samples.iter_mut().for_each(|sample| *sample /= scale);
    samples[0] += direct.sqrt();
    Signal::mono(RATE, samples)
}

/// The centre time and EDT from 500 Hz to 4 kHz, averaged over `responses`.
fn figures(responses: &[Signal]) -> [f64; 2] {
    let analyse = |response| acoustics::analyse(response, &Options::default()).unwrap().bands;
    let bands = responses.iter().flat_map(analyse);
    let bands: Vec<_> = bands.filter(|band| (500.0..=4000.0).contains(&band.hz)).collect();
    [Index::Ts, Index::Edt].map(|index| {
        bands.iter().map(|band| band.get(index).unwrap()).sum::<f64>() / bands.len() as f64
    })
}

#[test]
fn a_1_s_hall_in_a_half_second_room_is_nearer_its_centre_time_and_edt_with_compensation() {
    for (hall_direct, room_direct) in [(0.0, 0.0), (0.0, 0.5), (0.25, 0.5)] {
        let seats = [2, 3, 4, 5].map(|seed| decay(0.5, room_direct, seed));
        let heard = |hall: &Signal| {
            let play = |seat: &Signal| fft::convolve(hall.channel(0), seat.channel(0));
            figures(&seats.each_ref().map(|seat| Signal::mono(RATE, play(seat))))
        };
        let mut hall = decay(1.0, hall_direct, 1);
        let (own, without) = (figures(std::slice::from_ref(&hall)), heard(&hall));
        let room = ListeningRoom::from_response(&seats[0]).unwrap();
        assert_eq!(compensate(&mut hall, &room).unwrap().warning(), None);
        let with = heard(&hall);
        println!("{hall_direct} {room_direct}: {own:.3?}, without {without:.3?}, with {with:.3?}");
        for index in 0..2 {
            assert!((with[index] - own[index]).abs() < 0.6 * (without[index] - own[index]).abs());
        }
    }
}

#[test]
fn a_measured_room_has_the_time_and_the_direct_sound_that_it_was_made_with() {
    let room = ListeningRoom::from_response(&decay(0.5, 2.0, 1)).unwrap();
    assert!(room.times[3..].iter().all(|time| (time - 0.5).abs() < 0.05), "{room:?}");
    // The first 5 ms hold 13% of the reverberation.
    let expected = level::energy_to_db(2.13 / 0.87);
    assert!(room.ratios_db()[5..].iter().all(|db| (db - expected).abs() < 1.0), "{room:?}");
}

#[test]
fn a_loudspeaker_that_beams_its_treble_has_a_higher_ratio_there() {
    // The first difference of an impulse has a power of 4 sin²(πf / rate).
    let mut response = decay(0.5, 0.0, 1);
    response.channel_mut(0)[..120].fill(0.0);
    response.channel_mut(0)[..2].copy_from_slice(&[2.0, -2.0]);
    let ratios = ListeningRoom::from_response(&response).unwrap().ratios_db();
    for (db, hz) in ratios.into_iter().zip(ListeningRoom::OCTAVES).skip(3) {
        let direct = 16.0 * (std::f64::consts::PI * hz / RATE).sin().powi(2);
        assert!((db - level::energy_to_db(direct / 0.87)).abs() < 1.5, "{hz} Hz: {db}");
    }
}

#[test]
fn an_anechoic_room_changes_nothing() {
    let mut hall = decay(1.0, 0.25, 1);
    compensate(&mut hall, &ListeningRoom::uniform(0.0)).unwrap();
    assert_eq!(hall, decay(1.0, 0.25, 1));
}

#[test]
fn channels_keep_their_ratio_their_energy_and_their_opening_silence() {
    let first = [&[0.0; 500], decay(1.0, 0.0, 1).channel(0)].concat();
    let second = first.iter().map(|sample| -0.5 * sample).collect();
    let mut hall = Signal::new(RATE, vec![first, second]);
    compensate(&mut hall, &ListeningRoom::uniform(0.5)).unwrap();
    assert!(hall.channel(0).iter().zip(hall.channel(1)).all(|(a, b)| (a + 2.0 * b).abs() < 1e-12));
    assert_eq!(level::peak(&hall.channel(0)[..500]), 0.0);
    assert!(level::energy_to_db(level::energy(hall.channel(0))).abs() < 0.5);
}

#[test]
fn a_room_that_outlasts_the_hall_is_reported_by_octave() {
    let mut room = ListeningRoom::uniform(0.2);
    room.times[2] = 1.5;
    let warning = compensate(&mut decay(0.6, 0.0, 1), &room).unwrap().warning().unwrap();
    assert!(warning.contains("at 250 Hz,"), "{warning}");
}

#[test]
fn impossible_rooms_are_refused_and_empty_halls_pass() {
    let mut hall = Signal::silence(RATE, 2, 0);
    assert_eq!(compensate(&mut hall, &ListeningRoom::default()), Ok(Compensation::default()));
    for seconds in [-1.0, 60.0, f64::NAN] {
        let result = compensate(&mut hall, &ListeningRoom::uniform(seconds));
        assert!(matches!(result, Err(Error::Time { .. })));
    }
    assert!(ListeningRoom::from_response(&Signal::silence(RATE, 1, 100)).is_err());
}
