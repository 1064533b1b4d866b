//! The Encoder's editor.

mod compact;
mod input;
mod scene;
mod sources;

use egui::{Color32, Rect, Ui};
use periphon_encoder_recipe::{Encoder, GAIN, MAIN, MIRRORS, Mode, ROTATION, Source, WIDTH};
use periphon_plugin_kit::{Advice, Editor};
use periphon_recipe::Parameter;
use periphon_widgets::{
    Knob,
    layout::{Card, Cut, SIDE_WIDTH, STRIP_HEIGHT, vertical},
    scene_format,
};

type Session = periphon_plugin_kit::Session<Encoder>;

#[derive(Default)]
pub struct EncoderEditor {
    /// The source that the knobs belong to.
    selected: usize,
    glow: sources::Glow,
}

impl Editor for EncoderEditor {
    type Recipe = Encoder;
    const ACCENT: Color32 = Color32::from_rgb(0xb7, 0x9d, 0xf7);
    const HAS_COMPACT_VIEW: bool = true;

    fn advice(&self, session: &Session) -> Option<Advice<Encoder>> {
        let mode = session.settings().mode;
        let mono = Advice::on_mono_track(session, |it| it.mode = Mode::Mono);
        let scene = Advice::on_plain_track(session).map(|_| {
            Advice::new("No more than two inputs have signal, so this may not be B-format.")
                .with_remedy("Play as stereo", |it: &mut Encoder| it.mode = Mode::Stereo)
        });
        Advice::on_narrow_track(session)
            .or(mono.filter(|_| mode == Mode::Stereo))
            .or(scene.filter(|_| mode == Mode::Scene))
    }

    fn compact_ui(&mut self, ui: &mut Ui, session: &mut Session) {
        self.selected = self.selected.min(sources::count(session).saturating_sub(1));
        compact::show(ui, session, &mut self.selected, &mut self.glow);
    }

    fn ui(&mut self, ui: &mut Ui, session: &mut Session) {
        let mut picture = ui.max_rect();
        let mut left = picture.cut_left(SIDE_WIDTH);
        let mut knobs = picture.cut_bottom(STRIP_HEIGHT);
        let output = knobs.cut_right(336.0);

        let mode = session.settings().mode;
        self.selected = self.selected.min(sources::count(session).saturating_sub(1));
        if mode.is_field() {
            scene::show(ui, picture, session);
            show_mirrors(ui, left.cut_bottom(STRIP_HEIGHT), session);
        } else {
            let above = left.cut_bottom((left.height() - 290.0).min(290.0));
            sources::show_map(ui, picture, session, &mut self.selected, &mut self.glow);
            sources::show_above(ui, above, session, &mut self.selected);
        }
        input::show(ui, left, session, &mut self.selected);
        show_knobs(ui, knobs, session, self.selected);
        show_output(ui, output, session);
    }
}

fn show_knobs(ui: &mut Ui, rect: Rect, session: &mut Session, selected: usize) {
    let (title, parameters) = knobs(session, selected);
    session.knobs(&mut Card::new(ui, rect, &title).body, parameters);
}

/// The parameters that place the sound, and what they are called together.
fn knobs(session: &Session, selected: usize) -> (String, Vec<Parameter>) {
    match session.settings().mode {
        Mode::Mono => ("Position".into(), vec![MAIN.azimuth, MAIN.elevation, MAIN.spread]),
        Mode::Stereo => ("Position".into(), vec![MAIN.azimuth, MAIN.elevation, MAIN.spread, WIDTH]),
        Mode::Sources => {
            (format!("Source {}", selected + 1), Source::numbered(selected).parameters().into())
        }
        Mode::Scene | Mode::AFormat | Mode::Uhj | Mode::SuperStereo => {
            ("Rotation".into(), ROTATION.parameters().into())
        }
    }
}

fn show_mirrors(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut body, .. } = Card::new(ui, rect, "Mirrors");
    for mirror in MIRRORS {
        session.toggle(&mut body, mirror);
    }
}

fn show_output(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut body, .. } = Card::new(ui, rect, "Output");
    let mut format = body.max_rect();
    let gain = format.cut_right(Knob::SIZE.x);
    let mut settings = *session.settings();
    let rows = &mut vertical(&mut body, format.with_min_y(format.top() + 16.0), "format");
    if scene_format(rows, &mut settings.output, &mut settings.order) {
        session.edit(|edited| *edited = settings);
    }
    session.knob(&mut vertical(&mut body, gain, "gain"), GAIN);
}
