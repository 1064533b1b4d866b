//! The level, the comparison with plain stereo, and what the rear pair plays.

use egui::{Rect, Ui};
use periphon_dsp::level::to_db;
use periphon_plugin_kit::panels::note;
use periphon_recipes::crosstalk::{GAIN, PLAIN, REAR, RearFeed};
use periphon_widgets::{
    Choice, Knob, Toggle,
    layout::{Card, Cut, vertical},
    units::decibels,
};

use super::{Session, View};

const FEEDS: [(RearFeed, &str); 3] = [
    (RearFeed::Same, "Rear plays the same"),
    (RearFeed::Separate, "Rear plays inputs 3, 4"),
    (RearFeed::Off, "Rear is off"),
];

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session, view: &View) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Output");
    let (mut feed, mut headroom) = (session.settings().rear_feed, session.settings().headroom);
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
    let help = "Turns the filters down so that full-scale music does not clip. Make the level up at \
                the amplifier, and turn that down again before using Bypass.";
    if ui.add(Toggle::new(&mut headroom, "Headroom").help(help)).changed() {
        session.edit(|settings| settings.headroom = headroom);
    }
    match headroom {
        true => note(ui, format!("Turned down {}", decibels(-to_db(view.report.headroom), 0))),
        false => note(ui, "Loud music will clip"),
    }
}
