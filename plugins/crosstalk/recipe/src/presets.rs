//! Starting points. They leave the loudspeakers and any files as they are.

use periphon_recipe::Preset;
use periphon_spatial::crosstalk::{Method, Options};

use super::{Crosstalk, Recording, Warping};

pub(super) fn all() -> Vec<Preset<Crosstalk>> {
    vec![
        Preset {
            name: "Binaural recordings",
            apply: |settings, _| start(settings, Recording::Binaural, Options::default()),
        },
        Preset {
            name: "Sphere microphone",
            apply: |settings, _| start(settings, Recording::Sphere, Options::default()),
        },
        Preset {
            name: "ORTF recordings",
            apply: |settings, _| start(settings, Recording::Ortf, Options::default()),
        },
        Preset {
            name: "Studio mixes and coincident pairs",
            apply: |settings, _| start(settings, Recording::Coincident, Options::default()),
        },
        Preset {
            name: "Small loudspeakers: little boost",
            apply: |settings, _| {
                let gentle = Options { max_boost_db: 3.0, low_hz: 300.0, ..Options::default() };
                start(settings, Recording::Sphere, gentle);
            },
        },
        Preset {
            name: "Full band, for a still head",
            apply: |settings, _| start(settings, Recording::Sphere, Options::full_band()),
        },
        Preset {
            name: "Low latency: 512 taps",
            apply: |settings, _| {
                let short = Options { taps: 512, ..Options::default() };
                start(settings, Recording::Sphere, short);
            },
        },
        Preset {
            name: "Warped filters",
            apply: |settings, _| {
                start(settings, Recording::Sphere, Options::default());
                settings.warping = Some(Warping::default());
            },
        },
        Preset {
            name: "Kirkeby inverse",
            apply: |settings, _| {
                let kirkeby = Options { method: Method::Kirkeby, ..Options::full_band() };
                start(settings, Recording::Binaural, kirkeby);
            },
        },
    ]
}

fn start(settings: &mut Crosstalk, recording: Recording, options: Options) {
    (settings.front.options, settings.warping) = (options, None);
    // The headroom would differ from one preset to the next by up to 20 dB.
    (settings.headroom, settings.limiter) = (false, true);
    settings.front.suit(recording);
}
