//! How every numeric control answers the pointer and the keyboard.

use egui::{
    Align2, Event, Id, Key, Margin, Rect, Response, TextEdit, Ui, Vec2, WidgetInfo,
    text::CCursorRange,
};

use super::grip::drag_delta;
use crate::{
    Scale,
    keyboard::{NUMBER_STARTS, arrow_presses, is_fine, is_reset},
    theme,
};

/// The drag, in points, that crosses a whole range.
const TRAVEL: f64 = 240.0;

/// Text that is being typed in place of the value.
#[derive(Clone, Default)]
struct Entry {
    text: String,
    opened: f64,
}

/// Applies drags, keys and typing to a value, shows it in `field`, and adds the tooltip. One that
/// `rises_leftwards` follows a drag to the left.
pub(super) fn adjust(
    ui: &mut Ui,
    mut response: Response,
    field: Rect,
    value: &mut f64,
    scale: Scale,
    help: &str,
    rises_leftwards: bool,
) -> Response {
    let before = *value;
    if ui.data(|data| data.get_temp::<Entry>(response.id)).is_some() {
        continue_typing(ui, &response, field, value, scale);
    } else {
        drag(ui, &response, value, scale, rises_leftwards);
        let presses = arrow_presses(&response);
        if presses != Vec2::ZERO {
            *value = scale.step(*value, f64::from(presses.x + presses.y), is_fine(&response));
        }
        if is_reset(&response) {
            *value = scale.default;
        } else {
            start_typing(ui, &response, field, &scale.format(*value));
        }
        let text = scale.format(*value).replace('-', "−");
        ui.painter().text(field.center(), Align2::CENTER_CENTER, text, theme::body(), theme::TEXT);
    }
    show_refusal(ui, &response, scale);
    if *value != before {
        response.mark_changed();
    }
    response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), *value, help));
    let tooltip = |ui: &mut Ui| {
        if !help.is_empty() {
            ui.colored_label(theme::TEXT, help);
        }
        let hint = "Drag, with Shift for fine steps, or click the value and type.";
        ui.small(format!("{hint} Double-click for {}.", scale.format(scale.default)));
    };
    response.on_hover_ui(tooltip).on_disabled_hover_ui(tooltip)
}

/// Says for a while that what was typed has been passed over.
fn show_refusal(ui: &Ui, response: &Response, scale: Scale) {
    const SECONDS: f64 = 3.0;
    let refused = ui.data(|data| data.get_temp::<Entry>(response.id.with("refused")));
    let Some(Entry { text, .. }) =
        refused.filter(|it| ui.input(|input| input.time) - it.opened < SECONDS)
    else {
        return;
    };
    let [least, most] = [scale.min, scale.max].map(|it| scale.format(it));
    egui::Tooltip::for_widget(response).show(|ui| {
        ui.colored_label(
            theme::ERROR,
            format!("“{text:.24}” is not understood. Type a value from {least} to {most}."),
        );
    });
    ui.ctx().request_repaint();
}

fn drag(ui: &Ui, response: &Response, value: &mut f64, scale: Scale, rises_leftwards: bool) {
    if !response.dragged() {
        return;
    }
    let delta = drag_delta(response);
    // The unrounded position is kept, or a slow drag would never leave its step.
    let fraction = ui.data_mut(|data| {
        let fraction = data.get_temp_mut_or_default::<f64>(response.id);
        if response.drag_started() {
            *fraction = scale.fraction(*value);
        }
        *fraction = (*fraction
            + f64::from(if rises_leftwards { -delta.x } else { delta.x } - delta.y) / TRAVEL)
            .clamp(0.0, 1.0);
        *fraction
    });
    if delta != Vec2::ZERO {
        *value = scale.value_at(fraction);
    }
}

/// That of the text which is typed into a control.
pub(crate) fn field_id(control: Id) -> Id {
    control.with("field")
}

/// Opens the field on a click in it, on Enter, or on the first character of a number.
fn start_typing(ui: &Ui, response: &Response, field: Rect, shown: &str) {
    let typed: String = ui.input(|input| {
        let texts = input.events.iter().filter_map(|event| match event {
            Event::Text(text) => Some(text.as_str()),
            _ => None,
        });
        texts.collect()
    });
    let in_field = response.interact_pointer_pos().is_none_or(|pointer| field.contains(pointer));
    let (text, selection) = if response.clicked() && in_field {
        (shown.to_owned(), Some(CCursorRange::select_all_str(shown)))
    } else if response.has_focus() && typed.starts_with(|c| NUMBER_STARTS.contains(c)) {
        (typed, None)
    } else {
        return;
    };
    let mut state = egui::text_edit::TextEditState::default();
    state.cursor.set_char_range(selection);
    state.store(ui.ctx(), field_id(response.id));
    let opened = ui.input(|input| input.time);
    ui.data_mut(|data| data.insert_temp(response.id, Entry { text, opened }));
    ui.memory_mut(|memory| memory.request_focus(field_id(response.id)));
}

fn continue_typing(ui: &mut Ui, response: &Response, field: Rect, value: &mut f64, scale: Scale) {
    let mut entry = ui.data_mut(|data| data.remove_temp::<Entry>(response.id)).unwrap_or_default();
    let colour = if scale.parse(&entry.text).is_some() { theme::TEXT } else { theme::ERROR };
    let edit = TextEdit::singleline(&mut entry.text)
        .id(field_id(response.id))
        .text_color(colour)
        .margin(Margin::symmetric(2, 0))
        .min_size(field.size())
        .align(Align2::CENTER_CENTER);
    let edit = ui.place(field, edit);
    let pressed = |key| ui.input(|input| input.key_pressed(key));
    let double_click = ui.ctx().options(|options| options.input_options.max_double_click_delay);
    let just_opened = ui.input(|input| input.time) - entry.opened < double_click;
    if just_opened && (edit.double_clicked() || response.double_clicked()) {
        // The click that opened the field was the first half of a reset.
        *value = scale.default;
        edit.surrender_focus();
    } else if ui.memory(|memory| memory.has_focus(edit.id)) {
        ui.data_mut(|data| data.insert_temp(response.id, entry));
    } else {
        // Untouched text must not round a value that automation set more finely.
        if !pressed(Key::Escape) && entry.text != scale.format(*value) {
            match scale.parse(&entry.text) {
                Some(typed) => *value = typed,
                None if entry.text.trim().is_empty() => {}
                None => {
                    let refused = Entry { opened: ui.input(|input| input.time), ..entry };
                    ui.data_mut(|data| data.insert_temp(response.id.with("refused"), refused));
                }
            }
        }
        if pressed(Key::Enter) || pressed(Key::Escape) {
            response.request_focus();
        }
    }
}
