use super::*;
use crate::Direction;

const RATE: f64 = 48_000.0;

fn reverberation(seed: usize, gain: f64) -> Vec<f64> {
    let mut random = fastrand::Rng::with_seed(seed as u64);
    let envelope = |frame: i32| if frame < 500 { 0.0 } else { 0.15 * 0.999f64.powi(frame - 500) };
    (0..6000).map(|frame| gain * envelope(frame) * (random.f64() - 0.5)).collect()
}

/// A plane wave and then a diffuse field.
fn room(convention: Convention, channels: usize, azimuth: f64) -> Signal {
    let direct = harmonics::evaluate(Direction::from_degrees(azimuth, 3.0), harmonics::MAX_ORDER);
    let channel = |it: crate::Component| {
        let diffuse = ((2 * harmonics::order_of(it.acn) + 1) as f64).sqrt().recip();
        let mut samples = reverberation(it.acn, diffuse / it.to_sn3d);
        samples[100] = direct[it.acn] / it.to_sn3d;
        samples
    };
    Signal::new(RATE, convention.channels(channels).unwrap().into_iter().map(channel).collect())
}

#[test]
fn the_usual_conventions_are_known_by_their_sound_at_every_size() {
    for expected in [Convention::AMBIX, Convention::FUMA, Convention::N3D] {
        for channels in (3..=25).filter(|&count| expected.channels(count).is_ok()) {
            for azimuth in [0.0, 20.0, -45.0] {
                let guess = convention("hall.wav", &room(expected, channels, azimuth), None);
                assert_eq!(guess.convention, Some(expected), "{channels} channels at {azimuth}°");
            }
        }
    }
}

#[test]
fn higher_orders_settle_the_channel_order_wherever_the_source_is() {
    for expected in [Convention::AMBIX, Convention::FUMA, Convention::N3D] {
        for azimuth in (0..360).step_by(30) {
            let guess = convention("", &room(expected, 9, f64::from(azimuth)), None);
            assert_eq!(guess.convention, Some(expected), "at {azimuth}°");
        }
    }
}

#[test]
fn a_name_settles_what_the_sound_leaves_open() {
    let left = room(Convention::AMBIX, 4, 90.0);
    let named = |name| convention(name, &left, None).convention.unwrap().to_string();
    assert_eq!(named("HallAmbiX.wav"), "ambiX");
    assert_eq!(named("fuma/hall_ACN-SN3D.wav"), "ambiX");
    assert_eq!(named("hall_wxyz.wav"), "WXYZ order, SN3D");
}

#[test]
fn a_name_that_every_level_contradicts_is_overruled_aloud() {
    let guess = convention("HallN3D.wav", &room(Convention::AMBIX, 16, 0.0), None);
    assert_eq!(guess.convention, Some(Convention::AMBIX));
    assert!(guess.reason.contains("name"), "{}", guess.reason);
    let guess = convention("HallN3D.wav", &room(Convention::N3D, 4, 90.0), None);
    assert_eq!(guess.reason, "Its name says N3D.");
}

#[test]
fn files_named_by_letter_keep_their_order() {
    let guess = convention("hall_ambix", &room(Convention::AMBIX, 4, 0.0), Some(Ordering::Fuma));
    assert_eq!(guess.convention.unwrap().to_string(), "WXYZ order, SN3D");
}

#[test]
fn true_stereo_is_not_b_format() {
    for (crossing_at, crossing_gain) in [(100, 0.0), (100, 0.4), (125, 0.7), (300, 0.7)] {
        let mut pair = Signal::new(RATE, (0..4).map(|seed| reverberation(seed, 1.0)).collect());
        for (index, channel) in pair.iter_mut().enumerate() {
            let (frame, gain) =
                if index % 3 == 0 { (100, 1.0) } else { (crossing_at, crossing_gain) };
            channel[frame] = gain;
        }
        assert_eq!(convention("plate.wav", &pair, None).convention, None, "{crossing_at}");
    }
}

#[test]
fn copies_of_one_channel_and_impossible_counts_are_plain_whatever_the_name() {
    let copies = Signal::new(RATE, vec![reverberation(0, 1.0); 4]);
    assert_eq!(convention("hall_ambix.wav", &copies, None).convention, None);
    for channels in [0, 1, 2, 10, 65] {
        let signal =
            Signal::new(RATE, (0..channels).map(|seed| reverberation(seed, 1.0)).collect());
        assert_eq!(convention("hall_ambix.wav", &signal, None).convention, None);
    }
}
