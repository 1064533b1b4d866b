//! The rows of the table: loudspeakers, the subwoofer, and imaginary loudspeakers.

use egui::{Align, Align2, Layout, Rect, Response, TextEdit, Ui, vec2};
use periphon_decoder_panels::monitor;
use periphon_dsp::level;
use periphon_panels::{Part, linear, ratios};
use periphon_recipe::Setup;
use periphon_spatial::{Direction, Imaginary, Loudspeaker, SpeakerLayout};
use periphon_widgets::{
    Icon, IconButton, Latch, Number, Scale,
    layout::{horizontal, region},
    theme,
};

use crate::editor::Session;

const AZIMUTH: Scale = linear(-180.0..=180.0, 0.0, "°", 1);
const ELEVATION: Scale = linear(-90.0..=90.0, 0.0, "°", 1);
const DISTANCE: Scale = ratios(0.1..=100.0, 2.0, "m", 2);
const GAIN: Scale = linear(-40.0..=12.0, 0.0, "dB", 1);
const SHARE: Scale = linear(0.0..=1.0, 0.0, "", 2);

const SPACING: f32 = 4.0;
const LABEL_WIDTH: f32 = 64.0;

#[derive(Clone, Copy)]
enum Column {
    Label,
    Azimuth,
    Elevation,
    Distance,
    Gain,
    Output,
    Monitor,
}

/// The heading and the width of each [`Column`]. The last takes what is left.
const COLUMNS: [(&str, f32); 7] = [
    ("Label", LABEL_WIDTH + SPACING),
    ("Azimuth", 80.0),
    ("Elevation", 80.0),
    ("Distance", 80.0),
    ("Gain", 108.0),
    ("Output", 86.0),
    ("Solo, mute, noise", 0.0),
];

fn offset(column: usize) -> f32 {
    COLUMNS[..column].iter().map(|(_, width)| width).sum()
}

pub fn show_headings(ui: &Ui, rect: Rect) {
    for (column, (heading, _)) in COLUMNS.into_iter().enumerate() {
        let place = rect.left_top() + vec2(offset(column) + 2.0, 2.0);
        ui.painter().text(place, Align2::LEFT_TOP, heading, theme::small(), theme::FAINT);
    }
}

/// Marks the `faulty` loudspeaker. With `reveals_end`, it scrolls to the last row.
pub fn show(
    ui: &mut Ui,
    session: &mut Session,
    layout: &mut SpeakerLayout,
    faulty: Option<usize>,
    reveals_end: bool,
) {
    ui.spacing_mut().item_spacing = vec2(SPACING, 3.0);
    let mut index = 0;
    layout.loudspeakers.retain_mut(|loudspeaker| {
        let row = Row::new(ui, &format!("loudspeaker {index}"));
        if faulty == Some(index) {
            let tint = theme::WARNING.gamma_multiply(0.5);
            ui.painter().rect_filled(row.0.max_rect().expand(1.5), theme::RADIUS, tint);
        }
        index += 1;
        row.loudspeaker(session, loudspeaker, index)
    });
    if let Some(shown) = session.settings().alignment.subwoofer(layout) {
        let (mut row, mut channel) = (Row::new(ui, "subwoofer"), shown);
        row.cell(Column::Label).label("Subwoofer");
        row.output(session, &mut channel, index + 1);
        if channel != shown {
            layout.subwoofer = Some(channel);
        }
        if layout.subwoofer.is_some() && row.remove("Free the subwoofer's output.").clicked() {
            layout.subwoofer = None;
        }
    }
    layout.imaginary.retain_mut(|imaginary| {
        index += 1;
        Row::new(ui, &format!("imaginary {index}")).imaginary(imaginary)
    });
    if reveals_end {
        ui.scroll_to_cursor(Some(Align::BOTTOM));
    }
}

struct Row(Ui);

