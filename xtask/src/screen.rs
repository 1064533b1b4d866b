//! A virtual X screen, and the mouse and keyboard on it.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};

use anyhow::{Context, Result};

use crate::programs::{printed, run};

/// A program that is killed when this is dropped.
pub struct Running(pub Child);

impl Running {
    /// Starts it.
    pub fn start(command: &mut Command) -> Result<Self> {
        command
            .spawn()
            .map(Self)
            .with_context(|| format!("cannot run {}", command.get_program().display()))
    }

    /// The next line that it prints into a pipe.
    pub fn line(&mut self) -> Result<String> {
        let (pipe, mut line) = (self.0.stdout.as_mut().context("it has no pipe")?, String::new());
        BufReader::with_capacity(1, pipe).read_line(&mut line)?;
        Ok(line.trim().into())
    }

    /// Closes its input, and returns the rest of what it prints. It must then succeed.
    pub fn finish(mut self) -> Result<String> {
        drop(self.0.stdin.take());
        let said = std::io::read_to_string(self.0.stdout.take().context("it has no pipe")?)?;
        anyhow::ensure!(self.0.wait()?.success(), "it failed, after saying: {said}");
        Ok(said)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        self.0.kill().and_then(|()| self.0.wait()).ok();
    }
}

/// An Xvfb server of its own.
pub struct Screen {
    _server: Running,
    /// The value for `DISPLAY`.
    pub display: String,
}

impl Screen {
    /// Starts one, on the first display that is free.
    pub fn start() -> Result<Self> {
        let options =
            ["-displayfd", "1", "-nolisten", "tcp", "-noreset", "-screen", "0", "1920x1200x24"];
        let mut server = Running::start(
            Command::new("Xvfb").args(options).stdout(Stdio::piped()).stderr(Stdio::null()),
        )?;
        Ok(Self { display: format!(":{}", server.line()?), _server: server })
    }

    /// A program that shows its windows here.
    pub fn command(&self, program: impl AsRef<std::ffi::OsStr>) -> Command {
        let mut command = Command::new(program);
        command.env("DISPLAY", &self.display);
        command
    }

    /// Runs xdotool with `actions`, such as `mousemove 40 80 click 1`, and returns what it prints.
    pub fn act(&self, actions: &str) -> Result<String> {
        printed(self.command("xdotool").args(actions.split_whitespace()))
    }

    /// Clicks slowly enough for an editor that is drawn without a GPU.
    pub fn click(&self, [x, y]: [i32; 2]) -> Result<()> {
        self.act(&format!("mousemove {x} {y} sleep 0.3 mousedown 1 sleep 0.1 mouseup 1 sleep 0.5"))
            .map(drop)
    }

    /// Drags in four steps, each so many pixels to the right and down.
    pub fn drag(&self, [x, y]: [i32; 2], [right, down]: [i32; 2]) -> Result<()> {
        let steps = format!("sleep 0.2 mousemove_relative -- {right} {down} ").repeat(4);
        self.act(&format!(
            "mousemove {x} {y} sleep 0.3 mousedown 1 {steps} sleep 0.2 mouseup 1 sleep 0.5"
        ))
        .map(drop)
    }

    /// How many colours there are. A blank screen has one or two, and smoothed text alone has dozens.
    pub fn colours(&self) -> Result<usize> {
        let count = ["-silent", "-window", "root", "-format", "%k", "info:"];
        Ok(printed(self.command("import").args(count))?.trim().parse()?)
    }

    /// Waits for an editor to be drawn on the empty screen.
    pub fn await_drawing(&self) -> Result<()> {
        for _ in 0..200 {
            if self.colours()? > 50 {
                return Ok(());
            }
            std::thread::sleep(std::time::Duration::from_millis(100));
        }
        anyhow::bail!("nothing was drawn")
    }

    /// Writes a picture of the whole screen.
    pub fn picture(&self, path: &Path) -> Result<()> {
        run(self.command("import").args(["-silent", "-window", "root", "-trim"]).arg(path))
    }
}
