//! An axis and its ticks.

use std::ops::RangeInclusive;

/// The values along one side of a plot.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Axis {
    pub(super) min: f64,
    pub(super) max: f64,
    unit: &'static str,
    logarithmic: bool,
}

impl Axis {
    /// Equal differences take equal room.
    pub fn linear(range: RangeInclusive<f64>, unit: &'static str) -> Self {
        Self { min: *range.start(), max: *range.end(), unit, logarithmic: false }
    }

    /// Equal ratios take equal room. The range starts above zero.
    pub fn logarithmic(range: RangeInclusive<f64>, unit: &'static str) -> Self {
        Self { logarithmic: true, ..Self::linear(range, unit) }
    }

    /// How far along a value lies, from 0 to 1. Values beyond the ends, and NaN, lie on an end.
    pub(super) fn fraction(&self, value: f64) -> f32 {
        let fraction = if self.logarithmic {
            (value / self.min).ln() / (self.max / self.min).ln()
        } else {
            (value - self.min) / (self.max - self.min)
        };
        if fraction.is_nan() { 0.0 } else { fraction.clamp(0.0, 1.0) as f32 }
    }

    pub(super) fn value_at(&self, fraction: f32) -> f64 {
        let fraction = f64::from(fraction.clamp(0.0, 1.0));
        if self.logarithmic {
            self.min * (self.max / self.min).powf(fraction)
        } else {
            self.min + (self.max - self.min) * fraction
        }
    }

    /// The axis between two shares of this one.
    pub(super) fn part(self, shares: [f64; 2]) -> Self {
        let [min, max] = shares.map(|share| match self.logarithmic {
            true => self.min * (self.max / self.min).powf(share),
            false => self.min + (self.max - self.min) * share,
        });
        Self { min, max, ..self }
    }

    /// Round values, in at most `most` intervals where the axis allows.
    pub(super) fn ticks(&self, most: f32) -> Vec<f64> {
        let most = f64::from(most.max(1.0));
        let span =
            if self.logarithmic { (self.max / self.min).log10() } else { self.max - self.min };
        if !(span.is_normal() && span > 0.0) {
            return Vec::new();
        }
        if self.logarithmic && span < 0.7 {
            return Self { logarithmic: false, ..*self }.ticks(most as f32 / 2.0);
        }
        if self.logarithmic {
            let factors: &[f64] = if 3.0 * span <= most { &[1.0, 2.0, 5.0] } else { &[1.0] };
            let decades = self.min.log10().floor() as i32..=self.max.log10().ceil() as i32;
            let ticks =
                decades.flat_map(|power| factors.iter().map(move |x| x * 10f64.powi(power)));
            return ticks.filter(|tick| (self.min..=self.max).contains(tick)).collect();
        }
        let decade = 10f64.powf((span / most).log10().floor());
        let steps = [1.0, 2.0, 5.0].map(|factor| factor * decade);
        let step = steps.into_iter().find(|step| span / step <= most).unwrap_or(10.0 * decade);
        let (first, last) = ((self.min / step - 1e-9).ceil(), (self.max / step + 1e-9).floor());
        (first as i64..=last as i64).map(|count| count as f64 * step).collect()
    }

    /// A value to `digits` significant digits, without trailing zeros, and with the unit.
    pub(super) fn label(&self, value: f64, digits: usize) -> String {
        let rounded: f64 = format!("{value:.*e}", digits - 1).parse().unwrap_or(value);
        let (value, prefix) = match self.unit {
            "Hz" if rounded >= 1e3 => (rounded / 1e3, "k"),
            _ => (rounded + 0.0, ""),
        };
        format!("{} {prefix}{}", value as f32, self.unit).trim_end().replace('-', "−")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(axis: Axis, most: f32) -> Vec<String> {
        axis.ticks(most).into_iter().map(|tick| axis.label(tick, 6)).collect()
    }

    #[test]
    fn ticks_fall_on_round_numbers() {
        assert_eq!(labels(Axis::linear(0.0..=0.3, "s"), 4.0), ["0 s", "0.1 s", "0.2 s", "0.3 s"]);
        assert_eq!(labels(Axis::linear(-50.0..=3.0, "dB"), 3.0), ["−40 dB", "−20 dB", "0 dB"]);
        let audible = Axis::logarithmic(20.0..=2e4, "Hz");
        assert_eq!(labels(audible, 5.0), ["100 Hz", "1 kHz", "10 kHz"]);
        assert_eq!(labels(audible, 10.0).len(), 10);
    }

    #[test]
    fn an_empty_or_broken_range_has_no_ticks_and_no_nan() {
        for max in [0.0, -1.0, f64::NAN, f64::INFINITY] {
            let axis = Axis::linear(0.0..=max, "s");
            assert!(axis.ticks(8.0).is_empty());
            assert!(axis.fraction(0.0).is_finite());
        }
    }
}
