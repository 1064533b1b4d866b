//! The indices of ISO 3382-1, and why one may be missing.

use std::ops::RangeInclusive;

/// A figure of a room's acoustics.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Index {
    /// Early decay time, from the first 10 dB.
    Edt,
    /// Reverberation time, from −5 to −25 dB.
    T20,
    /// Reverberation time, from −5 to −35 dB.
    T30,
    /// Clarity for speech.
    C50,
    /// Clarity for music.
    C80,
    /// Definition: the share of the energy in the first 50 ms.
    D50,
    /// Centre time.
    Ts,
    /// Strength, against the free field at 10 m.
    G,
    /// Early lateral energy fraction.
    Jlf,
    /// Early lateral energy fraction, weighted by the cosine rather than its square.
    Jlfc,
    /// Interaural cross-correlation of the first 80 ms.
    Iacc,
    /// β, the share of the energy that propagates: 1 for a plane wave, and 0 in a diffuse field.
    Beta,
}

/// A just-noticeable difference.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Jnd {
    /// A share of the value.
    Relative(f64),
    /// In the index's unit.
    Absolute(f64),
}

impl Index {
    /// In the order of a table's columns.
    pub const ALL: [Self; 12] = {
        use Index::*;
        [Edt, T20, T30, C50, C80, D50, Ts, G, Jlf, Jlfc, Iacc, Beta]
    };

    /// The standard's symbol.
    pub fn name(self) -> &'static str {
        ["EDT", "T20", "T30", "C50", "C80", "D50", "Ts", "G", "JLF", "JLFC", "IACC", "Beta"]
            [self as usize]
    }

    /// "s", "dB", or nothing for a fraction.
    pub fn unit(self) -> &'static str {
        match self {
            Self::Edt | Self::T20 | Self::T30 | Self::Ts => "s",
            Self::C50 | Self::C80 | Self::G => "dB",
            Self::D50 | Self::Jlf | Self::Jlfc | Self::Iacc | Self::Beta => "",
        }
    }

    /// The decimal places worth showing.
    pub fn decimals(self) -> usize {
        match self {
            Self::C50 | Self::C80 | Self::G => 1,
            Self::Ts => 3,
            _ => 2,
        }
    }

    /// By ISO 3382-1:2009, table A.1 and B.4. T20 and T30 take that of EDT, C50 that of C80, and β that
    /// of the other fractions.
    pub fn jnd(self) -> Jnd {
        match self {
            Self::Edt | Self::T20 | Self::T30 => Jnd::Relative(0.05),
            Self::C50 | Self::C80 | Self::G => Jnd::Absolute(1.0),
            Self::D50 | Self::Jlf | Self::Jlfc | Self::Beta => Jnd::Absolute(0.05),
            Self::Ts => Jnd::Absolute(0.01),
            Self::Iacc => Jnd::Absolute(0.075),
        }
    }

    /// How many JNDs `value` lies above `reference`.
    pub fn jnds(self, reference: f64, value: f64) -> f64 {
        match self.jnd() {
            Jnd::Relative(share) => (value - reference) / (share * reference),
            Jnd::Absolute(step) => (value - reference) / step,
        }
    }

    /// The nominal centres, in Hz, of the bands that make the single figure (table A.1). IACC
    /// takes the three octaves of Hidaka, Beranek and Okano (1995).
    pub fn averaged_over(self) -> RangeInclusive<f64> {
        match self {
            Self::Jlf | Self::Jlfc => 100.0..=1250.0,
            Self::Iacc => 400.0..=2500.0,
            _ => 400.0..=1250.0,
        }
    }
}

/// Why a value is left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Reason {
    /// The noise comes too soon.
    #[error("the decay meets the noise after {found} dB, and {needed} dB are needed")]
    Noise {
        /// Decibels of decay.
        found: u8,
        /// Decibels of decay.
        needed: u8,
    },
    /// The response was cut or faded too soon.
    #[error("the response ends after {found} dB of decay, and {needed} dB are needed")]
    CutShort {
        /// Decibels of decay.
        found: u8,
        /// Decibels of decay.
        needed: u8,
    },
    /// The band holds nothing but noise, or a steady sound.
    #[error("nothing decays in this band")]
    NoDecay,
    /// The slope would be the filter's rather than the room's.
    #[error("the decay is as short as the band filter's own")]
    TooFast,
    /// Clarity would be infinite.
    #[error("there is no late sound")]
    NoLateSound,
    /// G was asked of one response alone.
    #[error("needs a free-field reference")]
    NeedsReference,
    /// The reference's sample rate is too low.
    #[error("the reference lacks this band")]
    NotInReference,
    /// A lateral fraction was asked of pressure alone.
    #[error("needs B-format")]
    NeedsBFormat,
    /// There is no axis across the direct sound.
    #[error("the direct sound has no direction")]
    NoDirection,
    /// The channels are not those of a sound field.
    #[error("it would be over 1, which no sound field gives")]
    Impossible,
    /// IACC was asked of something else than two sounding ears.
    #[error("needs two ears")]
    NeedsEars,
}

impl Reason {
    /// Whether the index needs other input, so that no band has it and a table may drop it.
    pub fn is_inapplicable(self) -> bool {
        matches!(self, Self::NeedsReference | Self::NeedsBFormat | Self::NeedsEars)
    }
}
