use periphon_decoder_recipe::Layout;
use periphon_dsp::{FilterMatrix, Signal, level};
use periphon_measurement::acoustics::Index;
use periphon_recipe::{Controls, render};
use periphon_responses::ImpulseResponse;
use periphon_rooms::ambiophonics::loudness;
use periphon_spatial::{Convention, Direction, harmonics};

use super::*;

const RATE: f64 = 48_000.0;
const DIRECT: usize = 500;
/// 10 ms and 40 ms later.
const REFLECTIONS: [usize; 2] = [DIRECT + 480, DIRECT + 1920];

/// Plane waves from 20° to the left, from the right and from behind, and then a diffuse tail.
fn hall() -> Signal {
    let (mut hall, mut random) = (Signal::silence(RATE, 4, 24_000), fastrand::Rng::with_seed(1));
    for (acn, channel) in hall.iter_mut().enumerate() {
        let gain = if acn == 0 { 0.03 } else { 0.03 / 3_f64.sqrt() };
        for (frame, sample) in channel[DIRECT + 2400..].iter_mut().enumerate() {
            *sample = gain * (random.f64() - 0.5) * (-(frame as f64) / 2400.0).exp();
        }
        for (frame, azimuth, gain) in
            [(DIRECT, 20.0, 0.5), (REFLECTIONS[0], -80.0, 0.25), (REFLECTIONS[1], 170.0, 0.2)]
        {
            channel[frame] =
                gain * harmonics::evaluate(Direction::from_degrees(azimuth, 0.0), 1)[acn];
        }
    }
    hall
}

fn settings(track: Track, name: &str, method: Method) -> Auralizer {
    let hall =
        Hall::Measured(vec![ImpulseResponse::new("hall.wav", &hall(), Some(Convention::AMBIX))]);
    let mut settings = Auralizer { hall, track, method, ..Auralizer::as_measured() };
    settings.playback.play_on(Layout::named(name).unwrap());
    settings
}

fn ambiophonic(track: Track, name: &str) -> Auralizer {
    let mut settings = settings(track, name, Method::Microphones);
    (settings.ambiophonics.on, settings.ambiophonics.dipole.options.taps) = (true, 512);
    settings
}

fn design(settings: &Auralizer) -> Design<Auralizer> {
    settings.design(Setup::offline(RATE)).unwrap()
}

fn controls() -> Controls {
    Controls::of::<Auralizer>()
}

fn row(matrix: &FilterMatrix, input: usize) -> Signal {
    Signal::new(RATE, (0..matrix.outputs()).map(|output| matrix.response(input, output)).collect())
}

fn responses(settings: &Auralizer, input: usize) -> Signal {
    row(&design(settings).report.matrix(&controls()), input)
}

fn loudest(samples: &[f64]) -> usize {
    (0..samples.len()).max_by(|&a, &b| samples[a].abs().total_cmp(&samples[b].abs())).unwrap()
}

#[track_caller]
fn assert_same(actual: &[f64], expected: &[f64], tolerance: f64) {
    let at = |samples: &[f64], frame| samples.get(frame).copied().unwrap_or(0.0);
    for frame in 0..actual.len().max(expected.len()) {
        assert!((at(actual, frame) - at(expected, frame)).abs() < tolerance, "frame {frame}");
    }
}

#[test]
fn matched_at_the_centre_reflections_keep_the_pressure_there() {
    let design = design(&settings(Track::Mono, "13", Method::Reflections));
    let feeds = row(&design.report.matrix(&controls()), 0);
    let sum = |frame| feeds.iter().map(|feed| feed[frame]).sum();
    assert_same(&(0..feeds.frames()).map(sum).collect::<Vec<_>>(), hall().channel(0), 1e-6);
    assert_eq!((feeds.channels(), design.report.latency), (13, 0));
}

#[test]
fn the_figures_show_a_hall_too_clear_at_the_ears_unless_it_is_matched_there() {
    let [centre, ears] = [Matching::Centre, Matching::Ears].map(|matching| {
        let settings = Auralizer { matching, ..settings(Track::Mono, "13", Method::Reflections) };
        let source = &design(&settings).report.sources[0];
        assert!(!source.is_analysed());
        let octaves = &source.figures().unwrap().comparison.bands;
        octaves.iter().find(|octave| octave.hz == 4000.0).unwrap().get(Index::C80).unwrap()
    });
    assert!(centre > 2.0 && ears.abs() < 1.0, "{centre} and {ears} JND");
}

