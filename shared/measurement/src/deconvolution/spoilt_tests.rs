//! Takes as people make them: with other sounds in the file or the room, and with careless recorders.

use std::f64::consts::TAU;

use periphon_dsp::{Signal, bands, fft, level, resample};

use super::tests::{RATE, distorted, drifted, file, noise, record, room, short, tail};
use super::*;

fn silence(seconds: f64) -> Vec<f64> {
    vec![0.0; (seconds * RATE) as usize]
}

fn sweep() -> Vec<f64> {
    short().sound(RATE)
}

fn chirp() -> Vec<f64> {
    Excitation { from: 5_000.0, seconds: 0.3, fade_in: 0.02, ..short() }.sound(RATE)
}

/// So many sweeps, with a second after each.
fn repeats(count: usize) -> Vec<f64> {
    [sweep(), silence(1.0)].concat().repeat(count)
}

fn heard(played: &[f64]) -> Vec<f64> {
    record(&[&silence(0.3), played, &silence(0.5)].concat(), &room(137), 1e-4)
        .into_channels()
        .remove(0)
}

fn mono(samples: Vec<f64>) -> Signal {
    Signal::mono(RATE, samples)
}

fn add(take: &mut [f64], sound: &[f64], seconds: f64) {
    take[(seconds * RATE) as usize..]
        .iter_mut()
        .zip(sound)
        .for_each(|(sum, sample)| *sum += sample);
}

/// Every octave from 63 Hz to 8 kHz has the room's energy within 0.2 dB, and nothing follows it.
#[track_caller]
fn assert_room(measured: &Measured) {
    let response = resample::responses(&measured.response, RATE);
    let (samples, octaves) = (response.channel(0), bands::octaves(63.0, 8_000.0));
    let [found, truth] = [samples, &room(137)].map(|it| bands::band_energies(it, RATE, &octaves));
    let errors = Vec::from_iter(found.iter().zip(truth).map(|(a, b)| level::energy_to_db(a / b)));
    assert!(level::peak(&errors) < 0.2, "{errors:.2?}, {:?}", measured.faults);
    let late = samples.get(level::peak_index(samples) + 19_200..).unwrap_or_default();
    let late_db = level::energy_to_db(level::energy(late) / level::energy(samples));
    assert!(late_db < -45.0, "{late_db} dB, {:?}", measured.faults);
}

#[test]
fn chirps_a_tone_and_a_slate_in_the_file_are_named_and_change_nothing() {
    let tone = Vec::from_iter((0..24_000).map(|frame| (TAU * f64::from(frame) / 48.0).sin()));
    for (before, after, word) in [
        (chirp(), chirp(), "timing chirp"),
        (tone, Vec::new(), "tone"),
        (tail(0.8, 0.5, 9), Vec::new(), "other sound"),
    ] {
        let mut played =
            [silence(0.5), before, silence(0.5), sweep(), silence(0.8), after, silence(0.5)]
                .concat();
        add(&mut played, &noise(96_000, 3e-5, 4), 0.0);
        let measured = file(&played, &mono(heard(&played))).unwrap();
        assert_room(&measured);
        assert!(
            measured.faults.is_empty() && measured.notes[0].contains(word),
            "{:?} {:?}",
            measured.faults,
            measured.notes
        );
    }
}

#[test]
fn a_chirp_on_another_channel_times_the_response_and_two_give_the_drift() {
    let main = [silence(1.0), sweep(), silence(2.0)].concat();
    let reference = [silence(0.2), chirp(), silence(3.5), chirp(), silence(0.7)].concat();
    let played = Signal::new(RATE, vec![main.clone(), reference.clone()]);
    for lead in [0.0, 1.234] {
        let mut take = [silence(lead), heard(&main)].concat();
        add(&mut take, &fft::convolve(&reference, &room(37)), lead + 0.3);
        let measured =
            from_file(&played, &drifted(&mono(take), 40.0), &Options::default()).unwrap().remove(0);
        assert_room(&measured);
        assert!(
            level::peak_index(measured.response.channel(0)).abs_diff(2_400 + 100) <= 6,
            "{:?}",
            measured.notes
        );
        assert!((measured.drift_ppm.unwrap() - 40.0).abs() < 1.0, "{:?}", measured.drift_ppm);
    }
}

#[test]
fn only_the_sweep_need_be_in_the_take() {
    let played = [chirp(), silence(2.0), sweep(), silence(3.0), chirp()].concat();
    let take = heard(&played)[96_000..270_000].to_vec();
    assert_room(&file(&played, &mono(take.clone())).unwrap());
    assert_room(&file(&[silence(2.3), sweep(), silence(3.0)].concat(), &mono(take)).unwrap());
}

#[test]
fn a_take_at_another_rate_gives_the_room_with_or_without_repeats() {
    for (played, rate) in [
        (repeats(1), 44_100.0),
        (repeats(1), 96_000.0),
        ([sweep(), silence(1.00002)].concat().repeat(3), 44_100.0),
    ] {
        let measured = file(&played, &resample::signal(&mono(heard(&played)), rate)).unwrap();
        assert_eq!((measured.response.rate(), &measured.faults[..]), (rate, &[][..]));
        assert_room(&measured);
    }
}

#[test]
fn loudspeakers_in_turn_each_get_a_response_at_their_own_level() {
    let quieter = Vec::from_iter(sweep().iter().map(|sample| 0.25 * sample));
    let take = heard(&[sweep(), silence(1.0), quieter, silence(1.7), sweep()].concat());
    let mut all = from_file(&mono(sweep()), &mono(take), &Options::default()).unwrap();
    assert_eq!(all.len(), 3);
    all[1].response = all[1].response.clone().scaled(4.0);
    all.iter().for_each(assert_room);
}

