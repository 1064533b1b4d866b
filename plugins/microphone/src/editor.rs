//! The Microphone's editor.

mod arrays;
mod list;
mod plots;

use egui::{Color32, Rect, RichText, Ui};
use periphon_microphone_recipe::{Capsule, GAIN, MAX_MICROPHONES, Microphone, Output, ROTATION};
use periphon_panels::rotation_and_level;
use periphon_plugin_kit::{Advice, Editor};
use periphon_spatial::pattern::Beams;
use periphon_widgets::{
    Knob,
    layout::{Card, Cut, SIDE_WIDTH, STRIP_HEIGHT},
    order_following, scene_format, theme,
};

use self::arrays::Arrays;

type Session = periphon_plugin_kit::Session<Microphone>;

#[derive(Default)]
pub struct MicrophoneEditor {
    /// The microphone that the knobs belong to.
    selected: usize,
    arrays: Arrays,
}

impl Editor for MicrophoneEditor {
    type Recipe = Microphone;
    const ACCENT: Color32 = Color32::from_rgb(0xf2, 0x8f, 0xb0);

    fn advice(&self, session: &Session) -> Option<Advice<Microphone>> {
        Advice::on_plain_track(session)
    }

    fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        let mut above = ui.max_rect();
        let mut left = above.cut_left(SIDE_WIDTH);
        let mut knobs = above.cut_bottom(STRIP_HEIGHT);
        let side = above.cut_right(Knob::card_width(4));

        show_input(ui, left.cut_top(Card::height(2)), session);
        self.arrays.show(ui, left.cut_bottom(STRIP_HEIGHT), session);
        list::show(ui, left, session, &mut self.selected);
        rotation_and_level(ui, &mut knobs, session, ROTATION, GAIN);
        let settings = session.settings();
        let outputs = &settings.outputs[..settings.outputs.len().min(MAX_MICROPHONES)];
        self.selected = self.selected.min(outputs.len().saturating_sub(1));
        if let Some(view) = session.view()
            && !outputs.is_empty()
        {
            let beams = view.report.beams();
            plots::show_above(ui, above, session, beams, outputs, &mut self.selected);
            let (capsule, output) = (Capsule::numbered(self.selected), &outputs[self.selected]);
            plots::show_side(ui, side, session, beams, capsule, output);
            show_knobs(ui, knobs, session, beams, capsule, output);
        }
    }
}

fn show_knobs(
    ui: &mut Ui,
    rect: Rect,
    session: &mut Session,
    beams: &Beams,
    capsule: Capsule,
    output: &Output,
) {
    let Card { mut tools, mut body } = Card::new(ui, rect, &format!("Microphone {}", output.name));
    let note = match session.controls().get(capsule.beam_order) > beams.order() as f64 {
        true => RichText::new(format!("The input ends at order {}", beams.order()))
            .color(theme::WARNING),
        false => RichText::new(format!("On channel {}", output.channel + 1)).color(theme::FAINT),
    };
    tools.label(note.small());
    session.knobs(&mut body, capsule.parameters());
}

fn show_input(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Input");
    let Microphone { mut input, mut order, mut follows_order, .. } = *session.settings();
    if scene_format(&mut body, &mut input, &mut order)
        | order_following(&mut tools, &mut follows_order)
    {
        session.edit(|it| (it.input, it.order, it.follows_order) = (input, order, follows_order));
    }
}
