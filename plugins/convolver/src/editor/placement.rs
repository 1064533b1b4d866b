//! Where the direct sound comes from, and the controls that move it.

use egui::{Align2, Rect, Ui};
use periphon_convolver_recipe::{
    Convolver, MicrophonePair, POSITION, Playback, ROTATION, Report, Routing,
};
use periphon_panels::{describe, linear};
use periphon_spatial::{Direction, Rotation};
use periphon_widgets::{
    Choice, Knob, Number, Sphere,
    layout::{Card, Cut, vertical},
    theme,
};

use super::{Session, active_routing, has_stage, is_matrix, matrix};

#[derive(Default)]
pub struct Placement {
    /// A matrix with B-format outputs has both a grid and directions.
    prefers_sphere: bool,
}

impl Placement {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        session: &mut Session,
        report: &Report,
        seat: &mut usize,
    ) {
        let settings = session.settings();
        let is_scene = report.order.is_some();
        let shows_sphere = is_scene && (self.prefers_sphere || !is_matrix(&settings));
        let title = if shows_sphere { "Direct sound" } else { "Filters" };
        let Card { mut tools, mut body } = Card::new(ui, rect, title);
        if is_scene && is_matrix(&settings) {
            let views = [(false, "Grid"), (true, "Directions")];
            let help = "Show the filters of the matrix, or where each input's sound comes from.";
            tools.add(Choice::new(&mut self.prefers_sphere, &views).help(help));
        }

        let playback = session.view().map(|view| settings.playback_on(view.setup.channels));
        if is_scene && !is_matrix(&settings) && playback == Some(Playback::Stereo) {
            show_pair(&mut tools, session);
        }

        let mut picture = body.max_rect();
        let routing = active_routing(&settings);
        if is_scene || routing == Some(Routing::Glide) {
            let knobs = picture.cut_right(2.0 * Knob::SIZE.x + 2.0);
            show_knobs(&mut vertical(&mut body, knobs, "knobs"), session, routing, is_scene);
        }
        if shows_sphere {
            show_sphere(&body, picture, session, report, *seat);
        } else if let Some(view) = session.view() {
            matrix::show(&body, picture, report, &view.io.output, seat);
        }
    }
}

/// From right to left.
fn show_pair(ui: &mut Ui, session: &mut Session) {
    let (usual, mut pair) = (MicrophonePair::default(), session.settings().pair);
    let scale = linear(MicrophonePair::DIRECTIVITIES, usual.directivity, "", 2);
    let help = "Their directivity: 1 is cardioid, 1.5 hypercardioid and 2 figure-of-eight.";
    ui.add(Number::new(&mut pair.directivity, scale).help(help));
    let scale = linear(MicrophonePair::ANGLES, usual.angle, "°", 0);
    let help = "The angle between the two virtual microphones. More is wider.";
    ui.add(Number::new(&mut pair.angle, scale).help(help));
    ui.label("Microphones");
    if pair != session.settings().pair {
        session.edit(|settings| settings.pair = pair);
    }
}

fn show_knobs(ui: &mut Ui, session: &mut Session, routing: Option<Routing>, is_scene: bool) {
    ui.spacing_mut().item_spacing = egui::vec2(2.0, 10.0);
    ui.horizontal(|ui| {
        if routing == Some(Routing::Glide) {
            session.knob(ui, POSITION);
        } else {
            let is_pair = routing == Some(Routing::Pair) && !has_stage(&session.settings());
            show_width(ui, session, is_pair);
        }
        ui.add_enabled_ui(is_scene, |ui| session.knob(ui, ROTATION.yaw));
    });
    ui.horizontal(|ui| {
        for parameter in [ROTATION.pitch, ROTATION.roll] {
            ui.add_enabled_ui(is_scene, |ui| session.knob(ui, parameter));
        }
    });
}

fn show_width(ui: &mut Ui, session: &mut Session, is_pair: bool) {
    let default = Convolver::default().width;
    let scale = linear(0.0..=180.0, default, "°", 0);
    let mut width = session.settings().width;
    let help = "The angle between the two loudspeakers, when a stereo pair shares one response.";
    if ui.add_enabled(is_pair, Knob::new(&mut width, scale, "Width").help(help)).changed() {
        session.edit(|settings| settings.width = width);
    }
}

fn show_sphere(ui: &Ui, mut rect: Rect, session: &mut Session, report: &Report, seat: usize) {
    let foot = rect.cut_bottom(12.0);
    let sphere = Sphere::new(ui, rect.shrink2(egui::vec2(4.0, 0.0)));
    let rotation = ROTATION.rotation(session.controls());
    let sources: Vec<Direction> = report.sources.iter().map(|&each| rotation.apply(each)).collect();
    let Some(&selected) = sources.get(seat).or(sources.first()) else { return };
    let numbered = |colour| {
        for (index, &source) in sources.iter().enumerate() {
            sphere.marker(source, &(index + 1).to_string(), colour);
        }
    };
    let lead = match (session.settings().routing, &sources[..]) {
        (Routing::Pair, &[left, right]) => {
            for (name, source) in [("L", left), ("R", right)] {
                show_marker(ui, &sphere, session, name, source);
            }
            rotation.apply(report.seats[0].direction.unwrap_or_default())
        }
        (Routing::Glide, _) => {
            numbered(theme::FAINT);
            let source = along(&sources, session.controls().get(POSITION) / POSITION.max);
            show_marker(ui, &sphere, session, "", source);
            source
        }
        _ => {
            numbered(theme::FAINT);
            show_marker(ui, &sphere, session, &(seat + 1).min(sources.len()).to_string(), selected);
            selected
        }
    };
    let text = match report.seats.get(seat).or(report.seats.first()).and_then(|seat| seat.direction)
    {
        Some(_)
            if has_stage(&session.settings()) && session.settings().routing == Routing::Pair =>
        {
            let sides = sources.iter().zip(["L", "R"]);
            let sides = sides.map(|(&source, name)| format!("{name}: {}", describe(source)));
            sides.collect::<Vec<_>>().join(" · ")
        }
        Some(_) => format!("From {}", describe(lead)),
        None => "No clear direction: taken as the front".into(),
    };
    ui.painter().text(foot.center(), Align2::CENTER_CENTER, text, theme::small(), theme::MUTED);
}

/// A source that turns the whole room when it is dragged.
fn show_marker(ui: &Ui, sphere: &Sphere, session: &mut Session, name: &str, source: Direction) {
    let mut dragged = source;
    let response = sphere
        .grip(ui, name, &mut dragged)
        .on_hover_text("Drag sideways to turn the room. Double-click to turn it back.");
    let yaw = session.controls().get(ROTATION.yaw) + dragged.azimuth() - source.azimuth();
    session.follow_marker(ROTATION.yaw, &response, (yaw + 180.0).rem_euclid(360.0) - 180.0);
    sphere.marker(source, name, theme::accent(ui));
}

/// The direction a fraction of the way along a path of one or more.
fn along(path: &[Direction], fraction: f64) -> Direction {
    let place = fraction * (path.len() - 1) as f64;
    let (from, to) = (path[place.floor() as usize], path[place.ceil() as usize]);
    Rotation::IDENTITY.slerp(Rotation::between(from, to), place.fract()).apply(from)
}
