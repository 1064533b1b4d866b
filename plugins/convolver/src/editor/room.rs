//! The simulated room, which shares a card with the list of responses.

use egui::{Rect, Ui};
use periphon_convolver_recipe::{Convolver, Routing, Source};
use periphon_panels::{RoomPanel, tabbed};
use periphon_widgets::layout::Card;

use super::Session;

#[derive(Default)]
pub struct Room {
    panel: RoomPanel,
    /// What played under the other tab, so that looking at one loses nothing.
    set_aside: Option<(Source, Routing)>,
}

impl Room {
    /// Shows the room's settings, or else returns the card for the list of responses.
    pub fn show_source(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session) -> Option<Card> {
        let was_simulated = session.settings().source.simulated().is_some();
        let mut is_simulated = was_simulated;
        let mut card =
            tabbed(ui, rect, &mut is_simulated, &[&[(false, "Files"), (true, "Simulated")]]);
        if is_simulated != was_simulated {
            session.edit(|settings| self.swap(settings, is_simulated));
        }
        let settings = session.settings();
        let Some(room) = settings.source.simulated() else { return Some(card) };
        self.panel.show_settings(&mut card.body, session, room, Convolver::simulate);
        None
    }

    fn swap(&mut self, settings: &mut Convolver, to_simulated: bool) {
        let other = self.set_aside.replace((settings.source.clone(), settings.routing));
        match other.filter(|(source, _)| source.simulated().is_some() == to_simulated) {
            Some(other) => (settings.source, settings.routing) = other,
            None if to_simulated => settings.simulate(Default::default()),
            None => (settings.source, settings.routing) = (Source::Factory, Routing::Pair),
        }
    }
}
