//! Fades out the noise after a decay.

use periphon_dsp::{Signal, level, statistics::median, to_frames, window};

const BLOCK_SECONDS: f64 = 0.025;

/// Fades a response to silence from where its decay meets the noise floor, alike on all channels
/// so that directions stay. Returns that time in seconds, or `None` if they do not meet.
pub fn fade_noise(response: &mut Signal) -> Option<f64> {
    let block = to_frames(BLOCK_SECONDS, response.rate()).max(1);
    let sum =
        |index: usize| response.iter().map(|x| level::power(&x[index * block..][..block])).sum();
    let powers: Vec<f64> = (0..response.frames() / block).map(sum).collect();
    let peak = level::peak_index(&powers);
    let decay = &powers[peak..];
    let [earlier, noise] = [6, 7].map(|eighth| {
        median(decay[eighth * decay.len() / 8..(eighth + 1) * decay.len() / 8].iter().copied())
    });
    if earlier > 2.0 * noise {
        return None;
    }
    // A late echo is part of the room. After the last one, decay and noise are equal at 3 dB up.
    let echo = decay.iter().rposition(|power| *power > 10.0 * noise)?;
    let meeting = echo + decay[echo..].iter().position(|power| *power <= 2.0 * noise)?;
    let start = (peak + meeting) * block;
    let end = (start + (meeting / 5).max(2) * block).min(response.frames());
    for channel in response.iter_mut() {
        window::fade_out(&mut channel[start..end]);
        channel[end..].fill(0.0);
    }
    Some(start as f64 / response.rate())
}
