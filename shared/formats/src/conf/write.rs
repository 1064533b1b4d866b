//! Writing a matrix as a `.conf` file, with its taps in a packed WAV beside it.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use periphon_dsp::FilterMatrix;

use crate::{Result, packed, write_atomically, write_together};

/// jconvolver wants a partition size, and raises it to JACK's period if that is longer.
const PARTITION_FRAMES: usize = 256;

/// Writes `matrix` to `path`, and its taps to a packed WAV of the same name with `.wav` added,
/// whose path it returns. Each filter has a line of its own, since jconvolver reads no packed
/// matrices.
pub fn write(
    path: &Path,
    matrix: &FilterMatrix,
    input_names: &[String],
    output_names: &[String],
) -> Result<PathBuf> {
    let audio = format!("{}.wav", escape(path.file_name().unwrap_or_default()));
    let (inputs, outputs, length) = (matrix.inputs(), matrix.outputs(), matrix.frames().max(1));
    let mut text = format!(
        "# A filter matrix from Periphon, for {} Hz.\n\n\
         /convolver/new {inputs} {outputs} {PARTITION_FRAMES} {length}\n\n",
        matrix.rate()
    );
    for (side, names, count) in [("input", input_names, inputs), ("output", output_names, outputs)]
    {
        for (number, name) in (1..=count).zip(names) {
            text += &format!("/{side}/name {number} \"{}\"\n", escape(name.as_ref()));
        }
    }
    text += "\n# in out gain delay offset length channel file\n";
    for (input, output, _) in matrix.iter() {
        let (offset, from, to) = (input * length, input + 1, output + 1);
        text += &format!("/impulse/read {from} {to} 1 0 {offset} {length} {to} \"{audio}\"\n");
    }
    let audio = path.with_file_name(audio);
    write_together(|| {
        packed::write(&audio, matrix)?;
        write_atomically(path, text.as_bytes())
    })?;
    Ok(audio)
}

/// `name` as text that every reader takes literally between quotes. Any other byte is spelt as in
/// a URL, so that names which differ stay different.
fn escape(name: &OsStr) -> String {
    let spell = |bytes: &[u8]| bytes.iter().map(|byte| format!("%{byte:02X}")).collect::<String>();
    let mut text = String::new();
    for chunk in name.as_encoded_bytes().utf8_chunks() {
        for letter in chunk.valid().chars() {
            match letter.is_alphanumeric() || " -_.,+()".contains(letter) {
                true => text.push(letter),
                false => text += &spell(letter.to_string().as_bytes()),
            }
        }
        text += &spell(chunk.invalid());
    }
    text
}
