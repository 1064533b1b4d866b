//! The bands of a graphic equaliser, drawn with the pointer.

use egui::{CursorIcon, Pos2, Response, Sense, Ui, WidgetInfo, pos2};
use periphon_dsp::graphic::{self, BANDS, Curve};

use super::{Axis, Plot};
use crate::{
    Scale,
    keyboard::{arrow_presses, is_fine, is_reset},
    theme,
};

/// A curve to edit on a plot whose x axis is [`Axis::bands`].
pub struct Faders<'a> {
    /// Tells it from other curves, for the keyboard and for screen readers.
    pub name: &'a str,
    /// The value of each band.
    pub curve: &'a mut Curve,
    /// The band that was touched last, which the arrow keys move.
    pub selected: &'a mut usize,
    /// The steps of a value, and what a double-click restores.
    pub scale: Scale,
}

impl Axis {
    /// The frequencies of a graphic equaliser, with half a band to spare at each end.
    pub fn bands() -> Self {
        Self::logarithmic(17.8..=22_400.0, "Hz")
    }
}

impl Plot {
    /// Shows a fader for each band. A drag sets all that it crosses; left and right choose a band,
    /// and up and down move it.
    pub fn faders(&self, ui: &Ui, mut faders: Faders) -> Response {
        let id = ui.make_persistent_id(("faders", faders.name));
        let mut response = ui.interact(self.well, id, Sense::click_and_drag());
        let before = *faders.curve;
        if let Some(pointer) = response.interact_pointer_pos() {
            // A quick stroke passes several bands between two frames.
            let last = ui.data(|data| data.get_temp(id));
            let from = last.or(ui.input(|input| input.pointer.press_origin())).unwrap_or(pointer);
            ui.data_mut(|data| data.insert_temp(id, pointer));
            self.stroke(&mut faders, from, pointer);
            response.request_focus();
        }
        if !response.is_pointer_button_down_on() {
            ui.data_mut(|data| data.remove::<Pos2>(id));
        }
        let presses = arrow_presses(&response);
        *faders.selected = faders.selected.saturating_add_signed(presses.x as isize).min(BANDS - 1);
        let value = &mut faders.curve.0[*faders.selected];
        if presses.y != 0.0 {
            *value = faders.scale.step(*value, f64::from(presses.y), is_fine(&response));
        }
        if is_reset(&response) {
            *value = faders.scale.default;
        }
        let value = *value;
        if *faders.curve != before {
            response.mark_changed();
        }
        self.paint_faders(ui, &faders);
        response.widget_info(|| WidgetInfo::slider(ui.is_enabled(), value, faders.name));
        response.on_hover_and_drag_cursor(CursorIcon::Crosshair)
    }

    fn stroke(&self, faders: &mut Faders, from: Pos2, to: Pos2) {
        let [first, last] = [from, to].map(|point| self.band_at(point.x));
        for band in first.min(last)..=first.max(last) {
            let way_back = band.abs_diff(last) as f32 / first.abs_diff(last).max(1) as f32;
            let up = (self.area.bottom() - to.lerp(from, way_back).y) / self.area.height();
            faders.curve.0[band] = faders.scale.step(self.y.value_at(up), 0.0, true);
        }
        *faders.selected = last;
    }

    fn band_at(&self, across: f32) -> usize {
        let hz = self.x.value_at(self.fraction_at(across));
        let centres = graphic::centres();
        centres.windows(2).take_while(|pair| hz * hz > pair[0] * pair[1]).count()
    }

    fn paint_faders(&self, ui: &Ui, faders: &Faders) {
        let accent = theme::accent(ui);
        let smooth = || {
            let frequencies = (0..=240u8).map(|step| self.x.value_at(f32::from(step) / 240.0));
            frequencies.map(|hz| [hz.min(self.x.max), faders.curve.at(hz)])
        };
        self.fill(smooth(), accent.gamma_multiply(0.16));
        self.painter.line(smooth().map(|point| self.position(point)).collect(), (1.5, accent));
        for (band, (hz, value)) in graphic::centres().into_iter().zip(faders.curve.0).enumerate() {
            let cap = self.position([hz, value]);
            let (radius, colour) =
                if band == *faders.selected { (4.5, theme::TEXT) } else { (3.0, accent) };
            let stem = [pos2(cap.x, self.area.bottom()), cap];
            self.painter.line_segment(stem, (1.0, colour.gamma_multiply(0.2)));
            self.painter.circle_filled(cap, radius, colour);
        }
    }
}
