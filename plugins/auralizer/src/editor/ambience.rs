//! Ambiophonics: what plays, and how the hall surrounds the dipole.

use egui::{Rect, Ui};
use periphon_auralizer_recipe::{AMBIENCE, ARRAY_ALONE, Ambiophonics, DIPOLE_ALONE};
use periphon_panels::{linear, note};
use periphon_widgets::{Choice, Knob, layout::Card};

use super::Session;

#[derive(Clone, Copy, PartialEq)]
enum Playing {
    Off,
    Both,
    Dipole,
    Array,
}

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Ambiophonics");
    show_switch(&mut tools, session);
    let settings = session.settings();
    if !settings.ambiophonics.on {
        let text = match settings.playback.headphones {
            true => {
                "Off: the track is heard from the hall's stage. Choose Both to keep it as it \
                     is, and add only the hall around it."
            }
            false => {
                "Off: the track is heard from the hall's stage. Choose Both to play it on a \
                      close front pair, the dipole, with only the hall on the layout around it."
            }
        };
        return note(&mut body, text);
    }
    let Ambiophonics { mut distance, mut stage_ms, .. } = settings.ambiophonics;
    let usual = Ambiophonics::default();
    Knob::row(&mut body, |ui| {
        session.knob(ui, AMBIENCE);
        let scale = linear(Ambiophonics::DISTANCE_RANGE, usual.distance, "m", 1);
        let help = "How much farther from the stage you sit than the microphone did. Farther back, \
                    the ambience follows the direct sound sooner.";
        let moved = ui.add(Knob::new(&mut distance, scale, "Distance").help(help)).changed();
        let scale = linear(Ambiophonics::STAGE_RANGE, usual.stage_ms, "ms", 0);
        let help = "For how long the hall is silenced after its direct sound. The recording has \
                    the stage's own reflections already.";
        if ui.add(Knob::new(&mut stage_ms, scale, "Stage").help(help)).changed() || moved {
            session.edit(|settings| {
                settings.ambiophonics.distance = distance;
                settings.ambiophonics.stage_ms = stage_ms;
            });
        }
    });
}

fn show_switch(ui: &mut Ui, session: &mut Session) {
    const OPTIONS: [(Playing, &str); 4] = [
        (Playing::Off, "Off"),
        (Playing::Both, "Both"),
        (Playing::Dipole, "Dipole"),
        (Playing::Array, "Array"),
    ];
    let was_on = session.settings().ambiophonics.on;
    let mut playing = match [DIPOLE_ALONE, ARRAY_ALONE].map(|it| session.controls().is_on(it)) {
        _ if !was_on => Playing::Off,
        [true, false] => Playing::Dipole,
        [false, true] => Playing::Array,
        _ => Playing::Both,
    };
    let help = "The dipole plays the track, and the array plays the hall around it. Either alone is \
                as loud as both, for comparing.";
    if ui.add(Choice::new(&mut playing, &OPTIONS).help(help)).changed() {
        session.set(DIPOLE_ALONE, f64::from(playing == Playing::Dipole));
        session.set(ARRAY_ALONE, f64::from(playing == Playing::Array));
        if was_on != (playing != Playing::Off) {
            session.edit(|settings| settings.ambiophonics.on = !was_on);
        }
    }
}
