use std::f64::consts::LN_10;

use periphon_dsp::window;
use periphon_spatial::{Direction, harmonics};

use super::*;

const RATE: f64 = 24_000.0;

/// Tones at the centres of the octaves, which decay without the scatter of noise. Each slope is a
/// level in dB and a reverberation time.
fn decay(slopes: &[(f64, f64)], seconds: f64) -> Vec<f64> {
    let bands = bands::octaves(500.0, 4000.0);
    let sample = |frame: usize| {
        let time = frame as f64 / RATE;
        let power = slopes.iter().map(|(db, t60)| level::energy_from_db(db - 60.0 * time / t60));
        let tones = bands.iter().map(|band| (std::f64::consts::TAU * band.centre() * time).cos());
        power.sum::<f64>().sqrt() * tones.sum::<f64>()
    };
    (0..(seconds * RATE) as usize).map(sample).collect()
}

/// Adds white noise that lies `db` under the start of [`decay`] in the octave of 2 kHz.
fn noisy(mut samples: Vec<f64>, db: f64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(3382);
    let width = (12.0 * 0.5 * level::energy_from_db(db) * RATE / 2.0 / 1410.0).sqrt();
    samples.iter_mut().for_each(|sample| *sample += width * (random.f64() - 0.5));
    samples
}

fn at_2_khz(response: &Signal, options: &Options) -> BandParameters {
    analyse(response, options).unwrap().bands.into_iter().find(|band| band.hz == 2000.0).unwrap()
}

fn omni(samples: Vec<f64>) -> BandParameters {
    at_2_khz(&Signal::mono(RATE, samples), &Options::default())
}

#[track_caller]
fn assert_within(jnds: f64, band: &BandParameters, index: Index, expected: f64) {
    let found = band.get(index);
    let is_close = found.is_ok_and(|found| index.jnds(expected, found).abs() < jnds);
    assert!(is_close, "{index:?} is {found:?}, not {expected}");
}

#[track_caller]
fn assert_exponential(band: &BandParameters, t60: f64) {
    let pace = 6.0 * LN_10 / t60;
    let clarity = |limit: f64| level::energy_to_db((pace * limit).exp_m1());
    for index in [Index::Edt, Index::T20, Index::T30] {
        assert_within(0.3, band, index, t60);
    }
    assert_within(0.2, band, Index::C50, clarity(0.05));
    assert_within(0.2, band, Index::C80, clarity(0.08));
    assert_within(0.2, band, Index::D50, -(-pace * 0.05).exp_m1());
    assert_within(0.2, band, Index::Ts, 1.0 / pace);
}

#[test]
fn a_noise_free_exponential_has_the_figures_of_theory_however_long_it_is_followed() {
    for (t60, seconds) in [(0.2, 4.0), (1.0, 1.0), (2.0, 1.6), (1.0, 3.0)] {
        let band = omni(decay(&[(0.0, t60)], seconds));
        assert_exponential(&band, t60);
        assert_eq!(band.curve.noise_floor, None);
    }
}

#[test]
fn noise_a_pre_delay_a_fade_and_padding_change_nothing() {
    for (delay, seconds, fade, padding) in [
        (0, 1.3, 0, 0),
        (48_000, 2.0, 0, 0),
        (0, 2.0, 20_000, 0),
        (99, 2.0, 2000, 99_000),
        (0, 20.0, 0, 0),
    ] {
        let mut samples = noisy([vec![0.0; delay], decay(&[(0.0, 1.0)], seconds)].concat(), -50.0);
        let length = samples.len();
        window::fade_out(&mut samples[length - fade..]);
        samples.resize(length + padding, 0.0);
        let band = omni(samples);
        assert_exponential(&band, 1.0);
        assert!(
            (band.curve.noise_floor.unwrap() + 50.0).abs() < 2.0,
            "{:?}",
            band.curve.noise_floor
        );
    }
}

#[test]
fn a_second_slope_is_not_taken_for_noise() {
    let slopes = [(0.0, 0.4), (-25.0, 2.0)];
    let remaining = |time: f64| -> f64 {
        slopes.iter().map(|(db, t60)| t60 * level::energy_from_db(db - 60.0 * time / t60)).sum()
    };
    let curve =
        (0..2000).map(|ms| level::energy_to_db(remaining(f64::from(ms) / 1e3) / remaining(0.0)));
    let levels: Vec<f64> = curve.filter(|db| (-35.0..-5.0).contains(db)).collect();
    let t30 = -0.06 / line::Line::falling(0, &levels).unwrap().slope;
    assert_within(0.3, &omni(decay(&slopes, 2.0)), Index::T30, t30);
    assert_within(0.3, &omni(noisy(decay(&slopes, 3.0), -60.0)), Index::T30, t30);
}

