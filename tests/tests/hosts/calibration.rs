//! `calibrate` and the Decoder, on simulated layouts whose truth is known.

use std::f64::consts::TAU;
use std::fs;
use std::path::{Path, PathBuf};

use periphon_dsp::{FilterMatrix, Signal, fft, fir, level, resample};
use periphon_formats::{packed, speaker_layout};
use periphon_spatial::Direction;
use periphon_tests::host::{Blocks, Class, Setup};
use periphon_tests::speaker_layout::{Simulated, simulate};
use periphon_tests::{Scratch, assert_null, fail, periphon, preset, read, resized, succeed};

use crate::RATE;

fn save(scratch: &Scratch, responses: impl IntoIterator<Item = Signal>) -> Vec<PathBuf> {
    let numbered = (1..).zip(responses);
    numbered.map(|(number, signal)| scratch.wav(&format!("ls{number}.wav"), &signal)).collect()
}

fn responses(layout: &[Simulated]) -> Vec<Signal> {
    layout.iter().map(|each| each.response.clone()).collect()
}

fn calibrate(scratch: &Scratch, files: &[PathBuf], options: &[&str]) -> PathBuf {
    let path = scratch.path("rig.json");
    succeed(periphon("calibrate").args(files).args(options).arg("-o").arg(&path));
    path
}

fn impulse(rate: f64) -> Signal {
    Signal::new(rate, vec![vec![1.0], vec![], vec![], vec![]])
}

/// The feeds for an impulse in W.
fn decode(scratch: &Scratch, file: &Path, rate: f64) -> Signal {
    let (input, output) = (scratch.wav("impulse.wav", &impulse(rate)), scratch.path("feeds.wav"));
    succeed(periphon("decode").arg(input).arg("--layout").arg(file).arg("-o").arg(&output));
    read(&output)
}

/// Each loudspeaker's direct sound through `decode`, without the decoder's own gain for it.
fn heard(scratch: &Scratch, file: &Path, truth: &[Simulated], rate: f64) -> Vec<Vec<f64>> {
    let mut bare = speaker_layout::read(file).unwrap().layout;
    bare.loudspeakers.iter_mut().for_each(|each| each.distance = 2.0);
    speaker_layout::write(&scratch.path("bare.json"), &bare, None).unwrap();
    let gains = decode(scratch, &scratch.path("bare.json"), rate);
    let feeds = decode(scratch, file, rate);
    let through = |((each, feed), gain): ((&Simulated, &[f64]), &[f64])| {
        let direct = resample::response(&each.direct, each.response.rate(), rate);
        fft::convolve(&direct, feed).iter().map(|sample| sample / gain[0]).collect()
    };
    truth.iter().zip(feeds.iter()).zip(gains.iter()).map(through).collect()
}

fn twelfth_octaves() -> impl Iterator<Item = f64> {
    (0..=60).map(|step| 400.0 * (12_500f64 / 400.0).powf(f64::from(step) / 60.0))
}

fn spread(values: impl Iterator<Item = f64>) -> f64 {
    let (least, most) = values.fold((f64::MAX, f64::MIN), |(a, b), x| (a.min(x), b.max(x)));
    most - least
}

fn assert_found(file: &Path, truth: &[Simulated], case: &str) {
    let file = speaker_layout::read(file).unwrap();
    let calibration = file.calibration.unwrap();
    assert_eq!(calibration.findings().len(), truth.len());
    for (found, each) in calibration.findings().iter().zip(truth) {
        let error = file.layout.loudspeakers[found.output].direction.angle_to(each.direction);
        assert!(error < 1.0, "{case}: output {} is {error}° off", found.output);
        assert_eq!(found.reversed, each.reversed, "{case}: output {}", found.output);
    }
}

/// Flat within ±1 dB about one level for all, with arrivals within a sample.
fn assert_aligned(heard: &[Vec<f64>], rate: f64, in_phase: bool, case: &str) {
    let at = |sound: &[f64], hz| fir::response_at(sound, rate, hz);
    let levels = heard.iter().flat_map(|sound| twelfth_octaves().map(|hz| at(sound, hz).norm()));
    let ripple = spread(levels.map(level::to_db)) / 2.0;
    let peak = |sound: &Vec<f64>| {
        let size = fft::fast_size(sound.len());
        let fine = fft::inverse(&fft::spectrum(sound, size), 8 * size);
        (0..fine.len()).max_by(|&a, &b| fine[a].total_cmp(&fine[b])).unwrap() as f64 / 8.0
    };
    let arrivals = spread(heard.iter().map(peak));
    let turn = |sound: &[f64], hz: f64| {
        let delay = fft::Complex::from_polar(1.0, TAU * hz / rate * peak(&heard[0]).floor());
        (at(sound, hz) * delay).arg().to_degrees()
    };
    let phase = [400.0, 700.0, 1e3, 2e3, 4e3, 8e3, 12.5e3]
        .map(|hz| spread(heard.iter().map(|sound| turn(sound, hz))));
    assert!(phase[0] < 90.0, "{case}: {}° in the bass", phase[0]);
    let phase = level::peak(&phase);
    println!("{case}: ±{ripple:.2} dB, {arrivals} samples, {phase:.1}°");
    assert!(ripple < 1.0, "{case}: ±{ripple} dB");
    assert!(arrivals < 1.0, "{case}: {arrivals} samples");
    assert!(!in_phase || phase < 15.0, "{case}: {phase}°");
}

