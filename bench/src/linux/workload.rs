//! The matrices that are timed.

use periphon_dsp::Signal;
use periphon_tests::host::{Class, Instance, Setup};
use periphon_tests::{Scratch, noise, packed, preset, scaled};

pub const RATE: f64 = 48_000.0;

/// A full matrix of filters, and the block length at which it plays.
#[derive(Clone, Copy)]
pub struct Workload {
    pub name: &'static str,
    pub inputs: usize,
    pub outputs: usize,
    pub taps: usize,
    pub block: usize,
    pub rate: f64,
}

pub const WORKLOADS: [Workload; 7] = [
    Workload::new("crosstalk", 2, 2, 4_096, 64),
    Workload::new("hall", 1, 4, 144_000, 64),
    Workload::new("ambiophonics", 2, 10, 131_072, 128),
    Workload::new("decoder", 4, 8, 4_096, 128),
    Workload::new("hall-3rd-order", 2, 16, 192_000, 256),
    Workload::new("matrix-3rd-order", 16, 16, 96_000, 256),
    Workload::new("binaural-7th-order", 64, 2, 512, 128),
];

impl Workload {
    const fn new(
        name: &'static str,
        inputs: usize,
        outputs: usize,
        taps: usize,
        block: usize,
    ) -> Self {
        Self { name, inputs, outputs, taps, block, rate: RATE }
    }

    /// A square matrix at a high rate, to overload one core with filters that fit in a state.
    pub fn heavy(channels: usize) -> Self {
        Self { rate: 192_000.0, ..Self::new("heavy", channels, channels, 48_000, 1024) }
    }

    pub fn named(name: &str) -> Result<Self, String> {
        let choices = || format!("choose from {}", WORKLOADS.map(|each| each.name).join(", "));
        WORKLOADS.into_iter().find(|each| each.name == name).ok_or_else(choices)
    }

    /// A response for each input, all of dense noise, so that no engine can share or skip work.
    pub fn responses(self) -> Vec<Signal> {
        let response = |seed| scaled(&noise(self.rate, self.outputs, self.taps, seed), 1.0 / 64.0);
        (1..=self.inputs as u64).map(response).collect()
    }

    /// The Convolver's state for `responses`.
    pub fn state(self, responses: &[Signal]) -> Vec<u8> {
        let scratch = Scratch::default();
        let matrix = scratch.wav("matrix.wav", &packed(responses));
        preset("convolver", &[matrix], &["--inputs", &self.inputs.to_string()])
    }

    /// The seconds that a block lasts.
    pub fn period(self) -> f64 {
        self.block as f64 / self.rate
    }

    /// The size of the responses as `f32`.
    pub fn bytes(self) -> usize {
        self.inputs * self.outputs * self.taps * size_of::<f32>()
    }

    /// The smallest class that fits, with `state` loaded and ready to play.
    pub fn instance(self, state: &[u8]) -> Instance {
        let wide = self.inputs.max(self.outputs) > 16;
        let class =
            Class::named(if wide { "Periphon Convolver Wide" } else { "Periphon Convolver" });
        let mut instance = class.instantiate();
        instance.load(state);
        instance.activate(Setup { max_block: self.block, ..Setup::live(self.rate) });
        instance
    }

    /// The blocks in one round: 4.096 s, which fills the longest filter and ends on the edge of
    /// every partition up to 65,536.
    pub fn blocks_in_round(self) -> usize {
        3 * 65_536 / self.block
    }

    pub fn seconds_in_round(self) -> f64 {
        self.blocks_in_round() as f64 * self.period()
    }

    /// A block of noise for each input, one after another.
    pub fn source(self) -> Vec<f32> {
        let noise = noise(self.rate, 1, self.inputs * self.block, 0);
        noise.channel(0).iter().map(|&sample| sample as f32).collect()
    }

    pub fn play_block(self, instance: &mut Instance, source: &[f32]) {
        instance.process_block(self.inputs, self.fill_from(source));
    }

    /// Does the host's own part of playing a block.
    pub fn host_block(self, instance: &mut Instance, source: &[f32]) {
        instance.host_block(self.inputs, self.fill_from(source));
    }

    fn fill_from(self, source: &[f32]) -> impl FnMut(usize, &mut [f32]) {
        move |input, buffer| buffer.copy_from_slice(&source[input * self.block..][..self.block])
    }

    /// Plays one round of noise.
    pub fn play_round(self, instance: &mut Instance) {
        let source = self.source();
        (0..self.blocks_in_round()).for_each(|_| self.play_block(instance, &source));
    }
}
