//! The Microphone on the audio thread: one mixer, from the scene to the outputs.

use periphon_dsp::{
    Block, Processor,
    realtime::{Gains, Mixer},
};
use periphon_recipe::{Controls, Motion, Outline, Player, Setup};
use periphon_spatial::{Component, pattern::Beams, realtime::Lobe};

use super::{Capsule, GAIN, Output, TURN};

/// Plays a design of the [`Microphone`](super::Microphone).
pub struct MicrophonePlayer {
    beams: Beams,
    mixer: Mixer,
    aim: Aim,
}

struct Aim {
    /// One for each microphone.
    lobes: Vec<Lobe>,
    /// The output of each, if the class has it.
    channels: Vec<Option<usize>>,
    /// What each input channel holds.
    components: Vec<Component>,
}

impl Aim {
    fn step(&mut self) -> bool {
        Lobe::step_all(&mut self.lobes)
    }

    fn fill(&mut self, gains: &mut Gains) {
        for (lobe, &channel) in self.lobes.iter().zip(&self.channels) {
            let Some(output) = channel else { continue };
            let ambix = lobe.gains(self.components.len());
            for (input, component) in self.components.iter().enumerate() {
                gains.add(input, output, ambix[component.acn] * component.to_sn3d);
            }
        }
    }
}

impl MicrophonePlayer {
    pub(super) fn new(outputs: &[Output], beams: Beams, outline: &Outline, setup: Setup) -> Self {
        let width = outline.output.width();
        let channel = |output: &Output| (output.channel < width).then_some(output.channel);
        let aim = Aim {
            lobes: vec![Lobe::new(setup.rate); outputs.len()],
            channels: outputs.iter().map(channel).collect(),
            components: outline.input.components(),
        };
        Self { beams, mixer: Mixer::new(outline.input.width(), width), aim }
    }
}

impl Processor for MicrophonePlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        output.silence();
        self.mixer.add_moving(input, output, &mut self.aim, Aim::step, Aim::fill);
    }

    fn reset(&mut self) {}
}

impl Player for MicrophonePlayer {
    fn steer(&mut self, controls: &Controls, motion: Motion) {
        // Turning the microphones back costs less than turning the scene, and sounds the same.
        let back = TURN.rotation(controls).inverse();
        for (index, lobe) in self.aim.lobes.iter_mut().enumerate() {
            let capsule = Capsule::numbered(index);
            let level = controls.amplitude(capsule.gain) * controls.amplitude(GAIN);
            let pattern = capsule.pattern(controls, &self.beams).scaled(level);
            lobe.set(back.apply(capsule.direction(controls)), pattern, motion);
        }
        if motion == Motion::Jump {
            self.mixer.jump(|gains| self.aim.fill(gains));
        }
    }

    fn tail(&self) -> usize {
        0
    }
}
