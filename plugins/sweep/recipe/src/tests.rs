//! What only the editor can ask for. The host tests cover what a host can.

use std::f64::consts::TAU;

use periphon_dsp::{Block, Processor, Signal, fft, level};
use periphon_formats::{audio, packed};
use periphon_measurement::microphone::{Calibration, Point};
use periphon_recipe::{Controls, Motion, Outcome, Player};
use periphon_responses::ImpulseResponse;
use periphon_spatial::{Convention, SPEED_OF_SOUND};

use super::*;

const RATE: f64 = 16_000.0;
const BLOCK: usize = 64;
const SETUP: Setup = Setup { rate: RATE, channels: 16, block: BLOCK, offline: false };

fn short() -> Sweep {
    let excitation = Excitation { seconds: 0.5, gap: 0.25, to: 7_900.0, ..Excitation::default() };
    Sweep { excitation, ..Sweep::default() }
}

fn designed(settings: &Sweep) -> Design<Sweep> {
    let mut design = settings.design(SETUP).unwrap();
    design.player.set_parameters(&Controls::of::<Sweep>(), Motion::Jump);
    design
}

/// The first output for one block of silence.
fn block(player: &mut SweepPlayer) -> Vec<f32> {
    let mut output = Block::new(1, BLOCK);
    player.process(&Block::new(1, BLOCK), &mut output);
    output.channel(0).into()
}

/// Presses Measure where `path(output, input)` is a gain and a delay, and keeps what comes of it.
fn measure(settings: &mut Sweep, path: impl Fn(usize, usize) -> (f64, f64)) -> Result<()> {
    let mut design = designed(settings);
    let turn = settings.played(RATE, &Controls::of::<Sweep>())?;
    let heard = |input| {
        let through = |&output: &usize| {
            let (gain, delay) = path(output, input);
            let mut bins = fft::spectrum(turn.channel(0), turn.frames());
            for (index, bin) in bins.iter_mut().enumerate() {
                *bin *=
                    gain * fft::Complex::cis(-TAU * delay * index as f64 / turn.frames() as f64);
            }
            fft::inverse(&bins, turn.frames())
        };
        settings.outputs.iter().flat_map(through).collect()
    };
    let heard = Signal::new(RATE, (0..design.io.input.width()).map(heard).collect());
    let mut input = Block::new(heard.channels(), heard.frames());
    for (to, from) in input.iter_mut().zip(heard.iter()) {
        to.iter_mut().zip(from).for_each(|(to, &from)| *to = from as f32);
    }
    design.report.live.start();
    design.player.process(&input, &mut Block::new(SETUP.channels, heard.frames()));
    assert_eq!(design.report.live.phase(), Phase::Deconvolving);

    let outcome = Sweep::collect_recording(&design.report).unwrap()();
    assert_eq!(design.report.live.phase(), Phase::Idle);
    assert!(!design.report.live.blank.is_empty(), "the tape is lost");
    let Outcome::Edit(edit) = outcome? else { panic!("a take must make an edit") };
    edit(settings);
    Ok(())
}

/// The response of a channel at 1 kHz.
fn at_1_khz(samples: &[f64]) -> fft::Complex {
    fft::spectrum(samples, RATE as usize)[1_000]
}

#[test]
fn stop_silences_a_take_within_2_ms_and_the_next_starts_from_the_top() {
    let Design { mut player, report, .. } = designed(&short());
    assert_eq!(block(&mut player), [0.0; BLOCK]);
    let mut start = || {
        report.live.start();
        assert_eq!(report.live.phase(), Phase::Starting);
        let played: Vec<f32> = (0..50).flat_map(|_| block(&mut player)).collect();
        let Phase::Measuring(progress) = report.live.phase() else {
            panic!("no take is under way")
        };
        assert!((progress.seconds_left - (1.25 - 0.2)).abs() < 1e-9);
        report.live.stop();
        assert_eq!(block(&mut player)[32..], [0.0; 32]);
        assert_eq!(
            (report.live.phase(), report.live.ending()),
            (Phase::Idle, Some(Ending::Stopped))
        );
        played
    };
    let first = start();
    assert!(first.iter().any(|&sample| sample > 0.06));
    assert_eq!(start(), first);
    assert!(Sweep::collect_recording(&report).is_none());
}

#[test]
fn a_request_does_not_outlive_a_reset() {
    let Design { mut player, report, .. } = designed(&short());
    report.live.start();
    player.reset();
    assert!((0..50).all(|_| block(&mut player) == [0.0; BLOCK]));
}

