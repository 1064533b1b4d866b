//! The Convolver on the audio thread.
//!
//! ```text
//! input ─┬─ pre-delay ─ position ─ filters ─ wet ─ decoder ─┬─ output
//!        └───────────────────────────────── dry ─── delay ─┘
//! ```
//!
//! The pre-delay moves behind the filters if there are fewer channels to delay there. The two
//! mixers at the end carry the gain, the mix, the rotation and the output's convention. Only
//! stereo and binaural have the decoder, and the delay that keeps the dry sound in step with it.
//! A dry scene joins the wet one before the decoder.

use periphon_convolution::Convolver;
use periphon_dsp::{
    Block, Processor,
    realtime::{Delay, Gains, Glide, Interpolate, Mixer},
};
use periphon_recipe::{Controls, Motion, Player, Port, Result, Setup, engine};
use periphon_spatial::{Direction, Rotation, binaural, realtime::Encoder};

use super::{GAIN, MIX, POSITION, PRE_DELAY, ROTATION, routing::Routed};

/// Plays a design of the [`Convolver`](super::Convolver).
pub struct ConvolverPlayer {
    rate: f64,
    frames: usize,
    pre_delay: Delay,
    delays_output: bool,
    delayed: Block,
    panner: Option<Panner>,
    engine: Convolver,
    convolved: Block,
    wet: Path,
    dry: Path,
    decoder: Option<Decoder>,
}

/// Makes two channels of the wet sound.
struct Decoder {
    scene: Block,
    engine: Convolver,
    dry_delay: Delay,
    dry: Block,
}

impl Decoder {
    fn new(filters: binaural::Filters, routed: &Routed, setup: Setup) -> Result<Self> {
        let mut dry_delay =
            Delay::new(setup.rate, routed.input.width(), filters.latency, setup.block);
        dry_delay.set(filters.latency, Motion::Jump);
        Ok(Self {
            scene: Block::new(routed.output.width(), setup.block),
            engine: engine::prepare(&filters.matrix, setup)?,
            dry_delay,
            dry: Block::new(routed.input.width(), setup.block),
        })
    }
}

/// Feeds the rows of a glide.
struct Panner {
    position: Position,
    mixer: Mixer,
    feeds: Block,
}

/// The last stage of the wet or the dry sound.
struct Path {
    mixer: Mixer,
    aim: Aim,
}

/// What decides the gains of a [`Path`].
struct Aim {
    level: Glide<f64>,
    rotation: Glide<Rotation>,
    position: Option<Position>,
    /// Absent for plain channels.
    scene: Option<Encoder>,
    /// Whether the dry sound is a scene itself.
    takes_scene: bool,
    directions: Vec<Direction>,
    inputs: usize,
    outputs: usize,
}

/// A place along a row of responses, from 0 to 1.
#[derive(Clone)]
struct Position {
    place: Glide<f64>,
    /// The correlation of each response with the next.
    correlation: Vec<f64>,
}

impl Position {
    /// The two rows around the place, and their gains. Like responses add as amplitudes and unlike
    /// ones as energies, so the gains are scaled to keep the energy for the likeness at hand.
    fn neighbours(&self) -> [(usize, f64); 2] {
        let Some(last_gap) = self.correlation.len().checked_sub(1) else {
            return [(0, 1.0), (0, 0.0)];
        };
        let place = self.place.value() * self.correlation.len() as f64;
        let row = (place as usize).min(last_gap);
        let (a, b) = (1.0 - (place - row as f64), place - row as f64);
        let scale = (a * a + b * b + 2.0 * a * b * self.correlation[row]).sqrt().recip();
        [(row, a * scale), (row + 1, b * scale)]
    }

    fn step(&mut self) -> bool {
        self.place.step()
    }

    fn fill(&mut self, gains: &mut Gains) {
        self.neighbours().into_iter().for_each(|(row, gain)| gains.add(0, row, gain));
    }
}

impl Aim {
    fn step(&mut self) -> bool {
        self.level.step()
            | self.rotation.step()
            | self.position.as_mut().is_some_and(Position::step)
    }

    fn fill_wet(&mut self, gains: &mut Gains) {
        let level = self.level.value();
        match &mut self.scene {
            Some(scene) => scene.rotate(self.rotation.value(), level, gains),
            None => (0..self.outputs).for_each(|channel| gains.add(channel, channel, level)),
        }
    }

    fn fill_dry(&mut self, gains: &mut Gains) {
        let level = self.level.value();
        if self.takes_scene {
            return self.fill_wet(gains);
        }
        let placed = |row: usize| self.rotation.value().apply(self.directions[row]);
        match (&self.scene, &self.position) {
            (Some(scene), Some(position)) => {
                let [(left, a), (right, b)] = position.neighbours();
                scene.pan(0, placed(left).towards(placed(right), b / (a + b)), level, gains);
            }
            (Some(scene), None) => {
                (0..self.inputs).for_each(|input| scene.pan(input, placed(input), level, gains));
            }
            (None, _) if self.inputs == 1 => {
                (0..self.outputs).for_each(|output| gains.add(0, output, level));
            }
            (None, _) if self.inputs > self.outputs && !self.directions.is_empty() => {
                for input in 0..self.inputs {
                    let [_, left, _] = placed(input).vector();
                    gains.add(input, 0, level * (0.5 + 0.5 * left).max(0.0).sqrt());
                    gains.add(input, 1, level * (0.5 - 0.5 * left).max(0.0).sqrt());
                }
            }
            (None, _) => {
                (0..self.inputs.min(self.outputs)).for_each(|each| gains.add(each, each, level));
            }
        }
    }
}

