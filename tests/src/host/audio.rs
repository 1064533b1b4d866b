//! Activating an instance and playing audio through it.

use clack_extensions::render::{PluginRender, RenderMode};
use clack_extensions::tail::PluginTail;
use clack_host::prelude::*;
use periphon_dsp::Signal;

use super::callbacks::{Calls, Host, on_audio_thread};
use super::{Blocks, Change, Instance, Transport, allocator_calls};

/// What a host promises when it activates a plugin.
#[derive(Debug, Clone, Copy)]
pub struct Setup {
    /// The sample rate in Hz.
    pub rate: f64,
    /// The longest block that will be passed.
    pub max_block: usize,
    /// Whether this is a bounce rather than playback.
    pub offline: bool,
}

impl Setup {
    /// Playback, in blocks of up to 4096 frames.
    pub fn live(rate: f64) -> Self {
        Self { rate, max_block: 4096, offline: false }
    }

    /// A bounce, in blocks of up to 4096 frames.
    pub fn offline(rate: f64) -> Self {
        Self { offline: true, ..Self::live(rate) }
    }
}

/// What exists only between activation and deactivation.
pub(super) struct Active {
    pub processor: StartedPluginAudioProcessor<Host>,
    pub setup: Setup,
    pub inputs: Ports,
    pub outputs: Ports,
    are_auxiliaries_null: bool,
    frames_played: u64,
    allocations: usize,
}

/// The buffers of one direction: for each port, its channels end to end.
pub(super) struct Ports {
    samples: Vec<Vec<f32>>,
    max_block: usize,
    descriptors: AudioPorts,
}

impl Ports {
    fn new(widths: &[usize], max_block: usize) -> Self {
        Self {
            samples: widths.iter().map(|width| vec![0.0; width * max_block]).collect(),
            max_block,
            descriptors: AudioPorts::with_capacity(widths.iter().sum(), widths.len()),
        }
    }

    pub fn channels(&mut self) -> impl Iterator<Item = &mut [f32]> {
        self.samples.iter_mut().flat_map(|port| port.chunks_exact_mut(self.max_block))
    }

    fn as_inputs(&mut self, frames: usize) -> InputAudioBuffers<'_> {
        self.descriptors.with_input_buffers(self.samples.iter_mut().map(|port| {
            let channels = port.chunks_exact_mut(self.max_block);
            let channels = channels.map(move |all| InputChannel::variable(&mut all[..frames]));
            AudioPortBuffer { latency: 0, channels: AudioPortBufferType::f32_input_only(channels) }
        }))
    }

    fn as_outputs(&mut self, frames: usize) -> OutputAudioBuffers<'_> {
        self.descriptors.with_output_buffers(self.samples.iter_mut().map(|port| {
            let channels = port.chunks_exact_mut(self.max_block).map(move |all| &mut all[..frames]);
            AudioPortBuffer { latency: 0, channels: AudioPortBufferType::f32_output_only(channels) }
        }))
    }
}

impl Active {
    pub fn reset(&mut self) {
        let before = allocator_calls();
        on_audio_thread(|| self.processor.reset());
        self.allocations += allocator_calls() - before;
    }

    pub fn process(
        &mut self,
        frames: usize,
        events: &InputEvents,
        transport: Option<&mut Transport>,
    ) {
        let transport = transport.map(|transport| transport.advance(frames, self.setup.rate));
        let inputs = self.inputs.as_inputs(frames);
        let mut outputs = self.outputs.as_outputs(frames);
        if self.are_auxiliaries_null {
            outputs
                .as_raw_buffers()
                .iter_mut()
                .skip(1)
                .for_each(|port| port.data32 = std::ptr::null_mut());
        }
        let time = Some(self.frames_played);
        let before = allocator_calls();
        let (events_out, transport) = (&mut OutputEvents::void(), transport.as_ref());
        on_audio_thread(|| {
            self.processor.process(&inputs, &mut outputs, events, events_out, time, transport)
        })
        .expect("processing failed");
        self.allocations += allocator_calls() - before;
        self.frames_played += frames as u64;
    }
}

impl Instance {
    /// The tail of a plugin that makes sound of its own, as CLAP has it.
    pub const ENDLESS: usize = i32::MAX as usize;

    /// Activates the plugin, after deactivating it if need be, and starts processing.
    pub fn activate(&mut self, setup: Setup) {
        self.deactivate();
        let mode = if setup.offline { RenderMode::Offline } else { RenderMode::Realtime };
        let render: PluginRender = self.extension();
        render.set(&self.plugin.plugin_handle(), mode).expect("the render mode was refused");
        let configuration = PluginAudioConfiguration {
            sample_rate: setup.rate,
            min_frames_count: 1,
            max_frames_count: setup.max_block as u32,
        };
        let stopped = self
            .plugin
            .activate(|requests, _| Calls(requests), configuration)
            .expect("activation failed");
        self.active = Some(Active {
            processor: stopped.start_processing().expect("processing did not start"),
            setup,
            inputs: Ports::new(&self.input_ports, setup.max_block),
            outputs: Ports::new(&self.output_ports, setup.max_block),
            are_auxiliaries_null: false,
            frames_played: 0,
            allocations: 0,
        });
    }

