//! Starting points. None touches the level, the arming or the last measurement.

use periphon_recipe::Preset;
use periphon_spatial::Convention;

use super::{Excitation, Kind, Microphone, Sweep};

pub(super) fn all() -> Vec<Preset<Sweep>> {
    vec![
        Preset { name: "Hall", apply: |settings, _| time(settings, 15.0, 6.0, 2) },
        Preset { name: "Quick check", apply: |settings, _| time(settings, 1.0, 1.0, 1) },
        Preset { name: "Speaker layout", apply: |settings, _| layout(settings) },
        Preset {
            name: "Binaural: two loudspeakers at two ears",
            apply: |settings, _| binaural(settings),
        },
        Preset { name: "MLS", apply: |settings, _| sequence(settings) },
    ]
}

fn time(settings: &mut Sweep, seconds: f64, gap: f64, repeats: usize) {
    settings.excitation = Excitation { seconds, gap, repeats, ..Excitation::default() };
}

/// Two repeats, since a drift would otherwise pass for distance.
fn layout(settings: &mut Sweep) {
    time(settings, 2.0, 1.0, 2);
    if matches!(settings.reading.microphone, Microphone::Plain | Microphone::Ears) {
        settings.choose_microphone(Microphone::BFormat(Convention::AMBIX));
    }
    if settings.outputs.len() < 2 {
        settings.outputs = (0..4).collect();
    }
}

fn binaural(settings: &mut Sweep) {
    time(settings, 4.0, 1.0, 2);
    settings.choose_microphone(Microphone::Ears);
    if settings.outputs.len() != 2 {
        settings.outputs = vec![0, 1];
    }
}

fn sequence(settings: &mut Sweep) {
    time(settings, 2.7, 2.0, 4);
    settings.excitation.kind = Kind::Mls;
}
