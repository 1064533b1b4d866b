//! A host's buses, made up to the full layout of the class.
//!
//! Hosts leave out trailing buses, and pass an unconnected one with no channels, with no list of
//! channels, or with a list of null pointers. The framework then stops processing, and so passes
//! the dry input on.

use std::{ptr, slice};

use nice_plug::prelude::AudioIOLayout;
use periphon_recipe::Setup;

/// As many as a Pairs class has.
const MOST_BUSES: usize = 8;

/// One format's description of a bus.
pub(crate) trait Bus: Copy {
    fn new(channels: *mut *mut f32, count: usize) -> Self;

    /// The list of its 32-bit channels, which may be null, and its length.
    fn channels(&self) -> (*mut *mut f32, usize);
}

/// What stands in for unconnected channels.
#[derive(Default)]
pub(crate) struct Spares {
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
pub(crate) struct Buses<B> {
    /// The channels of all buses in one run.
    channels: [*mut f32; Setup::MAX_CHANNELS],
    buses: [B; MOST_BUSES],
    count: usize,
    hosts_channels: usize,
    spare_channels: usize,
}

impl<B: Bus> Buses<B> {
    /// # Safety
    ///
    /// `host` is null or points to `count` buses, each with a null list or one of its stated length.
    pub unsafe fn inputs(host: *const B, count: usize, spares: &Spares) -> Self {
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
        host: *const B,
        count: usize,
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
        host: *const B,
        count: usize,
        widths: &[usize],
        spare: impl Fn(usize) -> *mut f32,
        surplus: impl Fn(*mut f32),
    ) -> Self {
        let empty = B::new(ptr::null_mut(), 0);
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
            let (channels, length) = host.get(index).unwrap_or(&empty).channels();
            // SAFETY: the caller vouches for each list.
            let given = unsafe { list(channels, length) };
            for channel in 0..width {
                let slot = all.hosts_channels + all.spare_channels;
                let connected = given.get(channel).copied().filter(|samples| !samples.is_null());
                all.channels[slot] = connected.unwrap_or_else(|| spare(slot));
                all.hosts_channels += usize::from(connected.is_some());
                all.spare_channels += usize::from(connected.is_none());
            }
            given.iter().skip(width).copied().filter(|extra| !extra.is_null()).for_each(&surplus);
            all.buses[index] = B::new(ptr::null_mut(), width);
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
    pub fn describe(&mut self) -> (*mut B, usize) {
        let mut channels = self.channels.as_mut_ptr();
        for bus in &mut self.buses[..self.count] {
            *bus = B::new(channels, bus.channels().1);
            channels = channels.wrapping_add(bus.channels().1);
        }
        (self.buses.as_mut_ptr(), self.count)
    }
}

/// The `length` items at `first`, which must be there unless it is null.
pub(crate) unsafe fn list<'a, T>(first: *const T, length: usize) -> &'a [T] {
    if first.is_null() {
        return &[];
    }
    // SAFETY: the caller vouches for them.
    unsafe { slice::from_raw_parts(first, length) }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;
    use crate::{Pairs, layout};

    type Described = (*mut *mut f32, usize);

    impl Bus for Described {
        fn new(channels: *mut *mut f32, count: usize) -> Self {
            (channels, count)
        }

        fn channels(&self) -> Self {
            *self
        }
    }

    fn bus(channels: &mut [*mut f32]) -> Described {
        (channels.as_mut_ptr(), channels.len())
    }

    /// Every channel, as the framework would find it.
    fn channels(buses: &mut Buses<Described>) -> Vec<*mut f32> {
        let (first, count) = buses.describe();
        // SAFETY: both lists lie in `buses`.
        unsafe {
            let of = |bus: &Described| list(bus.0, bus.1);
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
        host[4] = (ptr::null_mut(), 2);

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
                Buses::<Described>::outputs(ptr::null(), 1, 4, &mut spares),
            )
        };
        assert!(outputs.is_complete() && !none.is_connected());
        assert_eq!(channels(&mut outputs), wide[..2]);
        assert_eq!(samples, [[1.0; 4], [1.0; 4], [0.0; 4]]);
    }
}
