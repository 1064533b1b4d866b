//! The header, meters and status line that every editor shares.

use std::sync::{Mutex, PoisonError, atomic::Ordering::Relaxed};

use egui::{Align, Align2, Key, Layout, Modifiers, Pos2, Rect, RichText, Shape, Stroke, Ui, vec2};
use periphon_recipe::{BYPASS, IoLayout, Port, Recipe};
use periphon_widgets::{
    Badge, Icon, IconButton, Status, keyboard,
    layout::{Card, Cut, fitted, region, vertical},
    menu,
    theme::{self, GAP},
};

use super::size::{Size, ZOOMS};
use super::status::{self, Remedy};
use super::{Editor, Levels, Session, history::Travel};

const HEADER_HEIGHT: f32 = 36.0;
const FOOTER_HEIGHT: f32 = 66.0;
/// The room on either side of the badges.
const TITLE_WIDTH: f32 = 260.0;
const TOOLS_WIDTH: f32 = 330.0;
/// What is left of that for the name of a preset.
const PRESET_WIDTH: f32 = 150.0;
const COMPACT_STATUS_HEIGHT: f32 = 28.0;

/// The last choice of zoom and view in any instance, with which new ones start.
static USUAL_SIZE: Mutex<Option<Size>> = Mutex::new(None);

/// Work that ends sooner is not mentioned, or the status would flicker during a drag.
const PATIENCE_SECONDS: f32 = 0.4;

/// A frame after a pause counts as this many seconds.
const LONGEST_FRAME: f32 = 0.2;

pub(super) struct Frame {
    /// What the host calls the class, after the name of the suite.
    title: String,
    busy_seconds: f32,
}

impl Frame {
    pub fn new(class: &str) -> Self {
        let title = class.trim_start_matches("Periphon ").into();
        Self { title, busy_seconds: 0.0 }
    }

    pub fn show<E: Editor>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<E::Recipe>,
        editor: &mut E,
    ) {
        self.serve(ui, session, |frame, ui, session, io| {
            let mut rest = ui.max_rect().shrink(GAP);
            let mut header = rest.cut_top(HEADER_HEIGHT);
            let footer = rest.cut_bottom(FOOTER_HEIGHT);
            paint_title(ui, header.cut_left(TITLE_WIDTH), &frame.title);
            let tools = header.cut_right(TOOLS_WIDTH).shrink2(vec2(4.0, 0.0));
            let tools = &mut region(ui, tools, "tools", Layout::right_to_left(Align::Center));
            show_bypass(tools, session);
            show_presets(tools, session);
            show_history(tools, session);
            if session.view().is_some() {
                let (input, output) = (badge("Input", &io.input), badge("Output", &io.output));
                let path = [input].into_iter().chain(editor.badge(session)).chain([output]);
                Badge::show_path(ui, header, &Vec::from_iter(path));
            }
            editor.ui(&mut vertical(ui, rest, "editor"), session);

            Card::paint_panel(ui, footer);
            let mut rest = footer.shrink2(vec2(12.0, 8.0));
            let sizes = rest.cut_right(if E::HAS_COMPACT_VIEW { 72.0 } else { 52.0 });
            let sizes = &mut region(ui, sizes, "size", Layout::top_down_justified(Align::Center));
            sizes.spacing_mut().item_spacing.y = 2.0;
            sizes.spacing_mut().button_padding.x = 2.0;
            if E::HAS_COMPACT_VIEW {
                show_view(sizes, session);
            } else {
                sizes.add_space(13.0);
            }
            show_zoom(sizes, session);
            show_meters(ui, &mut rest, session, io);
            let status = status::of(editor, session, io, frame.is_slow());
            show_status(ui, rest.expand2(vec2(0.0, 4.0)), session, status);
        });
    }

    /// As [`show`](Self::show), with no meters or presets.
    pub fn show_compact<E: Editor>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<E::Recipe>,
        editor: &mut E,
    ) {
        self.serve(ui, session, |frame, ui, session, io| {
            let mut rest = ui.max_rect().shrink2(vec2(GAP, 7.0));
            let header = rest.cut_top(theme::ROW);
            let footer = rest.with_min_y(rest.bottom() - COMPACT_STATUS_HEIGHT);
            let body = rest.with_max_y(footer.top() - 4.0).with_min_y(header.bottom() + 7.0);
            paint_title(ui, header, &frame.title);
            let tools = &mut region(ui, header, "tools", Layout::right_to_left(Align::Center));
            show_bypass(tools, session);
            show_view(tools, session);
            show_history(tools, session);
            editor.compact_ui(&mut vertical(ui, body, "editor"), session);
            let status = status::of(editor, session, io, frame.is_slow());
            show_status(ui, footer, session, status);
        });
    }

    /// What comes before and after the `parts` of either view.
    fn serve<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        parts: impl FnOnce(&Self, &mut Ui, &mut Session<R>, &IoLayout),
    ) {
        let (view, nothing) = (session.view(), IoLayout::default());
        let io = view.as_ref().map_or(&nothing, |view| &view.io);
        let seconds = ui.input(|input| input.unstable_dt).min(LONGEST_FRAME);
        session.listen(io, seconds);
        self.busy_seconds = if session.is_busy() { self.busy_seconds + seconds } else { 0.0 };
        keyboard::serve(ui, |ui| parts(self, ui, session, io));
        // A drag, a turn of the wheel or a typed name is one step.
        let is_moving = ui.input(|it| it.pointer.any_down() || it.time_since_last_scroll() < 0.5);
        if !is_moving && !ui.ctx().text_edit_focused() {
            session.end_step();
        }
    }

    fn is_slow(&self) -> bool {
        self.busy_seconds > PATIENCE_SECONDS
    }
}

