//! Takes that are simulated through known rooms.

use std::f64::consts::TAU;

use periphon_dsp::{Signal, bands, fft, level, resample, window};

use super::*;
use crate::drift;
use crate::excitation::Kind;

pub(super) const RATE: f64 = 48_000.0;
pub(super) const DELAY: usize = 137;

pub(super) fn short() -> Excitation {
    Excitation { seconds: 2.0, gap: 0.6, ..Excitation::default() }
}

pub(super) fn noise(frames: usize, peak: f64, seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..frames).map(|_| peak * (2.0 * random.f64() - 1.0)).collect()
}

/// A tail that falls by 60 dB in `seconds`.
pub(super) fn tail(seconds: f64, peak: f64, seed: u64) -> Vec<f64> {
    let frames = seconds * RATE;
    let samples = noise(frames as usize, peak, seed).into_iter().enumerate();
    samples.map(|(frame, x)| x * level::from_db(-60.0 * frame as f64 / frames)).collect()
}

pub(super) fn room(delay: usize) -> Vec<f64> {
    [vec![0.0; delay], vec![0.25], tail(0.4, 0.01, 1)].concat()
}

pub(super) fn record(played: &[f64], room: &[f64], noise_peak: f64) -> Signal {
    let clean = fft::convolve(played, room);
    let noise = noise(clean.len(), noise_peak, 2);
    Signal::mono(RATE, clean.iter().zip(noise).map(|(clean, noise)| clean + noise).collect())
}

/// Adds the second and third harmonics of a sine of unit level, by Chebyshev's polynomials.
pub(super) fn distorted(played: &[f64], second: f64, third: f64) -> Vec<f64> {
    let shape = |x: &f64| x + second * 2.0 * x * x + third * (4.0 * x * x * x - 3.0 * x);
    played.iter().map(shape).collect()
}

pub(super) fn drifted(take: &Signal, ppm: f64) -> Signal {
    Signal::new(RATE, resample::signal(take, RATE * (1.0 + 1e-6 * ppm)).into_channels())
}

fn linear_sweep(seconds: f64) -> Vec<f64> {
    let times = (0..(seconds * RATE) as usize).map(|frame| frame as f64 / RATE);
    let mut sweep: Vec<f64> =
        times.map(|t| (TAU * (20.0 * t + 10_000.0 * t * t / seconds)).sin()).collect();
    window::fade_out(sweep.last_chunk_mut::<200>().unwrap());
    sweep
}

pub(super) fn file(sweep: &[f64], take: &Signal) -> Result<Measured, Error> {
    from_file(&Signal::mono(RATE, sweep.to_vec()), take, &Options::default())
        .map(|mut all| all.remove(0))
}

/// The delay is right, and every third octave from 50 Hz to 12.5 kHz is within `limit` dB.
#[track_caller]
fn assert_recovers(measured: &Measured, room: &[f64], limit: f64) {
    let found = measured.response.channel(0);
    assert_eq!(level::peak_index(found), level::peak_index(room));
    let thirds = bands::third_octaves(50.0, 12_500.0);
    let [found_energies, true_energies] = [found, room].map(|response| {
        let mut padded = response.to_vec();
        padded.resize(found.len().max(room.len()), 0.0);
        bands::band_energies(&padded, RATE, &thirds)
    });
    let errors = found_energies.iter().zip(true_energies).map(|(a, b)| level::energy_to_db(a / b));
    let errors: Vec<f64> = errors.collect();
    println!("worst band: {:.4} dB", level::peak(&errors));
    assert!(level::peak(&errors) < limit, "{errors:.3?}");
}

#[test]
fn a_room_is_recovered_through_noise_and_distortion_at_any_delay() {
    let sweep = Excitation { gap: 1.0, ..Excitation::default() };
    let played = distorted(&sweep.signal(RATE), 0.02, 0.0);
    for room in [0, DELAY, 9_000].map(room) {
        let measured = measure(&sweep, &record(&played, &room, 1e-3), &Options::default()).unwrap();
        assert_recovers(&measured, &room, 0.03);
        assert_eq!(measured.response.frames(), 48_000);
        assert_eq!(measured.faults, []);
    }
}

#[test]
fn harmonics_have_the_levels_of_chebyshev_polynomials() {
    let sweep = Excitation { to: 8_000.0, ..short() }.signal(RATE);
    let take = record(&distorted(&sweep, 0.02, 0.005), &[0.0, 0.0, 0.5], 0.0);
    let distortion = file(&sweep, &take).unwrap().distortion;
    assert_eq!(distortion.iter().map(|each| each.order).collect::<Vec<_>>(), [2, 3, 4, 5]);
    for (harmonic, share) in distortion.iter().zip([0.02, 0.005, 0.0, 0.0]) {
        let levels: Vec<_> = harmonic.levels.iter().filter(|[hz, _]| *hz >= 100.0).collect();
        assert!(levels.len() >= 10);
        for [hz, db] in levels {
            let right =
                if share > 0.0 { (db - level::to_db(share)).abs() < 0.2 } else { *db < -70.0 };
            assert!(right, "order {} at {hz} Hz: {db} dB", harmonic.order);
        }
    }
}

