//! Level meters.

use egui::{
    Align2, Rect, Role, Sense, Ui, WidgetInfo, emath::GuiRounding, pos2, remap_clamp, vec2,
};
use periphon_dsp::level;

use crate::{layout::caption, theme, units::signed_decibels};

const FLOOR_DB: f32 = -60.0;
/// 20 dB in 1.7 s, the return time of IEC 60268-18.
const FALL_DB_PER_SECOND: f32 = 20.0 / 1.7;
/// The greatest sample of 16-bit audio. What a converter or a file has clipped never goes higher.
const FULL_SCALE: f32 = 32_767.0 / 32_768.0;
const HOLD_SECONDS: f32 = 1.5;
/// The room for the caption and the figure, left of the bars.
const LEGEND_WIDTH: f32 = 60.0;
/// The room of each channel, when there are few, and of all, when there are many.
const PITCH: f32 = 15.0;
const WIDEST: f32 = 192.0;

/// Peak meters for 1 to 64 channels, with a held peak, and a clip light that a click puts out.
#[derive(Debug, Default)]
pub struct Meters {
    channels: Vec<Channel>,
}

#[derive(Debug, Clone, Copy)]
struct Channel {
    level_db: f32,
    held_db: f32,
    held_for: f32,
    clipped: bool,
    /// For how long it has been above the floor, in all.
    heard_for: f32,
}

impl Channel {
    const SILENT: Self = Self {
        level_db: FLOOR_DB,
        held_db: FLOOR_DB,
        held_for: 0.0,
        clipped: false,
        heard_for: 0.0,
    };

    fn update(&mut self, peak: f32, seconds: f32) {
        let peak_db = level::to_db(f64::from(peak)).max(f64::from(FLOOR_DB)).min(60.0) as f32;
        self.level_db = peak_db.max(self.level_db - FALL_DB_PER_SECOND * seconds);
        self.held_for += seconds;
        if peak_db >= self.held_db {
            (self.held_db, self.held_for) = (peak_db, 0.0);
        } else if self.held_for > HOLD_SECONDS {
            self.held_db = self.level_db;
        }
        self.heard_for += if peak_db > FLOOR_DB { seconds } else { 0.0 };
        self.clipped |= peak >= FULL_SCALE;
    }

    fn paint(&self, ui: &Ui, column: Rect) {
        let painter = ui.painter();
        let light = column.with_max_y(column.top() + 3.0);
        painter.rect_filled(light, 1, if self.clipped { theme::ERROR } else { theme::RAISED });
        let bar = column.with_min_y(light.bottom() + 1.0);
        let y = |db| remap_clamp(db, FLOOR_DB..=0.0, bar.bottom()..=bar.top());
        painter.rect_filled(bar, 1, theme::RAISED);
        painter.rect_filled(bar.with_min_y(y(self.level_db)), 1, theme::accent(ui));
        if self.held_db > FLOOR_DB {
            painter.hline(bar.x_range(), y(self.held_db), (1.0, theme::TEXT));
        }
    }
}

impl Meters {
    /// Takes each channel's largest magnitude over the `seconds` since the last call.
    pub fn update(&mut self, peaks: &[f32], seconds: f32) {
        if peaks.len() != self.channels.len() {
            self.channels.iter_mut().for_each(|channel| channel.heard_for = 0.0);
        }
        self.channels.resize(peaks.len(), Channel::SILENT);
        for (channel, &peak) in self.channels.iter_mut().zip(peaks) {
            channel.update(peak, seconds);
        }
    }

    /// Whether every bar has fallen to the floor.
    pub fn is_silent(&self) -> bool {
        self.loudest_db() <= FLOOR_DB
    }

    /// How many channels have a peak above the floor.
    pub fn sounding(&self) -> usize {
        self.channels.iter().filter(|channel| channel.held_db > FLOOR_DB).count()
    }

    /// For how long each channel has had signal, since their number last changed.
    pub fn seconds_heard(&self) -> Vec<f32> {
        self.channels.iter().map(|channel| channel.heard_for).collect()
    }

    /// The highest of the held peaks.
    pub fn loudest_db(&self) -> f32 {
        self.channels.iter().map(|channel| channel.held_db).fold(FLOOR_DB, f32::max)
    }

    /// How high a channel's bar stands, from 0 to 1. One that is not there is silent.
    pub fn fraction(&self, channel: usize) -> f32 {
        let level_db = self.channels.get(channel).map_or(FLOOR_DB, |channel| channel.level_db);
        remap_clamp(level_db, FLOOR_DB..=0.0, 0.0..=1.0)
    }

