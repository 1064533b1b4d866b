//! Speaker layouts and their decoders, as AmbDec, the IEM and ambix plugins and spreadsheets keep them.

mod ambdec;
mod ambix;
mod calibration;
mod export;
mod iem;
mod json;
mod placement;
pub mod series;
mod table;

use std::path::Path;

use periphon_spatial::decoder::Published;
use periphon_spatial::{SpeakerLayout, SpeakerLayoutError};

use crate::error::{Fault, InFile};
use crate::{Error, Result, text};
pub use calibration::{Calibration, write_calibrated};
pub use export::{write, write_with};
use serde::{Deserialize, Serialize};
pub use table::{Axes, Table, write_table};

/// What a layout file holds.
#[derive(Debug, Clone, PartialEq)]
pub struct SpeakerLayoutFile {
    /// The loudspeakers, which pass [`SpeakerLayout::check`].
    pub layout: SpeakerLayout,
    /// The file's own matrices, with a row for each loudspeaker.
    pub published: Option<Published>,
    /// Whether nearer loudspeakers are to be delayed.
    pub delay: bool,
    /// Whether nearer loudspeakers are to be turned down.
    pub level: bool,
    /// Whether the loudspeakers' near field is to be compensated.
    pub near_field: bool,
    /// The filters that were measured for the loudspeakers.
    pub calibration: Option<Calibration>,
    /// What the file left open.
    pub assumption: Option<Assumption>,
}

/// Something that was assumed of a file, for the user to confirm.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Assumption {
    /// As a sentence.
    pub text: String,
    /// The rows, if it was their axes.
    pub table: Option<Table>,
}

impl SpeakerLayoutFile {
    /// Loudspeakers with no decoder.
    fn of(layout: SpeakerLayout) -> Self {
        Self {
            layout,
            published: None,
            delay: true,
            level: true,
            near_field: false,
            calibration: None,
            assumption: None,
        }
    }
}

/// Reads an AmbDec, IEM or ambix file or a table, whatever its extension.
pub fn read(path: &Path) -> Result<SpeakerLayoutFile> {
    let text = text::read_short(path)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    if ambdec::is_recognised(&text) {
        ambdec::read(&text, &name, path)
    } else if let Some(document) = json::parse(&text, path) {
        iem::read(&document?, &name).in_file(path)
    } else if ambix::is_recognised(&text) {
        ambix::read(&text, &name, path)
    } else if let Some(file) = table::read(&text, &name, path) {
        file
    } else {
        let cause =
            if text.trim().is_empty() { "the file is empty" } else { "this is not a layout file" };
        Err(Error::new(path, cause, "choose an AmbDec, IEM JSON or ambix file, or a table"))
    }
}

/// A fault that [`SpeakerLayout::check`] found, whose message ends in its remedy.
fn layout_fault(error: &SpeakerLayoutError) -> Fault {
    let message = error.to_string();
    let (cause, remedy) = message.rsplit_once("; ").unwrap_or((&message, "correct the layout"));
    Fault::new(cause, remedy)
}
