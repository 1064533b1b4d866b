//! The file that a command writes, and what the user is told on the way.

use std::fmt::Display;
use std::path::{Path, PathBuf};

use anyhow::Result;
use clap::Args;
use indicatif::{ProgressBar, ProgressStyle};
use periphon_dsp::level;

#[derive(Args)]
pub struct Output {
    /// The WAV file to write
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
}

impl Output {
    /// Where to write, after a warning if the name promises some other format than WAV.
    pub fn wav_path(&self) -> &Path {
        const OTHERS: [&str; 9] =
            ["aif", "aiff", "caf", "flac", "m4a", "mp3", "ogg", "opus", "w64"];
        if OTHERS.iter().any(|other| ends_in(&self.output, other)) {
            let name = self.output.display();
            eprintln!("warning: {name} will hold WAV, the only format written; name it .wav.");
        }
        &self.output
    }

    /// Runs a `render` that counts its frames on a terminal and returns its peak. Responses play at
    /// their true gain, so that peak often passes full scale, which the user must hear of.
    pub fn stream(
        &self,
        frames: u64,
        render: impl FnOnce(&Path, &dyn Fn(usize)) -> periphon_recipe::Result<f32>,
    ) -> Result<()> {
        let path = self.wav_path();
        let bar = ProgressBar::new(frames);
        bar.set_style(ProgressStyle::with_template("{wide_bar} {percent:>3}% {eta:>4}")?);
        let peak = render(path, &|frames| bar.inc(frames as u64));
        bar.finish_and_clear();
        let peak_db = level::to_db(peak?.into());
        // Anything less would be printed as +0.0 dB.
        if peak_db >= 0.05 {
            eprintln!(
                "warning: {} peaks at {peak_db:+.1} dBFS. The file holds that, but playing it \
                 would clip; lower --gain by {} dB.",
                path.display(),
                peak_db.ceil()
            );
        }
        Ok(())
    }
}

pub fn warn(warnings: &[impl Display]) {
    warnings.iter().for_each(|warning| eprintln!("warning: {warning}"));
}

/// Whether `path` has this extension, in any letter case.
pub fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|actual| actual.eq_ignore_ascii_case(extension))
}
