//! The Encoder on the audio thread.

use periphon_dsp::{Block, Processor};
use periphon_recipe::{Controls, IoLayout, Motion, Player, Result, Setup};
use periphon_spatial::{
    pattern::Pattern,
    realtime::{Panner, Transformer},
};

use super::{
    Encoder, GAIN, MIRRORS, Mode, Placement, ROTATION, converter::Converter, raising::Raising,
};

/// Plays a design of the [`Encoder`].
pub struct EncoderPlayer(Work);

#[expect(clippy::large_enum_variant, reason = "there is one for each instance")]
enum Work {
    Pan(Mode, Panner),
    Transform(Transformer),
    Convert(Converter),
    Raise(Raising),
}

impl EncoderPlayer {
    pub(super) fn new(settings: &Encoder, io: &IoLayout, setup: Setup) -> Result<Self> {
        let IoLayout { input, output, .. } = io;
        Ok(Self(match settings.mode {
            Mode::Scene if settings.upmix && input.width() == 4 && output.width() > 4 => {
                Work::Raise(Raising::new(input, output, setup))
            }
            Mode::Scene => Work::Transform(Transformer::new(
                input.components(),
                output.components(),
                setup.rate,
                setup.block,
            )),
            Mode::AFormat | Mode::Uhj | Mode::SuperStereo => {
                Work::Convert(Converter::new(settings, output, setup)?)
            }
            mode => Work::Pan(mode, Panner::new(setup.rate, input.width(), output.components())),
        }))
    }
}

impl Processor for EncoderPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        output.silence();
        match &mut self.0 {
            Work::Pan(_, panner) => panner.add(input, output),
            Work::Transform(transformer) => transformer.add(input, output),
            Work::Convert(converter) => converter.add(input, output),
            Work::Raise(raising) => raising.add(input, output),
        }
    }

    fn reset(&mut self) {
        match &mut self.0 {
            Work::Convert(converter) => converter.filters.reset(),
            Work::Raise(raising) => raising.adaptive.reset(),
            Work::Pan(..) | Work::Transform(_) => {}
        }
    }

    fn warm_up(&self) -> usize {
        self.tail()
    }
}

impl Player for EncoderPlayer {
    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        match &mut self.0 {
            Work::Pan(mode, panner) => {
                let source = |input| {
                    let Placement { direction, spread, level } = mode.placement(input, controls);
                    (direction, Pattern::spread(spread).scaled(level))
                };
                panner.set_parameters(source, motion);
            }
            Work::Transform(transformer)
            | Work::Convert(Converter { transformer, .. })
            | Work::Raise(Raising { transformer, .. }) => {
                let mirrors = MIRRORS.map(|mirror| controls.is_on(mirror));
                transformer.set_parameters(
                    mirrors,
                    ROTATION.rotation(controls),
                    controls.amplitude(GAIN),
                    motion,
                );
            }
        }
    }

    fn tail(&self) -> usize {
        match &self.0 {
            Work::Convert(converter) => converter.filters.tail(),
            Work::Raise(raising) => raising.adaptive.tail(),
            Work::Pan(..) | Work::Transform(_) => 0,
        }
    }

    fn latency(&self) -> usize {
        match &self.0 {
            Work::Convert(converter) => converter.latency,
            Work::Raise(raising) => raising.adaptive.latency(),
            Work::Pan(..) | Work::Transform(_) => 0,
        }
    }

    fn rest(&mut self, frames: usize) {
        if let Work::Raise(raising) = &mut self.0 {
            raising.adaptive.rest(frames);
        }
    }
}