#[test]
fn what_the_decay_cannot_support_is_left_out_with_the_reason() {
    let band = omni(noisy(decay(&[(0.0, 1.0)], 2.0), -40.0));
    assert_within(0.5, &band, Index::T20, 1.0);
    assert!(matches!(band.get(Index::T30), Err(Reason::Noise { found: 38..=41, needed: 45 })));

    let mut faded = decay(&[(0.0, 2.0)], 1.2);
    let band = omni(faded.clone());
    assert_within(0.3, &band, Index::T20, 2.0);
    assert!(matches!(band.get(Index::T30), Err(Reason::CutShort { .. })));
    window::fade_out(&mut faded[24_000..]);
    assert!(matches!(omni(faded).get(Index::T30), Err(Reason::CutShort { .. })));

    let steady = omni(noisy(vec![0.0; 24_000], 0.0));
    assert!(Index::ALL.iter().all(|&index| steady.get(index).is_err()));
}

#[test]
fn an_impulse_is_all_early_and_has_no_reverberation() {
    for band in analyse(&Signal::mono(RATE, vec![0.5]), &Options::default()).unwrap().bands {
        assert_eq!(band.get(Index::T30), Err(Reason::TooFast), "{} Hz", band.hz);
        assert_eq!(band.get(Index::C80), Err(Reason::NoLateSound), "{} Hz", band.hz);
        assert_within(0.01, &band, Index::D50, 1.0);
        assert_within(0.05, &band, Index::Ts, 0.0);
        assert!((band.energy - 0.25).abs() < 1e-3);
    }
}

#[test]
fn a_reflection_is_lateral_by_its_angle_to_the_direct_sound() {
    let mut response = Signal::silence(RATE, 4, 2400);
    for (frame, gain, azimuth) in [(50, 1.0, 100.0), (700, 0.5, 130.0)] {
        let wave = harmonics::evaluate(Direction::from_degrees(azimuth, 0.0), 1);
        response.iter_mut().zip(wave).for_each(|(channel, part)| channel[frame] = gain * part);
    }
    let reference = Signal::mono(48_000.0, vec![0.1]);
    let options =
        Options { channels: Channels::Ambix, reference: Some(&reference), ..Options::default() };
    let band = at_2_khz(&response, &options);
    assert_within(0.01, &band, Index::Jlf, 0.25 * 0.25 / 1.25);
    assert_within(0.01, &band, Index::Jlfc, 0.25 * 0.5 / 1.25);
    assert_within(0.02, &band, Index::G, level::energy_to_db(1.25 / 0.01));
}

#[test]
fn iacc_is_the_share_of_the_energy_that_both_ears_hear_within_a_millisecond() {
    let mut ears = Signal::silence(RATE, 2, 2400);
    for (ear, frame) in [(0, 50), (1, 62), (0, 500), (1, 900)] {
        ears.channel_mut(ear)[frame] = 1.0;
    }
    let options = Options { channels: Channels::Ears, ..Options::default() };
    assert_within(0.01, &at_2_khz(&ears, &options), Index::Iacc, 0.5);
}

#[test]
fn a_tenth_more_reverberation_is_two_jnds_and_its_energy_shows_in_g() {
    let [a, b] = [1.0, 1.1].map(|t60| {
        analyse(&Signal::mono(RATE, decay(&[(0.0, t60)], 1.5)), &Options::default()).unwrap()
    });
    let comparison = compare(&a, &b);
    assert!((comparison.average(Index::T30).unwrap() - 2.0).abs() < 0.02);
    assert!((comparison.average(Index::G).unwrap() - level::energy_to_db(1.1)).abs() < 0.02);
    assert_eq!(comparison.average(Index::Jlf), Err(Reason::NeedsBFormat));
}

