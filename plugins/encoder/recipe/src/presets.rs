//! The Encoder's factory presets. All but the conversions leave the output's format as it is.

use periphon_recipe::{Controls, Preset};
use periphon_spatial::Convention;

use super::{Encoder, MAIN, Mode, Source, WIDTH};

pub(super) fn all() -> Vec<Preset<Encoder>> {
    vec![
        Preset {
            name: "Mono, in front",
            apply: |settings, controls| start(Mode::Mono, settings, controls),
        },
        Preset {
            name: "Stereo, at ±30°",
            apply: |settings, controls| start(Mode::Stereo, settings, controls),
        },
        Preset {
            name: "Stereo, wrapped around the listener",
            apply: |settings, controls| {
                start(Mode::Stereo, settings, controls);
                controls.set(WIDTH, 180.0);
                controls.set(MAIN.spread, 40.0);
            },
        },
        Preset {
            name: "Quad bed: L R Ls Rs",
            apply: |settings, controls| ring(&[45.0, -45.0, 135.0, -135.0], settings, controls),
        },
        Preset {
            name: "5.1 bed: L R C LFE Ls Rs",
            apply: |settings, controls| {
                ring(&[30.0, -30.0, 0.0, 0.0, 110.0, -110.0], settings, controls);
                controls.set(Source::numbered(3).spread, 100.0);
            },
        },
        Preset {
            name: "Ring of eight",
            apply: |settings, controls| {
                ring(&[0.0, 45.0, 90.0, 135.0, 180.0, -135.0, -90.0, -45.0], settings, controls);
            },
        },
        Preset {
            name: "Turn a scene",
            apply: |settings, controls| {
                start(Mode::Scene, settings, controls);
                (settings.input, settings.input_order) = (settings.output, settings.order);
            },
        },
        Preset {
            name: "Tetrahedral microphone",
            apply: |settings, controls| start(Mode::AFormat, settings, controls),
        },
        Preset {
            name: "FuMa to ambiX",
            apply: |settings, controls| {
                convert(Convention::FUMA, Convention::AMBIX, settings, controls);
            },
        },
        Preset {
            name: "ambiX to FuMa",
            apply: |settings, controls| {
                convert(Convention::AMBIX, Convention::FUMA, settings, controls);
            },
        },
    ]
}

fn start(mode: Mode, settings: &mut Encoder, controls: &mut Controls) {
    settings.mode = mode;
    *controls = Controls::of::<Encoder>();
}

fn ring(azimuths: &[f64], settings: &mut Encoder, controls: &mut Controls) {
    start(Mode::Sources, settings, controls);
    settings.sources = azimuths.len();
    for (index, &azimuth) in azimuths.iter().enumerate() {
        controls.set(Source::numbered(index).azimuth, azimuth);
    }
}

fn convert(input: Convention, output: Convention, settings: &mut Encoder, controls: &mut Controls) {
    start(Mode::Scene, settings, controls);
    let order = settings.order.min(Convention::FUMA.max_order());
    *settings = Encoder { input, input_order: order, output, order, ..*settings };
}
