use periphon_dsp::{FilterMatrix, bands, fft, level};
use periphon_measurement::acoustics::{Index, Options, analyse};
use periphon_spatial::Direction;

use super::*;
use crate::energy_response::BANDS;

const RATE: f64 = 48_000.0;

fn arrival(time: f64, azimuth: f64, elevation: f64) -> Arrival {
    Arrival { time, direction: Direction::from_degrees(azimuth, elevation), energies: [1.0; BANDS] }
}

fn heard(arrivals: &[Arrival], receiver: &Receiver) -> Signal {
    synthesise(&EnergyResponse { arrivals: arrivals.into(), echogram: None }, receiver, RATE, 0)
        .unwrap()
}

fn tail(seconds: f64, step: f64, energy: impl Fn(usize, f64) -> f64) -> EnergyResponse {
    let slot = |slot| std::array::from_fn(|band| step * energy(band, slot as f64 * step));
    let slots = (0..(seconds / step) as usize).map(slot).collect();
    EnergyResponse { arrivals: Vec::new(), echogram: Some(Echogram { start: 0.01, step, slots }) }
}

fn decay(time: f64, t60: f64) -> f64 {
    1e-6f64.powf(time / t60)
}

fn peak_frame(samples: &[f64]) -> usize {
    samples.iter().position(|x| x.abs() == level::peak(samples)).unwrap()
}

/// A line through the backward integral from −5 to −35 dB (ISO 3382-1).
fn t30(echogram: &Echogram, band: usize) -> f64 {
    let left = |slot| level::energy_to_db(echogram.energy(band, echogram.time(slot), 99.0));
    let points = (0..echogram.slots.len()).map(|slot| (echogram.time(slot), left(slot) - left(0)));
    let (times, dbs): (Vec<_>, Vec<_>) =
        points.filter(|(_, db)| (-35.0..-5.0).contains(db)).unzip();
    let mean = times.iter().sum::<f64>() / times.len() as f64;
    let centred: Vec<_> = times.iter().map(|time| time - mean).collect();
    -60.0 * level::energy(&centred) / level::dot(&centred, &dbs)
}

#[test]
fn t30_is_within_5_per_cent_of_the_echograms_from_500_hz_to_4_khz() {
    const HALL: [f64; BANDS] = [2.4, 2.4, 2.3, 2.1, 1.9, 1.8, 1.5, 1.1, 0.7, 0.4];
    for (shape, energy_response) in [
        ("dry", tail(0.4, 0.001, |_, t| decay(t, 0.25))),
        ("even", tail(1.3, 0.01, |_, t| decay(t, 1.0))),
        ("hall", tail(2.8, 0.005, |band, t| decay(t, HALL[band]))),
        ("zigzag", tail(1.3, 0.005, |band, t| decay(t, [0.8, 1.0][band % 2]))),
        ("coupled", tail(2.0, 0.005, |_, t| decay(t, 0.5) + 0.01 * decay(t, 1.6))),
    ] {
        let mut worst: f64 = 0.0;
        for (seed, rate) in (0..8).zip([44_100.0, RATE].into_iter().cycle()) {
            let response = synthesise(&energy_response, &Receiver::Omni, rate, seed).unwrap();
            let figures = analyse(&response, &Options::default()).unwrap().bands;
            for (band, hz) in (4..).zip([500.0, 1000.0, 2000.0, 4000.0]) {
                let found = figures.iter().find(|each| each.hz == hz).unwrap().get(Index::T30);
                let ratio = found.unwrap() / t30(energy_response.echogram.as_ref().unwrap(), band);
                worst = worst.max((ratio - 1.0).abs());
            }
        }
        println!("{shape}: {:.1}%", 100.0 * worst);
        assert!(worst < 0.05, "{shape}: {worst}");
    }
}

#[test]
fn a_flat_arrival_is_a_unit_impulse() {
    let response = heard(&[arrival(0.0, 0.0, 0.0), arrival(0.01, 70.0, 0.0)], &Receiver::Omni);
    for (frame, sample) in response.channel(0).iter().enumerate() {
        assert!((sample - f64::from(frame == 0 || frame == 480)).abs() < 1e-12);
    }
}

