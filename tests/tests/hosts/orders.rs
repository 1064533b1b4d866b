//! The Decoder and the Microphone follow the order of what arrives.

use std::f64::consts::TAU;

use periphon_dsp::{Signal, level};
use periphon_spatial::{Direction, harmonics};
use periphon_tests::host::Blocks;
use periphon_tests::{Scratch, assert_null, noise};

use crate::{RATE, assert_plays, loaded};

const CASES: [(&str, &str, &str, &str); 5] = [
    ("Periphon Decoder", "decoder", "decode", ""),
    ("Periphon Decoder", "decoder", "decode", "--layout 7.1.4"),
    ("Periphon Decoder", "decoder", "decode", "--layout octagon --method vbap"),
    ("Periphon Decoder", "decoder", "decode", "--layout 5.1 --method adaptive"),
    ("Periphon Microphone", "microphone", "mic", "--array xy --beam-order 3"),
];

#[test]
fn a_scene_of_a_lower_order_plays_as_it_would_with_that_order_set() {
    let scratch = Scratch::default();
    for (class, plugin, command, options) in CASES {
        let state = scratch.preset(plugin, &format!("--order 3 --follow-order {options}"));
        for order in 1..=3 {
            let scene = noise(RATE, harmonics::channels(order), 5000, 1);
            let expected = scratch.render(command, &scene, options);
            assert_plays(
                &mut loaded(class, &state),
                &scene,
                &expected,
                &format!("{class} {options}, order {order}"),
            );
        }
    }
}

#[test]
fn a_change_of_order_makes_no_click_and_does_not_depend_on_the_blocks() {
    // A steady tone, whose higher orders swell for a quarter of a second, and then stay away for longer than they are held.
    let gains = harmonics::evaluate(Direction::from_degrees(50.0, 10.0), 3);
    let sample = |acn: usize, frame: u32| {
        let time = f64::from(frame) / RATE;
        let swell = |from: f64| periphon_dsp::window::rise((time - from) / 0.05);
        let envelope = if acn < 4 { swell(0.0) } else { swell(0.25) - swell(0.5) };
        0.5 * gains[acn] * envelope * (TAU * 300.0 * time).sin()
    };
    let scene = Signal::new(
        RATE,
        (0..16).map(|acn| (0..144_000).map(|frame| sample(acn, frame)).collect()).collect(),
    );
    let scratch = Scratch::default();
    for (class, plugin, _, options) in CASES {
        let state = scratch.preset(plugin, &format!("--order 3 --follow-order {options}"));
        let [played, again] = [Blocks::Of(512), Blocks::Random(3)]
            .map(|blocks| loaded(class, &state).process(&scene, blocks));
        assert_null(&again, &played, class);
        // The second difference of this tone is 56 dB below it, and a step's is as large as the step.
        let bends =
            played.iter().flat_map(|it| it.windows(3).map(|x| (x[0] - 2.0 * x[1] + x[2]).abs()));
        let db = level::to_db(bends.fold(0.0, f64::max) / played.peak());
        assert!(db < -46.0, "{class} {options}: {db} dB");
    }
}