impl Row {
    fn new(ui: &mut Ui, name: &str) -> Self {
        let (_, rect) = ui.allocate_space(vec2(ui.available_width(), theme::ROW));
        Self(region(ui, rect, name, Layout::right_to_left(Align::Center)))
    }

    fn cell(&mut self, column: Column) -> Ui {
        let rect = self.0.max_rect();
        let rect = rect.with_min_x(rect.left() + offset(column as usize));
        horizontal(&mut self.0, rect, COLUMNS[column as usize].0)
    }

    fn number(&mut self, column: Column, value: &mut f64, scale: Scale, help: &str) -> bool {
        self.cell(column).add(Number::new(value, scale).help(help)).changed()
    }

    /// Returns whether the loudspeaker stays.
    fn loudspeaker(
        mut self,
        session: &mut Session,
        loudspeaker: &mut Loudspeaker,
        row: usize,
    ) -> bool {
        let label = TextEdit::singleline(&mut loudspeaker.name)
            .hint_text((loudspeaker.channel + 1).to_string())
            .align(Align2::LEFT_CENTER);
        self.cell(Column::Label)
            .add_sized([LABEL_WIDTH, theme::ROW], label)
            .on_hover_text("A short name, for the map and the meters.");
        self.direction(&mut loudspeaker.direction);
        let help = "From the listener's head to the loudspeaker.";
        self.number(Column::Distance, &mut loudspeaker.distance, DISTANCE, help);
        self.gain(&mut loudspeaker.gain);
        self.output(session, &mut loudspeaker.channel, row);
        !self.remove("Remove this loudspeaker.").clicked()
    }

    /// Returns whether it stays.
    fn imaginary(mut self, imaginary: &mut Imaginary) -> bool {
        self.cell(Column::Label).label("Imaginary");
        self.direction(&mut imaginary.direction);
        let help = "How much of its sound its neighbours play. At 0 that sound is dropped.";
        self.number(Column::Gain, &mut imaginary.gain, SHARE, help);
        !self.remove("Remove this imaginary loudspeaker.").clicked()
    }

    fn direction(&mut self, direction: &mut Direction) {
        let (mut azimuth, mut elevation) = (direction.azimuth(), direction.elevation());
        let across = "0° is the front, 90° the left and −90° the right.";
        if self.number(Column::Azimuth, &mut azimuth, AZIMUTH, across)
            | self.number(Column::Elevation, &mut elevation, ELEVATION, "The angle above the ears.")
        {
            *direction = Direction::from_degrees(azimuth, elevation);
        }
    }

    fn gain(&mut self, gain: &mut f64) {
        let (mut db, mut is_reversed) = (level::to_db(gain.abs()).max(GAIN.min), *gain < 0.0);
        let mut ui = self.cell(Column::Gain);
        if ui.add(Number::new(&mut db, GAIN).help("Trims this loudspeaker's level.")).changed() {
            *gain = level::from_db(db).copysign(*gain);
        }
        let reverse = Latch::new(&mut is_reversed, "Ø", theme::accent(&ui));
        if ui.add(reverse.help("Reverses this loudspeaker's polarity.")).changed() {
            *gain = -*gain;
        }
    }

    /// A reset gives it the number of its `row`.
    fn output(&mut self, session: &mut Session, channel: &mut usize, row: usize) {
        let mut number = *channel as f64 + 1.0;
        let scale = linear(1.0..=Setup::MAX_CHANNELS as f64, row as f64, "", 0);
        if self.number(Column::Output, &mut number, scale, "The track's channel that feeds it.") {
            *channel = number.round() as usize - 1;
        }
        let mut ui = self.cell(Column::Monitor);
        monitor::show_latches(&mut ui, session, Part::WHOLE, *channel, &["S", "M", "N"]);
        let width = ui.available_width() - theme::ROW - 2.0 * SPACING;
        monitor::show_level(&mut ui, session.levels(), *channel, width.max(0.0));
    }

    fn remove(&mut self, help: &str) -> Response {
        self.0.add(IconButton::new(Icon::Remove, help))
    }
}
