//! The formats as their callers see them, on files made for each test.

mod audio;
mod embedded;
mod matrices;
mod sets;
mod speaker_layouts;
mod texts;

use std::fmt::Display;
use std::fs;
use std::path::PathBuf;

use periphon_dsp::Signal;

struct Folder(tempfile::TempDir);

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn file(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        let path = self.path(name);
        // Truncating a file makes some file systems wait for the disk.
        fs::remove_file(&path).ok();
        fs::write(&path, bytes).unwrap();
        path
    }

    fn audio(&self, name: &str, signal: &Signal) -> PathBuf {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        periphon_formats::audio::write(&path, signal, &Default::default()).unwrap();
        path
    }
}

/// Noise that `f32` holds exactly.
fn noise(channels: usize, frames: usize) -> Signal {
    let mut random = fastrand::Rng::with_seed(0);
    let mut signal = Signal::silence(48_000.0, channels, frames);
    signal.iter_mut().flatten().for_each(|sample| *sample = f64::from(random.f32() - 0.5));
    signal
}

/// `seed` with a few runs of bytes overwritten, and sometimes cut short.
fn mutate(seed: &[u8], random: &mut fastrand::Rng) -> Vec<u8> {
    let mut bytes = seed.to_vec();
    for _ in 0..random.usize(1..4) {
        let values = [0, 0xFF, random.u8(..), seed[random.usize(..seed.len())]];
        let (value, start) = (values[random.usize(..4)], random.usize(..seed.len()));
        bytes[start..].iter_mut().take([1, 1, 4, 8][random.usize(..4)]).for_each(|b| *b = value);
    }
    bytes.truncate(random.usize(..8 * seed.len()));
    bytes
}

#[track_caller]
fn assert_refused<T>(result: Result<T, impl Display>, phrases: &[&str]) {
    let Err(error) = result else { panic!("accepted instead of saying {phrases:?}") };
    let message = error.to_string();
    assert!(phrases.iter().all(|phrase| message.contains(phrase)), "{message} lacks {phrases:?}");
}
