//! What the input holds, and the list of its sounds.

use egui::{Rect, Ui};
use periphon_encoder_recipe::{MAX_SOURCES, Mode};
use periphon_panels::{capsules, linear, note};
use periphon_spatial::uhj;
use periphon_widgets::{
    Choice, Icon, IconButton, Number, Strip, Toggle,
    layout::{Card, list, row},
    scene_format,
};

use super::{Session, sources};

pub const MODES: [(Mode, &str); 7] = [
    (Mode::Mono, "Mono"),
    (Mode::Stereo, "Stereo"),
    (Mode::Sources, "Sources"),
    (Mode::Scene, "Scene"),
    (Mode::AFormat, "A-format"),
    (Mode::Uhj, "UHJ"),
    (Mode::SuperStereo, "Super Stereo"),
];

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session, selected: &mut usize) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Input");
    let mut settings = *session.settings();
    let choice = Choice::new(&mut settings.mode, &MODES).help("What the track's channels hold.");
    row(&mut body, "Mode", |ui| ui.add(choice));
    let explanation = match settings.mode {
        Mode::Mono => "The track's first channel is one sound.",
        Mode::Stereo => "Left and right move as a pair, Width apart.",
        Mode::Sources => "Each channel has a place of its own.",
        Mode::Scene => {
            "B-format is mirrored, then turned, then written in the output's format. A lower \
             order drops channels, and a higher one adds silent ones, unless they are raised."
        }
        Mode::Uhj => "A two-channel UHJ recording becomes a horizontal scene of first order.",
        Mode::SuperStereo => {
            "Ordinary stereo becomes a scene of first order, whose stage wraps around you."
        }
        Mode::AFormat if settings.sphere.is_some() => {
            "An input for each capsule, in the maker's order, which needs the Wide class."
        }
        Mode::AFormat => {
            "The capsules of a tetrahedral microphone, in the order FLU, FRD, BLD, BRU, make a \
             first-order scene. Roll it by 180° if the microphone hangs upside down."
        }
    };
    note(&mut body, explanation);
    match settings.mode {
        Mode::Scene => {
            scene_format(&mut body, &mut settings.input, &mut settings.input_order);
            let help = "For an input of first order: separates its sources, and gives each the higher orders of \
                        the output. That takes 21 ms of latency.";
            let can_raise = settings.input_order == 1 && settings.order > 1;
            body.add_enabled(
                can_raise,
                Toggle::new(&mut settings.upmix, "Raise to the output's order").help(help),
            );
        }
        Mode::AFormat => {
            let before = settings.sphere;
            capsules::show_models(&mut body, &mut settings.tetrahedron, Some(&mut settings.sphere));
            match settings.sphere {
                None => capsules::show_dimensions(&mut body, &mut settings.tetrahedron),
                Some(array) if before != settings.sphere => settings.order = array.order(),
                Some(_) => {}
            }
        }
        Mode::Uhj => {}
        Mode::SuperStereo => {
            let scale = linear(uhj::WIDTH_RANGE, uhj::WIDTH, "", 2);
            let width = Number::new(&mut settings.stereo_width, scale);
            row(&mut body, "Width", |ui| {
                ui.add(width.help("From mono in front, to a stage that reaches your sides."))
            });
        }
        Mode::Sources => {
            show_count(&mut tools, &mut settings.sources, selected);
            show_list(&mut body, session, selected);
        }
        Mode::Mono | Mode::Stereo => show_list(&mut body, session, selected),
    }
    if settings != *session.settings() {
        session.edit(|edited| *edited = settings);
    }
}

/// From right to left.
fn show_count(ui: &mut Ui, count: &mut usize, selected: &mut usize) {
    ui.spacing_mut().item_spacing.x = 4.0;
    let add = IconButton::new(Icon::Add, "Add a source, on the next channel.");
    if ui.add_enabled(*count < MAX_SOURCES, add).clicked() {
        (*selected, *count) = (*count, *count + 1);
    }
    let remove = IconButton::new(Icon::Remove, "Remove the last source.");
    if ui.add_enabled(*count > 1, remove).clicked() {
        *count -= 1;
    }
}

fn show_list(ui: &mut Ui, session: &Session, selected: &mut usize) {
    let mode = session.settings().mode;
    list(ui, ui.available_rect_before_wrap(), |ui| {
        for input in 0..sources::count(session) {
            let strip = Strip {
                label: &sources::label(mode, input),
                direction: mode.placement(input, session.controls()).direction,
                level: session.levels().input.fraction(input),
                is_selected: mode == Mode::Sources && input == *selected,
            };
            if ui.add(strip).clicked() {
                *selected = input;
            }
        }
    });
}
