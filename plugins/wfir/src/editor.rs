//! The WFIR's editor: where the filter comes from on the left, and how well it turned out on the
//! right.

mod export;
mod response;
mod source;
mod structure;
mod warping;

use egui::{Color32, Rect, RichText, Ui};
use periphon_panels::{Exports, tabbed};
use periphon_plugin_kit::Editor;
use periphon_wfir_recipe::{GAIN, Report, Role, Wfir};
use periphon_widgets::{
    Badge, Choice, Knob, Status,
    layout::{Card, Cut, SIDE_WIDTH},
    units::{number, signed_decibels},
};

use self::source::Files;

type Session = periphon_plugin_kit::Session<Wfir>;

/// The colour of the plain FIR, wherever it is compared.
const PLAIN_COLOUR: Color32 = Color32::from_rgb(0x6f, 0x9f, 0xd8);

#[derive(Default)]
pub struct WfirEditor {
    tab: Tab,
    /// Which of the report's filters is drawn.
    filter: usize,
    files: Files,
    exports: Exports,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Tab {
    #[default]
    Filter,
    Loudspeaker,
    Export,
}

impl Editor for WfirEditor {
    type Recipe = Wfir;
    const ACCENT: Color32 = Color32::from_rgb(0xe2, 0x8c, 0xf0);

    fn badge(&self, session: &Session) -> Option<Badge> {
        let help = "The filter that plays at the project's sample rate. It adds no latency.";
        let report = &session.view()?.report;
        let text = match session.settings().source {
            Some(_) => {
                format!("{} taps, λ {}", report.playing.taps, number(report.playing.lambda, 3))
            }
            None => "None".into(),
        };
        Some(Badge::new("Warped filter", text, help))
    }

    fn status(&self, session: &Session) -> Option<Status> {
        let text = "No filter is loaded, so the sound passes unchanged.";
        session.settings().source.is_none().then(|| Status::Info(text.into()))
    }

    fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(view) = session.view() else { return };
        let report = &view.report;
        let mut right = ui.max_rect();
        let mut left = right.cut_left(SIDE_WIDTH);
        self.files.show(ui, left.cut_top(180.0), session, view.setup.rate);
        if session.settings().role == Role::Loudspeaker {
            source::show_equaliser(ui, left.cut_bottom(Card::height(3)), session);
        }
        warping::show(ui, left, session, report);

        let mut strip = right.cut_bottom((0.32 * right.height()).round());
        let card = self.show_tabs(ui, right, report);
        let filter = report.filters.get(self.filter);
        match (self.tab, filter) {
            (_, None) => response::show_absence(card.body, session),
            (Tab::Filter, Some(filter)) => response::show_filter(card.body, report, filter),
            (Tab::Loudspeaker, Some(filter)) => response::show_loudspeaker(card.body, filter),
            (Tab::Export, _) => export::show(card.body, session, report, &mut self.exports),
        }
        show_level(ui, strip.cut_right(Knob::card_width(1)), session, report);
        structure::show_mapping(ui, strip.cut_left(strip.width() / 2.0), report);
        structure::show_taps(ui, strip, filter);
    }
}

impl WfirEditor {
    /// A card that has the tabs for its heading, and the choice of a filter if there are several.
    fn show_tabs(&mut self, ui: &mut Ui, rect: Rect, report: &Report) -> Card {
        if report.filters.is_empty() {
            return Card::new(ui, rect, "Filter");
        }
        let mut tabs = vec![(Tab::Filter, "Filter"), (Tab::Export, "Export")];
        if report.filters[0].measured_db.is_some() {
            tabs.insert(1, (Tab::Loudspeaker, "Before and after"));
        } else if self.tab == Tab::Loudspeaker {
            self.tab = Tab::Filter;
        }
        let mut card = tabbed(ui, rect, &mut self.tab, &[&tabs]);

        self.filter = self.filter.min(report.filters.len() - 1);
        if report.filters.len() > 1 {
            let names: Vec<_> = report.filters.iter().map(|each| each.name).enumerate().collect();
            card.tools.add(Choice::new(&mut self.filter, &names).help("The filter that is drawn."));
        }
        card
    }
}

fn show_level(ui: &mut Ui, rect: Rect, session: &mut Session, report: &Report) {
    let Card { body: mut ui, .. } = Card::new(ui, rect, "Output");
    ui.add_space(((ui.available_height() - Knob::SIZE.y) / 2.0 - 14.0).max(0.0));
    session.knob(&mut ui, GAIN);
    let levels = report.filters.iter().flat_map(|filter| filter.warped_db.points());
    if let Some(highest) = levels.map(|[_, db]| db).reduce(f64::max) {
        let text = format!("Peak {}", signed_decibels(highest + session.controls().get(GAIN)));
        let help =
            "The highest point of any filter, with the gain. Above 0 dB, loud music may clip.";
        let label = RichText::new(text).small().weak();
        ui.vertical_centered(|ui| ui.label(label).on_hover_text(help));
    }
}
