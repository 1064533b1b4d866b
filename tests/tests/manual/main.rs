//! What a newcomer meets: the manual's links, the commands in its guides, and the likely mistakes.

mod guides;
mod links;
mod mistakes;
mod mix;

use std::process::Command;

use periphon_tests::{Scratch, periphon};

const RATE: f64 = 48_000.0;

/// The command with the arguments in `line`, run in `folder`.
fn typed(folder: &Scratch, line: &str) -> Command {
    let mut words = line.split_whitespace();
    let mut command = periphon(words.next().unwrap());
    command.args(words).current_dir(folder.path(""));
    command
}