/// The size of a window for which the user has chosen none.
pub(super) fn usual_size() -> Size {
    USUAL_SIZE.lock().unwrap_or_else(PoisonError::into_inner).unwrap_or_default()
}

fn resize<R: Recipe>(session: &Session<R>, size: Size) {
    session.parameters.window.choose(size);
    session.parameters.link.mark_dirty();
    let usual = Size { full: Size::default().full, ..size };
    *USUAL_SIZE.lock().unwrap_or_else(PoisonError::into_inner) = Some(usual);
}

fn show_zoom<R: Recipe>(ui: &mut Ui, session: &Session<R>) {
    let window = &session.parameters.window;
    let zooms = Vec::from_iter(ZOOMS.into_iter().filter(|&zoom| window.allows(zoom)));
    let name = |zoom: &u16| format!("{zoom} %");
    let (names, size) = (Vec::from_iter(zooms.iter().map(name)), window.get());
    let help = "The zoom of this window, as far as the screen has room. The project keeps it.";
    if let Some(index) = menu(ui, &name(&size.zoom), help, names.iter().map(String::as_str)) {
        resize(session, Size { zoom: zooms[index], ..size });
    }
}

fn show_view<R: Recipe>(ui: &mut Ui, session: &Session<R>) {
    let size = session.parameters.window.get();
    let (label, help) = match size.is_compact {
        true => ("Full view", "Show every control."),
        false => ("Compact", "Show only what a mix needs at hand, in a small window."),
    };
    if ui.button(label).on_hover_text(help).clicked() {
        resize(session, Size { is_compact: !size.is_compact, ..size });
    }
}

/// The buttons and the keys of undo and redo, from right to left.
fn show_history<R: Recipe>(ui: &mut Ui, session: &mut Session<R>) {
    // On macOS the host would get the same keys, and undo something of its own.
    let takes_keys = cfg!(not(target_os = "macos")) && !ui.ctx().text_edit_focused();
    let redo = [(Modifiers::COMMAND | Modifiers::SHIFT, Key::Z), (Modifiers::COMMAND, Key::Y)];
    ui.spacing_mut().item_spacing.x = 2.0;
    for (travel, icon, help, keys) in [
        (Travel::Redo, Icon::Redo, "Redo what was undone.", &redo[..]),
        (
            Travel::Undo,
            Icon::Undo,
            "Undo the last change in this editor.",
            &[(Modifiers::COMMAND, Key::Z)],
        ),
    ] {
        let is_pressed = takes_keys
            && ui.input_mut(|input| keys.iter().any(|&(with, key)| input.consume_key(with, key)));
        if ui.add_enabled(session.can(travel), IconButton::new(icon, help)).clicked() || is_pressed
        {
            session.travel(travel);
        }
    }
}

