//! The layout as a table to edit.

mod rows;

use egui::{Align2, Button, RichText, TextEdit, Ui};
use periphon_decoder_panels::monitor;
use periphon_decoder_recipe::{Decoder, Method};
use periphon_panels::{Part, explain};
use periphon_recipe::Setup;
use periphon_spatial::{
    Direction, Imaginary, Loudspeaker, SpeakerLayout, SpeakerLayoutError, speaker_layouts,
};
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

/// A speaker layout that cannot play yet. Swapping two outputs, for one, passes through such a
/// state.
struct Draft {
    layout: SpeakerLayout,
    fault: SpeakerLayoutError,
    /// The layout that plays meanwhile. When another is chosen, the draft is dropped.
    playing: SpeakerLayout,
}

impl Table {
    pub fn show(&mut self, card: Card, session: &mut Session) {
        let Card { mut tools, mut body } = card;
        let settings = session.settings();
        if !settings.is_on_loudspeakers() {
            let reason = "Here you place loudspeakers, and set their distances and the subwoofer.";
            if explain(&mut body, "No loudspeakers are playing", reason)
                .button("Play on loudspeakers")
                .clicked()
            {
                session.edit(|settings| (settings.headphones, settings.uhj) = (false, false));
            }
            return;
        }
        self.draft.take_if(|draft| draft.playing != settings.layout);
        let before = self.draft.as_ref().map_or(&settings.layout, |draft| &draft.layout).clone();
        let mut layout = before.clone();
        let faulty = self.draft.as_ref().and_then(|draft| draft.fault.loudspeaker());

        let mut list = body.max_rect();
        let footer = list.cut_bottom(theme::ROW);
        rows::show_headings(&body, list.cut_top(10.0));
        scrolled(&mut vertical(&mut body, list, "rows"), |ui| {
            rows::show(ui, session, &mut layout, faulty, std::mem::take(&mut self.has_grown));
        });
        let name = TextEdit::singleline(&mut layout.name).align(Align2::LEFT_CENTER);
        tools.add_sized([170.0, theme::ROW], name).on_hover_text("What the layout is called.");
        tools.label("Name");
        monitor::show_reset(&mut tools, session, Part::WHOLE);
        let mut footer = horizontal(&mut body, footer, "footer");
        self.show_footer(&mut footer, &mut layout);
        if layout != before {
            self.propose(session, layout);
        }
    }

    fn show_footer(&mut self, ui: &mut Ui, layout: &mut SpeakerLayout) {
        let free = free_output(layout);
        let add = ui.add_enabled(free.is_some(), Button::new("Add loudspeaker"));
        if add.on_hover_text("Adds one in the widest gap at ear height.").clicked()
            && let Some(channel) = free
        {
            let distance = layout.loudspeakers.last().map_or(2.0, |last| last.distance);
            let (name, direction) = ((channel + 1).to_string(), widest_gap(layout));
            layout.loudspeakers.push(Loudspeaker { name, direction, distance, gain: 1.0, channel });
            self.has_grown = true;
        }
        if let Some(draft) = &self.draft {
            let status = Status::Warning(format!("Not playing yet: {}.", draft.fault));
            let revert = ui.button(RichText::new("Revert").color(theme::WARNING));
            status.show(ui, ui.available_rect_before_wrap().expand2(egui::vec2(0.0, 5.0)));
            if revert.on_hover_text("Go back to the layout that is playing.").clicked() {
                self.draft = None;
            }
            return;
        }
        let help = "An imaginary loudspeaker closes a gap for panning, such as that under a dome.";
        if ui.button("Add imaginary").on_hover_text(help).clicked() {
            let direction = Direction::from_degrees(0.0, -90.0);
            layout.imaginary.push(Imaginary { direction, gain: 0.0 });
            self.has_grown = true;
        }
    }

    fn propose(&mut self, session: &mut Session, mut layout: SpeakerLayout) {
        let playing = session.settings().layout.clone();
        if let Err(fault) = layout.check() {
            self.draft = Some(Draft { layout, fault, playing });
            return;
        }
        self.draft = None;
        let is_built_in = speaker_layouts::NAMES
            .iter()
            .any(|name| speaker_layouts::named(name).as_ref() == Some(&playing));
        if is_built_in && layout.name == playing.name && layout != playing {
            layout.name += ", edited";
        }
        session.edit(|settings| take_layout(settings, layout));
    }
}

fn take_layout(settings: &mut Decoder, layout: SpeakerLayout) {
    if layout.loudspeakers.len() != settings.layout.loudspeakers.len() {
        settings.published = None;
        settings.method.take_if(|method| *method == Method::File);
    }
    monitor::forget_unused(&mut settings.alignment, &layout);
    settings.layout = layout;
}

fn free_output(layout: &SpeakerLayout) -> Option<usize> {
    (0..Setup::MAX_CHANNELS).find(|&channel| {
        layout.subwoofer != Some(channel)
            && layout.loudspeakers.iter().all(|each| each.channel != channel)
    })
}

/// The direction at ear height that is farthest from any loudspeaker.
fn widest_gap(layout: &SpeakerLayout) -> Direction {
    let nearness = |place: &Direction| {
        layout.loudspeakers.iter().map(|each| each.direction.dot(*place)).fold(-1.0, f64::max)
    };
    let ring = (0..72).map(|step| Direction::from_degrees(5.0 * f64::from(step), 0.0));
    ring.min_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(Direction::FRONT)
}
