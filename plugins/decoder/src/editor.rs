//! The Decoder's editor: what it decodes and how on the left, and a tab for each job on the right.

mod calibration;
mod curves;
mod ears;
mod export;
mod input;
mod live;
mod map;
mod method;
mod table;

use egui::{Color32, Ui};
use periphon_decoder_panels::{
    Playback, alignment, decoding,
    head::{self, HeadTab},
    monitor,
};
use periphon_decoder_recipe::{Decoder, GAIN, HEAD, ROTATION};
use periphon_panels::{Exports, Part, rotation_and_level, tabbed};
use periphon_plugin_kit::{Advice, Editor};
use periphon_spatial::harmonics;
use periphon_widgets::{
    Badge, Status,
    layout::{Card, Cut, SIDE_WIDTH, STRIP_HEIGHT},
};

use self::{calibration::Calibrator, curves::Equalisers, map::Map, table::Table};

type Session = periphon_plugin_kit::Session<Decoder>;
type View = periphon_plugin_kit::View<Decoder>;

#[derive(Default)]
pub struct DecoderEditor {
    tab: Tab,
    /// The output whose solo, mute and noise are shown under the map.
    output: usize,
    playback: Playback,
    map: Map,
    head: HeadTab,
    table: Table,
    calibrator: Calibrator,
    equalisers: Equalisers,
    exports: Exports,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Tab {
    #[default]
    Map,
    Head,
    SpeakerLayout,
    Calibration,
    Curves,
    Export,
}

const TABS: [&[(Tab, &str)]; 3] = [
    &[(Tab::Map, "Map"), (Tab::Head, "Head")],
    &[(Tab::SpeakerLayout, "Layout"), (Tab::Calibration, "Calibration"), (Tab::Curves, "Γ curve")],
    &[(Tab::Export, "Export")],
];

impl Editor for DecoderEditor {
    type Recipe = Decoder;
    const ACCENT: Color32 = Color32::from_rgb(0x72, 0xb4, 0xf8);

    fn badge(&self, session: &Session) -> Option<Badge> {
        let (settings, order) = (session.settings(), session.view()?.report.playing().order);
        let name = match settings.headphones {
            _ if settings.uhj => "UHJ",
            true if !settings.is_parametric() => "MagLS",
            _ => decoding::name(settings.effective_method()),
        };
        let help = "The method that plays, and the highest order that it uses.";
        let is_calibrated =
            settings.is_on_loudspeakers() && settings.alignment.playing_calibration().is_some();
        let more = if is_calibrated { ", calibrated" } else { "" };
        Some(Badge::new("Decoder", format!("{name}, order {order}{more}"), help))
    }

    fn status(&self, session: &Session) -> Option<Status> {
        head::trouble(session.view()?.report.tracker.as_ref()?, session.settings().tracking)
            .map(Status::Warning)
    }

    fn advice(&self, session: &Session) -> Option<Advice<Decoder>> {
        let (settings, view) = (session.settings(), session.view()?);
        let heard = session.levels().input.seconds_heard();
        let arriving = heard.iter().rposition(|&seconds| seconds > 0.0).map(harmonics::order_of);
        let is_lower =
            |order: &usize| heard[0] > 2.0 && (1..view.report.playing().order).contains(order);
        let lower = arriving.filter(is_lower).filter(|_| !settings.follows_order).map(|order| {
            Advice::new(format!(
                "Only order {order} is arriving, which its own decoder would play better."
            ))
            .with_remedy("Follow the order", |it: &mut Decoder| it.follows_order = true)
        });
        Advice::on_plain_track(session).or(lower)
    }

    fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        let mut right = ui.max_rect();
        let mut left = right.cut_left(SIDE_WIDTH);
        input::show(ui, left.cut_top(Card::height(2)), session);
        self.playback.offers_uhj = true;
        self.playback.show(ui, left.cut_top(Card::height(3)), session, Part::WHOLE);
        method::show(ui, left, session);
        let Some(view) = session.view() else { return };

        let has_strip = match self.tab {
            Tab::Map | Tab::Head | Tab::Calibration => true,
            Tab::SpeakerLayout => session.settings().is_on_loudspeakers(),
            Tab::Curves | Tab::Export => false,
        };
        let strip = has_strip.then(|| right.cut_bottom(STRIP_HEIGHT));
        let tab = self.tab;
        let mut card = tabbed(ui, right, &mut self.tab, &TABS);
        match tab {
            Tab::Map => self.map.show(card, session, &view, &mut self.output),
            Tab::Head => {
                self.map.subject = None;
                if !session.settings().is_binaural() {
                    card.tools.colored_label(
                        periphon_widgets::theme::WARNING,
                        "Tracker and EQ need headphones",
                    );
                }
                self.head.show(
                    &mut card.body,
                    session,
                    Part::WHOLE,
                    HEAD,
                    view.report.tracker.as_ref(),
                )
            }
            Tab::SpeakerLayout => self.table.show(card, session),
            Tab::Calibration => self.calibrator.show(card, session),
            Tab::Curves => self.equalisers.show(card, session, view.report.playing()),
            Tab::Export => export::show(card, session, &view, &mut self.exports),
        }
        match strip {
            Some(strip) if tab == Tab::SpeakerLayout => {
                alignment::show(ui, strip, session, Part::WHOLE)
            }
            Some(strip) if tab == Tab::Calibration => {
                self.calibrator.show_strip(ui, strip, session)
            }
            Some(mut strip) => {
                rotation_and_level(ui, &mut strip, session, ROTATION, GAIN);
                match &view.report.playing().ears {
                    Some(ears) => {
                        let title =
                            if session.settings().uhj { "Left and right" } else { "At the ears" };
                        ears::show(ui, strip, title, ears, self.map.subject)
                    }
                    None => monitor::show(ui, strip, session, Part::WHOLE, &mut self.output),
                }
            }
            None => {}
        }
    }
}
