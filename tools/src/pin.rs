//! Records the sound of each sample and command line in `tests/states` that has none yet.

use std::fs::OpenOptions;
use std::io::Write;

use anyhow::{Result, ensure};
use periphon_dsp::Signal;
use periphon_tests::Fingerprint;
use periphon_tests::released::{self, Sample};
use xtask::Plugin;

pub fn run() -> Result<()> {
    let mut file = OpenOptions::new().append(true).create(true).open(released::sounds_path())?;
    let known = released::sounds();
    let mut pin = |name: &str, play: &dyn Fn() -> Signal| -> Result<()> {
        if !known.contains_key(name) {
            let sound = play();
            ensure!(sound.peak() > 0.0, "{name} is silent");
            writeln!(file, "{name}\t{}", Fingerprint::of(&sound))?;
            println!("Pinned {name}");
        }
        Ok(())
    };
    for plugin in Plugin::all()? {
        for sample in Sample::of(&plugin) {
            pin(&sample.name, &|| released::play_state(&plugin, &sample.state()))?;
        }
    }
    let workspace = released::workspace();
    for (name, line) in released::rows("commands.tsv") {
        pin(&name, &|| released::play_line(&workspace, &line))?;
    }
    Ok(())
}
