//! The controls that shape a hall, under a plot of its reverberation time.

use std::sync::Arc;

use egui::{Rect, Stroke, Ui, vec2};
use periphon_measurement::acoustics::OctaveDecays;
use periphon_plugin_kit::Session;
use periphon_recipe::Recipe;
use periphon_rooms::shaping::{Pressures, Shaping};
use periphon_widgets::{
    Axis, Knob, Legend, Plot, Toggle,
    layout::{Cut, vertical},
    theme,
};

use crate::{Background, Part, linear, note, ratios};

/// The reverberation time of each octave as `[hz, seconds]`, before and after.
type Times = [Vec<[f64; 2]>; 2];

/// Shows and changes a [`Shaping`].
#[derive(Default)]
pub struct ShapingPanel {
    analysis: Background<(Arc<Pressures>, Times)>,
    shown: Option<(Arc<Pressures>, Times)>,
}

impl ShapingPanel {
    /// Fills `ui`, for the design that has made these `pressures`.
    pub fn show<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        part: Part<R, Shaping>,
        pressures: &Arc<Pressures>,
    ) {
        let mut picture = ui.max_rect();
        let controls = picture.cut_right(3.0 * Knob::SIZE.x + 16.0);
        self.show_times(ui, picture, pressures);
        let before = *part.of(&session.settings());
        let mut shaping = before;
        show_controls(&mut vertical(ui, controls, "shaping"), &mut shaping);
        if shaping != before {
            session.edit(|settings| *part.of_mut(settings) = shaping);
        }
    }

    fn show_times(&mut self, ui: &mut Ui, mut rect: Rect, pressures: &Arc<Pressures>) {
        if self.shown.as_ref().is_none_or(|(shown, _)| !Arc::ptr_eq(shown, pressures)) {
            let pressures = pressures.clone();
            self.analysis.start(move || (pressures.clone(), times(&pressures)));
        }
        self.shown = self.analysis.take(ui).or(self.shown.take());
        let (accent, legend) = (theme::accent(ui), rect.cut_top(14.0));
        note(&mut vertical(ui, legend, "title"), "Reverberation time");
        Legend::default()
            .line("The hall's own", theme::FAINT)
            .line("As it plays", accent)
            .show(ui, legend);

        let [own, shaped] = self.shown.as_ref().map(|(_, times)| times.clone()).unwrap_or_default();
        let longest = own.iter().map(|[_, seconds]| 1.6 * seconds).fold(0.5, f64::max);
        let axes = (Axis::logarithmic(55.0..=18_000.0, "Hz"), Axis::linear(0.0..=longest, "s"));
        let plot = Plot::zoomable(ui, rect, "reverberation", axes.0, axes.1);
        plot.fill(shaped.iter().copied(), accent.gamma_multiply(0.2));
        plot.line(own, Stroke::new(1.2, theme::FAINT));
        plot.line(shaped.iter().copied(), Stroke::new(2.0, accent));
        plot.read_out(ui, |hz| {
            let octave = shaped.iter().find(|[centre, _]| (hz / centre).log2().abs() <= 0.5);
            octave.map_or_else(String::new, |[_, seconds]| format!("{seconds:.2} s"))
        });
    }
}

fn times(Pressures { before, after }: &Pressures) -> Times {
    let of = |pressure| {
        let octaves = OctaveDecays::of(pressure).into_iter().flat_map(|it| it.octaves);
        Vec::from_iter(octaves.filter_map(|it| Some([it.hz, it.time()?])))
    };
    let own = of(before);
    [own.clone(), after.as_ref().map_or(own, of)]
}

fn show_controls(ui: &mut Ui, shaping: &mut Shaping) {
    let usual = Shaping::default();
    ui.spacing_mut().item_spacing = vec2(8.0, 4.0);
    ui.horizontal(|ui| {
        let bands = [
            ("Low decay", "up to 125 Hz"),
            ("Mid decay", "from 500 Hz to 1 kHz"),
            ("High decay", "from 4 kHz up"),
        ];
        for (decay, (name, band)) in shaping.decay.iter_mut().zip(bands) {
            let help = format!("The decay time {band}, against the hall's own.");
            ui.add(Knob::new(decay, linear(Shaping::DECAYS, 100.0, "%", 0), name).help(&help));
        }
    });
    ui.horizontal(|ui| {
        let help = "The late sound against the first 80 ms. Less is closer and clearer, and more is farther away.";
        ui.add(Knob::new(&mut shaping.late_db, linear(Shaping::LATE_DB, 0.0, "dB", 1), "Late level").help(help));
        let help = "Takes the bass out of the hall, by 12 dB an octave. At 10 Hz it is off.";
        ui.add(Knob::new(&mut shaping.low_cut, ratios(Shaping::LOW_CUTS, usual.low_cut, "Hz", 0), "Low cut").help(help));
        let help = "Takes the treble out of the hall, by 12 dB an octave. At 20 kHz it is off.";
        ui.add(Knob::new(&mut shaping.high_cut, ratios(Shaping::HIGH_CUTS, usual.high_cut, "Hz", 0), "High cut").help(help));
    });
    ui.add_space(4.0);
    let help = "Continues the decay where a measurement sinks into its noise. A decay above 100 % always does.";
    ui.add(Toggle::new(&mut shaping.denoise, "Remove the noise floor").help(help));
}