#[test]
fn a_new_instance_starts_a_measured_hall_at_its_direct_sound_and_keeps_left_and_right_apart() {
    let response =
        |lead| ImpulseResponse::new("hall.wav", &hall().skip(lead), Some(Convention::AMBIX));
    let hall = Hall::Measured(vec![response(0), response(100)]);
    let mut settings = Auralizer { hall, ..Auralizer::default() };
    settings.playback.play_on(Layout::named("octagon").unwrap());
    for (trim, peaks) in [(None, [124, 24]), (Some(0.0), [500, 400]), (Some(0.005), [260, 160])] {
        let report = design(&Auralizer { trim, ..settings.clone() }).report;
        let matrix = report.matrix(&controls());
        assert_eq!([0, 1].map(|input| loudest(&matrix.response(input, 0))), peaks);
        assert_eq!((report.trimmed * RATE).round() as usize, DIRECT - peaks[0]);
    }
    let refusal = Auralizer { trim: Some(1.0), ..settings }.design(Setup::offline(RATE));
    assert!(refusal.err().unwrap().to_string().contains("leaves nothing of hall.wav"));
}

#[test]
fn mix_goes_from_the_dry_track_in_time_with_the_latency_to_the_hall() {
    let settings = settings(Track::Stereo, "headphones", Method::Reflections);
    let [dry, some, wet] = [0.0, 25.0, 100.0]
        .map(|mix| render::matrix(&settings, &controls().with(MIX, mix), RATE).unwrap());
    let mut impulse = vec![0.0; design(&settings).report.latency];
    impulse.push(1.0);
    for (input, ear) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let impulse = if input == ear { &impulse[..] } else { &[] };
        assert_same(&dry.response(input, ear), impulse, 1e-6);
        let mut expected: Vec<_> = wet.response(input, ear).iter().map(|tap| tap / 4.0).collect();
        expected.iter_mut().zip(impulse).for_each(|(sum, tap)| *sum += 0.75 * tap);
        assert_same(&some.response(input, ear), &expected, 1e-6);
    }
}

#[test]
fn a_mono_track_comes_from_the_middle_of_a_simulated_stage() {
    let azimuths = |settings: Auralizer| -> Vec<f64> {
        let hall = Hall::Simulated(
            periphon_responses::simulated::Simulated::factory("studio").unwrap().into(),
        );
        let sources = design(&Auralizer { hall, track: Track::Mono, ..settings }).report.sources;
        sources.iter().map(|it| it.reflectogram.arrivals[0].direction.azimuth().round()).collect()
    };
    assert_eq!(azimuths(Auralizer::default()), [0.0]);
    assert_eq!(azimuths(Auralizer::as_measured()), [25.0, -25.0]);
}

#[test]
fn an_edit_to_a_project_that_was_not_normalised_keeps_its_loudness() {
    let heard = |settings: &Auralizer, controls: &Controls| {
        let ears = row(&design(settings).report.matrix(controls), 0);
        level::energy_to_db(loudness(&ears)) + controls.get(GAIN)
    };
    let before = settings(Track::Mono, "headphones", Method::Reflections);
    let (report, mut controls) = (design(&before).report, controls());
    let loud = ImpulseResponse::new("loud.wav", &hall().scaled(30.0), Some(Convention::AMBIX));
    let mut after = Auralizer { hall: Hall::Measured(vec![loud]), ..before.clone() };
    after.complete_edit(&before, &report, &mut controls);
    let expected = heard(&before, &controls);
    assert!((heard(&after, &controls) - expected).abs() < 0.5);

    after.set_normalised(false, &design(&after).report, &mut controls);
    assert!((heard(&after, &controls) - expected).abs() < 0.5 && controls.get(GAIN) < -29.0);
}

#[test]
fn microphones_follow_equation_8_with_d_of_1_4() {
    let feeds = responses(&settings(Track::Mono, "quad", Method::Microphones), 0);
    for (feed, azimuth) in feeds.iter().zip([45.0_f64, 135.0, -135.0, -45.0]) {
        let gain = (0.6 + 1.4 * (azimuth - 20.0).to_radians().cos()) / 2.0;
        assert!((feed[DIRECT] - 0.5 * gain).abs() < 1e-6, "{azimuth}");
    }
}

#[test]
fn the_ambisonic_method_equals_the_decoder_playing_the_response() {
    for name in ["headphones", "cube", "5.1"] {
        for is_filtered in [false, true] {
            let mut settings = settings(Track::Mono, name, Method::Ambisonic);
            let decoder = &mut settings.playback;
            decoder.order = 1;
            if is_filtered {
                (decoder.curves, decoder.near_field) = (Some(decoder.effective_curves()), true);
                (decoder.alignment.crossover, decoder.layout.loudspeakers[1].distance) =
                    (Some(80.0), 1.1);
            }
            let expected = render::signal(decoder, &Controls::of::<Decoder>(), &hall()).unwrap();
            let latency = periphon_recipe::Player::latency(
                &decoder.design(Setup::offline(RATE)).unwrap().player,
            );
            let Design { report, .. } = design(&settings);
            let actual = row(&report.matrix(&controls()), 0);
            assert_eq!((actual.channels(), report.latency), (expected.channels(), latency));
            actual.iter().zip(expected.iter()).for_each(|(a, b)| assert_same(a, b, 1e-5));
        }
    }
}

