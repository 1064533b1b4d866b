//! The loudspeakers' responses as files.

use std::path::Path;

use periphon_dsp::{FilterMatrix, Signal};
use periphon_formats::{audio, packed, write_together};
use periphon_recipe::{Controls, Result, render};

use super::Report;

impl Report {
    /// All that plays, from the inputs to the outputs, with every control but the gain.
    pub fn matrix(&self, controls: &Controls) -> FilterMatrix {
        self.filters.mixed(controls)
    }

    /// Writes the [`matrix`](Self::matrix) as one packed WAV.
    pub fn export_packed(&self, controls: &Controls, path: &Path) -> Result<()> {
        Ok(packed::write(path, &self.matrix(controls))?)
    }

    /// Writes the [`matrix`](Self::matrix) into `folder` as the paper keeps it: `SPK_08.WAV` is
    /// output 8, with a channel for each input. Returns the number of files.
    pub fn export_set(&self, controls: &Controls, folder: &Path) -> Result<usize> {
        let matrix = self.matrix(controls);
        write_together(|| {
            for output in 0..matrix.outputs() {
                let channels = (0..matrix.inputs()).map(|input| matrix.response(input, output));
                let mut responses = Signal::new(matrix.rate(), channels.collect());
                responses.resize(matrix.frames().max(1));
                let path = folder.join(format!("SPK_{:02}.WAV", output + 1));
                audio::write(&path, &responses, &render::tags(&path, None))?;
            }
            Ok(matrix.outputs())
        })
    }
}