/// Cuts the load and the meters off the right of `rest`.
fn show_meters<R: Recipe>(ui: &mut Ui, rest: &mut Rect, session: &mut Session<R>, io: &IoLayout) {
    let height = rest.shrink(2.0).y_range();
    let divide = |x: f32| ui.painter().vline(x, height, (1.0, theme::LINE));
    let load = rest.cut_right(76.0);
    divide(load.left());
    let Levels { input, output } = &mut session.levels;
    for (meters, title, port) in [(output, "Out", &io.output), (input, "In", &io.input)] {
        let place = rest.cut_right(meters.width() + 12.0);
        divide(place.left());
        meters.show(ui, place.with_min_x(place.left() + 12.0), title, &port.channels);
    }
    let load = load.with_min_y(load.top() + 9.0);
    show_load(&mut region(ui, load, "load", Layout::top_down(Align::Max)), session);
}

fn show_status<R: Recipe>(
    ui: &mut Ui,
    mut rect: Rect,
    session: &mut Session<R>,
    (status, remedy): (Status, Option<Remedy<R>>),
) {
    if let Some((label, edit)) = remedy {
        let mut place = region(ui, rect, "remedy", Layout::right_to_left(Align::Center));
        let button = place.button(RichText::new(label).color(theme::WARNING));
        rect.max.x = button.rect.left() - GAP;
        if button.clicked() {
            session.edit(edit);
        }
    }
    status.show(ui, rect);
}

fn badge(place: &'static str, port: &Port) -> Badge {
    let help = match port.width() {
        1 => format!("The {} is the plugin's first channel.", place.to_lowercase()),
        width => format!("The {} is the plugin's first {width} channels.", place.to_lowercase()),
    };
    Badge::new(place, &port.format, help)
}

fn paint_title(ui: &Ui, rect: Rect, name: &str) {
    let (painter, accent) = (ui.painter(), theme::accent(ui));
    // The suite's mark: a listener in a sphere.
    let centre = rect.left_center() + vec2(15.0, 0.0);
    painter.circle_stroke(centre, 11.0, (1.5, accent));
    painter.add(Shape::ellipse_stroke(
        centre,
        vec2(11.0, 4.5),
        Stroke::new(1.0, accent.gamma_multiply(0.6)),
    ));
    painter.circle_filled(centre, 2.2, accent);
    let word = |place: Pos2, text, font, colour| {
        painter.text(place, Align2::LEFT_CENTER, text, font, colour)
    };
    let suite =
        word(centre + vec2(21.0, 0.0), "Periphon", egui::FontId::proportional(17.0), theme::MUTED);
    word(suite.right_center() + vec2(6.0, 0.0), name, theme::strong(17.0), theme::TEXT);
}

fn show_bypass<R: Recipe>(ui: &mut Ui, session: &mut Session<R>) {
    let silencing = BYPASS.help("Silence the outputs. A microphone is never passed on to them.");
    session.toggle(ui, if R::MEASURES { silencing } else { BYPASS });
    ui.add_space(6.0);
}

fn show_presets<R: Recipe>(ui: &mut Ui, session: &mut Session<R>) {
    let mut help = "Starting points. Your own presets are saved by the host.".to_owned();
    let mut label = "Presets".to_owned();
    if let Some(name) =
        session.parameters.preset_name.label(&session.settings(), session.controls())
    {
        let (name, mark) = name.strip_suffix(" *").map_or((&*name, ""), |name| (name, " *"));
        help = format!("{name}{}\n{help}", if mark.is_empty() { "" } else { ", changed since" });
        label = fitted(ui, name, theme::body(), PRESET_WIDTH, 1).rows[0].text() + mark;
    }
    let presets = R::presets();
    if let Some(index) = menu(ui, &label, &help, presets.iter().map(|preset| preset.name)) {
        session.apply(&presets[index]);
    }
}

fn show_load<R: Recipe>(ui: &mut Ui, session: &Session<R>) {
    let meters = session.meters();
    let (load, late) = (meters.load.load(Relaxed), meters.late_blocks.load(Relaxed));
    ui.spacing_mut().item_spacing.y = 3.0;
    ui.label(RichText::new(format!("CPU {:.1} %", 100.0 * load)).small())
        .on_hover_text("The share of one core that this instance takes.");
    let (text, colour) = match late {
        0 => ("On time".into(), theme::FAINT),
        late => (format!("{late} late"), theme::WARNING),
    };
    ui.label(RichText::new(text).small().color(colour))
        .on_hover_text("Counts the blocks that took longer to process than to play.");
}
