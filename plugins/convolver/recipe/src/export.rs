//! The responses as a file.

use std::path::Path;

use periphon_formats::{audio, packed};
use periphon_recipe::{Result, Setup, render};
use periphon_spatial::Convention;

use super::{Convolver, Playback};

impl Convolver {
    /// Writes the responses as they play, upmixed and shaped, before any routing. B-format is written as
    /// ambiX of the whole order that is set. Several make one packed WAV.
    pub fn export(&self, rate: f64, path: &Path) -> Result<()> {
        let whole = Self { playback: Playback::Scene, output: Convention::AMBIX, ..self.clone() };
        let (seats, _) = whole.prepare(Setup::offline(rate), &mut Vec::new())?;
        if seats.matrix.inputs() > 1 {
            return Ok(packed::write(path, &seats.matrix)?);
        }
        let mut response = seats.matrix.row(0);
        response.resize(seats.frames.max(1));
        Ok(audio::write(
            path,
            &response,
            &render::tags(path, seats.order.map(|_| Convention::AMBIX)),
        )?)
    }
}