#[test]
fn drift_is_found_within_a_tenth_of_a_ppm_and_corrected() {
    for (kind, ppm) in [(Kind::Sweep, 50.0), (Kind::Sweep, -320.0), (Kind::Mls, 50.0)] {
        let excitation = Excitation { kind, repeats: 2, ..short() };
        let take = drifted(&record(&excitation.signal(RATE), &room(DELAY), 1e-3), ppm);
        let options = Options { full_scale: 10.0, ..Options::default() };
        let measured = measure(&excitation, &take, &options).unwrap();
        println!("{ppm} ppm: {:?}", measured.drift_ppm);
        assert!((measured.drift_ppm.unwrap() - ppm).abs() < 0.1);
        assert_recovers(&measured, &room(DELAY), 0.05);
        assert_eq!(measured.faults, []);
    }
}

#[test]
fn loudspeakers_in_turn_share_one_drift_and_one_time_origin() {
    let sweep = Excitation { repeats: 2, ..short() };
    let (frames, delays) = (sweep.frames(RATE), [DELAY, 300, 90]);
    let turn =
        |delay| record(&sweep.signal(RATE), &room(delay), 1e-3).channel(0)[..frames].to_vec();
    let recording = drifted(&Signal::mono(RATE, delays.map(turn).concat()), 50.0);
    let ppm = drift::estimate(&sweep, &recording).unwrap();
    for (take, delay) in drift::corrected(recording.channel(0), ppm).chunks(frames).zip(delays) {
        let options = Options { drift: Drift::Off, ..Options::default() };
        let measured = measure(&sweep, &Signal::mono(RATE, take.to_vec()), &options).unwrap();
        assert_recovers(&measured, &room(delay), 0.05);
    }
}

#[test]
fn four_repeats_gain_6_db() {
    let [one, four] = [1, 4].map(|repeats| {
        let sweep = Excitation { repeats, ..short() };
        let take = record(&sweep.signal(RATE), &[0.0, 0.5], 0.1);
        let response = measure(&sweep, &take, &Options::default()).unwrap().response;
        -level::energy_to_db(level::energy(&response.channel(0)[1_000..]))
    });
    assert!((four - one - 6.02).abs() < 0.5, "{one} and {four} dB");
}

#[test]
fn a_loopback_removes_the_interface() {
    let interface = [vec![0.0; 2_000], vec![0.5, 0.3, -0.1]].concat();
    let played = fft::convolve(&short().signal(RATE), &interface);
    let take = record(&played, &room(DELAY), 1e-4);
    let options = Options { loopback: Some(&played), ..Options::default() };
    assert_recovers(&measure(&short(), &take, &options).unwrap(), &room(DELAY), 0.03);
    let sweep = Signal::mono(RATE, short().signal(RATE));
    assert_recovers(&from_file(&sweep, &take, &options).unwrap()[0], &room(DELAY), 0.03);
}

#[test]
fn any_file_gives_the_room_however_early_the_take_starts() {
    let files = [
        linear_sweep(2.0),
        Excitation { from: 30.0, to: 16_000.0, fade_in: 0.1, fade_out: 0.03, ..short() }
            .period(RATE),
        Excitation { to: 24_000.0, fade_in: 0.0, fade_out: 0.0, ..short() }.period(RATE),
        Excitation { repeats: 3, ..short() }.signal(RATE),
        Excitation { repeats: 3, gap: 0.0, ..short() }.signal(RATE),
        Excitation { kind: Kind::Mls, seconds: 1.0, ..short() }.signal(RATE),
    ];
    for (index, sweep) in files.iter().enumerate() {
        let sweep: Vec<f64> = [0.0; 5_000].iter().chain(sweep).map(|x| 0.3 * x).collect();
        for room in [DELAY, 150_000].map(room) {
            println!("file {index}");
            let measured = file(&sweep, &record(&sweep, &room, 1e-5)).unwrap();
            assert_recovers(&measured, &room, 0.05);
            assert_eq!(measured.distortion.is_empty(), index == 0 || index == 5);
            assert_eq!(measured.faults, []);
        }
    }
}

#[test]
fn harmonics_do_not_wrap_around_into_the_response() {
    let sweep = Excitation { to: 8_000.0, gap: 0.0, ..short() }.period(RATE);
    let mut take = record(&distorted(&sweep, 0.0, 0.1), &[0.0, 0.5], 0.0);
    take.resize(200_000);
    let response = file(&sweep, &take).unwrap().response;
    // The edge of the band rings at 20 Hz for half a second.
    assert!(level::peak(&response.channel(0)[24_000..]) < 1e-5 * response.peak());
}

