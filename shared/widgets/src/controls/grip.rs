//! How everything that moves about a picture answers the pointer and the keyboard.

use egui::{Pos2, Response, Vec2, WidgetInfo};

use crate::keyboard::{arrow_presses, is_fine};

/// What the user has done to a marker in this frame.
pub(crate) struct Grip {
    response: Response,
    /// Where a drag has taken it. That goes on past any limits, so that the marker is under the
    /// pointer again on the way back.
    pub dragged_to: Option<Pos2>,
    /// The presses of the arrow keys, to the right and upwards. With Shift, each is a tenth.
    pub steps: Vec2,
}

impl Grip {
    /// For the marker at `place`, whose `response` senses clicks and drags.
    pub fn new(mut response: Response, place: Pos2) -> Self {
        let (moved, is_new) = (drag_delta(&response), response.drag_started());
        let aim = response.ctx.data_mut(|data| {
            let aim = data.get_temp_mut_or(response.id, place);
            *aim = if is_new { place } else { *aim } + moved;
            *aim
        });
        let steps = arrow_presses(&response) * fineness(&response);
        if moved != Vec2::ZERO || steps != Vec2::ZERO {
            response.mark_changed();
        }
        Self { response, dragged_to: (moved != Vec2::ZERO).then_some(aim), steps }
    }

    /// The response, once the marker has the `value` that a screen reader is told.
    pub fn finish(self, name: &str, value: f64) -> Response {
        self.response.widget_info(|| WidgetInfo::slider(self.response.enabled(), value, name));
        self.response
    }
}

/// This frame's drag, a tenth as far while Shift is held.
pub(super) fn drag_delta(response: &Response) -> Vec2 {
    // A drag is only recognised some points after the press, and those count too.
    let delta = match response.total_drag_delta() {
        Some(total) if response.drag_started() => total,
        _ => response.drag_delta(),
    };
    delta * fineness(response)
}

fn fineness(response: &Response) -> f32 {
    if is_fine(response) { 0.1 } else { 1.0 }
}
