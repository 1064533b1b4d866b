//! The sounds on a map of the sphere, and seen from above.

use egui::{Color32, Rect, Ui};
use periphon_encoder_recipe::{GAIN, MAIN, MAX_SOURCES, Mode, Placement, Source, WIDTH};
use periphon_panels::note;
use periphon_plugin_kit::Editor;
use periphon_spatial::{
    Direction, Rotation,
    pattern::{Beams, Pattern},
};
use periphon_widgets::{Ink, Plane, Polar, Ramp, Shading, Sphere, layout::Card, theme};

use super::{EncoderEditor, Session};

const GLOW: Ramp = Ramp(&[
    theme::WELL,
    Color32::from_rgb(0x25, 0x21, 0x3b),
    Color32::from_rgb(0x41, 0x35, 0x6b),
    Color32::from_rgb(0x62, 0x4f, 0xa0),
]);

/// How many inputs are panned.
pub fn count(session: &Session) -> usize {
    match session.settings().mode {
        Mode::Mono => 1,
        Mode::Stereo => 2,
        Mode::Sources => session.settings().sources.clamp(1, MAX_SOURCES),
        Mode::Scene | Mode::AFormat | Mode::Uhj | Mode::SuperStereo => 0,
    }
}

pub fn label(mode: Mode, input: usize) -> String {
    if mode == Mode::Stereo { ["L", "R"][input].into() } else { (input + 1).to_string() }
}

/// A sound as a max-rE decoder of the output's order would play it, with a peak of 1.
#[derive(Clone, Copy, PartialEq)]
struct Image {
    axis: Direction,
    pattern: Pattern,
}

impl Image {
    fn all(session: &Session) -> Vec<Self> {
        let order = session.view().map_or(1, |view| view.report);
        let beam = Beams::up_to(order).pattern(Beams::MAX_RE, order as f64);
        let (mode, controls) =
            (session.settings().mode, session.controls().clone().with(GAIN, 0.0));
        let image = |input| {
            let Placement { direction, spread, level } = mode.placement(input, &controls);
            let pattern = Pattern::spread(spread).seen_by(beam);
            Self {
                axis: direction,
                pattern: pattern.scaled(level.min(1.0) / pattern.response(1.0)),
            }
        };
        (0..count(session)).map(image).collect()
    }

    fn at(&self, direction: Direction) -> f64 {
        self.pattern.response(self.axis.dot(direction))
    }
}

/// The shading of the map, kept until a sound moves.
#[derive(Default)]
pub struct Glow(Option<(Vec<Image>, Shading)>);

impl Glow {
    fn of(&mut self, images: Vec<Image>) -> &Shading {
        self.0.take_if(|(shown, _)| *shown != images);
        let (_, shading) = self.0.get_or_insert_with(|| {
            let energy = |to| images.iter().map(|image| image.at(to).powi(2)).fold(0.0, f64::max);
            let shading = Shading::new(GLOW, energy);
            (images, shading)
        });
        shading
    }
}

pub fn show_map(
    ui: &mut Ui,
    rect: Rect,
    session: &mut Session,
    selected: &mut usize,
    glow: &mut Glow,
) {
    let Card { mut tools, body } = Card::new(ui, rect, "Sphere");
    let mode = session.settings().mode;
    let hint = match mode {
        Mode::Stereo => "Drag the middle to move the pair, and L or R to set its width.",
        _ => "Drag a sound to move it. The glow is how sharp it is at this order.",
    };
    note(&mut tools, hint);
    show_sphere(&body, body.max_rect().shrink(8.0), session, selected, glow);
}

pub fn show_sphere(
    ui: &Ui,
    rect: Rect,
    session: &mut Session,
    selected: &mut usize,
    glow: &mut Glow,
) {
    let (sphere, mode) = (Sphere::new(ui, rect), session.settings().mode);
    sphere.shade(glow.of(Image::all(session)));

    if mode == Mode::Stereo {
        (0..2).for_each(|input| show_side(ui, &sphere, session, input));
    }
    for (index, source) in handles(session, *selected) {
        let mut direction = source.direction(session.controls());
        let response = sphere.grip(ui, &index.to_string(), &mut direction).on_hover_text(MOVE);
        session.follow_marker(source.azimuth, &response, direction.azimuth());
        session.follow_marker(source.elevation, &response, direction.elevation());
        if response.clicked() || response.changed() {
            *selected = index;
        }
        let is_lit = mode != Mode::Sources || index == *selected;
        let colour = if is_lit { EncoderEditor::ACCENT } else { theme::MUTED };
        sphere.marker(direction, &handle_label(mode, index), colour);
    }
}

pub fn show_above(ui: &mut Ui, rect: Rect, session: &mut Session, selected: &mut usize) {
    let Card { body, .. } = Card::new(ui, rect, "From above");
    let polar = Polar::new(&body, body.max_rect(), Plane::Horizontal);
    let mode = session.settings().mode;
    let is_lit = |index, selected| mode != Mode::Sources || index == selected;
    for (input, image) in Image::all(session).iter().enumerate() {
        let level = session.levels().input.fraction(input);
        let ink = Ink { is_selected: is_lit(input, *selected), level };
        polar.pattern(ink, |direction| image.at(direction).max(0.0));
    }
    for (index, source) in handles(session, *selected) {
        let mut azimuth = session.controls().get(source.azimuth);
        let response = polar.grip(&body, index, &mut azimuth).on_hover_text(MOVE);
        session.follow_marker(source.azimuth, &response, azimuth);
        if response.clicked() || response.changed() {
            *selected = index;
        }
        polar.marker(azimuth, &handle_label(mode, index), is_lit(index, *selected));
    }
}

const MOVE: &str = "Drag to move it, with Shift for fine steps. Double-click to put it back.";

/// What can be dragged, with the selected one last, so that it lies on top.
fn handles(session: &Session, selected: usize) -> Vec<(usize, Source)> {
    if session.settings().mode != Mode::Sources {
        return vec![(0, MAIN)];
    }
    let mut all: Vec<_> = (0..count(session)).map(|at| (at, Source::numbered(at))).collect();
    all.sort_by_key(|&(index, _)| index == selected);
    all
}

fn handle_label(mode: Mode, index: usize) -> String {
    if mode == Mode::Stereo { "+".into() } else { label(mode, index) }
}

/// One side of the stereo pair, which sets the width when it is dragged.
fn show_side(ui: &Ui, sphere: &Sphere, session: &mut Session, input: usize) {
    let (name, controls) = (label(Mode::Stereo, input), session.controls());
    let place = Mode::Stereo.placement(input, controls).direction;
    let mut dragged = place;
    let response = sphere.grip(ui, &name, &mut dragged).on_hover_text("Drag to set the width.");
    let pair =
        Rotation::from_degrees(controls.get(MAIN.azimuth), controls.get(MAIN.elevation), 0.0);
    session.follow_marker(WIDTH, &response, 2.0 * pair.inverse().apply(dragged).azimuth().abs());
    sphere.marker(place, &name, theme::TEXT);
}
