//! Checking that the responses are those of a speaker layout, and finding the direct sound of each.

use periphon_dsp::{RATES, Signal, level, statistics::median};
use periphon_spatial::{SpeakerLayout, direct_sound};

use super::direct::Direct;
use super::tone::FrequencyResponse;
use super::{Error, Options};

const SILENT: &str = "is silent, or lost in noise; check its cable and level, and measure it again";

/// Loudspeakers nearer to each other than this, in degrees, are one that was measured twice.
const LEAST_SEPARATION: f64 = 2.0;

/// The widest spread of arrivals, in seconds: 69 m.
const WIDEST_SPREAD: f64 = 0.2;

pub struct Survey {
    /// Of the full-range loudspeakers, of which there are at least two.
    pub sounds: Vec<Direct>,
    pub subwoofer: Option<usize>,
    pub warnings: Vec<String>,
}

impl Survey {
    pub fn new(responses: &[Signal], options: &Options) -> Result<Self, Error> {
        let mut survey = Self { sounds: Vec::new(), subwoofer: None, warnings: Vec::new() };
        for (output, response) in responses.iter().enumerate() {
            let peak = find_peak(response, responses[0].rate())
                .map_err(|fault| Error::of(output, &fault))?;
            if !is_subwoofer(response, peak) {
                survey.sounds.push(Direct::new(output, response, peak, options.window_ms));
            } else if survey.subwoofer.replace(output).is_some() {
                return Err(Error::of(
                    output,
                    "is a second subwoofer; a speaker layout can have only one",
                ));
            }
        }
        let (count, most) = (survey.sounds.len(), SpeakerLayout::MAX_LOUDSPEAKERS);
        if !(2..=most).contains(&count) {
            return Err(Error::general(format!(
                "a speaker layout has 2 to {most} full-range loudspeakers, not {count}; give a response of each"
            )));
        }
        survey.compare(responses[0].rate())?;
        Ok(survey)
    }

    fn compare(&mut self, rate: f64) -> Result<(), Error> {
        let sounds = &self.sounds;
        let usual_level = median(sounds.iter().map(|sound| sound.tone.level));
        let usual_velocity = median(sounds.iter().map(|sound| sound.velocity));
        let first = sounds.iter().map(|sound| sound.peak).min().unwrap_or(0);
        for (index, sound) in sounds.iter().enumerate() {
            let refuse = |fault: &str| Err(Error::of(sound.output, fault));
            let below = level::to_db(usual_level / sound.tone.level);
            if below > 30.0 {
                return refuse(SILENT);
            }
            let is_plane_wave = sound.coherence > 0.6
                && (0.4..2.5).contains(&sound.velocity)
                && level::to_db(sound.velocity / usual_velocity).abs() < 4.0;
            if !is_plane_wave {
                return refuse(
                    "has a response that is not B-format: its X, Y and Z do not follow W as a \
                     direct sound's would; convert the microphone's signals to B-format first",
                );
            }
            let is_twin =
                |other: &&Direct| other.direction.angle_to(sound.direction) < LEAST_SEPARATION;
            if let Some(twin) = sounds[..index].iter().find(is_twin) {
                return refuse(&format!(
                    "is in the same direction as loudspeaker {}; check that each output was \
                     measured once, and that the responses are B-format",
                    twin.output + 1
                ));
            }
            let late = (sound.peak - first) as f64 / rate;
            if late > WIDEST_SPREAD {
                return refuse(&format!(
                    "arrives {late:.2} s after the first; measure all with one time origin"
                ));
            }
            if below > 12.0 {
                self.warnings.push(format!(
                    "Loudspeaker {} is {below:.0} dB quieter than most, so all are turned down to \
                     it; turn it up and measure again.",
                    sound.output + 1
                ));
            }
        }
        self.warnings.extend(convention_doubt(level::to_db(usual_velocity)));
        if 2 * sounds.iter().filter(|sound| sound.arrival.sign < 0.0).count() > sounds.len() {
            let doubt = "Most loudspeakers seem reversed, so the microphone or the interface may \
                         invert. They are brought into phase either way.";
            self.warnings.push(doubt.into());
        }
        Ok(())
    }
}

/// The peak of the direct sound, or what is wrong with the response.
fn find_peak(response: &Signal, rate: f64) -> Result<usize, String> {
    /// Over the median magnitude: 8 deviations of Gaussian noise.
    const CLEAR_OF_NOISE: f64 = 12.0;
    let (channels, own) = (response.channels(), response.rate());
    if own != rate {
        return Err(format!(
            "was measured at {own} Hz, but loudspeaker 1 at {rate} Hz; measure all at one rate"
        ));
    }
    if !RATES.contains(&rate) {
        let (least, most) = RATES.into_inner();
        return Err(format!("was measured at {rate} Hz; use a rate from {least} to {most} Hz"));
    }
    if channels < 4 {
        return Err(format!(
            "has a response that is not B-format, with {channels} of the 4 channels needed; give \
             W, X, Y and Z"
        ));
    }
    if !response.iter().flatten().all(|sample| sample.is_finite()) {
        return Err("has a response with samples that are not numbers; measure it again".into());
    }
    let pressure = response.channel(0);
    let is_clear =
        level::peak(pressure) > CLEAR_OF_NOISE * median(pressure.iter().map(|x| x.abs()));
    Ok(direct_sound::find(response).filter(|_| is_clear).ok_or(SILENT)?.peak)
}

fn is_subwoofer(response: &Signal, peak: usize) -> bool {
    let (pressure, reach) = (response.channel(0), (0.1 * response.rate()) as usize);
    let around = peak.saturating_sub(reach)..pressure.len().min(peak + reach);
    let tone = FrequencyResponse::new(&pressure[around], response.rate());
    tone.median_in(40.0..120.0) > level::from_db(25.0) * tone.median_in(800.0..4000.0)
}

/// In ambiX, a direct sound has as much velocity as pressure.
fn convention_doubt(excess_db: f64) -> Option<String> {
    let likely = match excess_db {
        3.9.. => "as when N3D is read as ambiX",
        1.5.. => "as when FuMa is read as ambiX",
        ..-1.5 => "as when ambiX is read as FuMa or N3D",
        _ => return None,
    };
    Some(format!(
        "X, Y and Z are {excess_db:+.1} dB against W, {likely}. Check the responses' format: the \
         wrong one can give wrong directions."
    ))
}