#[test]
fn a_coloured_arrival_keeps_its_time_direction_and_spectrum() {
    let mut random = crate::random::Random::new(1);
    for _ in 0..10 {
        let mut wave = arrival(0.1 + random.share(), 360.0 * random.share(), 80.0 * random.share());
        wave.energies = wave.energies.map(|_| 1e-3f64.powf(random.share()));
        let response = heard(&[wave], &Receiver::Ambix(1));
        let frame = peak_frame(response.channel(0));
        assert!((frame as f64 - wave.time * RATE).abs() <= 0.5);
        let found = Direction::from_vector([3, 1, 2].map(|acn| response.channel(acn)[frame]));
        assert!(found.unwrap().angle_to(wave.direction) < 1e-3);
        for (octave, energy) in energy_response::octaves().iter().zip(wave.energies).skip(3) {
            let gain = periphon_dsp::fir::response_at(response.channel(0), RATE, octave.centre());
            assert!(level::energy_to_db(gain.norm_sqr() / energy).abs() < 0.1);
        }
    }
}

#[test]
fn each_channel_of_a_tail_has_its_diffuse_share_of_every_octave_and_is_unrelated_to_w() {
    let energy_response = tail(1.0, 0.005, |_, t| decay(t, 0.8));
    let (response, octaves) = (
        synthesise(&energy_response, &Receiver::Ambix(7), RATE, 3).unwrap(),
        bands::octaves(125.0, 16e3),
    );
    let (w, impulse) = (response.channel(0), bands::band_energies(&[1.0], RATE, &octaves));
    let mut worst: f64 = 0.0;
    for (acn, channel) in response.iter().enumerate() {
        let share = energy_response.total()[0] / (2 * harmonics::order_of(acn) + 1) as f64;
        for (energy, unit) in bands::band_energies(channel, RATE, &octaves).iter().zip(&impulse) {
            worst = worst.max(level::energy_to_db(energy / unit / share).abs());
        }
        let correlation = level::dot(w, channel) / (level::energy(w) * share).sqrt();
        assert!(acn == 0 || correlation.abs() < 0.06, "{acn}: {correlation}");
    }
    println!("diffuse: {worst:.2} dB");
    assert!(worst < 1.0, "{worst}");
}

#[test]
fn a_seed_fixes_the_tail_at_every_order() {
    let energy_response = tail(0.3, 0.005, |_, t| decay(t, 0.3));
    let w =
        |order, seed| synthesise(&energy_response, &Receiver::Ambix(order), RATE, seed).unwrap();
    assert_eq!(w(0, 5).channel(0), w(2, 5).channel(0));
    assert_ne!(w(0, 5), w(0, 6));
    assert_eq!(level::peak(&w(0, 5).channel(0)[..480]), 0.0);
}

/// Projects store only a history and a seed, so these values are our own and pin their sound.
#[test]
fn a_seeds_tail_never_changes() {
    let energy_response = tail(0.3, 0.005, |_, t| decay(t, 0.3));
    let response = synthesise(&energy_response, &Receiver::Ambix(2), RATE, 1).unwrap();
    let found = [0, 3, 8].map(|acn| response.channel(acn)[1000]);
    let released = [-0.0042407333, -0.0028183550, -0.0006030534];
    assert!(found.iter().zip(released).all(|(a, b)| (a - b).abs() < 1e-9), "{found:.10?}");
}

#[test]
fn the_ears_tails_are_coherent_in_the_bass_alone() {
    let energy_response = tail(2.0, 0.01, |_, t| decay(t, 3.0));
    let ears =
        synthesise(&energy_response, &Receiver::Binaural(HrirSet::kemar()), RATE, 0).unwrap();
    let [left, right] =
        [0, 1].map(|ear| bands::split(ears.channel(ear), RATE, &energy_response::octaves()));
    let correlation = |band| {
        let (left, right) = (left.channel(band), right.channel(band));
        level::dot(left, right) / (level::energy(left) * level::energy(right)).sqrt()
    };
    assert!(correlation(1) > 0.9 && correlation(2) > 0.75 && correlation(6).abs() < 0.15);
}