    /// The width that [`show`](Self::show) needs.
    pub fn width(&self) -> f32 {
        LEGEND_WIDTH + self.pitch() * self.channels.len() as f32
    }

    fn pitch(&self) -> f32 {
        (WIDEST / self.channels.len() as f32).min(PITCH).floor()
    }

    /// Draws the bars, with their names where those fit; the tooltip always has the name.
    pub fn show(&mut self, ui: &Ui, rect: Rect, title: &str, names: &[String]) {
        let response = ui.interact(rect, ui.make_persistent_id(("meters", title)), Sense::click());
        response.widget_info(|| WidgetInfo::labeled(Role::Button, true, title));
        if response.clicked() {
            self.channels.iter_mut().for_each(|channel| channel.clipped = false);
        }
        let painter = ui.painter();
        painter.galley(rect.min + vec2(0.0, 6.0), caption(ui, title, theme::FAINT), theme::FAINT);
        let loudest = self.loudest_db();
        let colour = if level::from_db(loudest.into()) as f32 >= FULL_SCALE {
            theme::ERROR
        } else {
            theme::MUTED
        };
        let place = rect.min + vec2(0.0, 21.0);
        painter.text(place, Align2::LEFT_TOP, written(loudest), theme::small(), colour);

        let pitch = self.pitch();
        let gap = (pitch / 3.0).floor().max(1.0);
        let mut free_from = f32::NEG_INFINITY;
        let mut help =
            "Peak levels, from −60 to 0 dB. Click to put out the clip lights.".to_owned();
        for (index, (channel, name)) in self.channels.iter().zip(names).enumerate() {
            let left = rect.left() + LEGEND_WIDTH + pitch * index as f32;
            let column =
                Rect::from_x_y_ranges(left..=left + pitch - gap, rect.top()..=rect.bottom() - 13.0);
            channel.paint(ui, column.round_to_pixels(ui.pixels_per_point()));
            if response.hover_pos().is_some_and(|at| (left..left + pitch).contains(&at.x)) {
                help = format!("{name}: {}\n{help}", written(channel.held_db));
            }
            // Of "ACN 12" or "Out.W", the last word has to do.
            let short: String =
                name.rsplit([' ', '.', '_']).next().unwrap_or(name).chars().take(3).collect();
            let is_crowded = pitch < 12.0 || pitch < PITCH && short.len() > 1;
            let label =
                painter.layout_no_wrap(short, egui::FontId::proportional(9.5), theme::FAINT);
            let foot = pos2(column.center().x, rect.bottom() + 1.0);
            let place = Align2::CENTER_BOTTOM.anchor_size(foot, label.size());
            if place.left() >= free_from {
                free_from = place.right() + if is_crowded { 8.0 } else { 3.0 };
                painter.galley(place.min, label, theme::FAINT);
            }
        }
        response.on_hover_text(help);
    }
}

fn written(db: f32) -> String {
    if db > FLOOR_DB { signed_decibels(db.into()) } else { "−∞ dB".into() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_peak_is_held_while_the_bar_falls_20_db_in_1_7_s() {
        let mut channel = Channel::SILENT;
        channel.update(0.5, 0.03);
        channel.update(0.0, 0.85);
        assert!((channel.held_db + 6.0206).abs() < 1e-4);
        channel.update(0.0, 0.85);
        assert!((channel.level_db + 26.0206).abs() < 1e-4);
        assert_eq!(channel.held_db, channel.level_db);
        assert!(!channel.clipped);
    }

    #[test]
    fn full_scale_lights_the_clip_light_and_a_tenth_of_a_decibel_less_does_not() {
        for (peak, clipped) in [(1.0, true), (f32::from(i16::MAX) / 32_768.0, true), (0.989, false)]
        {
            let mut channel = Channel::SILENT;
            channel.update(peak, 0.03);
            assert_eq!(channel.clipped, clipped, "{peak}");
        }
    }

    #[test]
    fn a_clip_stays_lit_and_a_broken_sample_does_not_stick_the_bar() {
        let mut channel = Channel::SILENT;
        channel.update(f32::INFINITY, 0.03);
        channel.update(f32::NAN, 20.0);
        assert!(channel.clipped);
        assert_eq!(channel.level_db, FLOOR_DB);
    }
}
