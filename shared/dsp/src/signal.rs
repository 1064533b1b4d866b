//! Multichannel audio held in memory, for analysis and design.

/// Channels of equal length at one sample rate.
#[derive(Debug, Clone, PartialEq)]
pub struct Signal {
    rate: f64,
    channels: Vec<Vec<f64>>,
}

impl Signal {
    /// Gathers channels, padding the shorter ones with silence.
    pub fn new(rate: f64, mut channels: Vec<Vec<f64>>) -> Self {
        let frames = channels.iter().map(Vec::len).max().unwrap_or(0);
        channels.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
        Self { rate, channels }
    }

    /// A signal of one channel.
    pub fn mono(rate: f64, samples: Vec<f64>) -> Self {
        Self::new(rate, vec![samples])
    }

    /// A signal of zeros.
    pub fn silence(rate: f64, channels: usize, frames: usize) -> Self {
        Self::new(rate, vec![vec![0.0; frames]; channels])
    }

    /// The sample rate in Hz.
    pub fn rate(&self) -> f64 {
        self.rate
    }

    /// The number of channels.
    pub fn channels(&self) -> usize {
        self.channels.len()
    }

    /// The length of each channel.
    pub fn frames(&self) -> usize {
        self.channels.first().map_or(0, Vec::len)
    }

    /// The length in seconds.
    pub fn seconds(&self) -> f64 {
        self.frames() as f64 / self.rate
    }

    /// One channel, counted from 0.
    pub fn channel(&self, index: usize) -> &[f64] {
        &self.channels[index]
    }

    /// One channel, counted from 0.
    pub fn channel_mut(&mut self, index: usize) -> &mut [f64] {
        &mut self.channels[index]
    }

    /// The channels in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.channels.iter().map(Vec::as_slice)
    }

    /// The channels in order.
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [f64]> {
        self.channels.iter_mut().map(Vec::as_mut_slice)
    }

    /// Gives up the channels without copying them.
    pub fn into_channels(self) -> Vec<Vec<f64>> {
        self.channels
    }

    /// Cuts every channel to `frames`, or pads it with silence.
    pub fn resize(&mut self, frames: usize) {
        self.channels.iter_mut().for_each(|channel| channel.resize(frames, 0.0));
    }

    /// The first `count` channels, with silence for any that it lacks.
    pub fn with_channels(mut self, count: usize) -> Self {
        let frames = self.frames();
        self.channels.resize_with(count, || vec![0.0; frames]);
        self
    }

    /// These channels, followed by those of `other`.
    pub fn beside(mut self, other: Self) -> Self {
        self.channels.extend(other.channels);
        Self::new(self.rate, self.channels)
    }

    /// The same at another level.
    pub fn scaled(mut self, gain: f64) -> Self {
        self.iter_mut().flatten().for_each(|sample| *sample *= gain);
        self
    }

    /// Without its first `frames`.
    pub fn skip(mut self, frames: usize) -> Self {
        let frames = frames.min(self.frames());
        self.channels.iter_mut().for_each(|channel| drop(channel.drain(..frames)));
        self
    }

    /// The largest magnitude of any sample.
    pub fn peak(&self) -> f64 {
        self.iter().map(crate::level::peak).fold(0.0, f64::max)
    }
}