#[test]
fn one_response_is_turned_to_either_side_of_the_front_for_stereo() {
    let mut settings = settings(Track::Stereo, "13", Method::Reflections);
    settings.turn_to_front = true;
    // Outputs 1 and 6 stand at ±30°.
    for (input, output) in [(0, 0), (1, 5)] {
        assert!((responses(&settings, input).channel(output)[DIRECT] - 0.5).abs() < 1e-3);
    }
}

#[test]
fn on_headphones_panned_arrivals_are_as_loud_and_as_late_as_decoded_ones() {
    let ears = |method| responses(&settings(Track::Mono, "headphones", method), 0);
    let decoded = ears(Method::Ambisonic);
    for method in [Method::Reflections, Method::Microphones] {
        let heard = ears(method);
        assert!(
            level::energy_to_db(loudness(&heard) / loudness(&decoded)).abs() < 3.0,
            "{method:?}"
        );
        assert!(loudest(heard.channel(0)).abs_diff(DIRECT + 64) < 24, "{method:?}");
    }
    // Woodworth's formula gives 0.18 ms at 20°.
    let panned = ears(Method::Reflections);
    let onset = |ear| periphon_dsp::decay::onset(panned.channel(ear)).unwrap();
    assert!((6..=12).contains(&(onset(1) - onset(0))));
}

#[test]
fn the_array_is_silent_during_the_stage_and_in_step_with_the_dipole() {
    let mut settings = ambiophonic(Track::Mono, "cube");
    for (distance, sooner) in [(0.0, 0), (3.432, 480), (-3.432, -480)] {
        settings.ambiophonics.distance = distance;
        let Design { report, io, .. } = design(&settings);
        assert_eq!((io.output.width(), report.latency), (10, 256));
        let feeds = row(&report.matrix(&controls()), 0);
        let direct = 256 - sooner;
        assert_eq!(loudest(feeds.channel(1)) as isize, direct + 1920);
        assert!(
            feeds.iter().take(8).all(|feed| level::peak(&feed[..(direct + 960) as usize]) == 0.0)
        );
    }
}

#[test]
fn the_dipole_is_the_crosstalks_on_its_own_outputs_or_on_two_of_the_layouts() {
    let mut settings = ambiophonic(Track::Stereo, "5.1");
    let mut dipole = settings.ambiophonics.dipole.clone();
    let shared = DipoleOutputs::front_pair(&settings.playback.layout).unwrap();
    for (outputs, first) in [(DipoleOutputs::Own, 6), (shared, 0)] {
        settings.ambiophonics.outputs = outputs;
        let report = design(&settings).report;
        dipole.pair.placement = report.dipole.unwrap();
        let expected = dipole.canceller(RATE).unwrap();
        let matrix = report.matrix(&controls().with(DIPOLE_ALONE, 1.0));
        assert_eq!(matrix.iter().count(), 4);
        for (input, output, _) in expected.matrix.iter() {
            let taps = expected.matrix.response(input, output);
            let taps: Vec<_> = taps.iter().map(|tap| tap * expected.headroom).collect();
            assert_same(&matrix.response(input, first + output), &taps, 1e-6);
        }
    }
    let left = dipole.pair.placement.left;
    assert!((left.y.atan2(left.x).to_degrees() - 30.0).abs() < 1e-9);
}

#[test]
fn dipole_array_and_both_are_equally_loud_at_any_ambience() {
    let report = design(&ambiophonic(Track::Stereo, "headphones")).report;
    for controls in [
        controls(),
        controls().with(AMBIENCE, 9.0),
        controls().with(DIPOLE_ALONE, 1.0),
        controls().with(ARRAY_ALONE, 1.0),
    ] {
        let matrix = report.matrix(&controls);
        let mean = (loudness(&row(&matrix, 0)) + loudness(&row(&matrix, 1))) / 2.0;
        assert!(level::energy_to_db(mean).abs() < 0.3, "{controls:?}: {mean}");
    }
}

#[test]
fn in_5_1_the_centre_is_delayed_to_both_front_loudspeakers_and_the_surrounds_are_short() {
    let mut settings = ambiophonic(Track::Surround, "5.1");
    settings.method = Method::Reflections;
    let matrix = design(&settings).report.matrix(&controls());
    let centre = [6, 7].map(|output| matrix.response(2, output));
    assert_eq!((centre[0].len(), &centre[0]), (257, &centre[1]));
    assert_eq!(level::peak(&centre[0][..256]), 0.0);
    assert_eq!(matrix.response(3, 3).len(), 257);
    for channel in [4, 5] {
        let feeds = row(&matrix, channel);
        assert!(feeds.frames() <= 256 + 3840);
        assert_eq!(feeds.channel(channel)[256], feeds.peak());
    }
}

