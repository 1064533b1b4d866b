//! Measuring with the built Sweep, and holding what it saved against the truth.

use periphon_dsp::{Signal, bands, level};
use periphon_recipe::state;
use periphon_sweep_recipe::Sweep;

use crate::host::{Blocks, Class, Instance, Route, Setup, State, Transport, Venue};
use crate::{Scratch, spectrum};

/// An active Sweep that is armed, with the options of `periphon preset sweep`.
pub fn armed(options: &str, setup: Setup) -> Instance {
    let state = Scratch::default().preset("sweep", &format!("{options} --arm"));
    Class::named("Periphon Sweep").open(&state, setup)
}

/// The settings in the state that a Sweep saves.
pub fn saved(instance: &mut Instance) -> Sweep {
    state::decode(State::parse(&instance.save()).text()).unwrap()
}

/// Rolls the transport for one take in `venue`, and returns what the plugin then saves.
pub fn measure(instance: &mut Instance, venue: &Venue) -> Sweep {
    let (settings, rate) = (saved(instance), venue.routes[0].response.rate());
    instance.set_transport(Transport::rolling_from(0));
    let frames = settings.outputs.len() * settings.excitation.frames(rate);
    instance.play_in(venue, frames, Blocks::Random(1));
    saved(instance)
}

/// `room` behind a loudspeaker with 2% of second harmonic at the default level, in noise.
pub fn rough_venue(room: &Signal, drift_ppm: f64) -> Venue {
    let square = 2.0 * 0.02 / level::from_db(-24.0);
    let routes = vec![Route { output: 0, response: room.clone(), square }];
    Venue { routes, noise: level::from_db(-80.0), drift_ppm }
}

/// The largest error of any channel in any third octave from 50 Hz to 12.5 kHz, in dB.
pub fn worst_band_db(measured: &Signal, truth: &Signal) -> f64 {
    let size = 2 * measured.frames().max(truth.frames()).next_power_of_two();
    let bin = |hz: f64| (hz * size as f64 / truth.rate()).round() as usize;
    let levels = |signal: &Signal| -> Vec<f64> {
        let of_channel = |samples| {
            let bins = spectrum(samples, size);
            bands::third_octaves(50.0, 12_500.0).into_iter().map(move |band| {
                let within = &bins[bin(band.lower())..bin(band.upper())];
                level::energy_to_db(within.iter().map(|bin| bin.norm_sqr()).sum())
            })
        };
        signal.iter().flat_map(of_channel).collect()
    };
    assert_eq!(measured.channels(), truth.channels());
    let errors = levels(measured).into_iter().zip(levels(truth)).map(|(a, b)| (a - b).abs());
    errors.max_by(f64::total_cmp).unwrap()
}

/// By how many frames the first channel of `measured` lags that of `truth`.
pub fn lag(measured: &Signal, truth: &Signal) -> usize {
    let reversed = Signal::mono(truth.rate(), truth.channel(0).iter().rev().copied().collect());
    let first = Signal::mono(truth.rate(), measured.channel(0).into());
    let correlation = crate::convolve(&first, &[reversed]);
    let later = &correlation.channel(0)[truth.frames() - 1..];
    (0..later.len()).max_by(|&a, &b| later[a].total_cmp(&later[b])).unwrap()
}
