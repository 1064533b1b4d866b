//! The way from the scene to the feeds.

use egui::{Rect, Ui};
use periphon_decoder_panels::decoding;
use periphon_decoder_recipe::{Decoder, Method, STRENGTH};
use periphon_panels::{Part, note};
use periphon_spatial::harmonics;
use periphon_widgets::{
    Choice, Knob, Toggle,
    layout::{Card, Cut, row, vertical},
    theme,
};

use super::{Session, View};

/// The third octaves at 100 Hz and 2 kHz.
const BASS: usize = 7;
const TREBLE: usize = 20;

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { body: mut ui, .. } = Card::new(ui, rect, "Decoding");
    let settings = session.settings();
    if settings.uhj {
        return note(
            &mut ui,
            "UHJ takes the horizontal part of the first order. Its phase shifter has 43 ms of latency.",
        );
    }
    if settings.headphones {
        let mut is_adaptive = settings.is_parametric();
        let choice = Choice::new(&mut is_adaptive, &[(false, "MagLS"), (true, "Adaptive")]);
        if row(&mut ui, "Method", |ui| {
            ui.add(choice.help("Try Adaptive on a first-order recording."))
        })
        .changed()
        {
            session.edit(|settings| settings.method = is_adaptive.then_some(Method::Adaptive));
        }
        let linear = "Magnitude least squares matches the HRTF in time and level in the bass, and in level \
                      alone above, which keeps the treble that a low order would lose.";
        note(&mut ui, if is_adaptive { decoding::description(Method::Adaptive) } else { linear });
        return note(&mut ui, "Head tracking and headphone EQ are on the Head tab.");
    }
    let methods =
        [Method::Gamma, Method::Allrad, Method::Optimised, Method::Vbap, Method::Adaptive];
    decoding::show_method(&mut ui, session, Part::WHOLE, "Method", &methods);
    note(&mut ui, decoding::description(settings.effective_method()));
    ui.add_space(4.0);
    if settings.effective_method() == Method::Vbap {
        show_steering(&mut ui, session);
    } else if let Some(view) = session.view().filter(|_| !settings.is_parametric()) {
        show_figures(&mut ui, &settings, &view);
    }
}

/// What the method has made of this layout.
fn show_figures(ui: &mut Ui, settings: &Decoder, view: &View) {
    let mut figure = |label, text: String, help| {
        row(ui, label, |ui| ui.colored_label(theme::TEXT, text).on_hover_text(help));
        ui.add_space(-6.0);
    };
    let playing = view.report.playing();
    let (order, scene) = (playing.order, harmonics::order_of(view.io.input.width() - 1));
    let used =
        if order < scene { format!("{order} of the scene's {scene}") } else { order.to_string() };
    let reach = if settings.layout.dimensions() == 2 { "horizontal" } else { "with height" };
    figure(
        "Order",
        format!("{used}, {reach}"),
        "Higher orders need more loudspeakers, and must be in the scene.",
    );
    if settings.effective_method() != Method::File {
        let gamma = settings.weighting.gamma(settings.layout.dimensions());
        let text = if settings.curves.is_some() { "Drawn".into() } else { format!("{gamma:.2}") };
        figure("Γ", text, "Set it on the Γ curve tab.");
    }
    let help = "The mean over the directions that the layout covers. A real source has 1.";
    if let Some((bass, treble)) = playing.bands.get(BASS).zip(playing.bands.get(TREBLE)) {
        figure("rV", format!("{:.2} at 100 Hz", bass.velocity), help);
        figure("rE", format!("{:.2} at 2 kHz", treble.energy), help);
    }
}

fn show_steering(ui: &mut Ui, session: &mut Session) {
    let mut rest = ui.available_rect_before_wrap();
    let knob = rest.cut_left(Knob::SIZE.x);
    session.knob(&mut vertical(ui, knob, "strength"), STRENGTH);
    let mut ui = vertical(ui, rest, "steering");
    let mut options = session.settings().steering;
    ui.add_space(16.0);
    let help = "Pans so that every direction is equally sharp, on a loudspeaker or between them.";
    let constant = ui.add(Toggle::new(&mut options.constant_beta, "Constant β").help(help));
    let help = "Plays the sound that does not travel from the directions that hold it, and not \
                evenly from all.";
    let directional =
        ui.add(Toggle::new(&mut options.directional, "Directional ambience").help(help));
    if constant.changed() || directional.changed() {
        session.edit(|settings| settings.steering = options);
    }
}
