//! The tables of Farina and Ugolotti (1998, §5), and the three classic weightings.

use periphon_dsp::{graphic::Curve, level, window};
use periphon_recipe::Preset;

use super::{Curves, Decoder, Weighting};

/// Where the tables change from their low to their high values, in Hz.
const SHELF_HZ: f64 = 500.0;

/// Below about this frequency, in Hz, the loudspeakers add as pressures over a whole listening
/// area.
const COHERENT_HZ: f64 = 100.0;

pub(super) fn all() -> Vec<Preset<Decoder>> {
    vec![
        Preset {
            name: "Binaural, with diffuse-field EQ",
            apply: |settings, _| on_headphones(settings, true),
        },
        Preset {
            name: "Binaural, HRTF as measured",
            apply: |settings, _| on_headphones(settings, false),
        },
        Preset {
            name: "Max-rE: the sharpest image",
            apply: |settings, _| flat(settings, Weighting::MaxRe),
        },
        Preset {
            name: "In-phase: a large audience",
            apply: |settings, _| flat(settings, Weighting::InPhase),
        },
        Preset {
            name: "Basic: one listener, in the bass",
            apply: |settings, _| flat(settings, Weighting::Basic),
        },
        Preset {
            name: "Malham: concert hall",
            apply: |settings, _| flat(settings, Weighting::Fixed(1.0)),
        },
        Preset { name: "Gerzon: studio", apply: |settings, _| drawn(settings, gerzon(settings)) },
        Preset {
            name: "Jot: studio, with coherent bass",
            apply: |settings, _| drawn(settings, jot(settings)),
        },
        Preset { name: "Gerzon's patent", apply: |settings, _| drawn(settings, patent()) },
    ]
}

fn on_headphones(settings: &mut Decoder, equalised: bool) {
    (settings.headphones, settings.uhj, settings.diffuse_field_eq) = (true, false, equalised);
}

fn flat(settings: &mut Decoder, weighting: Weighting) {
    (settings.weighting, settings.curves) = (weighting, None);
}

fn drawn(settings: &mut Decoder, curves: Curves) {
    settings.curves = Some(curves);
}

/// From `low` to `high` over the two octaves around `corner`.
fn shelf(corner: f64, low: f64, high: f64) -> Curve {
    Curve::sampling(|hz| low + (high - low) * window::rise(0.5 + (hz / corner).log2() / 2.0))
}

/// Rows b and c: 2 in the bass and √2 above on a horizontal layout, so d and √d on any.
fn gerzon(settings: &Decoder) -> Curves {
    let d = settings.layout.dimensions() as f64;
    Curves { gamma: shelf(SHELF_HZ, d, d.sqrt()), gain_db: Curve::flat(0.0) }
}

/// Row d under rows b and c. It keeps the pressure, which leaves (1 + d) / N of the energy.
fn jot(settings: &Decoder) -> Curves {
    let energy =
        (1 + settings.layout.dimensions()) as f64 / settings.layout.loudspeakers.len() as f64;
    Curves { gain_db: shelf(COHERENT_HZ, level::energy_to_db(energy), 0.0), ..gerzon(settings) }
}

/// US 3,997,725. Its G1 and G2 are 1 and √3, then √2 and √2: energies G1² + G2² / 3 of 2 and 8/3.
fn patent() -> Curves {
    Curves {
        gamma: shelf(SHELF_HZ, 3f64.sqrt(), 1.0),
        gain_db: shelf(SHELF_HZ, level::energy_to_db(0.75), 0.0),
    }
}
