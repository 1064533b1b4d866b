//! Taking away what is not the room, before a response and after it.

use periphon_dsp::{Signal, level, statistics::median, to_frames, window};

use crate::acoustics::Extent;

const BLOCK_SECONDS: f64 = 0.025;

/// Fades a response to silence from where its decay meets the noise floor, alike on all channels
/// so that directions stay. Returns that time in seconds, or `None` if they do not meet.
pub fn fade_noise(response: &mut Signal) -> Option<f64> {
    let block = to_frames(BLOCK_SECONDS, response.rate()).max(1);
    let sum =
        |index: usize| response.iter().map(|x| level::power(&x[index * block..][..block])).sum();
    // Talk after the decay is not the room's, and would hide the noise.
    let pilot = crate::channels::loudest(response).map(|channel| response.channel(channel));
    let end = pilot.and_then(|samples| Extent::of(samples, response.rate()).end);
    let powers: Vec<f64> = (0..end.unwrap_or(response.frames()) / block).map(sum).collect();
    let peak = level::peak_index(&powers);
    let decay = &powers[peak..];
    let [earlier, noise] = [6, 7].map(|eighth| {
        median(decay[eighth * decay.len() / 8..(eighth + 1) * decay.len() / 8].iter().copied())
    });
    // A late echo is part of the room. After the last one, decay and noise are equal at 3 dB up.
    let meeting = || {
        let echo = decay.iter().rposition(|power| *power > 10.0 * noise)?;
        Some(echo + decay[echo..].iter().position(|power| *power <= 2.0 * noise)?)
    };
    let meeting =
        meeting().filter(|_| earlier <= 2.0 * noise).or(end.map(|_| 5 * decay.len() / 6))?;
    let start = (peak + meeting) * block;
    let end = (start + (meeting / 5).max(2) * block).min(response.frames());
    for channel in response.iter_mut() {
        window::fade_out(&mut channel[start..end]);
        channel[end..].fill(0.0);
    }
    Some(start as f64 / response.rate())
}

/// Cuts a response to start 2 ms before its first direct sound, and to end before any other sound
/// or the silence after a fade. Returns the seconds taken from the start.
pub fn trim(response: &mut Signal) -> f64 {
    const LEAD_SECONDS: f64 = 0.002;
    let (rate, peak) = (response.rate(), response.peak());
    let sounding = response.iter().filter(|channel| level::peak(channel) > 0.1 * peak);
    let extents = Vec::from_iter(sounding.map(|channel| Extent::of(channel, rate)));
    let (onset, lead) = (
        extents.iter().filter_map(|it| it.onset).min().unwrap_or(0),
        to_frames(LEAD_SECONDS, rate),
    );
    let last =
        response.iter().filter_map(|channel| channel.iter().rposition(|&it| it != 0.0)).max();
    let other = extents.iter().filter_map(|it| it.end).filter(|&end| end > onset + lead).min();
    let (start, end) =
        (onset.saturating_sub(lead), other.or(last.map(|last| last + 1)).unwrap_or(0));
    let cut = |channel: &[f64]| {
        let mut kept = channel[start..end].to_vec();
        window::fade_in(&mut kept[..if start > 0 { lead / 2 } else { 0 }]);
        window::fade_out(&mut kept[end - start - if other.is_some() { lead } else { 0 }..]);
        kept
    };
    *response = Signal::new(rate, response.iter().map(cut).collect());
    start as f64 / rate
}
