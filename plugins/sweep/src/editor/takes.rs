//! The list of takes: the one that is shown, and those before it.

use egui::{Align, Layout, RichText, TextEdit, Ui};
use periphon_panels::{explain, note};
use periphon_sweep_recipe::Measurement;
use periphon_widgets::{Icon, IconButton, Toggle, layout::scrolled, theme};

use super::{Session, lock_during_take};

const NAME_WIDTH: f32 = 220.0;

pub fn show(ui: &mut Ui, session: &mut Session) {
    let before = session.settings();
    if before.measurement.is_empty() {
        explain(
            ui,
            "There are no takes yet",
            "Each measurement is added to this list, and none replaces another.",
        );
        return;
    }
    lock_during_take(ui, session);
    let mut settings = (*before).clone();
    note(
        ui,
        "Overlaid takes are drawn in Response and Spectrum. Each keeps its microphone, and all are saved with the project.",
    );
    scrolled(ui, |ui| {
        let shown = |ui: &mut Ui, _: &mut Measurement| {
            drop(ui.label(RichText::new("Shown").color(theme::accent(ui))))
        };
        if show_row(ui, &mut settings.measurement, shown) {
            settings.discard();
        }
        let (mut recalled, mut deleted) = (None, None);
        for (index, earlier) in settings.earlier.iter_mut().enumerate() {
            let tools = |ui: &mut Ui, earlier: &mut Measurement| {
                let button =
                    ui.button("Show").on_hover_text("Shows this take, for analysis and export.");
                recalled = recalled.or(button.clicked().then_some(index));
                ui.add(
                    Toggle::new(&mut earlier.is_overlaid, "Overlay")
                        .help("Draws it behind the take that is shown."),
                );
            };
            deleted = deleted
                .or(ui.push_id(index, |ui| show_row(ui, earlier, tools)).inner.then_some(index));
        }
        recalled.into_iter().for_each(|index| settings.recall(index));
        deleted.into_iter().for_each(|index| drop(settings.earlier.remove(index)));
    });
    if settings != *before {
        session.edit(|edited| {
            edited.reading.microphone = settings.reading.microphone;
            (edited.measurement, edited.earlier) = (settings.measurement, settings.earlier);
        });
    }
}

/// Returns whether it is to be deleted, which takes a second click.
fn show_row(
    ui: &mut Ui,
    take: &mut Measurement,
    tools: impl FnOnce(&mut Ui, &mut Measurement),
) -> bool {
    let row = |ui: &mut Ui| {
        ui.add(TextEdit::singleline(&mut take.name).char_limit(80).desired_width(NAME_WIDTH))
            .on_hover_text("The name of the take.");
        note(ui, take.summary());
        let buttons = |ui: &mut Ui| {
            let asked = ui.scope_id().with("delete");
            if ui.data(|data| data.get_temp(asked)) != Some(true) {
                let is_asked = ui.add(IconButton::new(Icon::Remove, "Delete this take.")).clicked();
                ui.data_mut(|data| data.insert_temp(asked, is_asked));
                tools(ui, take);
                return false;
            }
            let is_kept = ui.button("Keep").on_hover_text("Leaves it in the list.").clicked();
            let is_deleted = ui
                .button(RichText::new("Delete for good").color(theme::ERROR))
                .on_hover_text("This cannot be undone.")
                .clicked();
            ui.data_mut(|data| data.insert_temp(asked, !is_kept && !is_deleted));
            is_deleted
        };
        ui.with_layout(Layout::right_to_left(Align::Center), buttons).inner
    };
    ui.horizontal(row).inner
}
