//! Plays built-in dry material through the built Convolver and Decoder, into files for headphones.

use std::fs;

use anyhow::Result;
use periphon_dsp::Signal;
use periphon_formats::audio;
use periphon_rooms::music;
use periphon_tests::host::{Blocks, Class, Instance, Setup};
use periphon_tests::resized;

const RATE: f64 = 48_000.0;

pub fn run() -> Result<()> {
    let dry = music::dry(RATE);
    let stereo = Signal::new(RATE, vec![dry.channel(0).to_vec(); 2]);

    let scene = bounce(Class::named("Periphon Convolver").instantiate(), &stereo);
    let hall = bounce(Class::named("Periphon Decoder").instantiate(), &scene);
    let hall = Signal::new(RATE, hall.into_channels().into_iter().take(2).collect());

    let folder = xtask::root().join("target/demo");
    fs::create_dir_all(&folder)?;
    println!("\nListen on headphones:");
    for (name, signal, what) in [
        ("dry.wav", &stereo, "the material as it went in"),
        ("hall.wav", &hall, "in the Convolver's factory hall, through the Decoder's head"),
    ] {
        let path = folder.join(name);
        audio::write(&path, signal, &audio::Tags::default())?;
        println!("  {}: {what}", path.display());
    }
    println!("\nTo use the plugins in your own host, run `cargo xtask install` and rescan.");
    Ok(())
}

/// What a plugin makes of `input`, to the end of its tail.
fn bounce(mut plugin: Instance, input: &Signal) -> Signal {
    plugin.activate(Setup::offline(RATE));
    let input = resized(input, input.frames() + plugin.tail());
    plugin.process(&input, Blocks::Of(512))
}
