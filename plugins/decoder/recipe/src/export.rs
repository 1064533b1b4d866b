//! The Decoder's filters, layout and curves as files.

use std::path::Path;

use periphon_dsp::{FilterMatrix, Signal};
use periphon_formats::{audio, packed, shelf, speaker_layout, write_together};
use periphon_recipe::{Controls, Result, render};

use super::Decoder;

impl Decoder {
    /// Everything linear that the Decoder does, as one matrix from the scene to the outputs, with
    /// no gain or rotation. A method that follows the sound gives way to a linear one.
    pub fn matrix(&self, rate: f64) -> Result<FilterMatrix> {
        let mut linear = Self { follows_order: false, ..self.clone() };
        linear.alignment.noise = None;
        if linear.is_parametric() {
            linear.optimises = false;
            linear.method = Some(linear.linear_method());
        }
        render::matrix(&linear, &Controls::of::<Self>(), rate)
    }

    /// Writes the [`matrix`](Self::matrix) as one packed WAV.
    pub fn export_packed(&self, rate: f64, path: &Path) -> Result<()> {
        Ok(packed::write(path, &self.matrix(rate)?)?)
    }

    /// Writes the [`matrix`](Self::matrix) into `folder` under the paper's names, where
    /// `DEC_X_08.WAV` is the filter from X to output 8. Returns the number of files.
    pub fn export_set(&self, rate: f64, folder: &Path) -> Result<usize> {
        let matrix = self.matrix(rate)?;
        write_together(|| {
            for input in 0..matrix.inputs() {
                let letter = self.input.channel_name(input).replace(' ', "");
                for output in 0..matrix.outputs() {
                    let mut filter = Signal::mono(rate, matrix.response(input, output));
                    filter.resize(matrix.frames().max(1));
                    let path = folder.join(format!("DEC_{letter}_{:02}.WAV", output + 1));
                    audio::write(&path, &filter, &render::tags(&path, None))?;
                }
            }
            Ok(matrix.inputs() * matrix.outputs())
        })
    }

    /// Writes the layout as IEM JSON, with the matrix that plays at 2 kHz and any calibration.
    pub fn export_layout(&self, path: &Path) -> Result<()> {
        let on_layout = Self { headphones: false, uhj: false, ..self.clone() };
        let design =
            periphon_recipe::Recipe::design(&on_layout, periphon_recipe::Setup::offline(48_000.0))?;
        let matrix = design.report.highest().map.as_ref().map(|(_, matrix)| matrix);
        Ok(speaker_layout::write_with(
            path,
            &self.layout,
            matrix,
            self.alignment.calibration.as_ref(),
        )?)
    }

    /// Writes the layout as CSV.
    pub fn export_table(&self, path: &Path) -> Result<()> {
        Ok(speaker_layout::write_table(path, &self.layout)?)
    }

    /// Writes the curves as a shelf file for this layout.
    pub fn export_shelf(&self, path: &Path) -> Result<()> {
        let (curves, count) = (self.effective_curves(), self.layout.loudspeakers.len());
        let gains = std::array::from_fn(|band| curves.gains(band, count, self.layout.dimensions()));
        Ok(shelf::write(path, &gains)?)
    }
}
