//! The list of responses, and how the selected one is read.

use egui::{Align2, Frame, Margin, Role, Sense, Ui, WidgetInfo, vec2};
use periphon_convolver_recipe::{Convolver, Source};
use periphon_panels::{note, reading};
use periphon_responses::ImpulseResponse;
use periphon_spatial::harmonics;
use periphon_widgets::{
    Icon, IconButton,
    layout::{Card, Cut, fitted, list, vertical},
    theme,
};

use super::{
    Session,
    files::{Files, path_of},
    is_matrix, selected_response,
};

const ENTRY_HEIGHT: f32 = 42.0;

pub fn show(card: Card, session: &mut Session, files: &mut Files, seat: &mut usize) {
    let Card { mut tools, mut body } = card;
    let settings = session.settings();
    let index = selected_response(&settings, *seat);
    let response = settings.source.responses().get(index);

    tools.spacing_mut().item_spacing.x = 4.0;
    files.show_steps(&mut tools, session, index);
    tools.add_space(8.0);
    show_list_tools(&mut tools, session, index, seat);

    let mut rest = body.max_rect();
    let opener = rest.cut_top(theme::ROW);
    files.show_opener(&mut vertical(&mut body, opener, "opener"), session, index);
    if response.is_some_and(|it| it.can_upmix(harmonics::MAX_ORDER)) && !is_matrix(&settings) {
        let place = rest.cut_bottom(theme::ROW);
        if let Some(order) =
            reading::show_upmix(&mut vertical(&mut body, place, "upmix"), settings.upmix)
        {
            session.edit(|settings| settings.upmix = order);
        }
    }
    let reason = response.and_then(|response| response.guess.as_ref());
    let reason = reason.map(|reason| {
        fitted(&body, &format!("A guess. {reason}"), theme::small(), rest.width(), 5)
    });
    let remark = reason.as_ref().map(|reason| rest.cut_bottom(reason.size().y));
    let height =
        |rows: usize| rows as f32 * theme::ROW + (rows - 1) as f32 * body.spacing().item_spacing.y;
    let reading = response.map(|it| (it, rest.cut_bottom(height(reading::rows(it)))));

    list(&mut body, rest, |ui| show_list(ui, session, index, seat));
    if let Some((response, place)) = reading {
        show_reading(&mut vertical(&mut body, place, "reading"), session, response, index);
    }
    if let Some((reason, place)) = reason.zip(remark) {
        body.painter().galley(place.min, reason, theme::WARNING);
    }
}

fn show_list_tools(ui: &mut Ui, session: &mut Session, index: usize, seat: &mut usize) {
    let settings = session.settings();
    let remove = IconButton::new(
        Icon::Remove,
        "Remove the selected response. Without any, the factory hall plays.",
    );
    if ui.add_enabled(!matches!(settings.source, Source::Factory), remove).clicked() {
        session.edit(|settings| settings.remove(index));
    }
    let count = settings.source.responses().len();
    for (icon, other, help) in [
        (Icon::Down, index + 1, "Move the selected response down the list."),
        (Icon::Up, index.wrapping_sub(1), "Move the selected response up the list."),
    ] {
        if count > 1 && ui.add_enabled(other < count, IconButton::new(icon, help)).clicked() {
            *seat = other;
            session.edit(|settings| {
                if let Source::Responses(all) = &mut settings.source
                    && index.max(other) < all.len()
                {
                    all.swap(index, other);
                }
            });
        }
    }
}

fn show_list(ui: &mut Ui, session: &mut Session, selected: usize, seat: &mut usize) {
    let settings = session.settings();
    let entries = match &settings.source {
        Source::Patch(patch) => {
            let (inputs, outputs) = (patch.matrix.inputs(), patch.matrix.outputs());
            let filters = patch.matrix.cells().len();
            vec![Entry {
                name: &patch.name,
                detail: format!("{inputs} in, {outputs} out · {filters} filters"),
                is_guess: false,
            }]
        }
        Source::Responses(all) if !all.is_empty() => all.iter().map(Entry::of).collect(),
        _ => vec![Entry {
            name: "Factory hall",
            detail: "Built in. Open a file to replace it.".into(),
            is_guess: false,
        }],
    };
    for (index, entry) in entries.iter().enumerate() {
        let path = path_of(&settings, index);
        let help = path.map_or(entry.name.into(), |path| path.display().to_string());
        let response = entry.show(ui, index, index == selected).on_hover_text(help);
        if response.clicked() {
            *seat = index;
        }
    }
    let margin = Frame::new().inner_margin(Margin::symmetric(10, 8));
    if ImpulseResponse::can_join(settings.source.responses())
        && margin.show(ui, |ui| reading::join_button(ui, settings.source.responses())).inner
    {
        let all = settings.source.responses().to_vec();
        session.load(move || ImpulseResponse::join(&all), Convolver::play_joined);
    }
    if settings.source.responses().len() == 1 && !is_matrix(&settings) {
        let hint =
            "Add more with +, to give each input its own position, or to glide between positions.";
        margin.show(ui, |ui| note(ui, hint));
    }
}

fn show_reading(ui: &mut Ui, session: &mut Session, response: &ImpulseResponse, index: usize) {
    if let Some(reading) = reading::show(ui, response) {
        let response = response.clone();
        session.load(
            move || response.read_as(reading),
            move |settings, read| {
                if let Source::Responses(all) = &mut settings.source
                    && let Some(response) = all.get_mut(index)
                {
                    *response = read;
                }
            },
        );
    }
}

/// A row of the list.
struct Entry<'a> {
    name: &'a str,
    detail: String,
    is_guess: bool,
}

impl<'a> Entry<'a> {
    fn of(response: &'a ImpulseResponse) -> Self {
        let detail = reading::facts(response);
        Self { name: &response.name, detail, is_guess: response.guess.is_some() }
    }

    fn show(&self, ui: &mut Ui, index: usize, is_selected: bool) -> egui::Response {
        let (rect, response) =
            ui.allocate_exact_size(vec2(ui.available_width(), ENTRY_HEIGHT), Sense::click());
        let painter = ui.painter();
        if is_selected || response.hovered() {
            painter.rect_filled(rect, 4, if is_selected { theme::RAISED } else { theme::CARD });
        }
        let colour = if is_selected { theme::accent(ui) } else { theme::FAINT };
        let place = rect.left_center() + vec2(15.0, 0.0);
        painter.text(place, Align2::CENTER_CENTER, index + 1, theme::strong(12.0), colour);
        let width = rect.width() - 36.0;
        let name = fitted(ui, self.name, theme::body(), width, 1);
        painter.galley(rect.min + vec2(30.0, 5.0), name, theme::TEXT);
        let mark = if self.is_guess { 36.0 } else { 0.0 };
        let detail = fitted(ui, &self.detail, theme::small(), width - mark, 1);
        painter.galley(rect.min + vec2(30.0, 23.0), detail, theme::MUTED);
        if self.is_guess {
            let place = rect.right_top() + vec2(-7.0, 23.0);
            painter.text(place, Align2::RIGHT_TOP, "guess", theme::small(), theme::WARNING);
        }
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, self.name));
        response
    }
}