    /// Deactivates the plugin, if it is active.
    pub fn deactivate(&mut self) {
        if let Some(active) = self.active.take() {
            self.plugin.deactivate(active.processor.stop_processing());
        }
    }

    fn active(&mut self) -> &mut Active {
        self.active.as_mut().expect("the plugin is not active")
    }

    /// Passes null for the channels of every auxiliary output, until the next activation.
    pub fn disconnect_auxiliaries(&mut self) {
        self.active().are_auxiliaries_null = true;
    }

    /// Tells the plugin to forget what it has heard, as when the play head jumps.
    pub fn reset(&mut self) {
        self.active().reset();
    }

    /// The tail that the plugin reports, in frames, or [`Self::ENDLESS`].
    pub fn tail(&mut self) -> usize {
        let tail: PluginTail = self.extension();
        tail.get(&self.active().processor.plugin_handle()).to_raw() as usize
    }

    /// How often the plugin has allocated or freed while processing or resetting since it was
    /// activated. This is counted only with glibc.
    pub fn allocations(&mut self) -> usize {
        self.active().allocations
    }

    /// Plays `input` into the first channels, with silence in the rest, and returns every output
    /// for as many frames. A sample that the plugin does not write comes back as NaN.
    pub fn process(&mut self, input: &Signal, blocks: Blocks) -> Signal {
        self.automate(input, blocks, &[])
    }

    /// Does as [`Self::process`], with `changes` in order of time from the start of `input`.
    pub fn automate(&mut self, input: &Signal, blocks: Blocks, mut changes: &[Change]) -> Signal {
        assert!(input.channels() <= self.inputs(), "the plugin has {} inputs", self.inputs());
        assert!(input.frames() > 0, "there is nothing to play");
        let setup = self.active().setup;
        assert_eq!(input.rate(), setup.rate, "the input is not at the plugin's rate");
        let mut output = Signal::silence(setup.rate, self.outputs(), input.frames());
        let mut events = EventBuffer::new();
        let mut lengths = blocks.lengths(setup.max_block);
        let mut start = 0;
        while start < input.frames() {
            let frames = lengths.next().unwrap().min(input.frames() - start);
            assert!(frames <= setup.max_block, "a block of {frames} is longer than promised");
            let due;
            (due, changes) =
                changes.split_at(changes.partition_point(|change| change.frame < start + frames));
            events.clear();
            due.iter().for_each(|change| events.push(&change.event(start)));

            let active = self.active.as_mut().expect("the plugin is not active");
            let mut sources = input.iter();
            for buffer in active.inputs.channels() {
                match sources.next() {
                    Some(source) => convert(&source[start..][..frames], buffer, |x| x as f32),
                    None => buffer[..frames].fill(0.0),
                }
            }
            active.outputs.channels().for_each(|buffer| buffer[..frames].fill(f32::NAN));
            active.process(frames, &events.as_input(), self.transport.as_mut());
            for (buffer, channel) in active.outputs.channels().zip(output.iter_mut()) {
                convert(&buffer[..frames], &mut channel[start..], f64::from);
            }
            self.idle();
            start += frames;
        }
        output
    }

    /// Processes one block of the longest length, after `fill` has written each of the first
    /// `channels` inputs, and ignores the output. For timing, since the host does next to nothing.
    pub fn process_block(&mut self, channels: usize, mut fill: impl FnMut(usize, &mut [f32])) {
        let active = self.active();
        for (channel, buffer) in active.inputs.channels().take(channels).enumerate() {
            fill(channel, buffer);
        }
        active.process(active.setup.max_block, &InputEvents::empty(), None);
    }

    /// Does only the host's own part of [`Self::process_block`], so that it can be timed alone.
    pub fn host_block(&mut self, channels: usize, mut fill: impl FnMut(usize, &mut [f32])) {
        let active = self.active();
        active.inputs.channels().take(channels).enumerate().for_each(|(n, buffer)| fill(n, buffer));
        std::hint::black_box(active.inputs.as_inputs(active.setup.max_block));
        std::hint::black_box(active.outputs.as_outputs(active.setup.max_block));
    }
}

fn convert<A: Copy, B>(from: &[A], to: &mut [B], cast: impl Fn(A) -> B) {
    to.iter_mut().zip(from).for_each(|(to, &from)| *to = cast(from));
}
