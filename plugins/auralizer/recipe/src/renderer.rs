//! From a response to a feed for each loudspeaker or ear, and from the feeds to the outputs.

use periphon_decoder_recipe::stages::FilterStage;
use periphon_dsp::{FilterMatrix, Signal, within};
use periphon_recipe::{Port, Result, Setup};
use periphon_rooms::render::{self, Binaural};
use periphon_spatial::{
    Direction, SpeakerLayout, binaural, hrtf::HrirSet, speaker_layouts, vbap::Panner,
};

use super::{Auralizer, Matching, Method, hall::Seat, plain};

/// The gains at the two ears of the left alone, and of the right alone.
pub(super) const SIDES: [[f64; 2]; 2] = [[1.0, 0.0], [0.0, 1.0]];

/// The playback side of a design.
pub(super) struct Renderer<'a> {
    settings: &'a Auralizer,
    /// That of the settings, unless the hall does not suit it.
    method: Method,
    way: Way,
    /// The listener for whom loudspeakers are matched, if they are.
    listener: Option<Binaural>,
    /// From the feeds to the outputs.
    pub alignment: FilterStage,
    /// The outputs.
    pub port: Port,
}

enum Way {
    Ears(Binaural),
    Decoded(FilterStage),
    /// By a method that needs nothing but the layout.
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
        if let Some(Seat { name, .. }) =
            seats.iter().find(|it| !it.reflectogram.is_clear && !it.is_plain)
        {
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
            let matrix = playback.equaliser(setup.rate, warnings)?.unwrap_or(matrix);
            let (alignment, port) = (FilterStage { matrix, latency: 0 }, Port::binaural());
            return Ok(Self { settings, method, way, listener: None, alignment, port });
        }
        playback.check_layout()?;
        let way = match method {
            Method::Ambisonic => Way::Decoded(playback.to_feeds(order, setup.rate, warnings)?),
            Method::Microphones | Method::Reflections => Way::Direct,
        };
        let listener = (settings.matching == Matching::Ears)
            .then(|| Binaural::new(HrirSet::kemar().equalised(), order, setup.rate));
        let (alignment, port) = playback.to_outputs(setup, warnings);
        Ok(Self { settings, method, way, listener, alignment, port })
    }

    /// The loudspeakers, unless it plays on headphones.
    pub fn layout(&self) -> Option<&'a SpeakerLayout> {
        Some(&self.settings.playback.layout).filter(|_| !self.settings.playback.headphones)
    }

    /// Whether the hall turns against the head.
    pub fn turns(&self) -> bool {
        self.settings.turns()
    }

    /// On headphones, the filters from ambiX to the outputs.
    pub fn scene_to_outputs(&self) -> Option<FilterMatrix> {
        let Way::Ears(ears) = &self.way else { return None };
        let decoder = &ears.decoder.matrix;
        let mut matrix = FilterMatrix::new(decoder.rate(), decoder.inputs(), 2);
        (0..decoder.inputs()).for_each(|acn| self.play(&decoder.row(acn), acn, 0, &mut matrix));
        Some(matrix)
    }

    /// The subwoofer's output, if there is one and it plays.
    pub fn subwoofer(&self) -> Option<usize> {
        let alignment = &self.settings.playback.alignment;
        let plays = |&output: &usize| output < self.port.width() && alignment.lets_play(output);
        alignment.subwoofer(self.layout()?).filter(plays)
    }

    /// By how many frames the [`feeds`](Self::feeds) lag the response.
    pub fn latency(&self) -> usize {
        match &self.way {
            Way::Ears(ears) => ears.decoder.latency,
            Way::Decoded(decoder) => decoder.latency,
            Way::Direct => 0,
        }
    }

    /// Gives the feeds' gains for a sound that needs no rendering: those for the ears as they are, or else
    /// panned to its direction.
    pub fn placer(&self) -> impl Fn(Direction, [f64; 2]) -> Vec<f64> {
        let (panner, feeds) = (self.layout().map(Panner::new), self.alignment.matrix.inputs());
        move |from, ears| {
            let Some(panner) = &panner else { return ears.to_vec() };
            let mut gains = vec![0.0; feeds];
            panner.amplitude_gains(from, &mut gains);
            gains
        }
    }

    /// Left and right go straight to the ears, or are panned to where stereo loudspeakers stand.
    fn plain_feeds(&self, scene: &Signal) -> Signal {
        let mut matrix = FilterMatrix::new(scene.rate(), 2, self.alignment.matrix.inputs());
        let place = self.placer();
        for (side, from) in plain::directions().into_iter().enumerate() {
            for (feed, gain) in place(from, SIDES[side]).into_iter().enumerate() {
                matrix.add(side, feed, self.latency(), &[gain]);
            }
        }
        matrix.apply(&plain::sides(scene))
    }

    pub fn feeds(&self, seat: &Seat) -> Signal {
        if seat.is_plain {
            return self.plain_feeds(&seat.scene);
        }
        let (Seat { scene, reflectogram, .. }, layout) = (seat, &self.settings.playback.layout);
        let directivity = within(Auralizer::DIRECTIVITY_RANGE, self.settings.directivity);
        let mut feeds = match (&self.way, self.method) {
            (Way::Decoded(decoder), _) => decoder.matrix.apply(scene),
            (Way::Direct, Method::Microphones) => render::microphones(scene, layout, directivity),
            (Way::Direct, _) => {
                render::reflections(scene, reflectogram, layout, self.settings.diffuse)
            }
            (Way::Ears(ears), Method::Ambisonic) => ears.decoder.matrix.apply(scene),
            (Way::Ears(ears), Method::Microphones) => {
                virtual_cube(directivity, &ears.hrtf, scene.rate()).apply(scene)
            }
            (Way::Ears(ears), Method::Reflections) => ears.reflections(scene, reflectogram),
        };
        if let Some(listener) = &self.listener {
            // A gain curve is the user's own wish for the tone, which matching must not undo.
            let curves = self.settings.playback.curves.filter(|_| self.method == Method::Ambisonic);
            let tone = |hz| curves.map_or(1.0, |curves| curves.amplitude_at(hz));
            let hall = (scene, reflectogram);
            render::match_at_ears(&mut feeds, self.latency(), layout, hall, listener, tone);
        }
        feeds
    }

    /// What the built-in HRTF hears of `feeds`. On headphones, that is the feeds themselves.
    pub fn at_ears(&self, feeds: &Signal) -> Signal {
        match self.layout() {
            Some(layout) => {
                render::at_ears(feeds, layout.directions(), &HrirSet::kemar().equalised())
            }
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
        let feeds = self.alignment.matrix.inputs();
        match self.subwoofer() {
            Some(output) => matrix.add(input, output, delay + self.alignment.latency, &[gain]),
            None => {
                let shares = Signal::new(matrix.rate(), vec![vec![gain / feeds as f64]; feeds]);
                self.play(&shares, input, delay, matrix);
            }
        }
    }

    /// Adds `feeds`, through the trims and `delay` frames late, to the filters of `input`.
    pub fn play(&self, feeds: &Signal, input: usize, delay: usize, matrix: &mut FilterMatrix) {
        matrix.add_row(input, delay, &self.alignment.matrix.apply(feeds));
    }
}

/// From first order to the ears, through microphones for the paper's eight loudspeakers. So few
/// colour the sound at the ears, so it is always equalised.
fn virtual_cube(directivity: f64, hrtf: &HrirSet, rate: f64) -> FilterMatrix {
    let cube = speaker_layouts::named("cube").expect("a built-in layout");
    let heard = binaural::sources(hrtf, &cube.directions().collect::<Vec<_>>(), rate);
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
