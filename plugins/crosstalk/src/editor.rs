//! The Crosstalk's editor: the set-up on the left, and what it does at the ears on the right.

mod ears;
mod export;
mod filters;
mod floor;
mod length;
mod output;
mod room;

use egui::{Color32, Ui};
use periphon_crosstalk_panels::{BrirFiles, cancellation, listener, pair};
use periphon_crosstalk_recipe::{Crosstalk, Dipole, Model, PLAIN, Pair};
use periphon_panels::{Exports, Part, tabbed};
use periphon_plugin_kit::{Editor, PathField};
use periphon_spatial::crosstalk::{Method, Side};
use periphon_widgets::{
    Badge, Choice, Knob, Status,
    layout::{Card, Cut, SIDE_WIDTH, STRIP_HEIGHT},
};

use self::{ears::Ears, floor::Floor, output::Output};

type Session = periphon_plugin_kit::Session<Crosstalk>;
type View = periphon_plugin_kit::View<Crosstalk>;

const FRONT: Part<Crosstalk, Dipole> = Part { get: |it| &it.front, get_mut: |it| &mut it.front };
const PAIRS: [Part<Crosstalk, Pair>; 2] = [
    Part { get: |it| it.pair(Side::Front), get_mut: |it| it.pair_mut(Side::Front) },
    Part { get: |it| it.pair(Side::Rear), get_mut: |it| it.pair_mut(Side::Rear) },
];

/// The colour of the head that the user moves, and of what it hears.
const MOVED: Color32 = Color32::from_rgb(0x8c, 0xc4, 0xf4);

#[derive(Default)]
pub struct CrosstalkEditor {
    tab: Tab,
    shows_rear: bool,
    floor: Floor,
    ears: Ears,
    output: Output,
    /// For the front and the rear.
    plants: [BrirFiles; 2],
    rooms: [BrirFiles; 2],
    sofa: PathField,
    exports: Exports,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Tab {
    #[default]
    Ears,
    Filters,
    Room,
    Export,
}

const TABS: [(Tab, &str); 4] = [
    (Tab::Ears, "At the ears"),
    (Tab::Filters, "Filters"),
    (Tab::Room, "Room"),
    (Tab::Export, "Export"),
];

impl Editor for CrosstalkEditor {
    type Recipe = Crosstalk;
    const ACCENT: Color32 = Color32::from_rgb(0xf6, 0x9c, 0x64);

    fn badge(&self, session: &Session) -> Option<Badge> {
        let (settings, view) = (session.settings(), session.view()?);
        let method = match settings.front.options.method {
            _ if session.controls().is_on(PLAIN) => "Plain stereo",
            Method::Flat => "Flat",
            Method::Kirkeby => "Kirkeby",
        };
        let room = if settings.front_room.is_some() { " + room" } else { "" };
        let latency = 1e3 * view.report.latency as f64 / view.setup.rate;
        let help = "The design that plays, and the latency that the host makes up for.";
        Some(Badge::new("Canceller", format!("{method}{room}, {latency:.1} ms"), help))
    }

    fn status(&self, session: &Session) -> Option<Status> {
        let view = session.view()?;
        let dipoles = || view.report.branches.iter().map(|branch| &branch.dipole);
        let text = if session.controls().is_on(PLAIN) {
            "Plain stereo is playing, at the same loudness: nothing is cancelled."
        } else if dipoles().any(|each| each.pair.measured && each.pair.measurement.is_none()) {
            "No measurement is loaded yet, so the filters are made from the geometry."
        } else if dipoles()
            .any(|each| !each.pair.measured && each.model == Model::Sofa && each.sofa.is_none())
        {
            "No SOFA file is loaded yet, so the filters are made for KEMAR."
        } else {
            return None;
        };
        Some(Status::Warning(text.into()))
    }

    fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        let view = session.view();
        let has_rear = view.as_ref().is_some_and(|view| view.report.branches.len() > 1);
        self.shows_rear &= has_rear;
        let (side, index) = if self.shows_rear { (Side::Rear, 1) } else { (Side::Front, 0) };

        let mut right = ui.max_rect();
        let mut left = right.cut_left(SIDE_WIDTH);
        let mut card = Card::new(ui, left.cut_top(222.0), "Loudspeakers");
        if has_rear {
            let sides = [(false, "Front"), (true, "Rear")];
            let help = "The pair that is set and shown.";
            card.tools.add(Choice::new(&mut self.shows_rear, &sides).help(help));
        }
        pair::show(&mut card.body, session, PAIRS[index], side, &mut self.plants[index]);
        length::show(ui, left.cut_bottom(STRIP_HEIGHT), session);
        let (mut card, settings) = (Card::new(ui, left, "Listener"), session.settings());
        listener::show_equalisation(&mut card.tools, session, FRONT, settings.pair(side));
        listener::show(&mut card.body, session, FRONT, settings.pair(side), &mut self.sofa);
        let Some(view) = view else { return };

        let mut strip = right.cut_bottom(STRIP_HEIGHT);
        self.output.show(ui, strip.cut_right(Knob::card_width(4)), session, &view);
        cancellation::show(ui, strip, session, FRONT);
        let branch = &view.report.branches[index];
        self.floor.show(ui, right.cut_left(0.35 * right.width()), branch);
        let Card { mut body, .. } = tabbed(ui, right, &mut self.tab, &[&TABS]);
        match self.tab {
            Tab::Ears => self.ears.show(&mut body, &view, index, self.floor.pose()),
            Tab::Filters => filters::show(&mut body, branch),
            Tab::Room => room::show(&mut body, session, side, &mut self.rooms[index]),
            Tab::Export => export::show(&mut body, session, &view, &mut self.exports),
        }
    }
}
