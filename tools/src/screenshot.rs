//! Pictures an editor in a real window while audio runs through the plugin.

mod shots;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use periphon_dsp::Signal;
use periphon_tests::host::{Class, Editor, Setup};
use xtask::Plugin;

use self::shots::{Shot, Workshop};

/// The blocks are long, so that none is late on a machine that is busy drawing without a GPU.
const SETUP: Setup = Setup { rate: 48_000.0, max_block: 4096, offline: false };

/// How long the meters and the designer are given, after the window opens and after each action.
const SETTLING_SECONDS: f64 = 1.5;
/// A window that is still blank after this long has failed.
const PATIENCE: Duration = Duration::from_secs(30);

#[derive(clap::Args)]
pub struct Options {
    /// A folder in plugins/ [default: every plugin]
    plugin: Option<String>,
    /// Write one picture, of the plugin as it starts, in place of the manual's
    #[arg(short, long, requires = "plugin")]
    output: Option<PathBuf>,
    /// The class to open [default: the bundle's first]
    #[arg(long, requires = "output")]
    class: Option<String>,
    /// A .clapstate to load first
    #[arg(long, requires = "output")]
    state: Option<PathBuf>,
    /// Arguments for one run of xdotool, such as "mousemove 40 80 click 1", in the window's pixels
    #[arg(long, value_name = "ACTIONS", requires = "output")]
    xdotool: Vec<String>,
}

pub fn run(options: &Options) -> Result<()> {
    let plugins = match &options.plugin {
        Some(folder) => vec![Plugin::in_folder(folder)?],
        None => Plugin::all()?,
    };
    if let Some(path) = &options.output {
        let read = |path: &PathBuf| {
            fs::read(path).with_context(|| format!("cannot read {}", path.display()))
        };
        let state = options.state.as_ref().map(read).transpose()?;
        let shot =
            Shot { state, actions: options.xdotool.clone(), ..Shot::plain(&plugins[0].folder) };
        return picture(options.class.as_ref().unwrap_or(&plugins[0].name), &shot, path);
    }
    let workshop = Workshop::default();
    for plugin in plugins {
        for shot in workshop.shots(&plugin.folder) {
            let path = xtask::root().join(format!("docs/images/{}.png", shot.name));
            picture(&plugin.name, &shot, &path)?;
        }
    }
    Ok(())
}

fn picture(class: &str, shot: &Shot, path: &Path) -> Result<()> {
    let mut instance = Class::named(class).instantiate();
    if let Some(state) = &shot.state {
        instance.try_load(state).context("the plugin refused the state")?;
    }
    instance.activate(SETUP);
    let mut player = Player { editor: Editor::open(&mut instance)?, input: &shot.input, frame: 0 };
    let window = player.editor.window().to_string();
    let opened = Instant::now();
    let colours = ["-silent", "-window", &window, "-format", "%k", "info:"];
    while player.play_during(Command::new("import").args(colours))?.trim() == "1" {
        ensure!(opened.elapsed() < PATIENCE, "{class} draws nothing");
    }
    player.play(SETTLING_SECONDS)?;
    for actions in &shot.actions {
        player.play_during(Command::new("xdotool").args(actions.split_whitespace()))?;
        player.play(SETTLING_SECONDS)?;
    }

    path.parent().map_or(Ok(()), fs::create_dir_all)?;
    player.play_during(
        Command::new("import").args(["-silent", "-window", &window, "-strip"]).arg(path),
    )?;
    println!("Wrote {}", path.display());
    Ok(())
}

/// Feeds a loop to the plugin at the pace of a sound card, so that its meters move.
struct Player<'a> {
    editor: Editor<'a>,
    input: &'a Signal,
    frame: usize,
}

impl Player<'_> {
    fn play(&mut self, seconds: f64) -> Result<()> {
        let period = SETUP.max_block as f64 / SETUP.rate;
        let start = Instant::now();
        for block in 1..=(seconds / period).ceil() as u32 {
            let Self { editor, input, frame } = self;
            editor.instance.process_block(input.channels(), |channel, buffer| {
                let samples = input.channel(channel).iter().cycle().skip(*frame % input.frames());
                buffer.iter_mut().zip(samples).for_each(|(to, &from)| *to = from as f32);
            });
            *frame += SETUP.max_block;
            editor.idle()?;
            sleep((block * Duration::from_secs_f64(period)).saturating_sub(start.elapsed()));
        }
        Ok(())
    }

    /// Returns what `command` prints.
    fn play_during(&mut self, command: &mut Command) -> Result<String> {
        let mut child = command.stdout(Stdio::piped()).spawn().with_context(|| {
            format!("cannot run {command:?}; screenshots need xdotool and ImageMagick")
        })?;
        while child.try_wait()?.is_none() {
            self.play(0.02)?;
        }
        let output = child.wait_with_output()?;
        ensure!(output.status.success(), "{command:?} failed");
        Ok(String::from_utf8(output.stdout)?)
    }
}
