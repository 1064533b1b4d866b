//! The conventions that options can name.

use anyhow::{Context, Result};
use clap::ValueEnum;
use periphon_spatial::Convention;

/// How the channels of a file are to be read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// ACN order, SN3D
    Ambix,
    /// W X Y Z order, with W 3 dB down
    Fuma,
    /// ACN order, N3D
    N3d,
    /// Not B-format: the channels as they are
    Plain,
}

impl Format {
    pub fn convention(self) -> Option<Convention> {
        match self {
            Self::Ambix => Some(Convention::AMBIX),
            Self::Fuma => Some(Convention::FUMA),
            Self::N3d => Some(Convention::N3D),
            Self::Plain => None,
        }
    }

    /// As the `--format` of a command that takes only B-format.
    pub fn of_scene(self) -> Result<Convention> {
        self.convention()
            .context("This command takes B-format: --format must be ambix, fuma or n3d.")
    }
}