#[test]
fn the_ears_hear_a_frontal_arrival_on_time_and_lose_nothing_of_one_at_time_zero() {
    let ears = |time, azimuth| {
        heard(&[arrival(time, azimuth, 0.0)], &Receiver::Binaural(HrirSet::kemar()))
    };
    assert_eq!(peak_frame(ears(0.01, 0.0).channel(0)), 480);
    let [soon, late] = [0.0, 0.01].map(|time| ears(time, 90.0));
    assert!((level::energy(soon.channel(0)) / level::energy(late.channel(0)) - 1.0).abs() < 1e-9);
    assert!(level::energy(late.channel(0)) > 4.0 * level::energy(late.channel(1)));
}

#[test]
fn a_stereo_dipole_brings_the_binaural_level_difference_to_the_ears() {
    let (wave, hrtf) = ([arrival(0.01, 70.0, 0.0)], HrirSet::kemar());
    let feeds = heard(&wave, &Receiver::StereoDipole(Dipole::new(hrtf.clone())));
    let placement = Placement::new(Dipole::SPACING, Dipole::DISTANCE, Side::Front);
    let listener = Listener::HrirSet(hrtf.clone());
    let plant = Plant::modelled(&placement, Pose::default(), &listener, RATE).unwrap();
    let mut ears = FilterMatrix::new(RATE, 1, 2);
    for (from, ear, _) in plant.matrix().iter() {
        ears.add(
            0,
            ear,
            0,
            &fft::convolve(feeds.channel(from), &plant.matrix().response(from, ear)),
        );
    }
    let wanted = heard(&wave, &Receiver::Binaural(hrtf));
    for octave in bands::octaves(500.0, 4000.0) {
        let db = |ear: &[f64]| level::energy_to_db(bands::band_energies(ear, RATE, &[octave])[0]);
        let found = db(&ears.response(0, 0)) - db(&ears.response(0, 1));
        assert!((found - db(wanted.channel(0)) + db(wanted.channel(1))).abs() < 1.0, "{found}");
    }
}

#[test]
fn a_dual_dipole_gives_each_pair_its_own_half_of_the_room() {
    let receiver = Receiver::DualStereoDipole(Dipole::new(HrirSet::kemar()));
    for (azimuth, sounding) in
        [(30.0, [true, true, false, false]), (150.0, [false, false, true, true])]
    {
        let feeds = heard(&[arrival(0.01, azimuth, 0.0)], &receiver);
        assert_eq!(feeds.iter().map(|feed| level::peak(feed) > 0.0).collect::<Vec<_>>(), sounding);
    }
}

#[test]
fn an_ambiophone_keeps_the_stage_out_of_the_surround_and_delays_both_alike() {
    let receiver = Receiver::Ambiophone(Dipole::new(HrirSet::kemar()));
    let quiet = Arrival { energies: [0.01; BANDS], ..arrival(0.02, 40.0, 0.0) };
    let response = heard(&[arrival(0.01, 0.0, 0.0), quiet, arrival(0.03, 120.0, 0.0)], &receiver);
    let latency = receiver.latency(RATE);
    assert!(peak_frame(response.channel(0)).abs_diff(480 + latency) <= 8);
    assert_eq!(peak_frame(response.channel(2)), 1440 + latency);
    assert!((level::energy(response.channel(2)) - 1.0).abs() < 1e-9);
}

#[test]
fn what_cannot_be_made_is_refused_and_a_damaged_history_does_not_load() {
    let energy_response =
        EnergyResponse { arrivals: vec![arrival(59.0, 0.0, 0.0)], echogram: None };
    let refusal =
        |order, rate| synthesise(&energy_response, &Receiver::Ambix(order), rate, 0).unwrap_err();
    assert_eq!(refusal(8, RATE), Error::Order(8));
    assert_eq!(refusal(1, 0.0), Error::Rate(0.0));
    assert_eq!(refusal(7, 192e3), Error::TooLarge);
    let json = serde_json::to_string(&energy_response).unwrap();
    assert_eq!(serde_json::from_str::<EnergyResponse>(&json).unwrap(), energy_response);
    assert!(serde_json::from_str::<EnergyResponse>(&json.replace("59.0", "-1.0")).is_err());
}
