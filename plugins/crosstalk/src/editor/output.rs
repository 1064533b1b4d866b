//! The level, the limiter, the comparison with plain stereo, and what the rear pair plays.

use egui::{Rect, Ui};
use periphon_crosstalk_recipe::{GAIN, PLAIN, REAR, RearFeed};
use periphon_dsp::level::to_db;
use periphon_panels::note;
use periphon_widgets::{
    Choice, Knob,
    layout::{Card, Cut, vertical},
    theme,
    units::decibels,
};

use super::{Session, View};

const FEEDS: [(RearFeed, &str); 3] = [
    (RearFeed::Same, "Rear plays the same"),
    (RearFeed::Separate, "Rear plays inputs 3, 4"),
    (RearFeed::Off, "Rear is off"),
];

/// How full scale is kept, as the settings' `limiter` and `headroom`.
const PEAKS: [((bool, bool), &str); 3] =
    [((true, false), "Limiter"), ((false, true), "Headroom"), ((false, false), "Off")];

/// How fast the limiter's reading falls, in dB a second.
const FALL: f64 = 6.0;

#[derive(Default)]
pub struct Output {
    reduction_db: f64,
}

impl Output {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session, view: &View) {
        let Card { mut tools, mut body } = Card::new(ui, rect, "Output");
        let mut feed = session.settings().rear_feed;
        let help = "The rear pair is on outputs 3 and 4.";
        if (view.setup.channels >= 4 || feed == RearFeed::Separate)
            && tools.add(Choice::new(&mut feed, &FEEDS).help(help)).changed()
        {
            session.edit(|settings| settings.rear_feed = feed);
        }
        let mut rest = body.max_rect();
        session.knob(&mut vertical(&mut body, rest.cut_right(Knob::SIZE.x), "gain"), GAIN);
        if view.report.branches.len() > 1 {
            session.knob(&mut vertical(&mut body, rest.cut_right(Knob::SIZE.x), "rear"), REAR);
        }
        let ui = &mut vertical(&mut body, rest, "switches");
        session.toggle(ui, PLAIN);
        self.show_peaks(ui, session, view);
    }

    fn show_peaks(&mut self, ui: &mut Ui, session: &mut Session, view: &View) {
        let settings = session.settings();
        let mut peaks = (settings.limiter, settings.headroom && !settings.limiter);
        let help = "What keeps the output under full scale. The limiter acts only on a peak that \
                    would clip. Headroom turns everything down, for you to make up at the \
                    amplifier; leaving it lowers Gain by as much.";
        if ui.add(Choice::new(&mut peaks, &PEAKS).help(help)).changed() {
            session.edit(|settings| (settings.limiter, settings.headroom) = peaks);
        }
        let fallen = self.reduction_db - FALL * f64::from(ui.input(|input| input.stable_dt));
        self.reduction_db = view.report.reduction.take_db().max(fallen);
        match peaks {
            (true, _) if self.reduction_db >= 0.05 => {
                let text = format!("Limiting by {}", decibels(self.reduction_db, 1));
                ui.colored_label(theme::WARNING, text);
            }
            (true, _) => note(ui, "The limiter is idle"),
            (_, true) => {
                note(ui, format!("Turned down {}", decibels(-to_db(view.report.headroom), 0)))
            }
            _ => note(ui, "Loud music may clip"),
        }
    }
}
