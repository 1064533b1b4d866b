//! The Sweep's editor: the take and its settings on the left, and what it found on the right.

mod export;
mod guide;
mod plots;
mod positions;
mod response;
mod settings;
mod speaker_layout;
mod spectrum;
mod summary;
mod table;
mod take;
mod takes;

use egui::{Color32, Ui};
use periphon_panels::{explain, tabbed};
use periphon_plugin_kit::{Editor, FileKind};
use periphon_sweep_recipe::{Phase, Sweep};
use periphon_widgets::{
    Badge, Status,
    layout::{Cut, SIDE_WIDTH},
};

use self::{
    export::Export, plots::Decays, response::ResponsePlot, settings::Settings,
    speaker_layout::SpeakerLayout, spectrum::Spectrum, summary::Selection, table::Table,
    take::Take,
};

type Session = periphon_plugin_kit::Session<Sweep>;
type View = periphon_plugin_kit::View<Sweep>;

const AUDIO: FileKind = FileKind::audio("Audio file");

#[derive(Default)]
pub struct SweepEditor {
    tab: Tab,
    /// Whether there was a whole measurement at the last frame.
    was_complete: bool,
    selection: Selection,
    take: Take,
    settings: Settings,
    response: ResponsePlot,
    spectrum: Spectrum,
    decays: Decays,
    table: Table,
    layout: SpeakerLayout,
    export: Export,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Tab {
    #[default]
    Guide,
    Response,
    Spectrum,
    Decay,
    Waterfall,
    Distortion,
    RoomParameters,
    SpeakerLayout,
    Export,
    Takes,
}

/// Before the take, its pictures, and what is taken away from it.
const TABS: [&[(Tab, &str)]; 3] = [
    &[(Tab::Guide, "Guide"), (Tab::Takes, "Takes")],
    &[
        (Tab::Response, "Response"),
        (Tab::Spectrum, "Spectrum"),
        (Tab::Decay, "Decay"),
        (Tab::Waterfall, "Waterfall"),
        (Tab::Distortion, "THD"),
    ],
    &[(Tab::RoomParameters, "Acoustics"), (Tab::SpeakerLayout, "Layout"), (Tab::Export, "Export")],
];

impl Editor for SweepEditor {
    type Recipe = Sweep;
    const ACCENT: Color32 = Color32::from_rgb(0xa2, 0xd4, 0x72);

    fn badge(&self, session: &Session) -> Option<Badge> {
        let results = session.view()?.report.results.clone();
        let help = "What the measured channels are. Every array of microphones becomes ambiX.";
        let badge = Badge::new("Impulse response", &results.channels.format, help);
        (!results.loudspeakers.is_empty()).then_some(badge)
    }

    fn activity(&self, session: &Session) -> Option<String> {
        take::activity(&session.settings(), &session.view()?.report.live)
    }

    fn status(&self, session: &Session) -> Option<Status> {
        Some(take::status(session, &*session.view()?))
    }

    fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        let Some(view) = session.view() else { return };
        let mut right = ui.max_rect();
        let mut left = right.cut_left(SIDE_WIDTH);
        self.take.show(ui, left.cut_top(Take::HEIGHT), session, &view);
        self.settings.show(ui, left, session, &view);

        self.leave_guide(&session.settings());
        let results = &view.report.results;
        if !results.loudspeakers.is_empty() {
            let strip = right.cut_bottom(summary::height(results));
            summary::show(ui, strip, &session.settings(), results, &mut self.selection);
        }
        let tab = self.tab;
        let ui = &mut tabbed(ui, right, &mut self.tab, &TABS).body;
        match (tab, self.selection.of(results)) {
            (Tab::Guide, _) => guide::show(ui, session, &view),
            (Tab::Takes, _) => takes::show(ui, session),
            (Tab::SpeakerLayout, _) => self.layout.show(ui, session, &view),
            (Tab::Export, shown) => self.export.show(ui, session, &view, shown),
            (_, None) => {
                explain(
                    ui,
                    "Nothing has been measured yet",
                    "Press Measure, or open a take or an impulse response under File.",
                );
            }
            (Tab::Response, Some(shown)) => self.response.show(ui, session, &view, shown),
            (Tab::Spectrum, Some(shown)) => self.spectrum.show(ui, session, &view, shown),
            (Tab::Waterfall, Some(shown)) => spectrum::show_waterfall(ui, shown),
            (Tab::Decay, Some(shown)) => self.decays.show(ui, shown),
            (Tab::Distortion, Some(shown)) => plots::show_distortion(ui, shown),
            (Tab::RoomParameters, Some(shown)) => self.table.show(ui, session, shown),
        }
    }
}

impl SweepEditor {
    /// Turns to the response when there first is one, and no position is still to be visited.
    fn leave_guide(&mut self, settings: &Sweep) {
        let is_complete = !settings.measurement.is_empty() && positions::missing(settings) == 0;
        if is_complete && !self.was_complete && self.tab == Tab::Guide {
            self.tab = Tab::Response;
        }
        self.was_complete = is_complete;
    }
}

/// Greys the rest of `ui` during a take, which any change of the settings would cancel.
fn lock_during_take(ui: &mut Ui, session: &Session) {
    if session.view().is_some_and(|view| view.report.live.phase() != Phase::Idle) {
        ui.disable();
    }
}

/// Lets `controls` edit a copy of one part of the settings, and keeps any change.
fn edit_part<T: Clone + PartialEq>(
    session: &mut Session,
    part: fn(&mut Sweep) -> &mut T,
    controls: impl FnOnce(&mut T),
) {
    let before = part(&mut Sweep::clone(&session.settings())).clone();
    let mut after = before.clone();
    controls(&mut after);
    if after != before {
        session.edit(|settings| *part(settings) = after);
    }
}

/// Channels as the host counts them, such as "output 1" or "inputs 1–4, 7".
fn channel_list(side: &str, channels: &[usize]) -> String {
    let run = |run: &[usize]| match run {
        [first, .., last] => format!("{}–{}", first + 1, last + 1),
        _ => (run[0] + 1).to_string(),
    };
    let runs: Vec<String> = channels.chunk_by(|a, b| a + 1 == *b).map(run).collect();
    match channels.len() {
        0 => format!("no {side}"),
        1 => format!("{side} {}", runs[0]),
        _ => format!("{side}s {}", runs.join(", ")),
    }
}