#[test]
fn the_player_plays_the_matrix_that_is_exported() {
    let mut settings = ambiophonic(Track::Surround, "quad");
    settings.ambiophonics.outputs = DipoleOutputs::SpeakerLayout { left: 0, right: 3 };
    let controls = controls().with(AMBIENCE, -4.0);
    let played = render::matrix(&settings, &controls, RATE).unwrap();
    let exported = design(&settings).report.matrix(&controls);
    for (input, output) in (0..6).flat_map(|input| (0..4).map(move |output| (input, output))) {
        assert_same(&played.response(input, output), &exported.response(input, output), 1e-6);
    }
}

#[test]
fn a_new_instance_keeps_the_loudness_of_a_stereo_track_within_6_db() {
    let Design { report, io, .. } = design(&Auralizer::default());
    assert_eq!((io.input.width(), io.output.width(), io.warnings.len()), (2, 2, 0));
    let level = level::energy_to_db(loudness(&row(&report.matrix(&controls()), 0)));
    assert!((-6.0..=1.0).contains(&level), "{level} dB");
}

#[test]
fn every_preset_designs_without_a_warning() {
    for preset in Auralizer::presets() {
        let mut settings = settings(Track::Mono, "quad", Method::Ambisonic);
        (preset.apply)(&mut settings, &mut controls());
        assert_eq!(design(&settings).io.warnings, [""; 0], "{}", preset.name);
    }
}

#[test]
fn unusable_responses_are_refused_by_name() {
    let stereo = Signal::new(RATE, hall().into_channels()[..2].to_vec());
    let copies = Signal::new(RATE, vec![hall().channel(0).to_vec(); 4]);
    for (signal, cause) in [(copies, "identical"), (stereo, "2 channels")] {
        let hall =
            Hall::Measured(vec![ImpulseResponse::new("bad.wav", &signal, Some(Convention::AMBIX))]);
        let outcome = Auralizer { hall, ..Auralizer::default() }.design(Setup::offline(RATE));
        let said = outcome.err().unwrap().to_string();
        assert!(said.contains("bad.wav") && said.contains(cause), "{said}");
    }
}

#[test]
fn normalising_is_one_gain_that_brings_a_faint_halls_pressure_to_a_half() {
    let faint = hall().scaled(1e-3);
    let energy: f64 = faint.channel(0).iter().map(|sample| sample * sample).sum();
    let hall =
        Hall::Measured(vec![ImpulseResponse::new("faint.wav", &faint, Some(Convention::AMBIX))]);
    let plain = Auralizer { hall, ..settings(Track::Stereo, "cube", Method::Reflections) };
    let normalised = Auralizer { normalise: true, ..plain.clone() };

    // The hall is white, so its mean power in any wide band is its energy.
    let gain_db = design(&normalised).report.loudness.gain_db;
    assert!((gain_db - level::to_db(0.5 / energy.sqrt())).abs() < 0.3, "{gain_db} dB");
    for input in 0..2 {
        let expected = responses(&plain, input).scaled(level::from_db(gain_db));
        for (actual, expected) in responses(&normalised, input).iter().zip(expected.iter()) {
            assert_same(actual, expected, 1e-5);
        }
    }
}

#[test]
fn a_hall_that_begins_as_reverberation_is_decoded_with_a_warning() {
    let mut tail = hall();
    tail.iter_mut().for_each(|channel| channel[..DIRECT + 2400].fill(0.0));
    let hall =
        Hall::Measured(vec![ImpulseResponse::new("far.wav", &tail, Some(Convention::AMBIX))]);
    let settings = Auralizer { hall, ..settings(Track::Mono, "quad", Method::Microphones) };
    assert!(design(&settings).io.warnings[0].contains("far.wav has no clear direct sound"));
    let [fallen_back, decoded] = [Method::Reflections, Method::Ambisonic]
        .map(|method| Auralizer { method, ..settings.clone() });
    assert!(design(&fallen_back).io.warnings[0].contains("by the Ambisonic method"));
    assert_eq!(responses(&fallen_back, 0), responses(&decoded, 0));
    // The microphones of a regular layout sum to the pressure, at (2 − D) / 2 each.
    let (feeds, gain) = (responses(&settings, 0), 2.0 * (2.0 - settings.directivity));
    let sum: Vec<f64> =
        (0..feeds.frames()).map(|at| feeds.iter().map(|feed| feed[at]).sum()).collect();
    assert_same(&sum, tail.scaled(gain).channel(0), 1e-6);
}
