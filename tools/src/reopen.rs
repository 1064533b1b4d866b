//! Opens and closes a plugin's editors as an impatient user would, and then exits at once.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use periphon_tests::Example;
use periphon_tests::host::{Class, Editor, Setup, Stream};
use xtask::Plugin;

use crate::holdings::Holdings;

/// Long enough for a window to draw a few times.
const GLANCE: Duration = Duration::from_millis(200);

#[derive(clap::Args)]
pub struct Options {
    /// A folder in plugins/
    plugin: String,
    /// How many instances to go through, with the classes and their states in turn
    #[arg(long, default_value_t = 3)]
    instances: usize,
}

pub fn run(options: &Options) -> Result<()> {
    let classes = Class::in_bundle(&Plugin::in_folder(&options.plugin)?);
    let mut first = None;
    for (index, class) in classes.iter().cycle().take(options.instances).enumerate() {
        // The first window loads the graphics driver, which keeps threads and files of its own.
        if index == 1 {
            first = Some(Holdings::now()?);
        }
        let examples = Example::of(class);
        visit(&examples[index % examples.len()], &examples[examples.len() - 1])?;
    }
    if let Some(first) = first {
        let last = Holdings::now()?;
        println!("After one instance: {first}\nAfter the last: {last}");
        ensure!(last.threads <= first.threads, "a closed window has left a thread");
        ensure!(last.open_files <= first.open_files, "a closed window has left a file open");
    }
    Ok(())
}

fn visit(example: &Example, next: &Example) -> Result<()> {
    let mut instance = example.class.instantiate();
    instance.load(&example.state);
    // An editor on an inactive instance starts a design, in the middle of which the host activates.
    drop(Editor::open(&mut instance)?);
    instance.activate(Setup { max_block: 512, ..Setup::live(44_100.0) });

    let mut editor = Editor::open(&mut instance)?;
    play(&mut editor)?;
    editor.instance.load(&next.state);
    play(&mut editor)?;
    drop(editor);
    ensure!(instance.allocations() == 0, "{example} allocated as it played");
    drop(Editor::open(&mut instance)?);
    Ok(())
}

fn play(editor: &mut Editor) -> Result<()> {
    let start = Instant::now();
    while start.elapsed() < GLANCE {
        let stream = Stream { frames: 441, level: 0.3, resets: 0.0, seed: 1 };
        ensure!(editor.instance.stream(stream), "a sample is not finite");
        editor.idle()?;
        std::thread::sleep(Duration::from_millis(10));
    }
    Ok(())
}
