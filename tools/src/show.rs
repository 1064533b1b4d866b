//! Keeps an editor open until standard input ends, for a check that works it with the mouse.

use std::{io, thread, time::Duration};

use anyhow::Result;
use periphon_dsp::Signal;
use periphon_tests::host::{self, Class, Setup};
use periphon_tests::vst3;

const RATE: f64 = 48_000.0;
const ROTATION: Duration = Duration::from_millis(10);

#[derive(clap::Args)]
pub struct Options {
    class: String,
    #[arg(long)]
    vst3: bool,
}

/// Prints `open`, and at the end what the host was told.
pub fn run(options: &Options) -> Result<()> {
    #[cfg(windows)]
    periphon_tests::window::Window::use_true_pixels();
    if options.vst3 {
        let mut instance = vst3::Instance::new(&options.class);
        instance.activate(RATE);
        let mut editor = vst3::Editor::open(&mut instance)?;
        println!("open {:?}", editor.first_size);
        until_input_ends(|| {
            editor.instance.process(&Signal::silence(RATE, 1, 64));
            editor.idle()
        })?;
        drop(editor);
        instance.idle().iter().for_each(|call| println!("{call}"));
    } else {
        let mut instance = Class::named(&options.class).instantiate();
        instance.activate(Setup { max_block: 64, ..Setup::live(RATE) });
        let mut editor = host::Editor::open(&mut instance)?;
        println!("open");
        until_input_ends(|| {
            editor.instance.process_block(0, |_, _| ());
            editor.idle()
        })?;
        drop(editor);
        (0..instance.dirty_marks()).for_each(|_| println!("mark_dirty"));
    }
    Ok(())
}

fn until_input_ends(mut turn: impl FnMut() -> Result<()>) -> Result<()> {
    let reader = thread::spawn(|| io::read_to_string(io::stdin()));
    while !reader.is_finished() {
        turn()?;
        thread::sleep(ROTATION);
    }
    Ok(())
}