#[test]
fn a_useless_take_is_called_what_it_is() {
    let sweep = short().period(RATE);
    let take = record(&sweep, &room(DELAY), 1e-3);
    let part =
        |frames: std::ops::Range<usize>| Signal::mono(RATE, take.channel(0)[frames].to_vec());
    let refusal = |take: &Signal| file(&sweep, take).unwrap_err();
    assert_eq!(refusal(&Signal::silence(RATE, 2, 200_000)), Error::Silent);
    assert_eq!(refusal(&Signal::silence(RATE, 0, 0)), Error::Silent);
    assert_eq!(refusal(&Signal::mono(RATE, noise(200_000, 0.01, 3))), Error::OnlyNoise);
    assert_eq!(refusal(&Signal::mono(RATE, vec![f64::NAN; 200_000])), Error::NotFinite);
    assert_eq!(refusal(&part(0..60_000)), Error::TooShort);
    assert_eq!(refusal(&part(20_000..140_000)), Error::TooShort);
    assert_eq!(file(&[0.0; 1_000], &take).unwrap_err(), Error::NoSweep);

    let others = [
        linear_sweep(2.0),
        Excitation { seconds: 3.0, ..short() }.period(RATE),
        Excitation { seconds: 1.8, ..short() }.period(RATE),
        Excitation { from: 100.0, ..short() }.period(RATE),
        short().period(44_100.0),
    ];
    for other in others {
        assert_eq!(refusal(&record(&other, &room(DELAY), 1e-3)), Error::WrongSweep);
    }
}

#[test]
fn a_noisy_or_very_reverberant_take_is_never_called_wrong() {
    for seed in 0..12 {
        // It has no direct sound, and takes up to 0.15 s to build up.
        let mut hall = tail([1.0, 4.0, 12.0][seed % 3], 0.002, seed as u64);
        window::fade_in(&mut hall[..2_400 * (seed % 4)]);
        let take = record(&short().signal(RATE), &hall, [1e-4, 0.1][seed / 6]);
        let outcome = file(&short().signal(RATE), &take);
        assert!(outcome.is_ok(), "room {seed}: {outcome:?}");
    }
}

#[test]
fn each_fault_is_named_with_its_channel_and_time() {
    let played = short().signal(RATE);
    let good = record(&played, &room(DELAY), 1e-4).into_channels().remove(0);
    let clipped = good.iter().map(|x| x.clamp(-0.3, 0.3)).collect();
    let (mut holed, mut slipped) = (good.clone(), good.clone());
    holed[72_000..72_128].fill(0.0);
    slipped.drain(36_000..36_064);
    slipped.extend(noise(64, 1e-4, 5));
    let noisy = record(&played, &room(DELAY), 0.4).into_channels().remove(0);
    let hum = (0..good.len()).map(|frame| 0.9 * (TAU * 50.0 * frame as f64 / RATE).sin());
    let hum = hum.zip(noise(good.len(), 0.01, 4)).map(|(hum, hiss)| hum + hiss).collect();
    let take = Signal::new(RATE, vec![good, clipped, holed, slipped, noisy, Vec::new(), hum]);
    let faults = measure(&short(), &take, &Options::default()).unwrap().faults;
    let found = |fault: &Fault| match *fault {
        Fault::Clipping { channel: 1, .. } => Some(1),
        Fault::Dropout { channel: 2, seconds } if (seconds - 1.5).abs() < 0.01 => Some(2),
        Fault::Dropout { channel: 3, seconds } if (seconds - 0.75).abs() < 0.01 => Some(3),
        Fault::Noisy { channel: 4, .. } => Some(4),
        Fault::SilentChannel { channel } => Some(channel),
        _ => None,
    };
    let channels: Vec<_> = faults.iter().map(found).collect();
    assert_eq!(channels, [1, 2, 3, 4, 5, 6].map(Some), "{faults:?}");
}

#[test]
fn a_gap_shorter_than_the_decay_is_named() {
    let take = record(&short().signal(RATE), &tail(3.0, 0.002, 1), 1e-4);
    let faults = measure(&short(), &take, &Options::default()).unwrap().faults;
    assert_eq!(faults, [Fault::GapTooShort { seconds: 0.6 }]);
}

#[test]
fn noise_fades_from_where_the_decay_meets_it() {
    // Falling 60 dB in a second, the decay meets noise 40 dB down after two thirds of one.
    let mut samples = noise(96_000, 0.01, 3);
    samples.iter_mut().zip(tail(1.0, 1.0, 4)).for_each(|(sample, tail)| *sample += tail);
    let mut response = Signal::new(RATE, vec![samples.clone(); 2]);
    assert!((fade_noise(&mut response).unwrap() - 2.0 / 3.0).abs() < 0.05);
    assert_eq!(response.channel(0)[..28_000], samples[..28_000]);
    assert_eq!(level::peak(&response.channel(1)[48_000..]), 0.0);
    assert_eq!(fade_noise(&mut Signal::mono(RATE, tail(1.0, 1.0, 4))), None);
    assert_eq!(fade_noise(&mut Signal::silence(RATE, 1, 0)), None);
}