impl ConvolverPlayer {
    fn decoder_tail(&self) -> usize {
        self.decoder.as_ref().map_or(0, |decoder| decoder.engine.tail())
    }

    pub(super) fn new(
        routed: &Routed,
        decoder: Option<binaural::Filters>,
        setup: Setup,
    ) -> Result<Self> {
        let Setup { rate, block, .. } = setup;
        let (inputs, rows, outputs) =
            (routed.input.width(), routed.matrix.inputs(), routed.output.width());
        let position = (routed.correlation.clone())
            .map(|correlation| Position { place: Glide::new(rate, 0.0), correlation });
        let takes_scene = routed.input.convention.is_some();
        let path = |sources: usize, port: &Port, position: Option<Position>| Path {
            mixer: Mixer::new(sources, port.width()),
            aim: Aim {
                level: Glide::new(rate, 0.0),
                rotation: Glide::new(rate, Rotation::IDENTITY),
                position,
                scene: port.convention.map(|_| Encoder::new(port.components())),
                takes_scene,
                directions: routed.directions.clone(),
                inputs,
                outputs: port.width(),
            },
        };
        let dry_port =
            if decoder.is_some() && !takes_scene { Port::stereo() } else { routed.output.clone() };
        let longest_delay = (PRE_DELAY.max * 1e-3 * rate).round() as usize;
        Ok(Self {
            rate,
            frames: routed.frames,
            pre_delay: Delay::new(rate, inputs.min(outputs), longest_delay, block),
            delays_output: outputs < inputs,
            delayed: Block::new(inputs.min(outputs), block),
            engine: engine::prepare(&routed.matrix, setup)?,
            convolved: Block::new(outputs, block),
            wet: path(outputs, &routed.output, None),
            dry: path(inputs, &dry_port, position.clone()),
            decoder: decoder.map(|it| Decoder::new(it, routed, setup)).transpose()?,
            panner: position.map(|position| Panner {
                position,
                mixer: Mixer::new(1, rows),
                feeds: Block::new(rows, block),
            }),
        })
    }
}

impl Processor for ConvolverPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let frames = input.frames();
        let mut feeds = input;
        if !self.delays_output {
            self.pre_delay.process(input, &mut self.delayed);
            feeds = &self.delayed;
        }
        if let Some(Panner { position, mixer, feeds: panned }) = &mut self.panner {
            panned.reshape(panned.channels(), frames);
            panned.silence();
            mixer.add_moving(feeds, panned, position, Position::step, Position::fill);
            feeds = panned;
        }
        self.convolved.reshape(self.convolved.channels(), frames);
        self.engine.process(feeds, &mut self.convolved);
        let mut room = &self.convolved;
        if self.delays_output {
            self.pre_delay.process(room, &mut self.delayed);
            room = &self.delayed;
        }

        output.silence();
        let Self { wet, dry, decoder, .. } = self;
        let mut input = input;
        match decoder {
            Some(Decoder { scene, engine, dry_delay, dry: delayed }) => {
                scene.reshape(scene.channels(), frames);
                scene.silence();
                wet.mixer.add_moving(room, scene, &mut wet.aim, Aim::step, Aim::fill_wet);
                if dry.aim.takes_scene {
                    dry.mixer.add_moving(input, scene, &mut dry.aim, Aim::step, Aim::fill_dry);
                    return engine.process(scene, output);
                }
                engine.process(scene, output);
                dry_delay.process(input, delayed);
                input = delayed;
            }
            None => wet.mixer.add_moving(room, output, &mut wet.aim, Aim::step, Aim::fill_wet),
        }
        dry.mixer.add_moving(input, output, &mut dry.aim, Aim::step, Aim::fill_dry);
    }

    fn reset(&mut self) {
        self.pre_delay.reset();
        self.engine.reset();
        if let Some(decoder) = &mut self.decoder {
            decoder.engine.reset();
            decoder.dry_delay.reset();
        }
    }

    fn catch_up(&mut self, playing: &Self, frames: usize) -> bool {
        let caught_up = self.engine.catch_up(&playing.engine, frames);
        if caught_up && !self.delays_output && !playing.delays_output {
            self.pre_delay.copy_history(&playing.pre_delay);
        }
        caught_up
    }

    fn warm_up(&self) -> usize {
        self.decoder_tail() + if self.delays_output { self.pre_delay.frames() } else { 0 }
    }
}

impl Player for ConvolverPlayer {
    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        let (gain, mix) = (controls.amplitude(GAIN), controls.get(MIX) / 100.0);
        self.pre_delay.set((controls.get(PRE_DELAY) * 1e-3 * self.rate).round() as usize, motion);
        for (path, share) in [(&mut self.wet, mix), (&mut self.dry, 1.0 - mix)] {
            path.aim.level.set(gain * share, motion);
            path.aim.rotation.set(ROTATION.rotation(controls), motion);
        }
        let panned = self.panner.as_mut().map(|panner| &mut panner.position);
        for position in panned.into_iter().chain(&mut self.dry.aim.position) {
            position.place.set(controls.get(POSITION) / 100.0, motion);
        }
        if motion == Motion::Jump {
            self.wet.mixer.jump(|gains| self.wet.aim.fill_wet(gains));
            self.dry.mixer.jump(|gains| self.dry.aim.fill_dry(gains));
            if let Some(Panner { position, mixer, .. }) = &mut self.panner {
                mixer.jump(|gains| position.fill(gains));
            }
        }
    }

    fn tail(&self) -> usize {
        self.frames.saturating_sub(1) + self.pre_delay.frames() + self.decoder_tail()
    }

    fn latency(&self) -> usize {
        self.decoder.as_ref().map_or(0, |decoder| decoder.dry_delay.frames())
    }
}
