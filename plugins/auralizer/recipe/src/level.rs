//! How loud a design is at the ears, and the gain that makes it as loud as the dry track.

use periphon_dsp::{FilterMatrix, Signal, level, loudness};
use periphon_recipe::Controls;
use periphon_responses::Loudness;

use super::{Auralizer, GAIN, Report, Track, filters::Filters, track::Share};

/// Loudspeakers bring each channel to both ears, so the dry track is louder on them than on
/// headphones. A speaker layout plays this many LU louder, which is within 3 LU of either.
const LAYOUT_LU: f64 = 1.0;

impl Auralizer {
    /// Whether anything but the hall's own level decides how loud it plays.
    pub fn is_normalised(&self) -> bool {
        self.normalise || self.loudness.is_some()
    }

    /// Switches normalising for the design in `report`, and moves the gain against any blast.
    pub fn set_normalised(&mut self, on: bool, report: &Report, controls: &mut Controls) {
        (self.loudness, self.normalise) = (on.then_some(0.0), false);
        report.loudness.make_up(on, GAIN, controls);
    }
}

/// Whether an edit could move the loudness of a hall that is not normalised by much.
pub(super) fn would_jump(before: &Auralizer, after: &Auralizer) -> bool {
    let [before, after] = [before, after].map(|it| {
        let layout = (!it.playback.headphones).then_some(&it.playback.layout.name);
        (it.hall.names(), layout, it.method, it.matching, it.ambiophonics.on)
    });
    before != after
}

/// The loudness of the track through the responses of the sources on the stage at the `ears`.
pub(super) fn of_track(track: Track, ears: &[Signal]) -> f64 {
    let Some(rate) = ears.first().map(Signal::rate).filter(|_| track == Track::Mono) else {
        return loudness::of_music(ears);
    };
    let mut sum = FilterMatrix::new(rate, 1, 2);
    for (source, heard) in ears.iter().enumerate() {
        let Share { gain, .. } = track.inputs_of(source, ears.len())[0];
        sum.add_row(0, 0, &heard.clone().scaled(gain));
    }
    loudness::of_music(&[sum.row(0)])
}

/// Brings `filters`, whose loudness is `found`, to what the settings ask for.
pub(super) fn settle(
    settings: &Auralizer,
    found: f64,
    given_db: f64,
    filters: &mut Filters,
) -> Loudness {
    let usual = level::energy_from_db(if settings.playback.headphones { 0.0 } else { LAYOUT_LU });
    // In Ambiophonics the dipole sets the level, whatever the hall's.
    let given_db = if settings.ambiophonics.on { 0.0 } else { given_db };
    let loudness = Loudness::of_hall(found / usual, given_db, settings.loudness);
    let gain = level::from_db(loudness.gain_db - given_db);
    filters.scene.iter_mut().chain([&mut filters.matrix]).for_each(|it| it.scale(gain));
    loudness
}
