//! The part of a response that is analysed, and the indices of its first 80 ms.

use periphon_dsp::bandpass::BandPass;
use periphon_dsp::{Signal, level, to_frames, window};
use periphon_spatial::direct_sound;

use super::{Channels, Error, Extent, Reason, doubts};
use crate::deconvolution::recorder;

/// Seconds kept before the onset, for the slow rise of the low bands.
const LEAD: f64 = 0.01;
/// Seconds after the onset at which the early sound ends.
const EARLY: f64 = 0.08;

/// A response from just before its onset to its last sound.
pub(super) struct Excerpt<'a> {
    response: &'a Signal,
    channels: Channels,
    pub rate: f64,
    /// The onset's frame in the whole response.
    pub onset: usize,
    /// The onset's frame here.
    pub lead: usize,
    /// One microphone, or two ears.
    pub pressures: Vec<Vec<f64>>,
    pub warnings: Vec<String>,
}

/// ISO 3382-1:2009, A.14 and A.15.
#[derive(Clone, Copy)]
pub(super) struct LateralFractions {
    pub jlf: f64,
    pub jlfc: f64,
}

impl<'a> Excerpt<'a> {
    pub fn new(response: &'a Signal, mut channels: Channels) -> Result<Self, Error> {
        let (needed, mut indices) = match channels {
            Channels::Omni(index) => (index.saturating_add(1), vec![index]),
            Channels::Ambix => (4, vec![0]),
            Channels::Ears => (2, vec![0, 1]),
        };
        if response.channels() < needed {
            return Err(Error::Channels { found: response.channels(), needed });
        }
        if !response.iter().take(needed).all(|channel| level::energy(channel).is_finite()) {
            return Err(Error::NotFinite);
        }
        let (rate, mut warnings) = (response.rate(), Vec::new());
        if channels == Channels::Ears {
            match [0, 1].map(|ear| doubts::is_dead(response.channel(ear))) {
                [left, right] if left != right => {
                    let alive = usize::from(left);
                    (channels, indices) = (Channels::Omni(alive), vec![alive]);
                    warnings.push(format!(
                        "Channel {} holds no response, so channel {} is analysed alone.",
                        2 - alive,
                        alive + 1
                    ));
                }
                _ => warnings.extend(doubts::of_ears(response)),
            }
        }
        warnings
            .extend((channels == Channels::Ambix).then(|| doubts::of_scene(response)).flatten());
        warnings.extend(
            indices.iter().flat_map(|&index| doubts::of_channel(response.channel(index), index)),
        );
        let centred = |&index: &usize| {
            let samples = response.channel(index);
            let offset = recorder::offset(samples, 1e-3 * level::peak(samples)).unwrap_or(0.0);
            Vec::from_iter(samples.iter().map(|sample| sample - offset))
        };
        let centred = Vec::from_iter(indices.iter().map(centred));
        let pressures = || centred.iter().map(Vec::as_slice);
        let extents = Vec::from_iter(pressures().map(|samples| Extent::of(samples, rate)));
        let onset = extents.iter().filter_map(|it| it.onset).min().ok_or(Error::Silent)?;
        let end = extents.iter().filter_map(|it| it.end).filter(|&end| end > onset).min();
        if extents.iter().any(|it| it.has_early_sound) {
            warnings.push(format!(
                "Another sound comes before the direct sound at {:.2} s, and was passed over.",
                onset as f64 / rate
            ));
        }
        warnings.extend(end.map(|end| {
            format!("Another sound follows from {:.1} s, and was left out.", end as f64 / rate)
        }));
        let last = pressures()
            .filter_map(|ear| ear[..end.unwrap_or(ear.len())].iter().rposition(|&x| x != 0.0))
            .max();
        let lead = onset.min((LEAD * rate) as usize);
        let cut = |pressure: &[f64]| {
            let mut kept = pressure[onset - lead..=last.unwrap_or(onset)].to_vec();
            window::fade_in(&mut kept[..lead.saturating_sub((LEAD * rate / 2.0) as usize)]);
            kept
        };
        Ok(Self {
            response,
            channels,
            rate,
            onset,
            lead,
            pressures: pressures().map(cut).collect(),
            warnings,
        })
    }

    pub fn frames(&self) -> usize {
        self.pressures[0].len()
    }

