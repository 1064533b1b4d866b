//! Starting points, among them the size that Farina et al. (2001, §3.3) tried.

use std::f64::consts::TAU;

use periphon_dsp::{Signal, fft::Complex, fir, level};
use periphon_recipe::Preset;

use super::{GAIN, Lambda, Method, Role, Source, Wfir};

/// The warped taps of each filter on the paper's processor.
const PAPER_TAPS: usize = 42;

pub(super) fn all() -> Vec<Preset<Wfir>> {
    vec![
        Preset {
            name: "No filter",
            apply: |settings, controls| {
                *settings = Wfir::default();
                controls.set(GAIN, 0.0);
            },
        },
        Preset {
            name: "Example: a bass peak in 42 taps",
            apply: |settings, _| *settings = Wfir::example(),
        },
        Preset {
            name: "Bark warping, truncated to 42 taps",
            apply: |settings, _| sized(settings, Lambda::Bark, PAPER_TAPS, Method::Paper),
        },
        Preset {
            name: "Best fit in 128 taps",
            apply: |settings, _| sized(settings, Lambda::Best, 128, Method::LeastSquares),
        },
        Preset {
            name: "Best fit in 512 taps",
            apply: |settings, _| sized(settings, Lambda::Best, 512, Method::LeastSquares),
        },
    ]
}

/// Ready-made taps keep their λ, since any other would change their sound.
fn sized(settings: &mut Wfir, lambda: Lambda, taps: usize, method: Method) {
    (settings.taps, settings.method) = (taps, method);
    if settings.role != Role::Taps {
        settings.lambda = lambda;
    }
}

impl Wfir {
    /// The paper's 42 taps, at λ = 0.9, on a minimum-phase equaliser with a peak at 130 Hz.
    pub fn example() -> Self {
        const RATE: f64 = 48_000.0;
        let bell = |s: Complex, hz: f64, q: f64, db: f64| {
            let (s, root) = (s / (TAU * hz), level::from_db(db / 2.0));
            (s * s + s * root / q + 1.0) / (s * s + s / (root * q) + 1.0)
        };
        let transfer =
            |s| bell(s, 130.0, 1.0, 6.0) * bell(s, 600.0, 1.0, -4.0) * bell(s, 4_000.0, 0.7, 2.0);
        let response = Signal::mono(RATE, fir::analogue(RATE, 0.2, transfer));
        Self {
            source: Some(Source::new("Equaliser with a peak at 130 Hz", &response)),
            lambda: Lambda::Fixed(0.9),
            taps: PAPER_TAPS,
            ..Self::default()
        }
    }
}
