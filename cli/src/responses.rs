//! The options that say how to read the files of an impulse response.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use clap::Args;
use periphon_formats::{limits, sofa::Selection};
use periphon_measurement::probe::Tetrahedron;
use periphon_responses::{Choices, ImpulseResponse, Opened, Origin, Reading, open};

use crate::format::Format;
use crate::values::among;

#[derive(Args)]
pub struct ResponseOptions {
    /// The listener's position in a SOFA file, counted from 1
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    ir_position: Option<u32>,
    /// The source at that position. Several, such as 1,2, give a response each
    #[arg(long, value_name = "N", value_delimiter = ',', value_parser = clap::value_parser!(u32).range(1..))]
    ir_source: Vec<u32>,
    /// The sample rate of a response in text that gives none [default: that of IN, or 48000]
    #[arg(long, value_name = "HZ", value_parser = among(limits::RATES))]
    ir_rate: Option<f64>,
    /// The responses are A-format: convert them, for capsules at this radius in metres
    #[arg(long, value_name = "M", num_args = 0..=1, require_equals = true, default_missing_value = "0.0147", conflicts_with = "ir_format", value_parser = among(Tetrahedron::RADII))]
    ir_a_format: Option<f64>,
}

impl ResponseOptions {
    /// Opens `paths`, and says what it had to assume of them, but for their convention. Mono files are
    /// one response if they are declared as B-format.
    pub fn open(
        &self,
        paths: &[PathBuf],
        format: Option<Format>,
        rate: Option<f64>,
    ) -> Result<Opened> {
        let usual = Choices::default();
        let choices = |source: u32| Choices {
            selection: Selection {
                position: self.ir_position.unwrap_or(1) as usize - 1,
                source: source as usize - 1,
            },
            text_rate: self.ir_rate.or(rate).unwrap_or(usual.text_rate),
        };
        let mut responses = match open(paths, &choices(self.ir_source.first().map_or(1, |it| *it)))?
        {
            Opened::Responses(responses) => responses,
            whole => return Ok(whole),
        };
        let is_chosen = self.ir_position.is_some() || !self.ir_source.is_empty();
        let is_sofa = responses.iter().any(|it| matches!(it.origin, Origin::Sofa(_)));
        ensure!(is_sofa || !is_chosen, "--ir-position and --ir-source are for SOFA files.");
        for &source in self.ir_source.iter().skip(1) {
            responses.extend(periphon_responses::open_responses(paths, &choices(source))?);
        }
        responses.iter().for_each(|response| self.remark_on(response));

        let is_b_format = format
            .and_then(Format::convention)
            .is_some_and(|it| it.channels(responses.len()).is_ok());
        if ImpulseResponse::can_join(&responses) && (is_b_format || self.ir_a_format.is_some()) {
            responses = vec![ImpulseResponse::join(&responses)?];
        }
        if let Some(radius) = self.ir_a_format {
            let reading = Reading::AFormat(Tetrahedron { radius, ..Tetrahedron::default() });
            responses =
                responses.into_iter().map(|it| it.read_as(reading)).collect::<Result<_, _>>()?;
        }
        Ok(Opened::Responses(responses))
    }

    fn remark_on(&self, ImpulseResponse { name, origin, audio, .. }: &ImpulseResponse) {
        match origin {
            Origin::Text if self.ir_rate.is_none() => eprintln!(
                "warning: {name} gives no sample rate, and is taken to be at {} Hz. Say otherwise with --ir-rate.",
                audio.rate()
            ),
            Origin::Sofa(it) if it.positions.len() * it.sources.len() > 1 => eprintln!(
                "note: {name} is read at position {} of {} ({}), with source {} of {} ({}). See --ir-position and --ir-source.",
                it.selection.position + 1,
                it.positions.len(),
                it.positions[it.selection.position],
                it.selection.source + 1,
                it.sources.len(),
                it.sources[it.selection.source],
            ),
            _ => {}
        }
    }
}