#[test]
fn a_cough_in_any_repeat_is_left_out_and_named() {
    for (count, repeat) in [(2, 0), (2, 1), (4, 2)] {
        let (played, at) = (repeats(count), 0.3 + 3.0 * repeat as f64 + 1.4);
        let mut take = heard(&played);
        add(&mut take, &fft::convolve(&tail(0.5, 0.3, 5), &room(0)), at);
        let measured = file(&played, &mono(take)).unwrap();
        assert_room(&measured);
        let is_named = |fault: &Fault| matches!(fault, Fault::Disturbance { repeat: found, seconds, .. } if *found == repeat && (seconds[0] - at).abs() < 0.2);
        assert!(measured.faults.iter().any(is_named), "{:?}", measured.faults);
    }
}

#[test]
fn lost_samples_between_repeats_are_told_from_drift() {
    for (count, lost, ppm) in
        [(2, 1024, 0.0), (2, 64, 0.0), (2, 100, 0.0), (3, 256, 30.0), (2, 0, 400.0)]
    {
        let played = repeats(count);
        let mut take = drifted(&mono(heard(&played)), ppm).into_channels().remove(0);
        take.drain(153_600..153_600 + lost);
        let measured = file(&played, &mono(take)).unwrap();
        assert_room(&measured);
        let is_jump = |fault: &Fault| matches!(fault, Fault::Jump { repeat: 1, frames } if (frames + lost as f64).abs() < 1.0);
        assert_eq!(
            measured.faults.iter().filter(|it| is_jump(it)).count(),
            usize::from(lost > 0),
            "{lost}: {:?}",
            measured.faults
        );
        assert!((measured.drift_ppm.unwrap_or(0.0) - ppm).abs() < 1.0, "{:?}", measured.drift_ppm);
    }
}

#[test]
fn a_repeat_that_is_broken_or_muted_is_left_out() {
    let played = repeats(2);
    let (mut broken, mut muted) = (heard(&played), heard(&played[..144_000]));
    broken.drain(60_000..60_512);
    muted.extend(noise(150_000, 1e-4, 6));
    for (take, word) in [(broken, "Repeat 1 has a dropout"), (muted, "weaker")] {
        let measured = file(&played, &mono(take)).unwrap();
        assert_room(&measured);
        assert!(
            measured.faults.iter().any(|it| it.to_string().contains(word)),
            "{:?}",
            measured.faults
        );
    }
}

#[test]
fn when_the_air_warms_between_repeats_one_is_used() {
    // Half a degree makes every path 0.09% shorter.
    let warm = resample::response(&room(137), RATE, RATE * 0.9991);
    let mut take = heard(&repeats(1));
    take.resize(330_000, 0.0);
    add(&mut take, &fft::convolve(&sweep(), &warm), 3.3);
    add(&mut take, &noise(330_000, 1e-4, 7), 0.0);
    let measured = file(&repeats(2), &mono(take)).unwrap();
    assert_room(&measured);
    assert!(
        measured.faults.iter().any(|it| matches!(it, Fault::RoomChanged { .. })),
        "{:?}",
        measured.faults
    );
}

#[test]
fn talk_after_the_decay_is_named_and_faded_or_trimmed_away() {
    let mut take = heard(&[silence(2.0), sweep(), silence(5.0)].concat());
    add(&mut take, &noise(96_000, 0.05, 8), 6.0);
    let measured = file(&sweep(), &mono(take)).unwrap();
    assert!(matches!(measured.faults[..], [Fault::LateSound { .. }]), "{:?}", measured.faults);
    let (mut faded, mut trimmed) = (measured.clone(), measured);
    fade_noise(&mut faded.response).unwrap();
    assert_room(&faded);
    assert!((trim(&mut trimmed.response) - 2.301).abs() < 0.001);
    assert_room(&trimmed);
}

#[test]
fn a_harmonic_higher_than_the_response_is_not_taken_for_it() {
    let played = [silence(1.0), sweep(), silence(1.0)].concat();
    let take = record(&distorted(&played, 1.5, 0.0), &room(4_000), 1e-4).skip(24_000);
    let response = file(&played, &take).unwrap().response;
    assert!(
        (response.channel(0)[2_400] - 0.25 * 0.83).abs() < 0.05,
        "{}",
        response.channel(0)[2_400]
    );
}

#[test]
fn an_offset_is_removed_and_automatic_gain_and_few_bits_are_named() {
    let (played, clean) = (sweep(), heard(&[silence(0.5), sweep(), silence(1.5)].concat()));
    let offset = file(&played, &mono(clean.iter().map(|it| it + 0.2).collect())).unwrap();
    assert_room(&offset);
    assert!(offset.faults.is_empty() && offset.notes[0].contains("20.0%"));

    let mut envelope = 0.0_f64;
    let ridden = clean.iter().map(|sample| {
        envelope = sample.abs().max(envelope * 0.9999);
        sample * (0.2 / envelope).min(8.0)
    });
    let coarse = clean.iter().map(|sample| (sample * 8.0).round() / 32_768.0);
    for (take, word) in [(ridden.collect(), "automatic gain"), (coarse.collect(), "bits")] {
        let faults = file(&played, &mono(take)).unwrap().faults;
        assert!(faults.iter().any(|it| it.to_string().contains(word)), "{word}: {faults:?}");
    }
}
