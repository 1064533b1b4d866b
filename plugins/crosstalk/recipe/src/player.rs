//! The Crosstalk on the audio thread.

use periphon_convolution::Convolver;
use periphon_dsp::{
    Block, Processor,
    realtime::{Delay, Faders, Gains, Limiter, Mixer, Ramp, Route},
    warp::WarpedFir,
};
use periphon_recipe::{Controls, Motion, Player, Recipe, Result, Setup, engine};

use super::{Crosstalk, GAIN, PLAIN, REAR, Reduction, Report};

/// Plays a design of [`Crosstalk`].
pub struct CrosstalkPlayer {
    filters: Filters,
    /// A channel for each loudspeaker.
    feeds: Block,
    plain: Plain,
    comparison: Ramp,
    /// One for each dipole.
    faders: Faders<2>,
    limiter: Option<Limiter>,
    reduction: Reduction,
    latency: usize,
    tail: usize,
    /// Whether it has taken over the history of its forerunner, and so need not listen first.
    has_history: bool,
}

enum Filters {
    /// Both dipoles in one engine.
    Plain(Box<Convolver>),
    Warped(Vec<Warped>),
}

/// The warped filters of one dipole.
struct Warped {
    fir: WarpedFir,
    mixers: [Mixer; 2],
    sources: Block,
    feeds: Block,
}

/// Plain stereo, as late and as loud as the filters.
struct Plain {
    delay: Delay,
    delayed: Block,
    mixer: Mixer,
    feeds: Block,
}

/// Joins the pair of channels that starts at `input` to the one that starts at `output`.
fn connect(gains: &mut Gains, input: usize, output: usize, gain: f64) {
    gains.add(input, output, gain);
    gains.add(input + 1, output + 1, gain);
}

fn fixed(inputs: usize, outputs: usize, fill: impl FnOnce(&mut Gains)) -> Mixer {
    let mut mixer = Mixer::new(inputs, outputs);
    mixer.jump(fill);
    mixer
}

fn clear(block: &mut Block, frames: usize) -> &mut Block {
    block.reshape(block.channels(), frames);
    block.silence();
    block
}

impl CrosstalkPlayer {
    pub(super) fn new(report: &Report, setup: Setup) -> Result<Self> {
        let Report { branches, matrix, headroom, latency, reduction, look_ahead } = report;
        let sooner = look_ahead.unwrap_or(0);
        let (Setup { rate, block, .. }, inputs, outputs) =
            (setup, matrix.inputs(), matrix.outputs());
        let warped = branches.iter().enumerate().map(|(dipole, branch)| {
            Some(Warped {
                fir: WarpedFir::new(branch.warped.as_ref()?, block),
                mixers: [
                    fixed(inputs, 2, |gains| connect(gains, branch.first_input, 0, 1.0)),
                    fixed(2, outputs, |gains| connect(gains, 0, 2 * dipole, *headroom)),
                ],
                sources: Block::new(2, block),
                feeds: Block::new(2, block),
            })
        });
        let filters = match warped.collect() {
            Some(warped) => Filters::Warped(warped),
            None => {
                let mut advanced = matrix.clone();
                advanced.rewrite(|_, mut taps| taps.split_off(sooner));
                Filters::Plain(engine::prepare(&advanced, setup)?.into())
            }
        };
        let mut plain = Plain {
            delay: Delay::new(rate, inputs, Crosstalk::longest_latency(rate), block),
            delayed: Block::new(inputs, block),
            mixer: fixed(inputs, outputs, |gains| {
                for (dipole, branch) in branches.iter().enumerate() {
                    let gain = headroom * branch.played.bypass_gain;
                    connect(gains, branch.first_input, 2 * dipole, gain);
                }
            }),
            feeds: Block::new(outputs, block),
        };
        plain.delay.set(latency - sooner, Motion::Jump);
        Ok(Self {
            filters,
            feeds: Block::new(outputs, block),
            plain,
            comparison: Ramp::new(rate),
            faders: Faders::new(
                rate,
                (0..outputs).map(|output| Route { fader: output / 2, output }),
            ),
            limiter: look_ahead.map(|frames| Limiter::new(rate, outputs, frames)),
            reduction: reduction.clone(),
            latency: *latency,
            tail: matrix.frames().saturating_sub(1).max(*latency),
            has_history: false,
        })
    }
}

impl Processor for CrosstalkPlayer {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let frames = input.frames();
        let feeds = clear(&mut self.feeds, frames);
        match &mut self.filters {
            Filters::Plain(engine) => engine.process(input, feeds),
            Filters::Warped(dipoles) => {
                for Warped { fir, mixers: [pick, place], sources, feeds: own } in dipoles {
                    pick.add(input, clear(sources, frames));
                    fir.process(sources, clear(own, frames));
                    place.add(own, feeds);
                }
            }
        }
        let plain = &mut self.plain;
        plain.delay.process(input, &mut plain.delayed);
        if !self.comparison.is_off() {
            plain.mixer.add(&plain.delayed, clear(&mut plain.feeds, frames));
            self.comparison.blend(&plain.feeds, feeds);
        }
        self.faders.process(feeds, output);
        if let Some(limiter) = &mut self.limiter {
            self.reduction.note(limiter.process(output));
        }
    }

    fn reset(&mut self) {
        match &mut self.filters {
            Filters::Plain(engine) => engine.reset(),
            Filters::Warped(dipoles) => dipoles.iter_mut().for_each(|dipole| dipole.fir.reset()),
        }
        self.plain.delay.reset();
        self.limiter.iter_mut().for_each(Limiter::reset);
    }

    fn catch_up(&mut self, playing: &Self, frames: usize) -> bool {
        if let (Filters::Plain(engine), Filters::Plain(leader)) =
            (&mut self.filters, &playing.filters)
        {
            if !engine.catch_up(leader, frames) {
                return false;
            }
            self.has_history = true;
        }
        self.plain.delay.copy_history(&playing.plain.delay);
        if let (Some(limiter), Some(leader)) = (&mut self.limiter, &playing.limiter) {
            limiter.copy_history(leader);
        }
        true
    }

    fn warm_up(&self) -> usize {
        if self.has_history {
            self.limiter.as_ref().map_or(0, Limiter::look_ahead)
        } else {
            self.tail
        }
    }
}

impl Player for CrosstalkPlayer {
    fn set_parameters(&mut self, controls: &Controls, motion: Motion) {
        let gain = controls.amplitude(GAIN);
        self.faders.set([gain, gain * controls.amplitude(REAR)], motion);
        self.comparison.set(controls.is_on(PLAIN), motion);
    }

    fn tail(&self) -> usize {
        self.tail
    }

    fn latency(&self) -> usize {
        self.latency
    }

    fn rest(&mut self, frames: usize) {
        self.limiter.iter_mut().for_each(|limiter| limiter.rest(frames));
    }
}
