//! Published recordings through the intensity-steered decoder.

use periphon_dsp::{Block, Processor, Signal, bands, fft, level, window};
use periphon_formats::set;
use periphon_spatial::{
    Convention,
    decoder::Linear,
    speaker_layouts,
    steering::{Options, Steering},
};
use periphon_tests::data_dir;

/// The stretch over which pumping would be heard, in seconds.
const WINDOW_SECONDS: f64 = 0.2;
/// Windows this far below the mean energy are pauses, whose level says nothing.
const PAUSE: f64 = 1e-3;

/// Below this, in Hz, feeds do not add as powers at the ears, so their sum says nothing.
const POWERS_ADD_FROM: f64 = 700.0;

/// A FuMa recording as ambiX.
fn read(file: &str) -> Signal {
    let recording = set::read(&data_dir().join("recordings").join(file)).unwrap().signal;
    let mut channels = vec![Vec::new(); 4];
    for (samples, component) in recording.iter().zip(Convention::FUMA.channels(4).unwrap()) {
        channels[component.acn] = samples.iter().map(|sample| sample * component.to_sn3d).collect();
    }
    Signal::new(recording.rate(), channels)
}

/// The feeds of the 13-speaker layout, without the latency.
fn decode(scene: &Signal, options: Options) -> Signal {
    let layout = speaker_layouts::named("incidence-13").unwrap();
    let linear = Linear::allrad(&layout, 1);
    let mut steering = Steering::new(scene.rate(), &layout, &linear, options, &|_| 3f64.sqrt());
    let frames = scene.frames() + steering.latency();
    let (mut input, mut feeds) =
        (Block::new(4, frames), Block::new(layout.loudspeakers.len(), frames));
    for (to, from) in input.iter_mut().zip(scene.iter()) {
        to.iter_mut().zip(from).for_each(|(to, from)| *to = *from as f32);
    }
    steering.process(&input, &mut feeds);
    let aligned = |feed: &[f32]| feed[steering.latency()..].iter().map(|&x| f64::from(x)).collect();
    Signal::new(scene.rate(), feeds.iter().map(aligned).collect())
}

fn without_bass(mut signal: Signal) -> Signal {
    let (rate, size) = (signal.rate(), fft::fast_size(signal.frames()));
    let gain = |hz: f64| window::rise((hz / POWERS_ADD_FROM).log2() + 0.5).into();
    signal.iter_mut().for_each(|channel| fft::filter(channel, rate, size, gain));
    signal
}

/// Sums over the channels the energies that `measure` finds in each.
fn summed(signal: &Signal, measure: impl Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
    let add = |sum: Vec<f64>, next: Vec<f64>| sum.iter().zip(next).map(|(a, b)| a + b).collect();
    signal.iter().map(measure).reduce(add).unwrap()
}

/// The largest difference in dB between the feeds' energy and the scene's energy density.
fn largest_change(scene: &Signal, feeds: &Signal, measure: impl Fn(&[f64]) -> Vec<f64>) -> f64 {
    let (given, played) = (summed(scene, &measure), summed(feeds, &measure));
    let pause = PAUSE * given.iter().sum::<f64>() / given.len() as f64;
    let heard = given.iter().zip(played).filter(|(given, _)| **given > pause);
    heard
        .map(|(given, played)| level::energy_to_db(played / (given / 2.0)).abs())
        .reduce(f64::max)
        .unwrap()
}

#[test]
#[ignore = "conformance"]
fn above_the_bass_recordings_keep_their_level_overall_in_each_octave_and_from_moment_to_moment() {
    for file in ["bformat_big_band.ogg", "bformat_choir.ogg"] {
        let scene = read(file);
        let (rate, octaves) = (scene.rate(), bands::octaves(1000.0, 16_000.0));
        let window = (WINDOW_SECONDS * rate) as usize;
        for options in [Options::default(), Options { constant_beta: true, directional: true }] {
            let [feeds, scene] = [decode(&scene, options), scene.clone()].map(without_bass);
            let overall = largest_change(&scene, &feeds, |samples| vec![level::energy(samples)]);
            let by_octave = largest_change(&scene, &feeds, |samples| {
                bands::band_energies(samples, rate, &octaves)
            });
            let by_moment = largest_change(&scene, &feeds, |samples| {
                samples.chunks_exact(window).map(level::energy).collect()
            });
            println!(
                "{file}, {options:?}: {overall:.2} dB overall, {by_octave:.2} by octave, {by_moment:.2} by moment"
            );
            assert!(overall < 0.5 && by_octave < 1.0 && by_moment < 1.0);
        }
    }
}
