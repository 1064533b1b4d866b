//! HRTFs and room responses in SOFA (AES69).

mod checksummed;
mod container;
mod delays;
mod geometry;
mod headphones;
mod responses;
mod rooms;

use std::path::Path;

use container::Container;
use delays::Delays;
pub(crate) use headphones::read_headphones;
use periphon_spatial::hrtf::HrirSet;
use responses::Responses;
pub use rooms::{Catalogue, Room, Selection, read_room};

use crate::error::{Fault, InFile, contained};
use crate::{Result, limits};

const HRTF_CONVENTIONS: [&str; 4] =
    ["SimpleFreeFieldHRIR", "SimpleFreeFieldHRTF", "FreeFieldHRIR", "GeneralFIR"];

/// Reads an HRTF at its own level, with `Data.Delay` applied, and names it after the file.
/// Of several distances, the one with the most directions is kept.
pub fn read(path: &Path) -> Result<HrirSet> {
    let bytes = limits::read_file(path, limits::MAX_SOFA_BYTES).in_file(path)?;
    let name = path.file_stem().unwrap_or_default().to_string_lossy();
    contained(|| hrtf(&name, &Container::parse(bytes)?)).in_file(path)
}

fn hrtf(name: &str, file: &Container) -> Result<HrirSet, Fault> {
    check_convention(file)?;
    let responses = Responses::read(file)?;
    let Responses { measurements, receivers, emitters, frames, .. } = responses;
    let rate = responses.rate(0)?;
    if (receivers, emitters) != (2, 1) {
        let cause = format!(
            "there are {receivers} receivers and {emitters} emitters, not 2 ears and one source"
        );
        return Err(Fault::new(cause, "use a SimpleFreeFieldHRIR file"));
    }
    limits::check_head(measurements, frames)?;
    let sources = geometry::sources(file, measurements)?;
    let delays = Delays::read(file, &responses)?;
    let delayed_frames = frames.saturating_add(delays.longest());
    limits::check_head(sources.indices.len(), delayed_frames)?;

    let mut samples = Vec::with_capacity(2 * sources.indices.len() * delayed_frames);
    for index in sources.indices.iter().flat_map(|&it| [[it, 0, 0], [it, 1, 0]]) {
        let mut response = delays.apply(index, &responses.get(index));
        response.resize(delayed_frames, 0.0);
        samples.extend(response.iter().map(|&sample| sample as f32));
    }
    HrirSet::new(name, rate, sources.distance, sources.directions, samples).map_err(Fault::damaged)
}

fn check_convention(file: &Container) -> Result<(), Fault> {
    let cause = match file.attribute("SOFAConventions") {
        Some(it) if HRTF_CONVENTIONS.iter().any(|known| it.eq_ignore_ascii_case(known)) => {
            return Ok(());
        }
        Some(convention) => format!("the SOFA convention is {convention}"),
        None => "the file names no SOFA convention".into(),
    };
    Err(Fault::new(
        cause,
        "use a SimpleFreeFieldHRIR file as an HRTF, and open a room in the Convolver",
    ))
}
