//! Ways to play a hall. Each leaves the hall as it is.

use periphon_decoder_recipe::Layout;
use periphon_recipe::{Controls, Preset};

use super::{Ambiophonics, Auralizer, Diffuse, DipoleOutputs, GAIN, Matching, Method, Track};

pub(super) fn all() -> Vec<Preset<Auralizer>> {
    vec![
        Preset {
            name: "Headphones, in the hall",
            apply: |settings, controls| {
                start(settings, controls, "headphones", Method::Reflections)
            },
        },
        Preset {
            name: "Headphones, the track as it is with the hall around it",
            apply: |settings, controls| {
                start(settings, controls, "headphones", Method::Ambisonic);
                settings.ambiophonics.on = true;
                controls.set(super::AMBIENCE, -9.0);
            },
        },
        Preset {
            name: "Ambiophonics: stereo dipole and cube",
            apply: |settings, controls| {
                start(settings, controls, "cube", Method::Microphones);
                settings.ambiophonics.on = true;
            },
        },
        Preset {
            name: "Ambiophonics from 5.1",
            apply: |settings, controls| {
                start(settings, controls, "cube", Method::Microphones);
                (settings.ambiophonics.on, settings.track) = (true, Track::Surround);
            },
        },
        Preset {
            name: "Ambiophonics on a 5.1 layout",
            apply: |settings, controls| {
                start(settings, controls, "5.1", Method::Microphones);
                settings.ambiophonics.on = true;
                settings.ambiophonics.outputs = DipoleOutputs::SpeakerLayout { left: 0, right: 1 };
            },
        },
        Preset {
            name: "Thirteen loudspeakers, true at the ears",
            apply: |settings, controls| {
                start(settings, controls, "incidence-13", Method::Reflections);
                settings.turn_to_front = true;
            },
        },
        Preset {
            name: "Thirteen loudspeakers, true at the centre",
            apply: |settings, controls| {
                start(settings, controls, "incidence-13", Method::Reflections);
                (settings.turn_to_front, settings.matching) = (true, Matching::Centre);
            },
        },
        Preset {
            name: "Thirteen loudspeakers (Incidence 13)",
            apply: |settings, controls| {
                start(settings, controls, "incidence-13", Method::Reflections);
                (settings.turn_to_front, settings.diffuse) = (true, Diffuse::Paper);
                settings.matching = Matching::Centre;
            },
        },
        Preset {
            name: "Quad, decoded",
            apply: |settings, controls| start(settings, controls, "quad", Method::Ambisonic),
        },
    ]
}

/// Keeps the hall, its level, and what the user has measured of their own head, pair and room.
fn start(settings: &mut Auralizer, controls: &mut Controls, name: &str, method: Method) {
    let old = std::mem::take(settings);
    let ambiophonics = Ambiophonics { dipole: old.ambiophonics.dipole, ..Ambiophonics::default() };
    (settings.hall, settings.playback.hrtf) = (old.hall, old.playback.hrtf);
    (settings.method, settings.ambiophonics) = (method, ambiophonics);
    (settings.listening_room, settings.normalise) = (old.listening_room, old.normalise);
    (settings.trim, settings.loudness) = (old.trim, old.loudness);
    (settings.upmix, settings.follows_head) = (old.upmix, old.follows_head);
    settings.playback.headphone_eq = old.playback.headphone_eq;
    settings.playback.tracking = old.playback.tracking;
    (settings.shaping, settings.plain_as_stereo) = (old.shaping, old.plain_as_stereo);
    settings.playback.play_on(Layout::named(name).expect("a built-in layout"));
    *controls = Controls::of::<Auralizer>().with(GAIN, controls.get(GAIN));
}