#[test]
fn eight_unlike_loudspeakers_are_found_and_brought_into_line_by_every_method() {
    for seed in 0..9 {
        let method = ["kirkeby", "minimum-phase", "least-squares"][seed as usize % 3];
        let rate = [48e3, 48e3, 48e3, 44.1e3, 96e3][seed as usize % 5];
        let (scratch, truth) = (Scratch::default(), simulate(seed, rate));
        let file = calibrate(&scratch, &save(&scratch, responses(&truth)), &["--method", method]);
        let case = format!("seed {seed}, {method}");
        assert_found(&file, &truth, &case);
        let heard = heard(&scratch, &file, &truth, rate);
        assert_aligned(&heard, rate, method != "minimum-phase", &case);
    }
}

#[test]
fn a_calibration_holds_at_other_sample_rates() {
    let (scratch, truth) = (Scratch::default(), simulate(20, RATE));
    let file = calibrate(&scratch, &save(&scratch, responses(&truth)), &[]);
    for rate in [44_100.0, 96_000.0] {
        assert_aligned(&heard(&scratch, &file, &truth, rate), rate, true, &format!("{rate} Hz"));
    }
}

#[test]
fn no_filter_passes_the_limit_or_boosts_outside_the_band() {
    let scratch = Scratch::default();
    let files = save(&scratch, responses(&simulate(21, RATE)));
    for method in ["kirkeby", "minimum-phase", "least-squares"] {
        let file = calibrate(&scratch, &files, &["--method", method, "--max-boost", "3"]);
        let calibration = speaker_layout::read(&file).unwrap().calibration.unwrap();
        for found in calibration.findings() {
            let bins = fft::spectrum(&calibration.filter(found.output).unwrap(), 48_000);
            for (hz, gain) in bins.iter().enumerate() {
                let limit = if (25..20_500).contains(&hz) { 3.0 } else { 0.0 };
                let boost = level::to_db(gain.norm()) + found.gain_db;
                assert!(boost < limit + 0.5, "{method}: {boost} dB at {hz} Hz");
            }
        }
    }
}

#[test]
fn the_plugin_plays_as_the_command_and_reports_the_filters_latency() {
    let scratch = Scratch::default();
    let file = calibrate(&scratch, &save(&scratch, responses(&simulate(22, RATE))), &[]);
    let expected = decode(&scratch, &file, 96_000.0);
    let options = ["--order", "1", "--layout", file.to_str().unwrap()];
    let state = preset("decoder", &[] as &[&str], &options);
    fs::remove_file(&file).unwrap();

    let mut instance = Class::named("Periphon Decoder").open(&state, Setup::live(96_000.0));
    assert_eq!(instance.latency(), 3840);
    let mut input = Signal::silence(96_000.0, instance.inputs(), expected.frames());
    input.channel_mut(0)[0] = 1.0;
    let output = instance.process(&input, Blocks::Of(512)).into_channels();
    assert_null(&Signal::new(96_000.0, output[..8].to_vec()), &expected, "the plugin");
}

fn in_fuma(response: &Signal) -> Signal {
    let mut channels = [0, 3, 1, 2].map(|acn| response.channel(acn).to_vec());
    channels[0].iter_mut().for_each(|sample| *sample /= 2f64.sqrt());
    Signal::new(response.rate(), channels.into())
}

