//! From a response to a feed for each loudspeaker or ear, and from the feeds to the outputs.

use periphon_decoder_recipe::stages::Stage;
use periphon_dsp::{FilterMatrix, Signal, within};
use periphon_recipe::{Port, Result, Setup};
use periphon_rooms::render::{self, Binaural};
use periphon_spatial::{Rig, binaural, head::Head, rigs};

use super::{Auralizer, Matching, Method, hall::Seat};

/// The playback side of a design.
pub(super) struct Renderer<'a> {
    settings: &'a Auralizer,
    /// That of the settings, unless the hall does not suit it.
    method: Method,
    way: Way,
    /// The listener for whom loudspeakers are matched, if they are.
    listener: Option<Binaural>,
    /// From the feeds to the outputs.
    pub trims: Stage,
    /// The outputs.
    pub port: Port,
}

enum Way {
    Ears(Binaural),
    Decoded(Stage),
    /// By a method that needs nothing but the rig.
    Direct,
}

impl<'a> Renderer<'a> {
    pub fn new(
        settings: &'a Auralizer,
        seats: &[Seat],
        setup: Setup,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (playback, mut method) = (&settings.playback, settings.method);
        let order = seats.iter().map(Seat::order).fold(1, usize::max);
        if let Some(Seat { name, .. }) = seats.iter().find(|seat| !seat.reflectogram.is_clear) {
            let mut outcome = "its first sound stands in";
            if method == Method::Reflections {
                (method, outcome) = (Method::Ambisonic, "the hall plays by the Ambisonic method");
            }
            warnings.push(format!("{name} has no clear direct sound, so {outcome}."));
        }
        if playback.headphones {
            let way = Way::Ears(Binaural::new(playback.listener(), order, setup.rate));
            let mut matrix = FilterMatrix::new(setup.rate, 2, 2);
            (0..2).for_each(|ear| matrix.add(ear, ear, 0, &[1.0]));
            let (trims, port) = (Stage { matrix, latency: 0 }, Port::binaural());
            return Ok(Self { settings, method, way, listener: None, trims, port });
        }
        playback.check_rig()?;
        let way = match method {
            Method::Ambisonic => Way::Decoded(playback.to_feeds(order, setup.rate, warnings)?),
            Method::Microphones | Method::Reflections => Way::Direct,
        };
        let listener = (settings.matching == Matching::Ears)
            .then(|| Binaural::new(Head::kemar().equalised(), order, setup.rate));
        let (trims, port) = playback.to_outputs(setup, warnings);
        Ok(Self { settings, method, way, listener, trims, port })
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
            Way::Ears(ears) => ears.decoder.latency,
            Way::Decoded(decoder) => decoder.latency,
            Way::Direct => 0,
        }
    }

    pub fn feeds(&self, seat: &Seat) -> Signal {
        let (Seat { scene, reflectogram, .. }, rig) = (seat, &self.settings.playback.rig);
        let directivity = within(Auralizer::DIRECTIVITY_RANGE, self.settings.directivity);
        let mut feeds = match (&self.way, self.method) {
            (Way::Decoded(decoder), _) => decoder.matrix.apply(scene),
            (Way::Direct, Method::Microphones) => render::microphones(scene, rig, directivity),
            (Way::Direct, _) => {
                render::reflections(scene, reflectogram, rig, self.settings.diffuse)
            }
            (Way::Ears(ears), Method::Ambisonic) => ears.decoder.matrix.apply(scene),
            (Way::Ears(ears), Method::Microphones) => {
                virtual_cube(directivity, &ears.head, scene.rate()).apply(scene)
            }
            (Way::Ears(ears), Method::Reflections) => ears.reflections(scene, reflectogram),
        };
        if let Some(listener) = &self.listener {
            // A gain curve is the user's own wish for the tone, which matching must not undo.
            let curves = self.settings.playback.curves.filter(|_| self.method == Method::Ambisonic);
            let tone = |hz| curves.map_or(1.0, |curves| curves.amplitude_at(hz));
            let hall = (scene, reflectogram);
            render::match_at_ears(&mut feeds, self.latency(), rig, hall, listener, tone);
        }
        feeds
    }

    /// What the built-in head hears of `feeds`. On headphones, that is the feeds themselves.
    pub fn at_ears(&self, feeds: &Signal) -> Signal {
        match self.rig() {
            Some(rig) => render::at_ears(feeds, rig.directions(), &Head::kemar().equalised()),
            None => feeds.clone(),
        }
    }

    /// Sends `input` to the subwoofer, or else shares it among all feeds, `delay` frames late.
    pub fn play_low_frequencies(
        &self,
        input: usize,
        delay: usize,
        gain: f64,
        matrix: &mut FilterMatrix,
    ) {
        let feeds = self.trims.matrix.inputs();
        match self.subwoofer() {
            Some(output) => matrix.add(input, output, delay + self.trims.latency, &[gain]),
            None => {
                let shares = Signal::new(matrix.rate(), vec![vec![gain / feeds as f64]; feeds]);
                self.play(&shares, input, delay, matrix);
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
fn virtual_cube(directivity: f64, head: &Head, rate: f64) -> FilterMatrix {
    let cube = rigs::named("cube").expect("a built-in rig");
    let heard = binaural::sources(head, &cube.directions().collect::<Vec<_>>(), rate);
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
