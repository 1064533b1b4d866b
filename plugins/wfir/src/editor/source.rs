//! The file that the filter comes from, and what it holds.

use egui::{Align, Layout, Rect, RichText, Ui};
use periphon_panels::{linear, loaded, note, ratios};
use periphon_plugin_kit::{FileKind, PathField};
use periphon_wfir_recipe::{Correction, Role, Source, Wfir};
use periphon_widgets::{
    Choice, Number, Toggle,
    layout::{Card, row},
    units::hertz,
};

use super::Session;

const FILTERS: FileKind = FileKind {
    name: "Audio or text",
    extensions: &["wav", "flac", "aif", "aiff", "caf", "w64", "txt", "csv", "dat"],
};

const ROLES: [(Role, &str); 3] =
    [(Role::Response, "Response"), (Role::Loudspeaker, "Loudspeaker"), (Role::Taps, "Warped taps")];

#[derive(Default)]
pub struct Files {
    path: PathField,
}

impl Files {
    /// Text has no sample rate, and is read at the project's `rate`.
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session, rate: f64) {
        let Card { body: mut ui, .. } = Card::new(ui, rect, "Source");
        let settings = session.settings();
        let mut role = settings.role;
        if ui.add(Choice::new(&mut role, &ROLES).help("What the file holds.")).changed() {
            session.edit(|settings| settings.role = role);
        }
        note(&mut ui, description(role));
        let read = move |path: &_| Source::read(path, rate);
        self.path.open(&mut ui, session, FILTERS, read, Wfir::load);
        match &settings.source {
            Some(source) => show_file(&mut ui, session, source),
            None => note(&mut ui, "One or two channels, or a 2×2 matrix."),
        }
    }
}

fn description(role: Role) -> &'static str {
    match role {
        Role::Response => "Imitates an impulse response or an inverse filter.",
        Role::Loudspeaker => "Flattens the frequency response of a measured loudspeaker.",
        Role::Taps => "Plays the taps of a warped filter as they are.",
    }
}

fn show_file(ui: &mut Ui, session: &mut Session, source: &Source) {
    ui.spacing_mut().item_spacing.y = 0.0;
    if loaded(ui, &source.name, "Remove the filter, and let the sound pass unchanged.") {
        session.edit(|settings| settings.source = None);
    }
    ui.horizontal(|ui| {
        let (frames, rate) = (source.frames(), hertz(source.audio.rate()));
        let facts = format!("{} · {rate} · {frames} samples", source.wiring().name());
        ui.label(RichText::new(facts).small().weak());
        if source.may_be_packed() {
            let mut packed = source.packed;
            let help = "Reads the file as a packed matrix: the filters from the left input, and \
                        then those from the right.";
            let toggle = Toggle::new(&mut packed, "2×2").help(help);
            if ui
                .with_layout(Layout::right_to_left(Align::Center), |ui| ui.add(toggle))
                .inner
                .changed()
            {
                session.edit(|all| all.source.iter_mut().for_each(|file| file.packed = packed));
            }
        }
    });
}

pub fn show_equaliser(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { body: mut ui, .. } = Card::new(ui, rect, "Equaliser");
    let (before, usual) = (session.settings().correction, Correction::default());
    let mut after = before;
    row(&mut ui, "Range", |ui| {
        let help = "Nothing is corrected below this. Set it where the loudspeaker's bass ends.";
        let scale = ratios(Correction::FROM_RANGE, usual.from_hz, "Hz", 0);
        ui.add(Number::new(&mut after.from_hz, scale).help(help));
        ui.label("to");
        let scale = ratios(Correction::TO_RANGE, usual.to_hz, "Hz", 0);
        ui.add(Number::new(&mut after.to_hz, scale).help("Nothing is corrected above this."));
    });
    let scale = linear(Correction::BOOST_RANGE, usual.boost_db, "dB", 1);
    let help = "The most by which a dip is filled.";
    row(&mut ui, "Boost", |ui| ui.add(Number::new(&mut after.boost_db, scale).help(help)));
    let scale = linear(Correction::SMOOTHING_RANGE, usual.smoothing, "oct", 2);
    let help = "Detail narrower than this is not corrected, since it changes from seat to seat.";
    row(&mut ui, "Smooth", |ui| ui.add(Number::new(&mut after.smoothing, scale).help(help)));
    if after != before {
        session.edit(|settings| settings.correction = after);
    }
}
