//! The Auralizer on the audio thread: an engine for the hall and one for the dry track, and a
//! gliding gain on each of their outputs.

use periphon_convolution::Convolver;
use periphon_dsp::{
    Block, FilterMatrix, Processor,
    realtime::{Faders, Route},
};
use periphon_recipe::{Controls, Motion, Player, Result, Setup, Transport, engine};
use periphon_rooms::ambiophonics::Balance;

use super::{
    GAIN, Report,
    filters::{self, Filters, dry_gain, part_gains},
    turning::Turning,
};

/// Plays a design of the [`Auralizer`](super::Auralizer).
pub struct AuralizerPlayer {
    /// With a fader for each [`Part`](super::filters::Part).
    hall: Path<2>,
    dry: Option<Path<1>>,
    balance: Option<Balance>,
    latency: usize,
    tail: usize,
}

struct Path<const FADERS: usize> {
    engine: Convolver,
    convolved: Block,
    turning: Option<Turning>,
    faders: Faders<FADERS>,
}

impl<const FADERS: usize> Path<FADERS> {
    fn new(
        matrix: &FilterMatrix,
        routes: impl Iterator<Item = Route>,
        setup: Setup,
    ) -> Result<Self> {
        Ok(Self {
            engine: engine::prepare(matrix, setup)?,
            convolved: Block::new(matrix.outputs(), setup.block),
            turning: None,
            faders: Faders::new(setup.rate, routes),
        })
    }

    fn add(&mut self, input: &Block, output: &mut Block) {
        self.convolved.reshape(self.convolved.channels(), input.frames());
        self.engine.process(input, &mut self.convolved);
        let played =
            self.turning.as_mut().map_or(&self.convolved, |it| it.process(&self.convolved));
        self.faders.add(played, output);
    }
}

impl AuralizerPlayer {
    /// A hall that turns comes as the filters `to_and_from_scene`.
    pub(super) fn new(
        report: &Report,
        to_and_from_scene: Option<(FilterMatrix, FilterMatrix)>,
        setup: Setup,
    ) -> Result<Self> {
        let Filters { matrix, routes, balance, dry, outputs, .. } = &report.filters;
        let (scene, decoder) = to_and_from_scene.unzip();
        let turning =
            decoder.map(|it| Turning::new(&it, report.tracker.clone(), setup)).transpose()?;
        let (matrix, latency) = (scene.as_ref().unwrap_or(matrix), report.latency);
        let route =
            |each: &filters::Route| Route { fader: each.part as usize, output: each.output };
        let straight = (0..*outputs).map(|output| Route { fader: 0, output });
        let frames = dry
            .iter()
            .map(FilterMatrix::frames)
            .fold(matrix.frames() + turning.as_ref().map_or(0, |it| it.decoder.tail()), usize::max);
        Ok(Self {
            hall: Path { turning, ..Path::new(matrix, routes.iter().map(route), setup)? },
            dry: dry.as_ref().map(|dry| Path::new(dry, straight, setup)).transpose()?,
            balance: *balance,
            latency,
            tail: frames.saturating_sub(1).max(latency),
        })
    }
}

impl Processor for AuralizerPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        output.silence();
        self.hall.add(input, output);
        self.dry.iter_mut().for_each(|dry| dry.add(input, output));
    }

    fn reset(&mut self) {
        self.hall.engine.reset();
        self.hall.turning.iter_mut().for_each(|it| it.decoder.reset());
        self.dry.iter_mut().for_each(|dry| dry.engine.reset());
    }

    fn catch_up(&mut self, playing: &Self, frames: usize) -> bool {
        self.hall.engine.catch_up(&playing.hall.engine, frames)
    }

    fn warm_up(&self) -> usize {
        let decoder = self.hall.turning.as_ref().map_or(0, |it| it.decoder.tail());
        self.dry.as_ref().map_or(0, |dry| dry.engine.tail()).max(decoder)
    }
}

impl Player for AuralizerPlayer {
    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        self.hall.turning.iter_mut().for_each(|it| it.set_parameters(controls, motion));
        let gain = controls.amplitude(GAIN);
        self.hall.faders.set(part_gains(self.balance, controls).map(|part| gain * part), motion);
        self.dry.iter_mut().for_each(|dry| dry.faders.set([gain * dry_gain(controls)], motion));
    }

    fn follow(&mut self, _: Transport) {
        self.hall.turning.iter_mut().for_each(|it| it.follow_head(Motion::Glide));
    }

    fn tail(&self) -> usize {
        self.tail
    }

    fn latency(&self) -> usize {
        self.latency
    }
}
