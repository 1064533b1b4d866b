//! The `.conf` files of jconvolver and mcfx_convolver.
//!
//! Reading has three stages: `syntax` turns lines into commands, `plan` turns commands into a list
//! of impulses whose size is known from the headers of the audio files, and `render` loads them.

mod locate;
mod plan;
mod render;
mod syntax;
mod write;

use std::path::Path;

use periphon_dsp::FilterMatrix;

pub use self::write::write;
use crate::{Result, text};

/// The rate given to a matrix that reads no audio, and so has none of its own.
const NOMINAL_RATE: f64 = 48_000.0;

/// What a `.conf` file describes.
#[derive(Debug, Clone, PartialEq)]
pub struct Conf {
    /// The filters, at the highest sample rate among the audio files.
    pub matrix: FilterMatrix,
    /// False if there are only Dirac and Hilbert impulses. The matrix's rate is then nominal, and
    /// it plays unchanged at any rate.
    pub has_rate: bool,
    /// A name for each input, empty where the file gives none.
    pub input_names: Vec<String>,
    /// A name for each output, empty where the file gives none.
    pub output_names: Vec<String>,
}

/// Whether `path` is named like a `.conf` file.
pub fn is_conf(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("conf"))
}

/// Reads a `.conf` file and the audio files that it names.
pub fn read(path: &Path) -> Result<Conf> {
    let text = text::read(path)?;
    let mut plan = plan::Plan::new(path);
    let lines = (1..).zip(text.lines().map(str::trim));
    let lines = lines.filter(|(_, line)| !line.is_empty() && !text::starts_comment(line));
    // Whatever stands above the first command is a title.
    for (number, line) in lines.skip_while(|(_, line)| !line.starts_with('/')) {
        syntax::parse(line)
            .and_then(|command| plan.apply(command, number))
            .map_err(|fault| fault.on_line(path, number))?;
    }
    plan.finish()?;

    let matrix = render::matrix(&plan, plan.rate().unwrap_or(NOMINAL_RATE))?;
    let has_rate = plan.rate().is_some();
    let (mut input_names, mut output_names) = (plan.input_names, plan.output_names);
    input_names.resize(matrix.inputs(), String::new());
    output_names.resize(matrix.outputs(), String::new());
    Ok(Conf { matrix, has_rate, input_names, output_names })
}
