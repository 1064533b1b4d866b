//! What headphones have besides an HRTF: their own equalisation, and a head tracker.

use periphon_dsp::{FilterMatrix, fft, level};
use periphon_recipe::{Result, Setup, refuse};
use periphon_tracking::Tracker;

use super::Decoder;

/// An equaliser that raises any frequency by more than these, in dB, gets a warning, or is refused.
const LOUD_DB: f64 = 6.0;
const LOUDEST_DB: f64 = 24.0;

impl Decoder {
    /// The filters of the headphone EQ, if there is one.
    pub fn equaliser(&self, rate: f64, warnings: &mut Vec<String>) -> Result<Option<FilterMatrix>> {
        let Some(eq) = &self.headphone_eq else { return Ok(None) };
        let matrix = eq.matrix(rate);
        let size = fft::oversampled_size(matrix.frames());
        let bins = [0, 1].map(|ear| fft::spectrum(&matrix.response(ear, ear), size)).concat();
        let gains = Vec::from_iter(bins.iter().map(|bin| bin.norm()));
        let (name, most_db) = (&eq.name, level::to_db(level::peak(&gains)));
        if most_db > LOUDEST_DB || gains.iter().any(|it| it.is_nan()) {
            refuse!(
                "{name} would raise the level by {most_db:.0} dB; lower its preamp, or the level of its filter."
            );
        }
        if most_db > LOUD_DB {
            warnings
                .push(format!("{name} raises the level by up to {most_db:.0} dB, which may clip."));
        }
        Ok(Some(matrix))
    }

    /// Starts to listen for the head tracker, if that is wanted. A file is rendered without it.
    pub fn tracker(&self, setup: Setup) -> Option<Tracker> {
        (self.is_binaural() && !setup.offline).then(|| self.tracking.start())?
    }
}
