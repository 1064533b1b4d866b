//! The Auralizer's editor: the track, the hall and the playback on the left, the rendering below,
//! and a tab for each picture or job above it.

mod ambience;
mod arrivals;
mod dipole;
mod export;
mod hall;
mod listening;
mod method;
mod reflectogram;
mod room_parameters;
mod speaker_layout;

use egui::{Color32, Rect, Ui};
use periphon_auralizer_recipe::{
    ARRAY_ALONE, Auralizer, DIPOLE_ALONE, GAIN, HEAD, Hall, MIX, Report, Track,
};
use periphon_decoder_panels::{
    Playback,
    head::{self, HeadTab},
};
use periphon_decoder_recipe::Decoder;
use periphon_panels::{Browser, Exports, Part, ShapingPanel, tabbed};
use periphon_plugin_kit::{Advice, Editor};
use periphon_widgets::{
    Badge, Choice, Knob, Status, Toggle,
    layout::{Card, Cut, SIDE_WIDTH, STRIP_HEIGHT},
};

use self::{
    arrivals::Arrivals, dipole::DipoleTab, hall::HallCard, listening::Listening,
    reflectogram::Picture, room_parameters::ParametersTab,
};

type Session = periphon_plugin_kit::Session<Auralizer>;
type View = periphon_plugin_kit::View<Auralizer>;

const PLAYBACK: Part<Auralizer, Decoder> =
    Part { get: |it| &it.playback, get_mut: |it| &mut it.playback };

/// The height of a card that is only a heading.
const BAR_HEIGHT: f32 = 38.0;

#[derive(Default)]
pub struct AuralizerEditor {
    tab: Tab,
    /// The source on the stage that the pictures show.
    source: usize,
    /// The output whose solo and mute are shown under the layout.
    output: usize,
    hall: HallCard,
    playback: Playback,
    head: HeadTab,
    picture: Picture,
    arrivals: Arrivals,
    figures: ParametersTab,
    dipole: DipoleTab,
    listening: Listening,
    shaping: ShapingPanel,
    browser: Browser,
    exports: Exports,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Tab {
    #[default]
    Reflections,
    RoomParameters,
    SpeakerLayout,
    Shape,
    Room,
    Browse,
    Dipole,
    Listening,
    Head,
    Export,
}

impl Editor for AuralizerEditor {
    type Recipe = Auralizer;
    const ACCENT: Color32 = Color32::from_rgb(0xec, 0xdc, 0x8c);

    fn badge(&self, session: &Session) -> Option<Badge> {
        Some(hall::badge(&session.settings()))
    }

    fn status(&self, session: &Session) -> Option<Status> {
        let is_on = |alone| session.settings().ambiophonics.on && session.controls().is_on(alone);
        let text = match (is_on(DIPOLE_ALONE), is_on(ARRAY_ALONE)) {
            (true, false) => {
                "The dipole plays alone, without the hall. Choose Both to hear it all."
            }
            (false, true) => {
                "The array plays alone, without the stage. Choose Both to hear it all."
            }
            _ => {
                let tracking = session.settings().playback.tracking;
                return head::trouble(session.view()?.report.tracker.as_ref()?, tracking)
                    .map(Status::Warning);
            }
        };
        Some(Status::Warning(text.into()))
    }

    fn advice(&self, session: &Session) -> Option<Advice<Auralizer>> {
        let mono = Advice::on_mono_track(session, |it| it.track = Track::Mono);
        mono.filter(|_| session.settings().track == Track::Stereo)
    }

    fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        let mut right = ui.max_rect();
        let mut left = right.cut_left(SIDE_WIDTH);
        show_track(ui, left.cut_top(BAR_HEIGHT), session);
        self.playback.show(ui, left.cut_bottom(STRIP_HEIGHT), session, PLAYBACK);
        self.hall.show(ui, left, session, &mut self.tab);

        let mut strip = right.cut_bottom(STRIP_HEIGHT);
        let mut output = Card::new(ui, strip.cut_right(Knob::card_width(2)), "Output");
        session.knobs(&mut output.body, [MIX, GAIN]);
        ambience::show(ui, strip.cut_right(310.0), session);
        method::show(ui, strip, session);
        self.show_tab(ui, right, session);
    }
}