#[test]
fn the_papers_files_are_found_from_any_one_or_their_folder_and_a_packed_matrix_serves_too() {
    let (scratch, truth) = (Scratch::default(), simulate(23, RATE));
    let mut matrix = FilterMatrix::new(RATE, 8, 4);
    for (index, each) in truth.iter().enumerate() {
        for (letter, samples) in "WXYZ".chars().zip(in_fuma(&each.response).into_channels()) {
            scratch
                .wav(&format!("IMP_{letter}_{:02}.WAV", index + 1), &Signal::mono(RATE, samples));
        }
        each.response.iter().enumerate().for_each(|(acn, taps)| matrix.add(index, acn, 0, taps));
    }
    packed::write(&scratch.path("packed.wav"), &matrix).unwrap();
    for chosen in ["IMP_Y_04.WAV", "", "packed.wav"] {
        assert_found(&calibrate(&scratch, &[scratch.path(chosen)], &[]), &truth, chosen);
    }
    fs::remove_file(scratch.path("IMP_Y_06.WAV")).unwrap();
    let mut command = periphon("calibrate");
    command.arg(scratch.path("IMP_Y_04.WAV")).arg("-o").arg(scratch.path("rig.json"));
    assert!(fail(&mut command, 1).contains("number 6 is missing"));
}

#[test]
fn unmarked_fuma_is_warned_of_until_it_is_declared() {
    let (scratch, truth) = (Scratch::default(), simulate(24, RATE));
    let files = save(&scratch, truth.iter().map(|each| in_fuma(&each.response)));
    let file = scratch.path("rig.json");
    assert!(fail(periphon("calibrate").args(&files).arg("-o").arg(&file), 0).contains("FuMa"));
    let declared = ["--ir-format", "fuma", "-o"];
    assert_eq!(fail(periphon("calibrate").args(&files).args(declared).arg(&file), 0), "");
    assert_found(&file, &truth, "fuma");
}

#[test]
fn a_faulty_response_is_named_and_nothing_is_written() {
    let good = responses(&simulate(25, RATE));
    let noise = periphon_tests::noise(RATE, 4, 8000, 1);
    let mut unrelated = noise.clone().into_channels();
    unrelated[0] = good[2].channel(0).to_vec();
    for (faulty, words) in [
        (Signal::silence(RATE, 4, 8000), "is silent"),
        (noise, "is silent"),
        (Signal::mono(RATE, good[2].channel(0).to_vec()), "not B-format"),
        (Signal::new(RATE, unrelated), "not B-format"),
        (resized(&good[0], 7000), "same direction as loudspeaker 1"),
        (resample::responses(&good[2], 44_100.0), "44100 Hz"),
    ] {
        let (scratch, mut responses) = (Scratch::default(), good.clone());
        responses[2] = faulty;
        let file = scratch.path("rig.json");
        let files = save(&scratch, responses);
        let message = fail(periphon("calibrate").args(files).arg("-o").arg(&file), 1);
        assert!(message.contains("ls3.wav: loudspeaker 3") && message.contains(words), "{message}");
        assert!(!file.exists());
    }
}

#[test]
fn an_output_that_plays_only_bass_becomes_the_subwoofer() {
    let mut responses = responses(&simulate(26, RATE));
    let [low, _] = fir::crossover(RATE, 100.0);
    let bass = responses[0].iter().map(|channel| fft::convolve(channel, &low)).collect();
    responses.insert(3, Signal::new(RATE, bass));
    let scratch = Scratch::default();
    let layout =
        speaker_layout::read(&calibrate(&scratch, &save(&scratch, responses), &[])).unwrap().layout;
    assert_eq!((layout.subwoofer, layout.loudspeakers[3].channel), (Some(3), 4));
}

/// The sample was made of impulses of 0.5 and −0.25 from ±30°, the second 48 samples later.
#[test]
fn a_saved_layout_file_of_version_1_keeps_its_meaning() {
    let sample = Path::new(env!("CARGO_MANIFEST_DIR")).join("states/calibrated.json");
    let file = speaker_layout::read(&sample).unwrap();
    let calibration = file.calibration.unwrap();
    assert_eq!(calibration.latency(), 96);
    for (output, azimuth, gain, delay) in [(0, 30.0, 0.5, 144.0), (1, -30.0, -1.0, 96.0)] {
        let direction = file.layout.loudspeakers[output].direction;
        assert!(direction.angle_to(Direction::from_degrees(azimuth, 0.0)) < 1e-3);
        let found = fir::response_at(&calibration.filter(output).unwrap(), RATE, 700.0);
        let expected = gain * fft::Complex::from_polar(1.0, -TAU * 700.0 / RATE * delay);
        assert!((found - expected).norm() < 0.01);
    }

    let scratch = Scratch::default();
    let newer = fs::read_to_string(sample).unwrap().replace("\"version\": 1", "\"version\": 2");
    let error = speaker_layout::read(&scratch.file("newer.json", newer.as_bytes())).unwrap_err();
    assert!(error.to_string().contains("update Periphon"));
}
