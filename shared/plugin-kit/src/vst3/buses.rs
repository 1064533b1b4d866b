//! A host's buses, made up to the full layout of the class.
//!
//! VST3 lets a host leave out trailing buses, and pass an unconnected one with no channels, with no
//! list of channels, or with a list of null pointers.

use std::{ptr, slice};

use nice_plug::{
    prelude::AudioIOLayout,
    wrapper::vst3::vst3::Steinberg::Vst::{AudioBusBuffers, AudioBusBuffers__type0},
};
use periphon_recipes::Setup;

/// As many as a Pairs class has.
const MOST_BUSES: usize = 8;

/// What stands in for unconnected channels.
#[derive(Default)]
pub(super) struct Spares {
    /// The channels of each bus, which are the same on both sides.
    widths: Vec<usize>,
    /// Serves all inputs, since nothing writes to them.
    silence: Vec<f32>,
    /// A channel for each output, end to end, since the framework processes in place.
    outputs: Vec<f32>,
}

impl Spares {
    pub fn new(layout: &AudioIOLayout, frames: usize) -> Self {
        let ports = layout.main_output_channels.iter().chain(layout.aux_output_ports);
        let widths: Vec<usize> = ports.map(|channels| channels.get() as usize).collect();
        let outputs = vec![0.0; frames * widths.iter().sum::<usize>()];
        Self { widths, silence: vec![0.0; frames], outputs }
    }

    pub fn frames(&self) -> usize {
        self.silence.len()
    }
}

/// One side's buses for one block.
pub(super) struct Buses {
    /// The channels of all buses in one run.
    channels: [*mut f32; Setup::MAX_CHANNELS],
    buses: [AudioBusBuffers; MOST_BUSES],
    count: usize,
    hosts_channels: usize,
    spare_channels: usize,
}

impl Buses {
    /// # Safety
    ///
    /// `host` is null or points to `count` buses, each with a null list or one of its stated length.
    pub unsafe fn inputs(host: *const AudioBusBuffers, count: i32, spares: &Spares) -> Self {
        let silence = spares.silence.as_ptr().cast_mut();
        // SAFETY: the caller vouches for the buses.
        unsafe { Self::gather(host, count, &spares.widths, |_| silence, |_| ()) }
    }

    /// Also silences the channels that the host passes beyond the layout.
    ///
    /// # Safety
    ///
    /// As for [`Self::inputs`], and every channel that is not null has `frames` to write to.
    pub unsafe fn outputs(
        host: *const AudioBusBuffers,
        count: i32,
        frames: usize,
        spares: &mut Spares,
    ) -> Self {
        let (length, first) = (spares.frames(), spares.outputs.as_mut_ptr());
        let spare = |index| first.wrapping_add(index * length);
        // SAFETY: the caller vouches for the buses and their length.
        unsafe {
            Self::gather(host, count, &spares.widths, spare, |extra| extra.write_bytes(0, frames))
        }
    }

    unsafe fn gather(
        host: *const AudioBusBuffers,
        count: i32,
        widths: &[usize],
        spare: impl Fn(usize) -> *mut f32,
        surplus: impl Fn(*mut f32),
    ) -> Self {
        let empty = AudioBusBuffers {
            numChannels: 0,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: ptr::null_mut() },
        };
        let mut all = Self {
            channels: [ptr::null_mut(); _],
            buses: [empty; _],
            count: widths.len(),
            hosts_channels: 0,
            spare_channels: 0,
        };
        // SAFETY: the caller vouches for the buses.
        let host = unsafe { list(host, count) };
        for (index, &width) in widths.iter().enumerate() {
            let bus = host.get(index).unwrap_or(&empty);
            // SAFETY: the caller vouches for each list, and we offer only 32-bit samples.
            let given = unsafe { list(bus.__field0.channelBuffers32, bus.numChannels) };
            for channel in 0..width {
                let slot = all.hosts_channels + all.spare_channels;
                let connected = given.get(channel).copied().filter(|samples| !samples.is_null());
                all.channels[slot] = connected.unwrap_or_else(|| spare(slot));
                all.hosts_channels += usize::from(connected.is_some());
                all.spare_channels += usize::from(connected.is_none());
            }
            given.iter().skip(width).copied().filter(|extra| !extra.is_null()).for_each(&surplus);
            all.buses[index].numChannels = width as i32;
        }
        all
    }

    pub fn is_connected(&self) -> bool {
        self.hosts_channels > 0
    }

    pub fn is_complete(&self) -> bool {
        self.spare_channels == 0
    }

    /// The buses and their number, as a block holds them. They point into `self`.
    pub fn describe(&mut self) -> (*mut AudioBusBuffers, i32) {
        let mut channels = self.channels.as_mut_ptr();
        for bus in &mut self.buses[..self.count] {
            bus.__field0.channelBuffers32 = channels;
            channels = channels.wrapping_add(bus.numChannels as usize);
        }
        (self.buses.as_mut_ptr(), self.count as i32)
    }
}

