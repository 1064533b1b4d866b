use periphon_convolution::Crossfade;
use periphon_dsp::{Block, Processor, Signal, fft, level};
use periphon_recipe::{Controls, Motion, Player, render, state};
use periphon_spatial::crosstalk::{Method, Placement};

use super::*;

const RATE: f64 = 48_000.0;
const STEREO: Setup = Setup { rate: RATE, channels: 2, block: 512, offline: false };

fn front_only() -> Crosstalk {
    Crosstalk { rear_feed: RearFeed::Off, ..Crosstalk::full_band() }
}

fn controls() -> Controls {
    Controls::of::<Crosstalk>()
}

/// A loudspeaker that reaches each ear as one impulse, of some gain at some frame.
fn impulses(ears: [(usize, f64); 2]) -> Signal {
    let mut signal = Signal::silence(RATE, 2, 400);
    for (channel, (frame, gain)) in signal.iter_mut().zip(ears) {
        channel[frame] = gain;
    }
    signal
}

/// Two loudspeakers that differ in every path.
fn lopsided() -> Brir {
    let take = |name, ears| Take::new(name, &impulses(ears)).unwrap();
    Brir::Separate([
        take("left.wav", [(100, 1.0), (105, 0.6)]),
        take("right.wav", [(111, 0.4), (103, 0.8)]),
    ])
}

/// The power of a response from 500 Hz to 10 kHz, with every octave counting alike.
fn power_db(response: &[f64]) -> f64 {
    let bins = fft::spectrum(response, 48_000);
    level::energy_to_db((500..10_000).map(|hz| bins[hz].norm_sqr() / hz as f64).sum())
}

#[test]
fn the_full_band_design_separates_by_20_db_and_is_flat_within_1_db_in_front_and_behind() {
    let design = Crosstalk::full_band().design(Setup { channels: 4, ..STEREO }).unwrap();
    assert_eq!((design.io.input.width(), design.io.output.width()), (2, 4));
    for heard in design.report.branches.iter().map(Branch::centred) {
        assert!(heard.least_separation_db() >= 20.0 && heard.ripple_db() <= 1.0);
    }
}

#[test]
fn no_preset_clips_on_a_full_scale_tone_or_on_squashed_noise() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut squashed = Signal::silence(RATE, 2, 20_000);
    squashed.iter_mut().flatten().for_each(|x| *x = if random.bool() { 1.0 } else { -1.0 });
    for preset in Crosstalk::presets() {
        let mut settings = front_only();
        (preset.apply)(&mut settings, &mut controls());
        let limited = render::signal(&settings, &controls(), &squashed).unwrap().peak();
        assert!(limited <= 1.0, "{}: {limited}", preset.name);

        (settings.headroom, settings.limiter) = (true, false);
        let matrix = render::matrix(&settings, &controls(), RATE).unwrap();
        let [left, right] = [0, 1].map(|input| fft::spectrum(&matrix.response(input, 0), 48_000));
        let tone = left.iter().zip(right).map(|(a, b)| a.norm() + b.norm()).fold(0.0, f64::max);
        let noise = render::signal(&settings, &controls(), &squashed).unwrap().peak();
        assert!(tone < 1.01 && noise <= 1.0, "{}: {tone}, {noise}", preset.name);
    }
}

#[test]
fn what_plays_is_what_is_reported_plain_or_warped() {
    for warping in [None, Some(Warping::default())] {
        let mut settings =
            Crosstalk { warping, rear_feed: RearFeed::Separate, ..Crosstalk::default() };
        settings.front.pair.measure(lopsided());
        let report = settings.design(Setup::offline(RATE)).unwrap().report;
        let played = render::matrix(&settings, &controls(), RATE).unwrap();
        for (input, output) in (0..16).map(|cell| (cell / 4, cell % 4)) {
            let [mut a, mut b] = [&played, &report.matrix].map(|m| m.response(input, output));
            a.resize(20_000, 0.0);
            b.resize(20_000, 0.0);
            let error = a.iter().zip(b).map(|(a, b)| (a - b).abs()).fold(0.0, f64::max);
            assert!(error < 1e-5, "{warping:?}, {input} to {output}: {error}");
            assert_eq!(level::peak(&a) > 1e-4, input / 2 == output / 2);
        }
    }
}

#[test]
fn full_band_warped_filters_separate_by_20_db() {
    let settings = Crosstalk { warping: Some(Warping::default()), ..Crosstalk::full_band() };
    let heard = settings.design(STEREO).unwrap().report.branches[0].centred();
    assert!(heard.least_separation_db() >= 20.0, "{}", heard.least_separation_db());
    assert!(heard.ripple_db() <= 1.0, "{}", heard.ripple_db());
}

