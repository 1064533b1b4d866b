//! The header, meters and status line that every editor shares.

use std::sync::atomic::Ordering::Relaxed;

use egui::{Align, Align2, Key, Layout, Modifiers, Pos2, Rect, RichText, Shape, Stroke, Ui, vec2};
use periphon_recipe::{BYPASS, IoLayout, Port, Recipe};
use periphon_widgets::{
    Badge, Icon, IconButton, Status, keyboard,
    layout::{Card, Cut, region, vertical},
    menu,
    theme::{self, GAP},
};

use super::{Editor, Levels, Session, history::Travel};
use crate::Severity;

const HEADER_HEIGHT: f32 = 36.0;
const FOOTER_HEIGHT: f32 = 66.0;
/// The room on either side of the badges.
const TITLE_WIDTH: f32 = 260.0;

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
        keyboard::serve(ui, |ui| self.show_parts(ui, session, editor));
        // A drag, a turn of the wheel or a typed name is one step.
        let is_moving = ui.input(|it| it.pointer.any_down() || it.time_since_last_scroll() < 0.5);
        if !is_moving && !ui.ctx().text_edit_focused() {
            session.end_step();
        }
    }

    fn show_parts<E: Editor>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<E::Recipe>,
        editor: &mut E,
    ) {
        let view = session.view();
        let nothing = IoLayout::default();
        let io = view.as_ref().map_or(&nothing, |view| &view.io);
        let seconds = ui.input(|input| input.unstable_dt).min(LONGEST_FRAME);
        session.listen(io, seconds);
        self.busy_seconds = if session.is_busy() { self.busy_seconds + seconds } else { 0.0 };

        let mut rest = ui.max_rect().shrink(GAP);
        let mut header = rest.cut_top(HEADER_HEIGHT);
        let footer = rest.cut_bottom(FOOTER_HEIGHT);
        paint_title(ui, header.cut_left(TITLE_WIDTH), &self.title);
        let tools = header.cut_right(TITLE_WIDTH).shrink2(vec2(4.0, 0.0));
        let tools = &mut region(ui, tools, "tools", Layout::right_to_left(Align::Center));
        show_tools(tools, session);
        show_history(tools, session);
        if view.is_some() {
            let input = badge("Input", &io.input);
            let output = badge("Output", &io.output);
            let path: Vec<_> =
                [input].into_iter().chain(editor.badge(session)).chain([output]).collect();
            Badge::show_path(ui, header, &path);
        }
        editor.ui(&mut vertical(ui, rest, "editor"), session);
        let status = self.status(session, io, editor);
        show_footer(ui, footer, session, io, &status);
    }

    /// What matters most, down to the reason for a silence.
    fn status<E: Editor>(&self, session: &Session<E::Recipe>, io: &IoLayout, editor: &E) -> Status {
        let info = |text: &str| Status::Info(text.into());
        let Levels { input, output } = session.levels();
        let (work, bypassed) = match E::Recipe::MEASURES {
            true => ("Working…", "Bypassed: the outputs are silent, and nothing is measured."),
            false => ("Preparing the filters…", "Bypassed: the input passes through unchanged."),
        };
        let (own_warning, own_status) = match editor.status(session) {
            Some(Status::Warning(text)) => (Some(text), None),
            status => (None, status),
        };
        let bypassed = session.controls().is_on(BYPASS).then(|| bypassed.to_owned());
        let warnings: Vec<String> = bypassed
            .into_iter()
            .chain(own_warning.clone())
            .chain(io.warnings.clone())
            .chain(shortage(session.track(), io))
            .collect();
        match session.message() {
            _ if let Some(activity) = editor.activity(session) => Status::Info(activity),
            _ if self.busy_seconds > PATIENCE_SECONDS => info(work),
            Some(message) if message.severity == Severity::Error => {
                let cause = message.text.trim_end_matches('.');
                Status::Error(format!("{cause}. {}", own_warning.unwrap_or_default()))
            }
            Some(message) if warnings.is_empty() => info(&message.text),
            Some(message) => Status::Warning(format!("{} {}", message.text, warnings.join(" "))),
            None if !warnings.is_empty() => Status::Warning(warnings.join(" ")),
            None if let Some(status) = own_status => status,
            None if output.loudest_db() > 0.0 => Status::Warning(
                "The output is above 0 dB, and may clip later: lower the gain.".into(),
            ),
            None if !output.is_silent() => match io.output.width() {
                0..=2 => info("Playing."),
                wide if session.track()[1].is_some() => {
                    Status::Info(format!("Playing on {wide} channels."))
                }
                wide if self.title.ends_with("Pairs") => Status::Info(format!(
                    "Playing on {} stereo outputs: connect them all in the host.",
                    wide.div_ceil(2)
                )),
                wide => Status::Info(format!(
                    "Playing on {wide} channels: give the track that many in the host."
                )),
            },
            None if input.is_silent() => info("Ready. No sound is arriving at the input."),
            None => info("Sound is arriving, but the output is below −60 dB: check the gain."),
        }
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

/// Says if the track, as the host has described it, lacks channels that are in use.
fn shortage([inputs, outputs]: [Option<usize>; 2], io: &IoLayout) -> Option<String> {
    let sides = [(outputs, &io.output, "plays on"), (inputs, &io.input, "listens to")];
    sides.into_iter().find_map(|(track, port, verb)| {
        let (track, used) = (track.filter(|&track| track < port.width())?, port.width());
        Some(format!(
            "This {verb} {used} channels, but the track has {track}: widen it in the host."
        ))
    })
}

fn show_footer<R: Recipe>(
    ui: &mut Ui,
    rect: Rect,
    session: &mut Session<R>,
    io: &IoLayout,
    status: &Status,
) {
    Card::paint_panel(ui, rect);
    let mut rest = rect.shrink2(vec2(12.0, 8.0));
    let divide = |x: f32| ui.painter().vline(x, rect.shrink(10.0).y_range(), (1.0, theme::LINE));
    let load = rest.cut_right(76.0);
    divide(load.left());
    let Levels { input, output } = &mut session.levels;
    for (meters, title, port) in [(output, "Out", &io.output), (input, "In", &io.input)] {
        let place = rest.cut_right(meters.width() + 12.0);
        divide(place.left());
        meters.show(ui, place.with_min_x(place.left() + 12.0), title, &port.channels);
    }
    status.show(ui, rest.expand2(vec2(0.0, 4.0)));
    let load = load.with_min_y(load.top() + 9.0);
    show_load(&mut region(ui, load, "load", Layout::top_down(Align::Max)), session);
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

fn show_tools<R: Recipe>(ui: &mut Ui, session: &mut Session<R>) {
    let silencing = BYPASS.help("Silence the outputs. A microphone is never passed on to them.");
    session.toggle(ui, if R::MEASURES { silencing } else { BYPASS });
    ui.add_space(6.0);
    let (presets, help) =
        (R::presets(), "Starting points. Your own presets are saved by the host.");
    if let Some(index) = menu(ui, "Presets", help, presets.iter().map(|preset| preset.name)) {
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
