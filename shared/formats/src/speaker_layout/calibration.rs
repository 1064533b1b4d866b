//! A calibration, as one more object in an IEM layout. IEM's plugins pass over it.
//!
//! # The stored format, version 1
//!
//! Layout files and saved projects hold this, so it can be added to but never changed.
//!
//! ```json
//! "PeriphonCalibration": {"version": 1, "latency": 1920, "options": {}, "findings": [], "filters": {}}
//! ```
//!
//! `filters` is an [embedded](crate::embedded) signal with a channel for each of the `findings`,
//! which names its output. `latency` counts samples at the filters' rate.

use std::path::Path;
use std::sync::Arc;

use periphon_measurement::calibration::{Calibrated, Finding, Options};
use serde::{Deserialize, Deserializer, Serialize, de};
use serde_json::{Value, json};

use super::export;
use super::json::Entry;
use crate::embedded::EmbeddedSignal;
use crate::error::Fault;
use crate::{Error, Result, limits, write_atomically};

const KEY: &str = "PeriphonCalibration";
const VERSION: u64 = 1;

/// The longest filters and the longest latency, in seconds.
const LONGEST_FILTER: f64 = 1.0;
const LONGEST_LATENCY: f64 = 0.25;

/// The filters of a calibrated layout, and what was found of its loudspeakers.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[serde(transparent)]
pub struct Calibration(Arc<Stored>);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
struct Stored {
    version: u64,
    latency: usize,
    options: Options,
    findings: Vec<Finding>,
    filters: EmbeddedSignal,
}

impl Calibration {
    /// Compresses the filters.
    pub fn new(calibrated: &Calibrated) -> Self {
        Self(Arc::new(Stored {
            version: VERSION,
            latency: calibrated.latency,
            options: calibrated.options,
            findings: calibrated.findings.clone(),
            filters: EmbeddedSignal::new(&calibrated.filters),
        }))
    }

    /// The sample rate of the filters, in Hz.
    pub fn rate(&self) -> f64 {
        self.0.filters.rate()
    }

    /// The samples by which the filters delay the farthest loudspeaker.
    pub fn latency(&self) -> usize {
        self.0.latency
    }

    /// How it was made.
    pub fn options(&self) -> Options {
        self.0.options
    }

    /// What was found of each loudspeaker.
    pub fn findings(&self) -> &[Finding] {
        &self.0.findings
    }

    /// The filter of an output, counted from 0, if that was measured.
    pub fn filter(&self, output: usize) -> Option<Vec<f64>> {
        let index = self.findings().iter().position(|finding| finding.output == output)?;
        Some(self.0.filters.channel(index))
    }

    /// The calibration in a layout file, if it has one.
    pub(super) fn read(root: &Entry) -> Result<Option<Self>, Fault> {
        let Some(object) = root.optional(KEY).as_ref().map(Entry::as_written) else {
            return Ok(None);
        };
        check_version(object["version"].as_u64().unwrap_or(VERSION))?;
        Self::deserialize(object).map(Some).map_err(|cause| {
            let cause = cause.to_string();
            let detail = cause.split("; ").next().unwrap_or_default();
            Fault::new(
                format!("the calibration is damaged ({detail})"),
                "calibrate the layout again",
            )
        })
    }

    /// Writes `document` with this calibration in it.
    pub(super) fn write_into(&self, path: &Path, mut document: Value) -> Result<()> {
        document[KEY] = json!(self);
        let text = format!("{document:#}\n");
        if text.len() as u64 > limits::MAX_LAYOUT_BYTES {
            let remedy = "use a shorter window, or measure at a lower sample rate";
            return Err(Error::new(path, "the filters are too long for a layout file", remedy));
        }
        write_atomically(path, text.as_bytes())
    }
}

impl<'de> Deserialize<'de> for Calibration {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let stored = Stored::deserialize(deserializer)?;
        check_version(stored.version).map_err(de::Error::custom)?;
        let Stored { filters, findings, latency, .. } = &stored;
        let fits = filters.channels() == findings.len()
            && findings.iter().all(|finding| finding.output < limits::MAX_CHANNELS)
            && filters.frames() as f64 <= LONGEST_FILTER * filters.rate()
            && *latency as f64 <= LONGEST_LATENCY * filters.rate();
        fits.then_some(Self(Arc::new(stored)))
            .ok_or_else(|| de::Error::custom("the filters do not fit the loudspeakers"))
    }
}

fn check_version(version: u64) -> Result<(), Fault> {
    let cause = || format!("the calibration has format version {version}");
    (version == VERSION).then_some(()).ok_or_else(|| Fault::new(cause(), "update Periphon"))
}

/// Writes a calibrated layout as an IEM layout that holds its filters, named after the file.
pub fn write_calibrated(path: &Path, calibrated: &Calibrated) -> Result<()> {
    let mut layout = calibrated.layout.clone();
    layout.name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    export::write_with(path, &layout, None, Some(&Calibration::new(calibrated)))
}
