//! The Microphone on the audio thread: a mixer from the scene to the outputs, for each order that is followed.

use periphon_dsp::{
    Block, Processor,
    realtime::{Gains, Mixer},
};
use periphon_recipe::{Controls, IoLayout, Motion, Player, Setup};
use periphon_spatial::{
    Component,
    pattern::Beams,
    realtime::{Beam, OrderFollower},
};

use super::{Capsule, GAIN, Output, ROTATION};

/// Plays a design of the [`Microphone`](super::Microphone).
pub struct MicrophonePlayer {
    /// With a follower there is one for each order from 1.
    arrays: Vec<Array>,
    follower: Option<OrderFollower>,
    /// It has no channels.
    nothing: Block,
}

/// The microphones, as far as one order allows them.
struct Array {
    beams: Beams,
    mixer: Mixer,
    aim: Aim,
}

struct Aim {
    /// One for each microphone.
    beams: Vec<Beam>,
    /// The output of each, if the class has it.
    channels: Vec<Option<usize>>,
    /// What each input channel holds.
    components: Vec<Component>,
}

impl Aim {
    fn step(&mut self) -> bool {
        Beam::step_all(&mut self.beams)
    }

    fn fill(&mut self, gains: &mut Gains) {
        for (beam, &channel) in self.beams.iter().zip(&self.channels) {
            let Some(output) = channel else { continue };
            let ambix = beam.gains(self.components.len());
            for (input, component) in self.components.iter().enumerate() {
                gains.add(input, output, ambix[component.acn] * component.to_sn3d);
            }
        }
    }
}

impl Array {
    fn new(outputs: &[Output], beams: Beams, io: &IoLayout, setup: Setup) -> Self {
        let width = io.output.width();
        let channel = |output: &Output| (output.channel < width).then_some(output.channel);
        let aim = Aim {
            beams: vec![Beam::new(setup.rate); outputs.len()],
            channels: outputs.iter().map(channel).collect(),
            components: io.input.components(),
        };
        Self { beams, mixer: Mixer::new(io.input.width(), width), aim }
    }

    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        // Turning the microphones back costs less than turning the scene, and sounds the same.
        let back = ROTATION.rotation(controls).inverse();
        for (index, beam) in self.aim.beams.iter_mut().enumerate() {
            let capsule = Capsule::numbered(index);
            let level = controls.amplitude(capsule.gain) * controls.amplitude(GAIN);
            let pattern = capsule.pattern(controls, &self.beams).scaled(level);
            beam.set(back.apply(capsule.direction(controls)), pattern, motion);
        }
        if motion == Motion::Jump {
            self.mixer.jump(|gains| self.aim.fill(gains));
        }
    }
}

impl MicrophonePlayer {
    pub(super) fn new(
        outputs: &[Output],
        beams: &[Beams],
        follower: Option<OrderFollower>,
        io: &IoLayout,
        setup: Setup,
    ) -> Self {
        let used = &beams[if follower.is_some() { 0 } else { beams.len() - 1 }..];
        let arrays =
            used.iter().map(|beams| Array::new(outputs, beams.clone(), io, setup)).collect();
        Self { arrays, follower, nothing: Block::new(0, setup.block) }
    }
}

impl Processor for MicrophonePlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        output.silence();
        self.nothing.reshape(0, input.frames());
        self.follower.iter_mut().for_each(|follower| follower.listen(input));
        for (order, Array { mixer, aim, .. }) in (1..).zip(&mut self.arrays) {
            // One that gets nothing must still glide.
            let share = self.follower.as_mut().map_or(Some(input), |it| it.share(order, input));
            mixer.add_moving(share.unwrap_or(&self.nothing), output, aim, Aim::step, Aim::fill);
        }
    }

    fn reset(&mut self) {
        self.follower.iter_mut().for_each(OrderFollower::reset);
    }
}

impl Player for MicrophonePlayer {
    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        self.arrays.iter_mut().for_each(|array| array.set_parameters(controls, motion));
    }

    fn tail(&self) -> usize {
        0
    }
}
