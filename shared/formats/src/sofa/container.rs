//! The netCDF-4 file, which is HDF5, that holds a SOFA file's variables.

use std::collections::HashMap;

use hdf5_pure::{AttrValue, File};

use super::checksummed;
use crate::error::Fault;
use crate::limits::MAX_HEAD_SAMPLES;

const SIGNATURE: &[u8] = b"\x89HDF\r\n\x1a\n";

type Attributes = HashMap<String, AttrValue>;

pub struct Container {
    file: File,
    attributes: Attributes,
    variables: Vec<String>,
}

/// An array of at least one number.
pub struct Variable {
    pub name: &'static str,
    pub shape: Vec<u64>,
    pub values: Vec<f64>,
    /// The `Type` attribute of a position.
    pub coordinates: Option<String>,
    /// Whether its `Units` attribute says that angles are not in degrees.
    pub in_radians: bool,
}

impl Container {
    pub fn parse(bytes: Vec<u8>) -> Result<Self, Fault> {
        if !bytes.starts_with(SIGNATURE) {
            return Err(Fault::new("this is not a SOFA file", "choose a .sofa file"));
        }
        let file = File::from_bytes(bytes).map_err(Fault::unreadable)?;
        let attributes = file.root().attrs().map_err(Fault::unreadable)?;
        let variables = file.root().datasets().map_err(Fault::unreadable)?;
        Ok(Self { file, attributes, variables })
    }

    pub fn attribute(&self, name: &str) -> Option<String> {
        text(&self.attributes, name)
    }

    pub fn required(&self, name: &'static str) -> Result<Variable, Fault> {
        self.optional(name)?.ok_or_else(|| Fault::damaged(format!("{name} is missing or empty")))
    }

    pub fn optional(&self, name: &'static str) -> Result<Option<Variable>, Fault> {
        if !self.variables.iter().any(|variable| variable == name) {
            return Ok(None);
        }
        let unreadable = |error| Fault::unreadable(format!("{name}: {error}"));
        let dataset = self.file.dataset(name).map_err(unreadable)?;
        let shape = dataset.shape().map_err(unreadable)?;
        // A chunk is inflated whole, and may be larger than its variable.
        let chunk = dataset.chunk_shape().map_err(unreadable)?.unwrap_or_default();
        let [count, chunk_count] =
            [&shape, &chunk].map(|shape| shape.iter().copied().fold(1, u64::saturating_mul));
        if dataset.element_size().map_err(unreadable)? > size_of::<f64>() as u64 {
            return Err(Fault::damaged(format!("{name} does not hold numbers")));
        }
        let largest = count.max(chunk_count);
        if largest > MAX_HEAD_SAMPLES as u64 {
            let cause = format!("the {largest} numbers of {name} are too many to load");
            return Err(Fault::new(
                cause,
                "use a version with fewer directions or shorter responses",
            ));
        }
        // The library allocates a chunk's stored size before it finds that the file is shorter.
        let chunks =
            dataset.is_chunked().then(|| dataset.chunks()).transpose().map_err(unreadable)?;
        if chunks.iter().flatten().any(|chunk| chunk.storage_size > self.file.file_size()) {
            return Err(Fault::damaged(format!("a part of {name} is larger than the file")));
        }
        let values = match checksummed::is_shuffled_last(&dataset) {
            true => checksummed::read(self.file.as_bytes(), &dataset, &shape, &chunk)?,
            false => dataset.read_f64().map_err(unreadable)?,
        };
        if values.len() as u64 != count {
            return Err(Fault::damaged(format!("{name} is incomplete")));
        }
        let attributes = dataset.attrs().map_err(unreadable)?;
        let coordinates = text(&attributes, "Type");
        let in_radians =
            text(&attributes, "Units").is_some_and(|it| it.to_lowercase().starts_with("rad"));
        Ok((count > 0).then_some(Variable { name, shape, values, coordinates, in_radians }))
    }
}

fn text(attributes: &Attributes, name: &str) -> Option<String> {
    Some(attributes.get(name)?.as_str()?.trim_matches(['\0', ' ']).into())
}
