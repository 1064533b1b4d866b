//! From a response to a feed for each loudspeaker or ear, and from the feeds to the outputs.

use periphon_dsp::{FilterMatrix, Signal, fft, within};
use periphon_rooms::render::{self, Split};
use periphon_spatial::{Rig, binaural, rigs};

use super::{Auralizer, Method, hall::Seat};
use crate::{
    Port, Result, Setup,
    decoder::stages::{Listener, Stage},
};

/// The playback side of a design.
pub(super) struct Renderer<'a> {
    settings: &'a Auralizer,
    way: Way,
    /// From the feeds to the outputs.
    pub trims: Stage,
    /// The outputs.
    pub port: Port,
}

enum Way {
    Ears(Stage, Listener),
    Decoded(Stage),
    /// By a method that needs nothing but the rig.
    Direct,
}

impl<'a> Renderer<'a> {
    pub fn new(
        settings: &'a Auralizer,
        order: usize,
        setup: Setup,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let playback = &settings.playback;
        if playback.headphones {
            let (decoder, listener) = playback.to_ears(order, setup.rate);
            let mut matrix = FilterMatrix::new(setup.rate, 2, 2);
            (0..2).for_each(|ear| matrix.add(ear, ear, 0, &[1.0]));
            let (trims, port) = (Stage { matrix, latency: 0 }, Port::binaural());
            return Ok(Self { settings, way: Way::Ears(decoder, listener), trims, port });
        }
        playback.check_rig()?;
        let way = match settings.method {
            Method::Ambisonic => Way::Decoded(playback.to_feeds(order, setup.rate, warnings)?),
            Method::Microphones | Method::Reflections => Way::Direct,
        };
        let (trims, port) = playback.to_outputs(setup, warnings);
        Ok(Self { settings, way, trims, port })
    }

    /// The loudspeakers, unless it plays on headphones.
    pub fn rig(&self) -> Option<&'a Rig> {
        Some(&self.settings.playback.rig).filter(|_| !self.settings.playback.headphones)
    }

    /// The subwoofer's output, if there is one and it plays.
    pub fn subwoofer(&self) -> Option<usize> {
        let trims = &self.settings.playback.trims;
        let plays = |&output: &usize| output < self.port.width() && trims.lets_play(output);
        trims.subwoofer(self.rig()?).filter(plays)
    }

    /// By how many frames the [`feeds`](Self::feeds) lag the response.
    pub fn latency(&self) -> usize {
        match &self.way {
            Way::Ears(decoder, _) | Way::Decoded(decoder) => decoder.latency,
            Way::Direct => 0,
        }
    }

    pub fn feeds(&self, seat: &Seat) -> Signal {
        let (Seat { scene, reflectogram, .. }, rig) = (seat, &self.settings.playback.rig);
        let directivity = within(Auralizer::DIRECTIVITY_RANGE, self.settings.directivity);
        match (&self.way, self.settings.method) {
            (Way::Decoded(decoder), _) | (Way::Ears(decoder, _), Method::Ambisonic) => {
                decoder.matrix.apply(scene)
            }
            (Way::Direct, Method::Microphones) => render::microphones(scene, rig, directivity),
            (Way::Direct, _) => {
                render::reflections(scene, reflectogram, rig, self.settings.diffuse)
            }
            (Way::Ears(_, listener), Method::Microphones) => {
                virtual_cube(directivity, listener, scene.rate()).apply(scene)
            }
            (Way::Ears(decoder, listener), Method::Reflections) => {
                arrivals_at_ears(render::split(scene, reflectogram), &decoder.matrix, listener)
            }
        }
    }

    /// Adds `feeds`, through the trims and `delay` frames late, to the filters of `input`.
    pub fn play(&self, feeds: &Signal, input: usize, delay: usize, matrix: &mut FilterMatrix) {
        matrix.add_row(input, delay, &self.trims.matrix.apply(feeds));
    }
}

/// From first order to the ears, through microphones for the paper's eight loudspeakers. So few
/// colour the sound at the ears, so it is always equalised.
fn virtual_cube(directivity: f64, listener: &Listener, rate: f64) -> FilterMatrix {
    let cube = rigs::named("cube").expect("a built-in rig");
    let heard = listener.hearing(&cube.directions().collect::<Vec<_>>(), rate);
    let mut matrix = FilterMatrix::new(rate, 4, 2);
    for acn in 0..4 {
        let mut impulse = Signal::silence(rate, 4, 1);
        impulse.channel_mut(acn)[0] = 1.0;
        let ears = heard.apply(&render::microphones(&impulse, &cube, directivity));
        matrix.add_row(acn, 0, &ears);
    }
    binaural::equalise(&mut matrix);
    matrix
}

/// Each arrival through the head's own response, and the remainder through the `decoder`.
fn arrivals_at_ears(split: Split, decoder: &FilterMatrix, listener: &Listener) -> Signal {
    let (Split { waves, remainder }, rate) = (split, decoder.rate());
    let directions: Vec<_> = waves.iter().map(|wave| wave.direction).collect();
    let (heard, mut ears) = (listener.hearing(&directions, rate), decoder.apply(&remainder));
    ears.resize(ears.frames().max(remainder.frames() + heard.frames()));
    for (index, wave) in waves.iter().enumerate() {
        for (ear, sums) in ears.iter_mut().enumerate() {
            let taps = fft::convolve(&wave.taps, &heard.response(index, ear));
            sums[wave.start..].iter_mut().zip(taps).for_each(|(sum, tap)| *sum += tap);
        }
    }
    ears
}
