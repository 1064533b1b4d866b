//! What the command says to the mistakes that newcomers make.

use periphon_dsp::Signal;
use periphon_tests::{Scratch, fail, noise, read, succeed};

use crate::{RATE, typed};

#[test]
fn a_render_past_full_scale_is_kept_and_the_advised_gain_mends_it() {
    let folder = Scratch::default();
    folder.wav("click.wav", &Signal::mono(RATE, vec![0.0, -0.5]));
    folder.wav("loud.wav", &Signal::mono(RATE, vec![4.0]));
    let line = "convolve click.wav --ir loud.wav -o out.wav";
    let said = fail(&mut typed(&folder, line), 0);
    assert!(said.contains("out.wav peaks at +6.0 dBFS") && said.contains("by 7 dB"), "{said}");
    assert!((read(&folder.path("out.wav")).peak() - 2.0).abs() < 1e-6);
    assert_eq!(fail(typed(&folder, line).args(["--gain", "-7"]), 0), "");
}

#[test]
fn each_likely_mistake_gets_its_remedy() {
    let folder = Scratch::default();
    folder.wav("stereo.wav", &noise(RATE, 2, 100, 1));
    folder.wav("scene.wav", &noise(RATE, 4, 100, 2));
    succeed(&mut typed(&folder, "decode scene.wav --layout quad -o feeds.wav"));
    succeed(&mut typed(&folder, "sweep --seconds 2 --gap 1 -o take.wav"));
    for (line, code, remedy) in [
        ("convolve --ir scene.wav stereo.wav -o out.wav", 2, "put IN first"),
        ("auralize stereo.wav --room cave -o out.wav", 2, "concert-hall"),
        ("decode stereo.wav -o out.wav", 1, "periphon encode"),
        ("convolve scene.wav -o out.wav", 1, "--inputs"),
        ("mic scene.wav -o out.wav", 0, "scene.wav is taken as ambiX"),
        ("mic scene.wav --order 3 -o out.wav", 0, "ends at order 1"),
        ("mic feeds.wav -o out.wav", 0, "feeds.wav is marked as plain"),
        ("encode stereo.wav -o out.FLAC", 0, "out.FLAC will hold WAV"),
        ("analyze take.wav", 0, "periphon deconvolve"),
    ] {
        let said = fail(&mut typed(&folder, line), code);
        assert!(said.contains(remedy), "{line}: {said}");
    }
}
