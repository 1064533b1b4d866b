//! The tone of a diffuse field, on headphones and from the steered decoder.

use periphon_decoder_recipe::{Decoder, Layout, Method};
use periphon_dsp::{Signal, bands, level};
use periphon_spatial::{harmonics, sphere};
use periphon_tests::listener::{Listener, band_levels_db, span};
use periphon_tests::{noise, sum};

use super::{RATE, extent, play};

/// The level in third octaves from 40 Hz to 12.5 kHz, over plane waves from all around.
fn diffuse_tone(decoder: &Decoder, rate: f64) -> Vec<f64> {
    let filters = decoder.matrix(rate).unwrap();
    let ears = sphere::grid(200).into_iter().flat_map(|from| {
        let wave = harmonics::evaluate(from, decoder.order).into_iter().map(|gain| vec![gain]);
        filters.apply(&Signal::new(rate, wave.collect())).into_channels()
    });
    band_levels_db(&Signal::new(rate, ears.collect()), &bands::third_octaves(40.0, 12_500.0))
}

#[test]
#[ignore = "conformance"]
fn a_diffuse_field_is_flat_on_headphones_bass_included() {
    let raw = diffuse_tone(&Decoder { diffuse_field_eq: false, ..Decoder::default() }, RATE);
    println!("Raw: a span of {:.1} dB", span(&raw[1..]));
    let mut decoders = Vec::from([1, 3, 5].map(|order| Decoder { order, ..Decoder::default() }));
    for listener in Listener::all() {
        let hrtf = Some(periphon_formats::embedded::EmbeddedHrirSet::new(&listener.hrtf));
        decoders.push(Decoder { hrtf, ..Decoder::default() });
    }
    for (decoder, rate) in decoders.iter().zip([44_100.0, RATE, 96_000.0, RATE, RATE]) {
        let tone = diffuse_tone(decoder, rate);
        let (span, bass) = (span(&tone[1..]), tone[0]);
        println!("Order {}: a span of {span:.2} dB, {bass:+.2} dB at 40 Hz", decoder.order);
        assert!(span <= 2.0 && bass.abs() <= 1.5, "{tone:.1?}");
    }
}

#[test]
#[ignore = "conformance"]
fn steered_diffuse_sound_has_its_true_level_at_the_ears_in_every_octave() {
    let (directions, octaves) = (sphere::grid(60), bands::octaves(63.0, 4000.0));
    let waves = noise(RATE, directions.len(), 4 * RATE as usize, 1);
    let scene = sum(waves.iter().zip(&directions).map(|(wave, &from)| {
        let channel = |gain: f64| wave.iter().map(|sample| gain * sample).collect();
        Signal::new(RATE, harmonics::evaluate(from, 1).into_iter().map(channel).collect())
    }));
    let mut worst: f64 = 0.0;
    for name in ["incidence-13", "octagon", "7.1.4", "5.1", "cube"] {
        let mut decoder = Decoder { order: 1, method: Some(Method::Vbap), ..Decoder::default() };
        decoder.play_on(Layout::named(name).unwrap());
        let feeds = super::halls::in_layout_order(&play(&decoder, &scene), &decoder.layout);
        let errors = Listener::all().map(|listener| {
            let heard = listener.hears(&feeds, decoder.layout.directions());
            let truth = listener.hears(&waves, directions.iter().copied());
            let [heard, truth] = [heard, truth].map(|ears| band_levels_db(&ears, &octaves));
            Vec::from_iter(heard.iter().zip(truth).map(|(heard, truth)| heard - truth))
        });
        println!("{name}: {:+.1?} dB; {errors:.1?}", extent(errors.concat()));
        worst = worst.max(level::peak(&errors.concat()));
    }
    assert!(worst <= 2.0, "{worst} dB");
}