#[test]
fn the_latency_depends_on_the_length_alone() {
    for (warping, expected) in [(None, 512), (Some(Warping { taps: 256, lambda: 0.3 }), 32)] {
        let mut settings = Crosstalk { warping, ..Crosstalk::default() };
        settings.front.options.taps = 1024;
        let edits: [fn(&mut Dipole); 5] = [
            |_| (),
            |dipole| dipole.suit(Recording::Binaural),
            |dipole| dipole.pair.placement = Placement::new(2.0, 1.0, Side::Front),
            |dipole| dipole.options.method = Method::Kirkeby,
            |dipole| dipole.pair.measure(lopsided()),
        ];
        for edit in edits {
            edit(&mut settings.front);
            assert_eq!(settings.design(STEREO).unwrap().player.latency(), expected);
        }
    }
}

#[test]
fn plain_stereo_is_as_late_and_as_loud_at_the_ears() {
    let settings = front_only();
    let report = settings.design(STEREO).unwrap().report;
    let [cancelled, plain] =
        [0.0, 1.0].map(|on| render::matrix(&settings, &controls().with(PLAIN, on), RATE).unwrap());
    assert_eq!(plain.iter().count(), 2);
    for (input, output, filter) in plain.iter() {
        assert_eq!((input, filter.delay, filter.taps.len()), (output, report.latency, 1));
    }
    // Music as a sound at each side and one in the middle, all equally loud.
    let loudness = |filters: &FilterMatrix| {
        let heard = merge(filters, report.branches[0].plant.matrix());
        let [near, far] = [0, 1].map(|input| heard.response(input, 0));
        let middle: Vec<f64> = near.iter().zip(&far).map(|(a, b)| a + b).collect();
        let bands = periphon_dsp::bands::third_octaves(100.0, 10_000.0);
        let pink = |response: &Vec<f64>| {
            let energies = periphon_dsp::bands::band_energies(response, RATE, &bands);
            energies.iter().zip(&bands).map(|(energy, band)| energy / band.centre()).sum::<f64>()
        };
        level::energy_to_db([near, far, middle].iter().map(pink).sum())
    };
    assert!((loudness(&cancelled) - loudness(&plain)).abs() < 0.5);
}

#[test]
fn a_room_arrives_at_the_ears_as_it_was_measured() {
    let settings = Crosstalk { front_room: Some(lopsided()), ..front_only() };
    let report = settings.design(STEREO).unwrap().report;
    let heard = merge(&report.matrix, report.branches[0].plant.matrix());
    let level = |input, ear| power_db(&heard.response(input, ear));
    for (input, ear, gain) in [(0, 1, 0.6), (1, 0, 0.4), (1, 1, 0.8)] {
        assert!((level(input, ear) - level(0, 0) - level::to_db(gain)).abs() < 0.3);
    }
}

#[test]
fn each_kind_of_recording_reads_back_from_any_other() {
    let kinds = [Recording::Binaural, Recording::Sphere, Recording::Ortf, Recording::Coincident];
    for (first, second) in kinds.iter().flat_map(|&first| kinds.map(|second| (first, second))) {
        let mut dipole = Dipole::default();
        dipole.suit(first);
        dipole.suit(second);
        assert_eq!(dipole.recording(), second);
    }
}

#[test]
fn a_state_holds_its_measurements() {
    let mut settings = Crosstalk { rear_room: Some(lopsided()), ..Crosstalk::default() };
    settings.front.pair.measure(lopsided());
    assert_eq!(state::decode::<Crosstalk>(&state::encode(&settings)).unwrap(), settings);
}

#[test]
fn a_design_that_takes_over_from_its_twin_leaves_no_seam() {
    let mut random = fastrand::Rng::with_seed(2);
    for warping in [None, Some(Warping { taps: 128, lambda: 0.5 })] {
        let settings = Crosstalk { warping, ..Crosstalk::default() };
        let [mut steady, first, second] = [(); 3].map(|()| {
            let mut player = settings.design(STEREO).unwrap().player;
            player.set_parameters(&controls(), Motion::Jump);
            Box::new(player)
        });
        let (mut changing, mut second) = (Crossfade::new(first, 2, 512, 1_000), Some(second));
        let [mut input, mut expected, mut output] = [(); 3].map(|()| Block::new(2, 512));
        for block in 0..60 {
            if let Some(next) = second.take_if(|_| block == 10) {
                assert!(changing.fade_to(next).is_ok());
            }
            input.iter_mut().flatten().for_each(|sample| *sample = random.f32() - 0.5);
            steady.process(&input, &mut expected);
            changing.process(&input, &mut output);
            let mut pairs = output.iter().flatten().zip(expected.iter().flatten());
            assert!(pairs.all(|(a, b)| (a - b).abs() < 1e-5), "{warping:?}, block {block}");
        }
        assert!(changing.take_retired().is_some(), "{warping:?} never took over");
    }
}