#[test]
fn a_redesign_cancels_a_take_and_the_new_report_says_so() {
    let (mut old, mut new) = (designed(&short()), designed(&short()));
    old.report.live.start();
    (0..50).for_each(|_| drop(block(&mut old.player)));
    assert!(!new.player.catch_up(&old.player, BLOCK));
    assert_eq!(block(&mut old.player)[32..], [0.0; 32]);
    assert!(new.player.catch_up(&old.player, BLOCK));
    assert_eq!(new.report.live.ending(), Some(Ending::Redesigned));
}

#[test]
fn a_silent_loudspeaker_is_named_by_its_output_and_the_last_measurement_stays() {
    let mut settings = Sweep { outputs: vec![4, 6, 2], ..short() };
    measure(&mut settings, |_, _| (0.5, 100.0)).unwrap();
    let good = settings.clone();
    let error = measure(&mut settings, |output, _| (if output == 6 { 0.0 } else { 0.5 }, 100.0));
    let message = error.unwrap_err().to_string();
    assert!(message.starts_with("Output 7: ") && message.contains("silent"), "{message}");
    assert_eq!(settings, good);
}

#[test]
fn seven_positions_come_up_in_turn_can_be_repeated_and_give_the_direction() {
    let mut settings = short();
    settings.choose_microphone(Microphone::SevenOmnis { spacing: 0.012 });
    // A plane wave from 30° to the left reaches each position this much sooner than the centre.
    let (y, x) = 30f64.to_radians().sin_cos();
    let leads = [0.0, x, -x, y, -y, 0.0, 0.0].map(|share| share * 0.012 / SPEED_OF_SOUND * RATE);
    for (position, lead) in leads.into_iter().enumerate() {
        assert_eq!(settings.position, position);
        assert!(settings.responses().is_err());
        assert_eq!(designed(&settings).io.warnings, [""; 0], "progress is no fault");
        let gain = if position == 3 { 0.1 } else { 1.0 };
        measure(&mut settings, |_, _| (gain, 400.0 - lead)).unwrap();
    }
    settings.position = 3;
    measure(&mut settings, |_, _| (1.0, 400.0 - leads[3])).unwrap();

    let scene = &settings.responses().unwrap()[0];
    let [w, found_y, _, found_x] = [0, 1, 2, 3].map(|acn| at_1_khz(scene.channel(acn)));
    let azimuth = (found_y / w).re.atan2((found_x / w).re).to_degrees();
    assert!((azimuth - 30.0).abs() < 1.0, "{azimuth}°");
}

#[test]
fn the_microphone_and_its_calibration_can_be_declared_afterwards() {
    let mut settings = Sweep { inputs: vec![0, 1, 2, 3], ..short() };
    measure(&mut settings, |_, input| ([0.5f64.sqrt(), 1.0, 0.1, 0.1][input], 100.0)).unwrap();
    let plain = designed(&settings).report.results;
    settings.excitation.seconds = 1.0;
    assert!(Arc::ptr_eq(&plain, &designed(&settings).report.results), "analysed twice");

    let too_high = [20.0, 8_000.0].map(|hz| Point { hz, db: 6.0, degrees: None });
    settings.reading.calibration = Some(Calibration::new("flat", too_high.into()).unwrap());
    settings.reading.microphone = Microphone::BFormat(Convention::FUMA);
    let results = designed(&settings).report.results;
    let traces = &results.loudspeakers[0].traces;
    for (trace, (name, db)) in
        traces.iter().zip([("W", -6.0), ("Y", -26.0), ("Z", -26.0), ("X", -6.0)])
    {
        let [_, found] = trace.spectra.level.iter().find(|[hz, _]| *hz > 1_000.0).unwrap();
        assert!(trace.name == name && (found - db).abs() < 0.05, "{}: {found} dB", trace.name);
    }

    settings.reading.microphone = Microphone::Ears;
    let design = designed(&settings);
    assert_eq!(design.report.results.channels, Port::plain(4));
    assert!(design.io.warnings[0].contains("2 channels are needed"));
}