impl AuralizerEditor {
    fn show_tab(&mut self, ui: &mut Ui, mut rect: Rect, session: &mut Session) {
        let [pictures, jobs] = self.tabs(&session.settings());
        let tab = self.tab;
        let has_cards = matches!(tab, Tab::Dipole | Tab::Listening);
        let place = if has_cards { rect.cut_top(BAR_HEIGHT) } else { rect };
        let Card { mut tools, mut body } = tabbed(ui, place, &mut self.tab, &[&pictures, &jobs]);

        let Some(view) = session.view() else { return };
        match tab {
            Tab::Reflections => {
                self.choose_source(&mut tools, session, &view.report);
                let Some(source) = view.report.sources.get(self.source) else { return };
                let mut rest = body.max_rect();
                let below = rest.cut_bottom(0.46 * rest.height());
                self.arrivals.show(&mut body, below, &source.reflectogram);
                self.picture.show(
                    &mut body,
                    rest,
                    session,
                    &source.reflectogram,
                    self.arrivals.pointed,
                );
            }
            Tab::RoomParameters => {
                self.choose_source(&mut tools, session, &view.report);
                self.figures.show(&mut body, &view, self.source);
            }
            Tab::SpeakerLayout => {
                speaker_layout::show(&mut body, session, &view.report, &mut self.output)
            }
            Tab::Shape => {
                let part =
                    Part::<Auralizer, _> { get: |it| &it.shaping, get_mut: |it| &mut it.shaping };
                self.shaping.show(&mut body, session, part, &view.report.pressures);
            }
            Tab::Browse => {
                let playing = match &session.settings().hall {
                    Hall::Measured(all) => all.first().and_then(|it| it.path.clone()),
                    Hall::Simulated(_) => None,
                };
                if let Some(path) = self.browser.show(&mut body, session, playing.as_deref()) {
                    hall::load(session, Vec::new(), vec![path]);
                }
            }
            Tab::Room => hall::show_plan(&mut body, session),
            Tab::Dipole => self.dipole.show(ui, rect, session),
            Tab::Listening => self.listening.show(ui, rect, session),
            Tab::Head => {
                show_turning(&mut tools, session);
                self.head.show(&mut body, session, PLAYBACK, HEAD, view.report.tracker.as_ref());
            }
            Tab::Export => export::show(&mut body, session, &view, &mut self.exports),
        }
    }

    /// The pictures, and then those jobs that the settings have a use for. A tab that is no longer
    /// among them is left.
    fn tabs(&mut self, settings: &Auralizer) -> [Vec<(Tab, &'static str)>; 2] {
        let has_layout = !settings.playback.headphones;
        let pictures = vec![
            (Tab::Reflections, "Reflections"),
            (Tab::RoomParameters, "Acoustics"),
            (Tab::SpeakerLayout, if has_layout { "Layout" } else { "Ears" }),
        ];
        let jobs = [
            Some((Tab::Shape, "Shape")),
            Some(if self.hall.shows_files(settings) {
                (Tab::Browse, "Browse")
            } else {
                (Tab::Room, "Plan")
            }),
            (has_layout && settings.ambiophonics.on).then_some((Tab::Dipole, "Dipole")),
            Some(if has_layout { (Tab::Listening, "Your room") } else { (Tab::Head, "Head") }),
            Some((Tab::Export, "Export")),
        ];
        let tabs = [pictures, jobs.into_iter().flatten().collect()];
        if !tabs.iter().flatten().any(|(tab, _)| *tab == self.tab) {
            self.tab = Tab::default();
        }
        tabs
    }

    fn choose_source(&mut self, ui: &mut Ui, session: &Session, report: &Report) {
        let count = report.sources.len();
        self.source = self.source.min(count.saturating_sub(1));
        if count > 1 {
            let track = session.settings().track;
            let options: Vec<_> =
                (0..count).map(|index| (index, hall::place(track, index, count))).collect();
            let help = "The source on the stage that is shown. All of them play.";
            ui.add(Choice::new(&mut self.source, &options).help(help));
        }
    }
}

fn show_track(ui: &mut Ui, rect: Rect, session: &mut Session) {
    const TRACKS: [(Track, &str); 4] = [
        (Track::Mono, "Mono"),
        (Track::Stereo, "Stereo"),
        (Track::Surround, "5.1"),
        (Track::Separate, "Separate"),
    ];
    let mut track = session.settings().track;
    let help = "What the track holds. 5.1 is L, R, C, LFE, Ls and Rs. Separate gives each response \
                of the hall an input of its own.";
    if Card::new(ui, rect, "Input").tools.add(Choice::new(&mut track, &TRACKS).help(help)).changed()
    {
        session.edit(|settings| settings.track = track);
    }
}

/// Turning costs CPU, so without a tracker the head's knobs wait for this switch.
fn show_turning(ui: &mut Ui, session: &mut Session) {
    let settings = session.settings();
    let mut is_on = settings.follows_head || settings.playback.tracking.on;
    let help = "Lets the three knobs turn your head in the hall, which then plays by the Ambisonic method.";
    if ui
        .add_enabled(
            !settings.playback.tracking.on,
            Toggle::new(&mut is_on, "Use the knobs").help(help),
        )
        .changed()
    {
        session.edit(|settings| settings.follows_head = is_on);
    }
}