/// The `length` items at `first`, which must be there unless it is null.
unsafe fn list<'a, T>(first: *const T, length: i32) -> &'a [T] {
    if first.is_null() {
        return &[];
    }
    // SAFETY: the caller vouches for them.
    unsafe { slice::from_raw_parts(first, length.max(0) as usize) }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{Pairs, layout};

    fn bus(channels: &mut [*mut f32]) -> AudioBusBuffers {
        let __field0 = AudioBusBuffers__type0 { channelBuffers32: channels.as_mut_ptr() };
        AudioBusBuffers { numChannels: channels.len() as i32, silenceFlags: 0, __field0 }
    }

    /// Every channel, as the framework would find it.
    fn channels(buses: &mut Buses) -> Vec<*mut f32> {
        let (first, count) = buses.describe();
        // SAFETY: both lists lie in `buses`.
        unsafe {
            let of = |bus: &AudioBusBuffers| list(bus.__field0.channelBuffers32, bus.numChannels);
            list(first, count).iter().flat_map(of).copied().collect()
        }
    }

    #[test]
    fn however_a_bus_is_left_out_it_hears_silence_and_plays_into_channels_of_its_own() {
        let mut spares = Spares::new(&Pairs::layout(Pairs::Sources, Pairs::Scene), 4);
        let mut samples = [[1.0f32; 4]; 3];
        let [left, right, fifth] = samples.each_mut().map(|channel| channel.as_mut_ptr());
        let (mut main, mut nulls, mut mono) = ([left, right], [ptr::null_mut(); 2], [fifth]);
        let mut host =
            [bus(&mut main), bus(&mut nulls), bus(&mut mono), bus(&mut []), bus(&mut [])];
        (host[4].numChannels, host[4].__field0.channelBuffers32) = (2, ptr::null_mut());

        // SAFETY: the buses and their channels are alive, and of the stated lengths.
        let (mut inputs, mut outputs) = unsafe {
            (
                Buses::inputs(host.as_ptr(), 5, &spares),
                Buses::outputs(host.as_ptr(), 5, 4, &mut spares),
            )
        };
        assert!(outputs.is_connected() && !outputs.is_complete());
        let mut expected = [spares.silence.as_mut_ptr(); 16];
        (expected[0], expected[1], expected[4]) = (left, right, fifth);
        assert_eq!(channels(&mut inputs), expected);
        let outputs = channels(&mut outputs);
        assert_eq!([outputs[0], outputs[1], outputs[4]], [left, right, fifth]);
        let own =
            spares.outputs.chunks_exact_mut(4).map(<[f32]>::as_mut_ptr).collect::<BTreeSet<_>>();
        assert_eq!(own.intersection(&outputs.into_iter().collect()).count(), 13);
    }

    #[test]
    fn channels_beyond_the_layout_are_silenced_and_no_buses_at_all_are_no_connection() {
        let mut spares = Spares::new(&layout(2), 4);
        let mut samples = [[1.0f32; 4]; 3];
        let mut wide = samples.each_mut().map(|channel| channel.as_mut_ptr());
        // SAFETY: the bus and its channels are alive, and of the stated lengths.
        let (mut outputs, none) = unsafe {
            (
                Buses::outputs(&bus(&mut wide), 1, 4, &mut spares),
                Buses::outputs(ptr::null(), 1, 4, &mut spares),
            )
        };
        assert!(outputs.is_complete() && !none.is_connected());
        assert_eq!(channels(&mut outputs), wide[..2]);
        assert_eq!(samples, [[1.0; 4], [1.0; 4], [0.0; 4]]);
    }
}
