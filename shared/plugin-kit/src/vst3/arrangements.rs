//! What the host and the plugin have agreed that each bus carries.
//!
//! A bus takes any arrangement that is no wider than the class, since a plugin's own settings say
//! what its channels mean. The framework goes on seeing the whole layout.

use nice_plug::prelude::AudioIOLayout;
use nice_plug::wrapper::vst3::vst3::Steinberg::Vst::SpeakerArrangement;

/// The channels of a Wide class until the host asks for more: fifth order.
const USUAL_WIDEST: u32 = 36;

pub(super) struct Arrangements {
    /// The most channels in each bus.
    widths: Vec<u32>,
    /// For the inputs and the outputs.
    agreed: [Vec<SpeakerArrangement>; 2],
    has_host_asked: bool,
}

impl Arrangements {
    pub fn new(layout: &AudioIOLayout) -> Self {
        let ports = layout.main_output_channels.iter().chain(layout.aux_output_ports);
        let widths: Vec<u32> = ports.map(|channels| channels.get()).collect();
        let usual: Vec<_> =
            widths.iter().map(|width| (1 << width.min(&USUAL_WIDEST)) - 1).collect();
        Self { widths, agreed: [usual.clone(), usual], has_host_asked: false }
    }

    /// Takes what the host asks for if all of it fits, and otherwise changes nothing.
    pub fn ask(&mut self, asked: [&[SpeakerArrangement]; 2]) -> bool {
        let fits = |buses: &&[SpeakerArrangement]| {
            let mut pairs = buses.iter().zip(&self.widths);
            buses.len() <= self.widths.len() && pairs.all(|(bus, &most)| bus.count_ones() <= most)
        };
        if !asked.iter().all(fits) || asked[1].first().is_none_or(|&main| main == 0) {
            return false;
        }
        for (agreed, asked) in self.agreed.iter_mut().zip(asked) {
            agreed[..asked.len()].copy_from_slice(asked);
        }
        self.has_host_asked = true;
        true
    }

    /// `side` is 0 for the inputs and 1 for the outputs.
    pub fn get(&self, side: i32, bus: i32) -> Option<SpeakerArrangement> {
        self.agreed.get(usize::try_from(side).ok()?)?.get(usize::try_from(bus).ok()?).copied()
    }

    /// The channels that designs may use. They do not shrink with the track, so that a project
    /// sounds the same in a host that says how narrow it is and in one that does not.
    pub fn channels(&self) -> usize {
        let widest =
            self.agreed.iter().map(|side| side[0].count_ones()).fold(USUAL_WIDEST, u32::max);
        self.widths.iter().sum::<u32>().min(widest) as usize
    }

    /// The inputs and outputs of the track, or 0 where they are not known.
    pub fn track(&self) -> [usize; 2] {
        let is_known = self.has_host_asked && self.widths.len() == 1;
        self.agreed.each_ref().map(|side| if is_known { side[0].count_ones() as usize } else { 0 })
    }
}
