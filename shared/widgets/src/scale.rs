//! The range of a value, and how it is written and read.

/// Each unit in lower case, the one in which it is measured, and its size in that.
const UNITS: [(&str, &str, f64); 8] = [
    ("s", "ms", 1e3),
    ("ms", "ms", 1.0),
    ("m", "mm", 1e3),
    ("cm", "mm", 10.0),
    ("mm", "mm", 1.0),
    ("khz", "hz", 1e3),
    ("k", "hz", 1e3),
    ("hz", "hz", 1.0),
];

/// A value's range, default and unit. Editors and hosts write and read values alike through it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Scale {
    /// The least value. It is above zero on a logarithmic scale.
    pub min: f64,
    /// The greatest value.
    pub max: f64,
    /// What a double-click restores.
    pub default: f64,
    /// The unit without a leading space, or nothing.
    pub unit: &'static str,
    /// How many decimals are shown, which is also the finest step of a drag.
    pub decimals: usize,
    /// Whether equal movements give equal ratios.
    pub logarithmic: bool,
}

impl Scale {
    /// The value with its unit, such as `-3.0 dB` or `45°`.
    pub fn format(&self, value: f64) -> String {
        let gap = if matches!(self.unit, "" | "°") { "" } else { " " };
        format!("{:.*}{gap}{}", self.decimals, self.round(value), self.unit)
    }

    /// Reads a finite number, with or without the unit, and brings it into the range. Times,
    /// lengths and frequencies may be in another of their units.
    pub fn parse(&self, text: &str) -> Option<f64> {
        let text = text.trim().to_lowercase().replace(',', ".").replace('−', "-");
        let number = text.trim_end_matches(|it: char| !it.is_ascii_digit() && it != '.');
        let (typed, own) = (text[number.len()..].trim(), self.unit.to_lowercase());
        let size = |unit: &str| UNITS.iter().find(|(name, ..)| *name == unit);
        let (from, to) = match size(typed).zip(size(&own)) {
            _ if typed.is_empty() || typed == own => (1.0, 1.0),
            Some(((_, kind, typed), (_, own_kind, own))) if kind == own_kind => (*typed, *own),
            _ => return None,
        };
        let value = number.parse::<f64>().ok()? * from / to;
        value.is_finite().then(|| self.clamp(value))
    }

    /// How far along the range a value lies, from 0 to 1.
    pub fn fraction(&self, value: f64) -> f64 {
        let value = self.clamp(value);
        if self.max <= self.min {
            0.0
        } else if self.logarithmic {
            (value / self.min).ln() / (self.max / self.min).ln()
        } else {
            (value - self.min) / (self.max - self.min)
        }
    }

    /// The value, to the decimals shown, that lies a fraction along the range.
    pub fn value_at(&self, fraction: f64) -> f64 {
        let value = if self.logarithmic {
            self.min * (self.max / self.min).powf(fraction)
        } else {
            self.min + (self.max - self.min) * fraction
        };
        self.clamp(self.round(value))
    }

    /// The value after a press of an arrow key: about a hundredth of the range, as a round number,
    /// or one in the last decimal when `fine`.
    pub(crate) fn step(&self, value: f64, presses: f64, fine: bool) -> f64 {
        let finest = 0.1f64.powi(self.decimals as i32);
        let span =
            if self.logarithmic { value * (self.max / self.min).ln() } else { self.max - self.min };
        let coarse = 10f64.powf((span / 50.0).log10().floor()).max(finest);
        self.clamp(self.round(value + presses * if fine { finest } else { coarse }))
    }

    fn clamp(&self, value: f64) -> f64 {
        value.min(self.max).max(self.min)
    }

    fn round(&self, value: f64) -> f64 {
        let steps = 10f64.powi(self.decimals as i32);
        // Adding zero turns −0 into 0.
        (value * steps).round() / steps + 0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const GAIN: Scale =
        Scale { min: -60.0, max: 24.0, default: 0.0, unit: "dB", decimals: 1, logarithmic: false };
    const PITCH: Scale =
        Scale { min: 20.0, max: 2e4, default: 1e3, unit: "Hz", decimals: 0, logarithmic: true };

    #[test]
    fn values_are_written_with_their_unit_and_never_as_minus_zero() {
        assert_eq!(GAIN.format(-3.04), "-3.0 dB");
        assert_eq!(GAIN.format(-0.04), "0.0 dB");
        assert_eq!(Scale { unit: "°", decimals: 0, ..GAIN }.format(12.0), "12°");
    }

    #[test]
    fn typed_values_may_have_a_unit_a_comma_and_a_true_minus() {
        for text in ["-4.5", " −4,5 dB ", "-4.5DB"] {
            assert_eq!(GAIN.parse(text), Some(-4.5));
        }
        assert_eq!(["2,5k", "2.5 kHz"].map(|text| PITCH.parse(text)), [Some(2500.0); 2]);
        assert_eq!(GAIN.parse("+100"), Some(24.0));
        for text in ["", "dB", "nan", "inf", "1e999", "3 Hz", "loud"] {
            assert_eq!(GAIN.parse(text), None, "{text}");
        }
    }

    #[test]
    fn a_time_or_a_length_may_be_typed_in_another_unit_of_its_kind() {
        let scale = |unit| Scale { unit, min: 0.0, max: 1e3, ..GAIN };
        assert_eq!(scale("ms").parse("0.1 s"), Some(100.0));
        assert_eq!(scale("s").parse("250ms"), Some(0.25));
        assert_eq!(scale("m").parse("35 cm"), Some(0.35));
        assert_eq!(scale("ms").parse("3 m"), None);
    }

    #[test]
    fn a_written_value_reads_back_as_the_same_text() {
        for scale in [GAIN, PITCH] {
            for step in 0..=997 {
                let value = scale.min + (scale.max - scale.min) * f64::from(step) / 997.0;
                let text = scale.format(value);
                assert_eq!(scale.format(scale.parse(&text).unwrap()), text);
            }
        }
    }

    #[test]
    fn a_logarithmic_scale_gives_each_decade_equal_room() {
        assert!((PITCH.fraction(200.0) - 1.0 / 3.0).abs() < 1e-12);
        assert_eq!(PITCH.value_at(2.0 / 3.0), 2000.0);
    }
}