#[test]
fn every_export_reads_back_as_the_same_scene() {
    let mut settings = Sweep { outputs: vec![3, 1], ..short() };
    settings.choose_microphone(Microphone::BFormat(Convention::AMBIX));
    measure(&mut settings, |output, input| (0.1 * (1 + input + output) as f64, 100.0)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let hall = folder.path().join("hall.wav");
    let exports = [
        (Export::Wav, &*hall, "hall_speaker04.wav", None),
        (Export::Amb, &*hall, "hall_speaker04.amb", None),
        (Export::Mono, folder.path(), "IMP_W_04.WAV", None),
        (Export::Packed, &*hall, "hall.wav", Some(2)),
    ];
    for (export, path, name, packed) in exports {
        let files = settings.export_responses(export, path).unwrap();
        assert!(files[0].ends_with(name), "{files:?}");
        let read = ImpulseResponse::read(&files[0]).unwrap();
        assert_eq!((read.packed, &read.guess), (packed, &None));
        let scene = read.convention.unwrap().to_ambix(read.audio.signal()).unwrap();
        for (acn, samples) in scene.iter().enumerate() {
            let gain = at_1_khz(&samples[..4_000]).norm();
            assert!((gain - 0.1 * (4 + acn) as f64).abs() < 1e-3, "{name}, ACN {acn}: {gain}");
        }
    }
}

#[test]
fn two_loudspeakers_at_two_ears_pack_into_a_two_by_two_matrix() {
    let mut settings = Sweep { outputs: vec![0, 1], ..short() };
    settings.choose_microphone(Microphone::Ears);
    let gains = [[0.8, 0.2], [0.3, 0.7]];
    measure(&mut settings, |output, ear| (gains[output][ear], 100.0)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plant.wav");
    settings.export_responses(Export::Packed, &path).unwrap();
    let file = audio::read(&path).unwrap();
    let matrix = packed::unpack(&file.signal, file.tags.packed_inputs.unwrap()).unwrap();
    for (output, ear) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        assert!((at_1_khz(&matrix.response(output, ear)).norm() - gains[output][ear]).abs() < 1e-3);
    }
}

#[test]
fn twice_the_pressure_is_a_strength_of_6_db_and_six_just_noticeable_differences() {
    let mut settings = short();
    measure(&mut settings, |_, _| (0.25, 100.0)).unwrap();
    let quieter = ImpulseResponse::new("quieter", &settings.responses().unwrap()[0], None);
    measure(&mut settings, |_, _| (0.5, 100.0)).unwrap();
    settings.reading.reference = Some(quieter.clone());
    settings.reading.comparison = Some(quieter);
    let results = designed(&settings).report.results;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("figures.json");
    for export in [RoomParameters::export, RoomParameters::export_comparison] {
        export(results.loudspeakers[0].figures_of(0), &path).unwrap();
        let json: serde_json::Value =
            serde_json::from_slice(&std::fs::read(&path).unwrap()).unwrap();
        assert!((json["average"]["g"].as_f64().unwrap() - 6.02).abs() < 0.05, "{json}");
    }
}

#[test]
fn a_calibrated_layout_has_each_loudspeaker_on_the_output_that_played_it() {
    let mut settings = Sweep { outputs: vec![5, 2, 7, 0], ..short() };
    settings.choose_microphone(Microphone::BFormat(Convention::AMBIX));
    let azimuth = |output: usize| 45.0 * output as f64;
    let path = |output, acn: usize| {
        let (y, x) = azimuth(output).to_radians().sin_cos();
        ([1.0, y, 0.0, x][acn], 200.0)
    };
    measure(&mut settings, path).unwrap();
    let layout = settings.calibrate().unwrap().layout;
    assert_eq!(layout.loudspeakers.len(), 4);
    for loudspeaker in layout.loudspeakers {
        let error = loudspeaker.direction.azimuth() - azimuth(loudspeaker.channel);
        assert!(error.to_radians().cos() > 0.9999, "{loudspeaker:?}");
    }
}

#[test]
fn a_take_of_the_exported_sweep_deconvolves_at_true_gain_with_or_without_the_file() {
    let (mut settings, controls) = (short(), Controls::of::<Sweep>());
    let folder = tempfile::tempdir().unwrap();
    let [sweep, inverse, take] = ["sweep", "inverse", "take"].map(|name| folder.path().join(name));
    settings.export_sweep(RATE, &controls, &sweep).unwrap();
    settings.export_inverse(RATE, &controls, &inverse).unwrap();
    let [played, inverse] = [&sweep, &inverse].map(|path| audio::read(path).unwrap().signal);
    let impulse = fft::convolve(played.channel(0), inverse.channel(0));
    assert!(level::to_db(at_1_khz(&impulse).norm()).abs() < 0.1);

    let late = [0.0; 300].into_iter().chain(played.channel(0).iter().map(|sample| 0.5 * sample));
    audio::write(&take, &Signal::mono(RATE, late.collect()), &audio::Tags::default()).unwrap();
    for file in [None, Some(&*sweep)] {
        settings.keep(settings.deconvolve(&take, file, &controls).unwrap());
        let gain = at_1_khz(settings.responses().unwrap()[0].channel(0)).norm();
        assert!((gain - 0.5).abs() < 1e-3, "{gain}");
        assert_eq!(designed(&settings).report.results.loudspeakers[0].arrival, 300.0 / RATE);
    }
}

#[test]
fn a_take_that_cannot_be_wired_never_starts_and_one_too_large_is_refused() {
    let loopback = Some(Loopback { input: 0, output: None });
    for (settings, cause) in [
        (Sweep { outputs: vec![0, 16], ..short() }, "needs 17 channels"),
        (Sweep { inputs: Vec::new(), ..short() }, "at least one"),
        (Sweep { loopback, ..short() }, "Input 1 is used twice"),
    ] {
        let Design { mut player, report, .. } = designed(&settings);
        assert!(report.obstacle.unwrap().contains(cause), "{cause}");
        report.live.start();
        assert_eq!(block(&mut player), [0.0; BLOCK]);
        assert_eq!(report.live.ending(), Some(Ending::Impossible));
    }
    let mut huge = Sweep { outputs: (0..16).collect(), inputs: (0..16).collect(), ..short() };
    (huge.excitation.seconds, huge.excitation.repeats) = (60.0, 2);
    assert!(huge.design(SETUP).err().unwrap().to_string().contains("fewer repeats"));
}

#[test]
fn every_preset_can_measure() {
    for preset in Sweep::presets() {
        let mut settings = Sweep::default();
        (preset.apply)(&mut settings, &mut Controls::of::<Sweep>());
        let io = settings.design(Setup { rate: 44_100.0, ..SETUP }).unwrap().io;
        assert_eq!(io.warnings, [""; 0], "{}", preset.name);
    }
}

#[test]
fn a_take_too_large_for_a_project_is_announced_before_it_plays() {
    let warnings = |gap: f64| {
        let excitation = Excitation { gap, repeats: 1, ..short().excitation };
        let settings =
            Sweep { excitation, inputs: (0..16).collect(), outputs: (0..16).collect(), ..short() };
        settings.design(SETUP).unwrap().io.warnings.join(" ")
    };
    // 256 responses of 15 s at 16 kHz, as 32-bit samples in Base64, are 312 MiB.
    assert!(warnings(15.0).contains("export it before you close"));
    assert!(!warnings(5.0).contains("MiB"));
}

#[test]
fn a_new_take_keeps_the_last_which_can_be_overlaid_recalled_and_deleted() {
    let mut settings = short();
    for gain in [1.0, 0.5] {
        measure(&mut settings, |_, _| (gain, 20.0)).unwrap();
    }
    let names = |it: &Sweep| {
        Vec::from_iter([&it.measurement].into_iter().chain(&it.earlier).map(|it| it.name.clone()))
    };
    assert_eq!(names(&settings), ["Take 2", "Take 1"]);
    settings.earlier[0].is_overlaid = true;
    settings = state::decode(&state::encode(&settings)).unwrap();
    let report = settings.design(SETUP).unwrap().report;
    let level = |results: &Results| results.loudspeakers[0].traces[0].spectra.level[280][1];
    assert!((level(&report.overlays[0].1) - level(&report.results) - 6.02).abs() < 0.05);
    settings.recall(0);
    assert_eq!(names(&settings), ["Take 1", "Take 2"]);
    settings.discard();
    assert_eq!(names(&settings), ["Take 2"]);
}

#[test]
fn an_earlier_take_comes_back_with_its_own_microphone() {
    use periphon_spatial::Convention;
    let (mut settings, conventions) = (Sweep::default(), [Convention::FUMA, Convention::AMBIX]);
    let click = Signal::new(48_000.0, vec![vec![1.0, 0.0]; 4]);
    for convention in conventions {
        settings.keep_response(periphon_responses::ImpulseResponse::new(
            "hall",
            &click,
            Some(convention),
        ));
    }
    for convention in conventions {
        settings.recall(0);
        assert_eq!(settings.reading.microphone, Microphone::BFormat(convention));
    }
}
