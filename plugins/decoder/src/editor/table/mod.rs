//! The rig as a table to edit.

mod rows;

use egui::{Align2, Button, RichText, TextEdit, Ui};
use periphon_decoder_panels::monitor;
use periphon_decoder_recipe::{Decoder, Method};
use periphon_panels::{Part, explain};
use periphon_recipe::Setup;
use periphon_spatial::{Direction, Imaginary, Loudspeaker, Rig, RigError, rigs};
use periphon_widgets::{
    Status,
    layout::{Card, Cut, horizontal, scrolled, vertical},
    theme,
};

use super::Session;

#[derive(Default)]
pub struct Table {
    draft: Option<Draft>,
    /// Whether a row has just been added, and should come into view.
    has_grown: bool,
}

/// A rig that cannot play yet. Swapping two outputs, for one, passes through such a state.
struct Draft {
    rig: Rig,
    fault: RigError,
    /// The rig that plays meanwhile. When another is chosen, the draft is dropped.
    playing: Rig,
}

impl Table {
    pub fn show(&mut self, card: Card, session: &mut Session) {
        let Card { mut tools, mut body } = card;
        let settings = session.settings();
        if settings.headphones {
            let reason = "Here you place loudspeakers, and set their distances and the subwoofer.";
            if explain(&mut body, "Headphones have no rig", reason)
                .button("Play on loudspeakers")
                .clicked()
            {
                session.edit(|settings| settings.headphones = false);
            }
            return;
        }
        self.draft.take_if(|draft| draft.playing != settings.rig);
        let before = self.draft.as_ref().map_or(&settings.rig, |draft| &draft.rig).clone();
        let mut rig = before.clone();
        let faulty = self.draft.as_ref().and_then(|draft| draft.fault.loudspeaker());

        let mut list = body.max_rect();
        let footer = list.cut_bottom(theme::ROW);
        rows::show_headings(&body, list.cut_top(10.0));
        scrolled(&mut vertical(&mut body, list, "rows"), |ui| {
            rows::show(ui, session, &mut rig, faulty, std::mem::take(&mut self.has_grown));
        });
        let name = TextEdit::singleline(&mut rig.name).align(Align2::LEFT_CENTER);
        tools.add_sized([170.0, theme::ROW], name).on_hover_text("What the rig is called.");
        tools.label("Name");
        monitor::show_reset(&mut tools, session, Part::WHOLE);
        let mut footer = horizontal(&mut body, footer, "footer");
        self.show_footer(&mut footer, &mut rig);
        if rig != before {
            self.propose(session, rig);
        }
    }

    fn show_footer(&mut self, ui: &mut Ui, rig: &mut Rig) {
        let free = free_output(rig);
        let add = ui.add_enabled(free.is_some(), Button::new("Add loudspeaker"));
        if add.on_hover_text("Adds one in the widest gap at ear height.").clicked()
            && let Some(channel) = free
        {
            let distance = rig.loudspeakers.last().map_or(2.0, |last| last.distance);
            let (name, direction) = ((channel + 1).to_string(), widest_gap(rig));
            rig.loudspeakers.push(Loudspeaker { name, direction, distance, gain: 1.0, channel });
            self.has_grown = true;
        }
        if let Some(draft) = &self.draft {
            let status = Status::Warning(format!("Not playing yet: {}.", draft.fault));
            let revert = ui.button(RichText::new("Revert").color(theme::WARNING));
            status.show(ui, ui.available_rect_before_wrap().expand2(egui::vec2(0.0, 5.0)));
            if revert.on_hover_text("Go back to the rig that is playing.").clicked() {
                self.draft = None;
            }
            return;
        }
        let help = "An imaginary loudspeaker closes a gap for panning, such as that under a dome.";
        if ui.button("Add imaginary").on_hover_text(help).clicked() {
            let direction = Direction::from_degrees(0.0, -90.0);
            rig.imaginary.push(Imaginary { direction, gain: 0.0 });
            self.has_grown = true;
        }
    }

    fn propose(&mut self, session: &mut Session, mut rig: Rig) {
        let playing = session.settings().rig.clone();
        if let Err(fault) = rig.check() {
            self.draft = Some(Draft { rig, fault, playing });
            return;
        }
        self.draft = None;
        let is_built_in =
            rigs::NAMES.iter().any(|name| rigs::named(name).as_ref() == Some(&playing));
        if is_built_in && rig.name == playing.name && rig != playing {
            rig.name += ", edited";
        }
        session.edit(|settings| take_rig(settings, rig));
    }
}

fn take_rig(settings: &mut Decoder, rig: Rig) {
    if rig.loudspeakers.len() != settings.rig.loudspeakers.len() {
        settings.published = None;
        settings.method.take_if(|method| *method == Method::File);
    }
    monitor::forget_unused(&mut settings.trims, &rig);
    settings.rig = rig;
}

fn free_output(rig: &Rig) -> Option<usize> {
    (0..Setup::MAX_CHANNELS).find(|&channel| {
        rig.subwoofer != Some(channel)
            && rig.loudspeakers.iter().all(|each| each.channel != channel)
    })
}

/// The direction at ear height that is farthest from any loudspeaker.
fn widest_gap(rig: &Rig) -> Direction {
    let nearness = |place: &Direction| {
        rig.loudspeakers.iter().map(|each| each.direction.dot(*place)).fold(-1.0, f64::max)
    };
    let ring = (0..72).map(|step| Direction::from_degrees(5.0 * f64::from(step), 0.0));
    ring.min_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(Direction::FRONT)
}
