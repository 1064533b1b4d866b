//! What a take will do, and how to get ready for it.

mod hall;

use egui::{RichText, Ui};
use periphon_sweep_recipe::{Kind, LEVEL, Sweep};
use periphon_widgets::{
    layout::{Cut, vertical},
    theme,
    units::{duration, number},
};

use super::{Session, View, channel_list, lock_during_take, positions};

const STEPS_HEIGHT: f32 = 84.0;
/// The steps give way first: the window is only this full once they have been followed.
const LEAST_PICTURE_HEIGHT: f32 = 174.0;

pub fn show(ui: &mut Ui, session: &mut Session, view: &View) {
    let settings = session.settings();
    let instruction = positions::instruction(&settings);
    let heading = match &instruction {
        Some(_) if positions::missing(&settings) == 0 => "All seven positions are measured.",
        Some(instruction) => instruction,
        None => "What happens when you press Measure",
    };
    ui.add_space(6.0);
    ui.label(RichText::new(heading).heading().color(theme::TEXT));
    ui.label(plan(&settings, session.controls().get(LEVEL), view.setup.rate));
    ui.add_space(4.0);

    let mut picture = ui.available_rect_before_wrap();
    if picture.height() >= LEAST_PICTURE_HEIGHT + theme::GAP + STEPS_HEIGHT {
        let place = picture.cut_bottom(STEPS_HEIGHT);
        show_steps(&mut vertical(ui, place, "steps"), instruction.is_some());
    }
    if instruction.is_some() {
        let place = picture.cut_right(0.44 * picture.width());
        ui.painter().rect_filled(place, theme::RADIUS, theme::WELL);
        let mut ui = vertical(ui, place, "positions");
        lock_during_take(&mut ui, session);
        positions::show(&ui, place.shrink(theme::GAP), session);
    }
    hall::paint(ui, picture, session, view);
}

fn show_steps(ui: &mut Ui, moves: bool) {
    ui.spacing_mut().interact_size.y = 16.0;
    let last = match moves {
        true => "Measure each position in turn, with the same gain and nothing else moved.",
        false => {
            "Warn everyone in the room, press Measure, and keep quiet until the take has ended."
        }
    };
    let texts = [
        "Make the microphone this track's input, and turn on the track's input monitoring.",
        "Send the track to the loudspeakers. The microphone is never passed on, so nothing howls.",
        "Start quietly. Raise Level from take to take, until the signal is loud but the input does not clip.",
        last,
    ];
    for (number, text) in (1..).zip(texts) {
        ui.horizontal(|ui| {
            let number = RichText::new(format!("{number}")).font(theme::strong(12.5));
            ui.add_sized([12.0, 16.0], egui::Label::new(number.color(theme::accent(ui))));
            ui.label(text);
        });
    }
}

fn plan(settings: &Sweep, level_db: f64, rate: f64) -> String {
    let excitation = settings.excitation_at(rate).unwrap_or_else(|_| settings.excitation.clone());
    let signal = match excitation.kind {
        Kind::Sweep => format!(
            "A tone rises from {:.0} Hz to {:.0} Hz in {}",
            excitation.from,
            excitation.to,
            duration(excitation.seconds)
        ),
        Kind::Mls => "A burst of white noise plays".into(),
    };
    let times = match excitation.repeats {
        1 => String::new(),
        2 => " twice,".into(),
        repeats => format!(" {repeats} times,"),
    };
    format!(
        "{signal},{times} at {} dBFS, on {}{}. The first {} of the room's answer become the response.",
        number(level_db, 0),
        channel_list("output", &settings.outputs),
        if settings.outputs.len() > 1 { " in turn" } else { "" },
        duration(excitation.gap),
    )
}
