//! The loudspeakers or the ears with their live levels, and where the stage is among them.

use egui::{Align, Align2, Layout, Shape, Stroke, Ui, vec2};
use periphon_auralizer_recipe::{DipoleOutputs, Report, Track};
use periphon_decoder_panels::monitor::{self, Output};
use periphon_panels::note;
use periphon_spatial::{Direction, Loudspeaker, crosstalk::Placement};
use periphon_widgets::{
    Sphere,
    layout::{Cut, horizontal, region},
    theme,
};

use super::{PLAYBACK, Session, hall};

pub fn show(ui: &mut Ui, session: &mut Session, report: &Report, selected: &mut usize) {
    let mut picture = ui.max_rect();
    let place = picture.cut_bottom(theme::ROW);
    let sphere = Sphere::new(ui, picture.shrink2(vec2(16.0, 4.0)));
    let settings = session.settings();
    if !settings.ambiophonics.on {
        paint_stage(ui, &sphere, settings.track, report);
    }
    let mut foot = horizontal(ui, place, "output");
    let Some(layout) = &report.layout else {
        monitor::show_ears(ui, &sphere, session.levels());
        return note(
            &mut foot,
            "Choose Loudspeakers under Playback to hear the hall on a speaker layout.",
        );
    };

    let alignment = &settings.playback.alignment;
    let mut outputs = monitor::outputs(layout, alignment);
    let next = outputs.iter().map(|each| each.channel + 1).max().unwrap_or(0);
    let own = report.dipole.filter(|_| settings.ambiophonics.outputs == DipoleOutputs::Own);
    let dipole: Vec<_> = own.into_iter().flat_map(|at| dipole(at, next)).collect();
    outputs.extend(dipole.iter().map(|each| Output {
        channel: each.channel,
        name: each.name.clone(),
        loudspeaker: Some(each),
    }));
    monitor::show_lamps(
        ui,
        &sphere,
        ui.max_rect(),
        &outputs,
        alignment,
        session.levels(),
        selected,
    );

    let tools = &mut region(ui, place, "steps", Layout::right_to_left(Align::Center));
    if let Some(output) = monitor::show_steps(tools, session, PLAYBACK, &outputs, selected) {
        monitor::show_latches(&mut foot, session, PLAYBACK, output.channel, &["Solo", "Mute"]);
        foot.add_space(4.0);
        monitor::show_name(&mut foot, output);
    }
    monitor::show_reset(tools, session, PLAYBACK);
}

/// A pointer to each source's direct sound, from above so that it hides no lamp.
fn paint_stage(ui: &Ui, sphere: &Sphere, track: Track, report: &Report) {
    let (painter, colour) = (ui.painter(), theme::accent(ui));
    for (index, source) in report.sources.iter().enumerate() {
        let Some(direct) = source.reflectogram.arrivals.first() else { continue };
        let tip = sphere.position(direct.direction) - vec2(0.0, 16.0);
        let corners = vec![tip, tip + vec2(-5.0, -8.0), tip + vec2(5.0, -8.0)];
        painter.add(Shape::convex_polygon(corners, colour, Stroke::NONE));
        let name = match hall::place(track, index, report.sources.len()) {
            side if report.sources.len() == 2 && track != Track::Separate => {
                format!("{side} source")
            }
            name => name,
        };
        painter.text(tip - vec2(0.0, 10.0), Align2::CENTER_BOTTOM, name, theme::small(), colour);
    }
}

/// The dipole's loudspeakers, on the outputs from `first` on.
fn dipole(Placement { left, right }: Placement, first: usize) -> [Loudspeaker; 2] {
    [("L", left, first), ("R", right, first + 1)].map(|(name, at, channel)| Loudspeaker {
        name: name.into(),
        direction: Direction::from_vector([at.x, at.y, at.z]).unwrap_or_default(),
        distance: at.x.hypot(at.y).hypot(at.z),
        gain: 1.0,
        channel,
    })
}