    /// Whether the later half is mostly silence, as between the arrivals of a simulation. Such a
    /// response is complete: its last arrival is no cut through a decay.
    pub fn dies_out(&self) -> bool {
        self.pressures.iter().all(|pressure| {
            let (silence, later) = (1e-7 * level::peak(pressure), &pressure[pressure.len() / 2..]);
            2 * later.iter().filter(|sample| sample.abs() <= silence).count() > later.len()
        })
    }

    pub fn samples(&self, seconds: f64) -> usize {
        to_frames(seconds, self.rate)
    }

    pub fn frame_at(&self, seconds: f64) -> usize {
        self.lead + self.samples(seconds)
    }

    fn early(&self, ear: usize) -> &[f64] {
        &self.pressures[ear][..self.frames().min(self.frame_at(EARLY))]
    }

    /// From 5 to 80 ms of a horizontal figure of eight whose null faces the direct sound.
    pub fn lateral(&self) -> Result<Vec<f64>, Reason> {
        if self.channels != Channels::Ambix {
            return Err(Reason::NeedsBFormat);
        }
        let from_onset =
            |channel: &[f64]| channel[self.onset - self.lead..][..self.frames()].to_vec();
        let scene = Signal::new(self.rate, self.response.iter().take(4).map(from_onset).collect());
        // What comes before the excerpt helps to tell the noise, unless it is another sound.
        let scene = if self.warnings.is_empty() { self.response } else { &scene };
        let direction = direct_sound::find(scene).and_then(|direct| direct.direction);
        let (sine, cosine) = direction.ok_or(Reason::NoDirection)?.azimuth().to_radians().sin_cos();
        let [y, x] = [1, 3].map(|acn| &self.response.channel(acn)[self.onset - self.lead..]);
        let first = self.frame_at(0.005);
        let across = |n: usize| if n < first { 0.0 } else { cosine * y[n] - sine * x[n] };
        Ok((0..self.early(0).len()).map(across).collect())
    }

    pub fn lateral_fractions(&self, lateral: &[f64], filter: &BandPass) -> LateralFractions {
        let mut pressure = self.early(0).to_vec();
        let whole = level::energy(&filter.apply(&pressure));
        pressure.iter_mut().take(self.frame_at(0.005)).for_each(|sample| *sample = 0.0);
        let (lateral, pressure) = (filter.apply(lateral), filter.apply(&pressure));
        let product: f64 = lateral.iter().zip(pressure).map(|(l, p)| (l * p).abs()).sum();
        LateralFractions { jlf: level::energy(&lateral) / whole, jlfc: product / whole }
    }

    /// β = |Σ w·v| / Σ (w² + |v|²)/2, for the pressure w and the velocity v = (x, y, z): the
    /// intensity over the energy density (Farina and Ugolotti 1999, eq. 11).
    pub fn propagating_share(&self, filter: &BandPass) -> Result<f64, Reason> {
        if self.channels != Channels::Ambix {
            return Err(Reason::NeedsBFormat);
        }
        let band = |acn| {
            filter.apply(&self.response.channel(acn)[self.onset - self.lead..][..self.frames()])
        };
        let [w, y, z, x] = [0, 1, 2, 3].map(band);
        let intensity = level::energy(&[&x, &y, &z].map(|axis| level::dot(&w, axis))).sqrt();
        Ok(2.0 * intensity / [w, x, y, z].iter().map(|it| level::energy(it)).sum::<f64>())
    }

    /// The greatest correlation of the ears within ±1 ms (ISO 3382-1:2009, B.1 and B.2).
    pub fn iacc(&self, filter: &BandPass) -> Result<f64, Reason> {
        if self.channels != Channels::Ears || (0..2).any(|ear| level::peak(self.early(ear)) == 0.0)
        {
            return Err(Reason::NeedsEars);
        }
        let [left, right] = [0, 1].map(|ear| filter.apply(self.early(ear)));
        let lags = 0..=self.samples(0.001).min(left.len());
        let both_ways = |lag| [level::dot(&left[lag..], &right), level::dot(&left, &right[lag..])];
        let greatest = lags.flat_map(both_ways).map(f64::abs).fold(0.0, f64::max);
        Ok(greatest / (level::energy(&left) * level::energy(&right)).sqrt())
    }
}
