//! A hall as the surround of a stereo dipole (Farina, Glasgal, Armelloni and Torger 2001, §4.3 and
//! §5.2).

use periphon_dsp::{Signal, bands, level, window};

/// Seconds in which the ambience fades in, once the stage has been silenced.
const FADE: f64 = 0.005;
/// Seconds for which a direct sound goes on after its peak.
const DIRECT: f64 = 0.003;
/// Seconds of the hall that a surround channel keeps.
const SHORT: f64 = 0.08;
/// What is left of the reflections' amplitude when a source comes three times as near.
const NEARER: f64 = 1.0 / 3.0;

/// How loud pink noise is through all of `responses` together, as an energy. A unit impulse has 1.
pub fn loudness(responses: &Signal) -> f64 {
    let (rate, octaves) = (responses.rate(), bands::octaves(125.0, 4000.0));
    let flat = bands::band_energies(&[1.0], rate, &octaves);
    let heard = |response: &[f64]| {
        let energies = bands::band_energies(response, rate, &octaves).into_iter().zip(&flat);
        let gains: Vec<f64> =
            energies.filter(|&(_, &flat)| flat > 0.0).map(|(energy, flat)| energy / flat).collect();
        gains.iter().sum::<f64>() / gains.len().max(1) as f64
    };
    responses.iter().filter(|response| level::peak(response) > 0.0).map(heard).sum()
}

/// Silences the direct sound, which peaks at frame `direct`, and the `stage` seconds after it: the
/// recording holds those already. The rest stays where it was. Returns what has been taken away.
pub fn silence_stage(responses: &mut Signal, direct: usize, stage: f64) -> Signal {
    let rate = responses.rate();
    let (start, fade) = (direct + (stage.max(DIRECT) * rate) as usize, (FADE * rate).ceil());
    let frames = responses.frames().min(start + fade as usize);
    let mut taken = Signal::silence(rate, responses.channels(), frames);
    for (response, taken) in responses.iter_mut().zip(taken.iter_mut()) {
        for (frame, (sample, taken)) in response.iter_mut().zip(taken).enumerate() {
            let kept = window::rise(frame.saturating_sub(start) as f64 / fade);
            (*sample, *taken) = (*sample * kept, *sample * (1.0 - kept));
        }
    }
    taken
}

/// Makes responses whose direct sound peaks at frame `direct` brief and dry, like those of a source
/// close by. Surround channels bring reverberation of their own.
pub fn shorten(responses: &mut Signal, direct: usize) {
    let rate = responses.rate();
    responses.resize(direct + (SHORT * rate) as usize);
    for response in responses.iter_mut() {
        for (frame, sample) in response[direct..].iter_mut().enumerate() {
            let seconds = frame as f64 / rate;
            let level = 1.0 - (1.0 - NEARER) * window::rise(seconds / DIRECT - 1.0);
            *sample *= level * (1.0 - window::rise(2.0 * seconds / SHORT - 1.0));
        }
    }
}

/// The loudness of the two halves of the system, each at unit gain.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Balance {
    /// Of the dipole.
    pub dipole: f64,
    /// Of the surrounding array.
    pub array: f64,
}

impl Balance {
    /// The gain that makes a mix of the halves, at these amplitudes, as loud as the dipole alone.
    /// They never sound at the same moment, so their energies add.
    pub fn matching_gain(self, dipole: f64, array: f64) -> f64 {
        let mixed = dipole * dipole * self.dipole + array * array * self.array;
        if mixed > 0.0 { (self.dipole / mixed).sqrt() } else { 0.0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_impulses_of_a_half_have_half_the_loudness_of_one_at_any_rate() {
        for rate in [8_000.0, 44_100.0, 192_000.0] {
            let pair = Signal::new(rate, vec![vec![0.5], vec![0.0, -0.5]]);
            assert!((loudness(&pair) - 0.5).abs() < 1e-9, "{rate}");
        }
    }

    #[test]
    fn the_stage_is_silenced_and_what_follows_stays_where_it_was() {
        let mut response = Signal::mono(1_000.0, vec![1.0; 100]);
        let taken = silence_stage(&mut response, 10, 0.02);
        assert_eq!(response.channel(0)[..=30], [0.0; 31]);
        assert_eq!(response.channel(0)[35..], [1.0; 65]);
        let mut parts = taken.channel(0).iter().zip(response.channel(0));
        assert!(parts.all(|(taken, left)| (taken + left - 1.0).abs() < 1e-12));
    }

    #[test]
    fn a_short_response_keeps_its_direct_sound_and_ends_80_ms_later() {
        let mut response = Signal::mono(1_000.0, vec![1.0; 500]);
        shorten(&mut response, 10);
        let taps = response.channel(0);
        assert_eq!((taps.len(), taps[10]), (90, 1.0));
        assert!((taps[30] - 1.0 / 3.0).abs() < 1e-12 && taps[89] < 0.01);
    }
}
