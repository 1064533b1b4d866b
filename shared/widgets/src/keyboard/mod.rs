//! What the keys do, which is the same in every editor.

mod order;

use egui::{
    Context, Event, FocusDirection, Key, Modifiers, Order, Response, StrokeKind, Ui, Vec2, vec2,
};

pub(crate) use self::order::note_card;
pub use self::order::stops;
use crate::{controls::field_id, theme};

/// The keys that do what a double-click does.
const RESETS: [Key; 3] = [Key::Home, Key::Delete, Key::Backspace];

/// What a typed value can begin with.
pub const NUMBER_STARTS: &str = "0123456789+-.,";

/// Which keys an editor has a use for just now.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Claim {
    /// Only Tab, which reaches a control.
    #[default]
    Nothing,
    /// The [`NAMED_KEYS`] and [`NUMBER_STARTS`].
    Control,
    /// All, since the user is typing.
    Text,
}

impl Claim {
    /// After a frame.
    pub fn of(context: &egui::Context) -> Self {
        match context.memory(|memory| memory.focused()) {
            _ if context.text_edit_focused() => Self::Text,
            Some(_) => Self::Control,
            None => Self::Nothing,
        }
    }
}

/// The other keys that controls answer, by their names in the W3C's UI Events.
pub const NAMED_KEYS: [&str; 10] = [
    "Tab",
    "Enter",
    "Escape",
    "ArrowLeft",
    "ArrowRight",
    "ArrowUp",
    "ArrowDown",
    "Home",
    "Delete",
    "Backspace",
];

/// Runs `contents`, which is all of a window. It hands the keyboard from control to control, and
/// rings the one that has it.
pub fn serve(ui: &mut Ui, contents: impl FnOnce(&mut Ui)) {
    // Space belongs to the host's transport, and egui would press the focused button with it.
    ui.input_mut(|input| {
        input.events.retain(|event| !matches!(event, Event::Key { key: Key::Space, .. }));
    });
    move_focus(ui.ctx());
    order::forget_cards(ui.ctx());
    contents(ui);
    paint_ring(ui.ctx());
}

/// Takes the place of egui's own order, which is that of drawing.
fn move_focus(context: &Context) {
    context.memory_mut(|memory| memory.move_focus(FocusDirection::None));
    let mut stops = stops(context);
    let is_menu = stops.first().is_some_and(|stop| stop.layer_id.order == Order::Foreground);
    let count = |modifiers, key| {
        context.input_mut(|input| input.count_and_consume_key(modifiers, key)) as isize
    };
    let mut steps = -count(Modifiers::SHIFT, Key::Tab) + count(Modifiers::NONE, Key::Tab);
    if is_menu {
        steps += count(Modifiers::NONE, Key::ArrowDown) - count(Modifiers::NONE, Key::ArrowUp);
    }
    if steps == 0 || stops.is_empty() {
        return;
    }

    let mut focused = context.memory(|memory| memory.focused());
    if let Some(owner) = stops.iter().map(|stop| stop.id).find(|&id| Some(field_id(id)) == focused)
    {
        // A value that is being typed stands for its control.
        stops.retain(|stop| Some(stop.id) != focused);
        focused = Some(owner);
    }
    let pointer = context.pointer_hover_pos();
    let pointed =
        stops.iter().rposition(|it| pointer.is_some_and(|at| it.interact_rect.contains(at)));
    let next = match (stops.iter().position(|stop| Some(stop.id) == focused), pointed) {
        (Some(current), _) => current as isize + steps,
        (None, Some(pointed)) => pointed as isize,
        (None, None) => steps - isize::from(steps > 0),
    };
    let next = stops[next.rem_euclid(stops.len() as isize) as usize].id;
    context.memory_mut(|memory| memory.request_focus(next));
}

fn paint_ring(context: &Context) {
    let focused =
        context.memory(|memory| memory.focused()).filter(|_| context.input(|it| it.focused));
    let control =
        focused.and_then(|id| context.viewport(|it| it.this_pass.widgets.get(id).copied()));
    let Some(control) = control else { return };
    let painter = context.layer_painter(control.layer_id);
    painter.with_clip_rect(control.interact_rect.expand(4.0)).rect_stroke(
        control.rect.expand(1.0),
        theme::RADIUS + 1,
        theme::FOCUS_RING,
        StrokeKind::Outside,
    );
}

/// Whether the user wants a control back at its default, by a double-click or by a key.
pub fn is_reset(response: &Response) -> bool {
    let is_pressed = |key| response.ctx.input(|input| input.key_pressed(key));
    response.double_clicked() || response.has_focus() && RESETS.into_iter().any(is_pressed)
}

/// The presses of the arrow keys, to the right and upwards, on a control that has the keyboard.
pub fn arrow_presses(response: &Response) -> Vec2 {
    if !response.has_focus() {
        return Vec2::ZERO;
    }
    let count = |key| response.ctx.input(|input| input.num_presses(key)) as f32;
    vec2(
        count(Key::ArrowRight) - count(Key::ArrowLeft),
        count(Key::ArrowUp) - count(Key::ArrowDown),
    )
}

/// Whether Shift asks for fine steps.
pub(crate) fn is_fine(response: &Response) -> bool {
    response.ctx.input(|input| input.modifiers.shift)
}
