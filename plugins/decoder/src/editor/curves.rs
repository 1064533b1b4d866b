//! Γ and the overall gain against frequency, with the vectors that they give.

use egui::{Align, Color32, Layout, Rect, RichText, Stroke, Ui};
use periphon_decoder_recipe::{
    Curves, Figures, GAIN_RANGE_DB, GAMMA_RANGE, Method, Vectors, Weighting,
};
use periphon_dsp::graphic::{self, Curve};
use periphon_formats::shelf;
use periphon_panels::{explain, linear};
use periphon_plugin_kit::{FileKind, PathField, Request};
use periphon_widgets::{
    Axis, Choice, Faders, Number, Plot, Scale,
    layout::{Card, Cut, horizontal},
    theme,
    units::hertz,
};

use super::Session;

const SHELVES: FileKind = FileKind { name: "Shelf file", extensions: &["txt"] };
const GAIN: Scale = linear(GAIN_RANGE_DB, 0.0, "dB", 1);

const VELOCITY_COLOUR: Color32 = Color32::from_rgb(0x84, 0xd8, 0xa8);
const ENERGY_COLOUR: Color32 = Color32::from_rgb(0xf0, 0x8f, 0xb4);

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    InPhase,
    MaxRe,
    Basic,
    Fixed,
}

pub struct Equalisers {
    /// The band whose values are shown as numbers.
    band: usize,
    /// What was drawn before a single Γ was chosen, so that the two can be compared.
    last_drawn: Option<Curves>,
    open: PathField,
    save: PathField,
}

impl Default for Equalisers {
    fn default() -> Self {
        Self { band: 17, last_drawn: None, open: PathField::default(), save: PathField::default() }
    }
}

impl Equalisers {
    pub fn show(&mut self, card: Card, session: &mut Session, figures: &Figures) {
        let Card { mut tools, mut body } = card;
        if explain_absence(&mut body, session) {
            return;
        }
        self.choose_drawing(&mut tools, session);
        let settings = session.settings();
        let default = Weighting::MaxRe.gamma(settings.layout.dimensions());
        let gamma = linear(GAMMA_RANGE, default, "", 2);

        let mut rest = body.max_rect();
        self.show_files(&mut body, rest.cut_bottom(theme::ROW), session);
        let mut controls = horizontal(&mut body, rest.cut_top(theme::ROW), "controls");
        if settings.curves.is_none() {
            choose_weighting(&mut controls, session, gamma);
        }
        let before = session.settings().effective_curves();
        let mut curves = before;
        if settings.curves.is_some() {
            self.show_band(&mut controls, &mut curves, gamma);
        }

        let unit = (rest.height() - 2.0 * theme::GAP) / 10.0;
        let help = "the weight of direction against pressure, at constant energy";
        let (mut title, place) = titled(&mut body, rest.cut_top(3.9 * unit), "Γ", help);
        title.with_layout(Layout::right_to_left(Align::Center), |ui| {
            let help = "Left and right choose a band, and up and down move it, finely with Shift. \
                        A double-click resets a band.";
            ui.small("Drag to draw, or use the arrow keys").on_hover_text(help);
        });
        let top = if highest(&before.gamma) > 4.0 { gamma.max } else { 4.0 };
        let plot = Plot::new(&body, place, Axis::bands(), Axis::linear(0.0..=top, ""), 0.0);
        let (curve, selected) = (&mut curves.gamma, &mut self.band);
        plot.faders(&body, Faders { name: "Γ", curve, selected, scale: gamma });

        let place = titled(&mut body, rest.cut_top(3.2 * unit), "Gain", "of all loudspeakers").1;
        let is_wide = highest(&before.gain_db) > 12.0;
        let reach = if is_wide { GAIN.max } else { 12.0 };
        let plot = Plot::new(&body, place, Axis::bands(), Axis::linear(-reach..=reach, "dB"), 0.0);
        let (curve, selected) = (&mut curves.gain_db, &mut self.band);
        plot.faders(&body, Faders { name: "Gain", curve, selected, scale: GAIN });

        show_vectors(&mut body, rest, &figures.bands, self.band);
        if curves != before {
            session.edit(|settings| settings.curves = Some(curves));
        }
    }

    fn choose_drawing(&mut self, ui: &mut Ui, session: &mut Session) {
        let settings = session.settings();
        let mut is_drawn = settings.curves.is_some();
        let options = [(false, "One Γ"), (true, "Drawn curves")];
        let help = "One Γ for all frequencies adds no latency. Curves need filters, which add \
                    43 ms that the host makes up for.";
        if ui.add(Choice::new(&mut is_drawn, &options).help(help)).changed() {
            let drawn = settings.curves.or(self.last_drawn).unwrap_or(settings.effective_curves());
            self.last_drawn = Some(drawn);
            session.edit(|settings| settings.curves = is_drawn.then_some(drawn));
        }
    }

    fn show_band(&mut self, ui: &mut Ui, curves: &mut Curves, gamma: Scale) {
        let bands: Vec<_> = graphic::centres().map(band_name).into_iter().enumerate().collect();
        ui.label("Band");
        ui.add(Choice::new(&mut self.band, &bands).help("The band whose values are shown."));
        ui.label("Γ");
        ui.add(Number::new(&mut curves.gamma.0[self.band], gamma).help("Γ in this band."));
        ui.label("Gain");
        ui.add(Number::new(&mut curves.gain_db.0[self.band], GAIN).help("The gain in this band."));
        if ui.button("Flatten").on_hover_text("Gives every band the values of this one.").clicked()
        {
            for curve in [&mut curves.gamma, &mut curves.gain_db] {
                *curve = Curve::flat(curve.0[self.band]);
            }
        }
    }