#[test]
fn any_scrap_of_signal_gives_finite_figures_or_reasons() {
    let mut random = fastrand::Rng::with_seed(1);
    for round in 0..200 {
        let (frames, density) = (1 << random.u32(0..13), random.f64().powi(4));
        let mut sample = || if random.f64() < density { random.f64().powi(9) - 1e-9 } else { 0.0 };
        let channels = (0..4).map(|_| (0..frames).map(|_| sample()).collect()).collect();
        let response = Signal::new([1000.0, 8000.0][round % 2], channels);
        let channels = [Channels::Ambix, Channels::Ears, Channels::Omni(3)][round % 3];
        match analyse(&response, &Options { channels, ..Options::default() }) {
            Ok(analysis) => assert!(analysis.bands.iter().all(|band| {
                band.curve.levels.iter().chain([&band.energy]).all(|value| value.is_finite())
            })),
            Err(error) => assert_eq!(error, Error::Silent),
        }
    }
}

/// A direct sound after 50 ms, and an even decay of 60 dB a second, over a little noise.
fn pop(seed: u64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed);
    let decay = |frame: i32| {
        if frame < 2_400 { 0.0 } else { 0.3 * 1e-3_f64.powf(f64::from(frame - 2_400) / 48e3) }
    };
    let mut samples =
        Vec::from_iter((0..120_000).map(|frame| (decay(frame) + 1e-5) * (random.f64() - 0.5)));
    samples[2_400] = 0.9;
    samples
}

#[test]
fn sounds_before_and_after_an_offset_and_a_dead_channel_change_no_value() {
    let values = |channels: Vec<Vec<f64>>| {
        let kind = if channels.len() == 2 { Channels::Ears } else { Channels::Omni(0) };
        let analysis = analyse(
            &Signal::new(48e3, channels),
            &Options { channels: kind, ..Options::default() },
        )
        .unwrap();
        (
            [Index::C80, Index::Edt, Index::T30].map(|index| analysis.average(index).unwrap()),
            analysis.warnings.join(" "),
        )
    };
    let mut random = fastrand::Rng::with_seed(9);
    let mut noise = |frames: usize, peak: f64| {
        Vec::from_iter((0..frames).map(|_| 2.0 * peak * (random.f64() - 0.5)))
    };
    let (clean, none) = values(vec![pop(1)]);
    assert_eq!(none, "");
    for (channels, word) in [
        (vec![[noise(24_000, 0.1), noise(48_000, 5e-6), pop(1)].concat()], "before"),
        (vec![[vec![1.0], noise(48_000, 5e-6), pop(1)].concat()], "before"),
        (vec![[pop(1), noise(48_000, 0.03), noise(9_000, 5e-6)].concat()], "follows"),
        (vec![pop(1).iter().map(|sample| sample + 0.2).collect()], ""),
        (vec![noise(120_000, 1e-4), pop(1)], "Channel 1 holds no response"),
    ] {
        let (found, warnings) = values(channels);
        assert!(
            found.iter().zip(clean).all(|(a, b)| (a - b).abs() < 0.03) && warnings.contains(word),
            "{found:?}, not {clean:?}: {warnings}"
        );
    }
    let clipped = pop(1).iter().map(|sample| (20.0 * sample).clamp(-1.0, 1.0)).collect();
    assert!(values(vec![clipped]).1.contains("clipped"));
    assert!(
        values(vec![pop(1), pop(1).iter().map(|sample| -sample).collect()]).1.contains("inverted")
    );
}

#[test]
fn beta_is_1_for_a_plane_wave_near_0_in_a_diffuse_field_and_no_lateral_fraction_passes_1() {
    let scaled =
        |samples: Vec<f64>, gain: f64| Vec::from_iter(samples.iter().map(|sample| gain * sample));
    let tail = |seed, gain| {
        let mut samples = scaled(pop(seed), gain);
        samples[2_400] = 0.0;
        samples
    };
    let of = |channels| {
        analyse(
            &Signal::new(48e3, channels),
            &Options { channels: Channels::Ambix, ..Options::default() },
        )
        .unwrap()
    };
    let plane = of([1.0, 0.6, 0.0, 0.8].map(|gain| scaled(pop(1), gain)).into());
    assert!((plane.average(Index::Beta).unwrap() - 1.0).abs() < 1e-6);
    let diffuse =
        of(vec![pop(1), tail(200, 0.577), tail(3_000, 0.577), scaled(pop(40_000), 0.577)]);
    assert!(diffuse.average(Index::Beta).unwrap() < 0.2 && diffuse.warnings.is_empty());
    let wrong = of(vec![pop(1), tail(200, 3.0), tail(3_000, 3.0), scaled(pop(40_000), 1.0)]);
    assert_eq!(wrong.average(Index::Jlf), Err(Reason::Impossible));
    assert!(wrong.warnings[0].contains("louder than W"));
}
