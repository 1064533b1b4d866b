//! The last stage of a player: a gliding level on each channel.

use super::{Gains, Glide, Mixer, Motion};
use crate::Block;

/// Where one channel goes.
#[derive(Debug, Clone, Copy)]
pub struct Route {
    /// Whose level it has.
    pub fader: usize,
    /// The output that it is added to.
    pub output: usize,
}

/// Sends channels to outputs, each at the level of one of `N` faders.
pub struct Faders<const N: usize> {
    mixer: Mixer,
    levels: Levels<N>,
}

struct Levels<const N: usize> {
    glides: [Glide<f64>; N],
    routes: Vec<Route>,
}

impl<const N: usize> Levels<N> {
    fn step(&mut self) -> bool {
        self.glides.iter_mut().fold(false, |moved, glide| glide.step() | moved)
    }

    fn fill(&mut self, gains: &mut Gains) {
        for (channel, route) in self.routes.iter().enumerate() {
            gains.add(channel, route.output, self.glides[route.fader].value());
        }
    }
}

impl<const N: usize> Faders<N> {
    /// With a route for each channel, and every fader down.
    pub fn new(rate: f64, routes: impl IntoIterator<Item = Route>) -> Self {
        let routes = Vec::from_iter(routes);
        let outputs = routes.iter().map(|route| route.output + 1).fold(0, usize::max);
        Self {
            mixer: Mixer::new(routes.len(), outputs),
            levels: Levels { glides: [Glide::new(rate, 0.0); N], routes },
        }
    }

    /// Moves the faders.
    pub fn set(&mut self, amplitudes: [f64; N], motion: Motion) {
        for (glide, amplitude) in self.levels.glides.iter_mut().zip(amplitudes) {
            glide.set(amplitude, motion);
        }
        if motion == Motion::Jump {
            self.mixer.jump(|gains| self.levels.fill(gains));
        }
    }

    /// Writes the routed channels to `output`.
    pub fn process(&mut self, input: &Block, output: &mut Block) {
        output.silence();
        self.add(input, output);
    }

    /// Adds the routed channels to `output`.
    pub fn add(&mut self, input: &Block, output: &mut Block) {
        self.mixer.add_moving(input, output, &mut self.levels, Levels::step, Levels::fill);
    }
}