    fn show_files(&mut self, ui: &mut Ui, mut rect: Rect, session: &mut Session) {
        let mut half = |name, rect| horizontal(ui, rect, name);
        let mut open = half("open", rect.cut_left((rect.width() - theme::GAP) / 2.0));
        let read = |path: &_| Ok(shelf::read(path)?);
        self.open
            .open(&mut open, session, SHELVES, read, |settings, gains| settings.use_shelf(&gains));
        let request = Request::NewFile(SHELVES, "shelf.txt");
        self.save.export(&mut half("save", rect), session, request, |settings, path| {
            settings.export_shelf(path)?;
            Ok(format!("Saved the curves as {}.", path.display()))
        });
    }
}

/// Says why Γ has no say, if it has none.
fn explain_absence(ui: &mut Ui, session: &mut Session) -> bool {
    let settings = session.settings();
    if !settings.is_on_loudspeakers() {
        let reason = "Γ shapes how loudspeakers share a sound. On headphones, the HRTF does that.";
        if explain(ui, "Γ applies only to loudspeakers", reason)
            .button("Play on loudspeakers")
            .clicked()
        {
            session.edit(|settings| (settings.headphones, settings.uhj) = (false, false));
        }
    } else if settings.effective_method() == Method::File {
        let reason = "The layout's file brought its own gains, and they play as they are.";
        if explain(ui, "Γ does not apply to a file's matrices", reason)
            .button("Let Periphon decode")
            .clicked()
        {
            session.edit(|settings| settings.method = Some(settings.linear_method()));
        }
    } else {
        return false;
    }
    true
}

fn choose_weighting(ui: &mut Ui, session: &mut Session, scale: Scale) {
    let settings = session.settings();
    let mut gamma = settings.weighting.gamma(settings.layout.dimensions());
    let (mut mode, purpose) = match settings.weighting {
        Weighting::InPhase => (Mode::InPhase, "For a large audience."),
        Weighting::MaxRe => (Mode::MaxRe, "For the sharpest image."),
        Weighting::Basic => (Mode::Basic, "For one listener, in the bass."),
        Weighting::Fixed(_) => (Mode::Fixed, "The same on any speaker layout."),
    };
    let modes = [
        (Mode::InPhase, "In-phase"),
        (Mode::MaxRe, "Max-rE"),
        (Mode::Basic, "Basic"),
        (Mode::Fixed, "Fixed"),
    ];
    let help = "In-phase is Γ = 1. Max-rE is √2 on a horizontal layout and √3 with height; basic is 2 and 3.";
    let chosen = ui.add(Choice::new(&mut mode, &modes).help(help)).changed();
    ui.label("Γ");
    let typed = ui.add(Number::new(&mut gamma, scale).help("Γ at all frequencies.")).changed();
    ui.weak(purpose);
    let weighting = match if typed { Mode::Fixed } else { mode } {
        Mode::InPhase => Weighting::InPhase,
        Mode::MaxRe => Weighting::MaxRe,
        Mode::Basic => Weighting::Basic,
        Mode::Fixed => Weighting::Fixed(gamma),
    };
    if chosen || typed {
        session.edit(|settings| settings.weighting = weighting);
    }
}

fn show_vectors(ui: &mut Ui, rect: Rect, bands: &[Vectors], band: usize) {
    let aside = format!("1 is a real source. At {}:", band_name(graphic::centres()[band]));
    let (mut title, place) = titled(ui, rect, "Result", &aside);
    let top = bands.iter().map(|each| each.velocity).fold(1.0, f64::max) + 0.1;
    let plot = Plot::new(ui, place, Axis::bands(), Axis::linear(0.0..=top, ""), 0.0);
    let mut trace = |name: &str, purpose: &str, stroke: Stroke, length: fn(&Vectors) -> f64| {
        let points = graphic::centres().into_iter().zip(bands).map(|(hz, each)| [hz, length(each)]);
        plot.line(points, stroke);
        if let Some(each) = bands.get(band) {
            let text = format!("{name} {:.2} ({purpose})", length(each));
            title.label(RichText::new(text).small().color(stroke.color));
        }
    };
    // At max-rE the two coincide, so the lower line is the wider.
    trace("rV", "places the bass", Stroke::new(3.0, VELOCITY_COLOUR), |each| each.velocity);
    trace("rE", "places the treble", Stroke::new(1.5, ENERGY_COLOUR), |each| each.energy);
}

/// Writes a plot's title. Returns the rest of its row, and the room for the plot.
fn titled(ui: &mut Ui, rect: Rect, title: &str, aside: &str) -> (Ui, Rect) {
    let mut row = horizontal(ui, rect.with_min_x(rect.left() + 46.0).cut_top(14.0), title);
    row.label(RichText::new(title).font(theme::strong(11.0)).color(theme::TEXT));
    row.label(RichText::new(aside).small().weak());
    (row, rect.with_min_y(rect.top() + 18.0))
}

fn highest(curve: &Curve) -> f64 {
    curve.0.iter().map(|value| value.abs()).fold(0.0, f64::max)
}

/// The nominal frequency of a third octave (ISO 266).
fn band_name(hz: f64) -> String {
    const NOMINAL: [f64; 10] =
        [100.0, 125.0, 160.0, 200.0, 250.0, 315.0, 400.0, 500.0, 630.0, 800.0];
    let step = (10.0 * hz.log10()).round() as usize;
    hertz(NOMINAL[step % 10] * 10f64.powi(step as i32 / 10) / 100.0)
}
