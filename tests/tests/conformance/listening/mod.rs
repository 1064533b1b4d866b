//! The product at a listener's ears. With `--show-output` these print the figures of
//! docs/methods/listening.md.

mod adaptive;
mod compensation;
mod crosstalk;
mod halls;
mod headphones;
mod loudness;
mod optimised;
mod tails;
mod upmix;

use periphon_dsp::{Signal, level, resample};
use periphon_recipe::{Controls, Recipe, render};
use periphon_tests::{data_dir, read};

const RATE: f64 = 48_000.0;

/// Eight seconds each of a big band, a choir and a voice in stereo, peaking at −1 dB.
fn music() -> [Signal; 3] {
    let crossed_cardioids = |file: &str| {
        let scene = read(&data_dir().join("recordings").join(file));
        let [w, x, y] = [0, 1, 2].map(|channel| scene.channel(channel));
        let side = |sign: f64| (0..w.len()).map(|at| 2.0 * w[at] + x[at] + sign * y[at]).collect();
        Signal::new(scene.rate(), vec![side(1.0), side(-1.0)]).skip(scene.frames() / 4)
    };
    let voice = read(&data_dir().join("dry/singing.wav")).with_channels(1);
    let [band, choir] = ["bformat_big_band.ogg", "bformat_choir.ogg"].map(crossed_cardioids);
    [band, choir, voice.clone().beside(voice)].map(|mut music| {
        music.resize(music.frames().min(8 * music.rate() as usize));
        let music = resample::responses(&music, RATE);
        let gain = level::from_db(-1.0) / music.peak();
        music.scaled(gain)
    })
}

fn play<R: Recipe>(settings: &R, input: &Signal) -> Signal {
    render::signal(settings, &Controls::of::<R>(), input).unwrap()
}

/// The least and the greatest.
fn extent(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::MAX, f64::MIN], |[least, most], x| [least.min(x), most.max(x)])
}
