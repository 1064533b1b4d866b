//! Adds scenes in files together, as a bus does in a host.

use std::path::Path;

use periphon_dsp::{
    Block,
    realtime::{Mixer, samples},
};
use periphon_formats::audio::{Reader, Writer};
use periphon_recipe::{Error, Result, Setup, refuse, render};
use periphon_spatial::{Component, Convention, harmonics};

/// One scene of a mix.
pub struct Stem {
    /// What messages call it.
    pub name: String,
    /// Its samples.
    pub reader: Reader,
    /// How to read its channels.
    pub convention: Convention,
    /// The highest order among them.
    pub order: usize,
    /// The amplitude at which it is added.
    pub gain: f64,
}

/// Scenes that start together. Their sum has the highest of their orders, and the greatest length.
pub struct Bus {
    stems: Vec<Stem>,
    convention: Convention,
    order: usize,
    rate: f64,
}

impl Bus {
    /// All stay open, and macOS allows a process 256 files.
    pub const MOST_STEMS: usize = 200;

    /// A bus whose sum is written in `convention`.
    pub fn new(stems: Vec<Stem>, convention: Convention) -> Result<Self> {
        let Some(first) = stems.first() else { refuse!("There is no scene to mix.") };
        let rate = first.reader.rate();
        for Stem { name, reader, order, .. } in &stems {
            if reader.rate() != rate {
                refuse!(
                    "{name} has a sample rate of {} Hz, but {} has {rate} Hz; convert one of them.",
                    reader.rate(),
                    first.name
                );
            }
            let most = convention.max_order();
            if *order > most {
                refuse!(
                    "{name} is of order {order}, but {convention} ends at {most}; write ambiX."
                );
            }
        }
        let order = stems.iter().map(|stem| stem.order).fold(0, usize::max);
        Ok(Self { stems, convention, order, rate })
    }

    /// The length of the sum.
    pub fn frames(&self) -> u64 {
        self.stems.iter().map(|stem| stem.reader.frames()).fold(0, u64::max)
    }

    /// Which stems a decoder of the bus's order will not do justice to.
    pub fn warnings(&self) -> Vec<String> {
        let lower = self.stems.iter().filter(|stem| stem.order < self.order);
        let warning = |Stem { name, order, .. }: &Stem| {
            format!(
                "{name} is of order {order}, so it will sound wider and quieter in a scene of \
                 order {}.",
                self.order
            )
        };
        lower.map(warning).collect()
    }

    /// Streams the sum into a float WAV, and returns its peak.
    ///
    /// `progress` is told of each number of frames done.
    pub fn write(mut self, path: &Path, mut progress: impl FnMut(usize)) -> Result<f32> {
        let (channels, frames) = (harmonics::channels(self.order), Setup::OFFLINE_BLOCK);
        let mut sends: Vec<Mixer> =
            self.stems.iter().map(|stem| self.send(stem)).collect::<Result<_>>()?;
        let tags = render::tags(path, Some(self.convention));
        let mut writer = Writer::create(path, self.rate, channels, &tags)?;
        let (mut part, mut sum) = (Block::new(channels, frames), Block::new(channels, frames));
        let mut peak = 0.0;
        loop {
            sum.reshape(channels, frames);
            sum.silence();
            let mut longest = 0;
            for (stem, send) in self.stems.iter_mut().zip(&mut sends) {
                longest = longest.max(stem.reader.read(&mut part, frames)?);
                send.add(&part, &mut sum);
            }
            if longest == 0 {
                writer.finish()?;
                return Ok(peak);
            }
            sum.reshape(channels, longest);
            peak = sum.iter().map(samples::peak).fold(peak, f32::max);
            writer.write(&sum)?;
            progress(longest);
        }
    }

    /// The gains from a stem's channels to those of the bus.
    fn send(&self, stem: &Stem) -> Result<Mixer> {
        let held = stem.convention.channels(stem.reader.channels());
        let held = held.map_err(|cause| Error::Settings(format!("{} {cause}", stem.name)))?;
        let channels = harmonics::channels(self.order);
        let written: Vec<Component> =
            (0..channels).filter_map(|channel| self.convention.component(channel)).collect();
        let mut mixer = Mixer::new(held.len(), channels);
        mixer.jump(|gains| {
            for (input, from) in held.iter().enumerate() {
                for (output, to) in written.iter().enumerate().filter(|(_, to)| to.acn == from.acn)
                {
                    gains.add(input, output, stem.gain * from.to_sn3d / to.to_sn3d);
                }
            }
        });
        Ok(mixer)
    }
}
