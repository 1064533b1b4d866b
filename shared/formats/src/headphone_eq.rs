//! The equalisation of headphones: the text of AutoEq and Equalizer APO, a filter, or a measurement in SOFA.

use std::f64::consts::FRAC_1_SQRT_2;
use std::ops::RangeInclusive;
use std::path::Path;

use periphon_dsp::equaliser::{self, Section, Shape};
use periphon_dsp::{FilterMatrix, fft, level, resample};
use serde::{Deserialize, Serialize};

use crate::embedded::EmbeddedSignal;
use crate::error::Fault;
use crate::{Error, Result, audio, folder, sofa, text};

/// A longer file is a recording or a room, and no filter for headphones.
const LONGEST_SECONDS: f64 = 3.0;
const MOST_SECTIONS: usize = 256;
const GAINS_DB: RangeInclusive<f64> = -60.0..=24.0;
const FREQUENCIES: RangeInclusive<f64> = 1.0..=96_000.0;

const SHAPES: [(&str, Shape); 10] = [
    ("PK", Shape::Peak),
    ("PEQ", Shape::Peak),
    ("LSC", Shape::LowShelf),
    ("LS", Shape::LowShelf),
    ("HSC", Shape::HighShelf),
    ("HS", Shape::HighShelf),
    ("LP", Shape::LowPass),
    ("LPQ", Shape::LowPass),
    ("HP", Shape::HighPass),
    ("HPQ", Shape::HighPass),
];

/// A filter for each ear, which is all of its parts one after another.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct HeadphoneEq {
    /// That of its file.
    pub name: String,
    preamp_db: f64,
    sections: Vec<Section>,
    /// `[hz, db]` for the left and the right.
    curves: Option<[Vec<[f64; 2]>; 2]>,
    /// One for both ears, or one for each.
    responses: Option<EmbeddedSignal>,
}

/// Reads text or a filter as it is. A measurement in SOFA is averaged and inverted.
pub fn read(path: &Path) -> Result<HeadphoneEq> {
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    let mut eq = HeadphoneEq { name, ..HeadphoneEq::default() };
    let ending = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    if ending == "sofa" {
        let (ears, rate) = sofa::read_headphones(path)?;
        eq.curves = Some(equaliser::flattening(ears, rate));
    } else if folder::EXTENSIONS.contains(&ending.as_str()) {
        let filter = audio::read(path)?.signal;
        let is_silent = filter.iter().any(|it| level::peak(it) == 0.0);
        if filter.channels() > 2 || filter.seconds() > LONGEST_SECONDS || is_silent {
            let cause = match is_silent {
                true => "a channel is silent".into(),
                false => {
                    format!("it has {} channels of {:.1} s", filter.channels(), filter.seconds())
                }
            };
            return Err(Error::new(path, cause, "use a mono or stereo filter of up to 3 s"));
        }
        eq.responses = Some(EmbeddedSignal::new(&filter));
    } else {
        for (number, line) in (1..).zip(text::read_short(path)?.lines()) {
            eq.take(line).map_err(|fault| fault.on_line(path, number))?;
        }
        if eq.sections.is_empty() && eq.curves.is_none() {
            let remedy = "use AutoEq's ParametricEQ, FixedBandEQ or GraphicEQ file";
            return Err(Error::new(path, "no filter is switched on in it", remedy));
        }
    }
    Ok(eq)
}

impl HeadphoneEq {
    /// From each ear to itself.
    pub fn matrix(&self, rate: f64) -> FilterMatrix {
        let mut matrix = FilterMatrix::new(rate, 2, 2);
        let sections = equaliser::parametric(&self.sections, rate);
        for ear in 0..2 {
            let curve = self.curves.as_ref().map(|it| equaliser::graphic(&it[ear], rate));
            let response = self.responses.as_ref().map(|it| {
                resample::response(&it.channel(ear.min(it.channels() - 1)), it.rate(), rate)
            });
            let parts = curve.into_iter().chain(response);
            matrix.add(
                ear,
                ear,
                0,
                &parts.fold(sections.clone(), |all, it| fft::convolve(&all, &it)),
            );
        }
        matrix.scale(level::from_db(self.preamp_db));
        matrix
    }

    /// Lines that are no commands, such as comments and REW's heading, are passed over.
    fn take(&mut self, line: &str) -> Result<(), Fault> {
        let line = line.split('#').next().unwrap_or_default();
        let Some((command, rest)) = line.split_once(':') else { return Ok(()) };
        let words = Vec::from_iter(rest.split_whitespace());
        match command
            .trim_end_matches(|it: char| !it.is_alphabetic())
            .trim()
            .to_lowercase()
            .as_str()
        {
            "preamp" => self.preamp_db += number(words.first().copied(), "the preamp", GAINS_DB)?,
            "filter" if self.sections.len() < MOST_SECTIONS => {
                self.sections.extend(section(&words)?)
            }
            "graphiceq" if self.curves.is_none() => {
                let points = curve(rest)?;
                self.curves = Some([points.clone(), points]);
            }
            "filter" | "graphiceq" => {
                return Err(Fault::new(
                    "there are too many filters",
                    "keep those of one pair of headphones",
                ));
            }
            "channel" if rest.trim().eq_ignore_ascii_case("all") => {}
            name @ ("channel" | "include" | "convolution" | "copy" | "delay" | "if" | "eval") => {
                let remedy = "take it out, or open an impulse response of the whole";
                return Err(Fault::new(format!("the command \"{name}\" is not supported"), remedy));
            }
            _ => {}
        }
        Ok(())
    }
}

/// Such as `ON PK Fc 105 Hz Gain 6.4 dB Q 0.70`.
fn section(words: &[&str]) -> Result<Option<Section>, Fault> {
    let word = |index: usize| words.get(index).copied().unwrap_or_default();
    let unknown = |what: &str, index, choices| {
        Fault::new(format!("\"{}\" is not {what}", word(index)), format!("use {choices}"))
    };
    let is_on = text::choice(word(0), &[("ON", true), ("OFF", false)]);
    if !is_on.map_err(|choices| unknown("a switch", 0, choices))?
        || word(1).eq_ignore_ascii_case("none")
    {
        return Ok(None);
    }
    let shape = text::choice(word(1), &SHAPES).map_err(|it| unknown("a type of filter", 1, it))?;
    if !word(2).eq_ignore_ascii_case("fc") {
        return Err(unknown("supported here", 2, "Fc, then Gain and Q".into()));
    }
    let place = |name: &str| words.iter().position(|it| it.eq_ignore_ascii_case(name));
    let after = |name: &str| place(name).map(|index| word(index + 1));
    let unit = if place("kHz").is_some() { 1000.0 } else { 1.0 };
    let hz = unit * number(after("Fc"), "Fc", FREQUENCIES)?;
    let is_pass = matches!(shape, Shape::LowPass | Shape::HighPass);
    let db = if is_pass { 0.0 } else { number(after("Gain"), "Gain", GAINS_DB)? };
    let q = match (after("Q"), after("Oct")) {
        (None, octaves @ Some(_)) => {
            let ratio = number(octaves, "the bandwidth", 0.01..=10.0)?.exp2();
            ratio.sqrt() / (ratio - 1.0)
        }
        (None, None) if shape != Shape::Peak => FRAC_1_SQRT_2,
        (q, _) => number(q, "Q", 0.01..=100.0)?,
    };
    Ok(Some(Section { shape, hz, db, q }))
}

/// Such as `20 -0.2; 21 -0.3`.
fn curve(pairs: &str) -> Result<Vec<[f64; 2]>, Fault> {
    let point = |pair: &str| {
        let mut words = pair.split_whitespace();
        Ok([
            number(words.next(), "a frequency", FREQUENCIES)?,
            number(words.next(), "a gain", GAINS_DB)?,
        ])
    };
    let pairs = pairs.trim_end_matches([';', ' ', '\t']).split(';');
    let mut points = pairs.map(point).collect::<Result<Vec<_>, Fault>>()?;
    points.sort_by(|a, b| a[0].total_cmp(&b[0]));
    Ok(points)
}

fn number(word: Option<&str>, what: &str, range: RangeInclusive<f64>) -> Result<f64, Fault> {
    let digits = word.map(|it| it.trim_end_matches("dB").trim_end_matches("Hz"));
    digits.and_then(text::number).filter(|it| range.contains(it)).ok_or_else(|| {
        let found = word.map_or("missing".into(), |word| format!("\"{word}\""));
        Fault::new(
            format!("{what} is {found}"),
            format!("give a number from {} to {}", range.start(), range.end()),
        )
    })
}

#[cfg(test)]
mod tests {
    use periphon_dsp::fir;

    use super::*;

    fn of(text: &str) -> Result<HeadphoneEq> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("eq.txt");
        std::fs::write(&path, text).unwrap();
        read(&path)
    }

    #[test]
    fn each_way_to_write_a_cut_gives_its_depth() {
        for text in [
            "Preamp: -2 dB\nFilter 1: ON PK Fc 1000 Hz Gain -4.5 dB Q 1.41\n",
            "\u{feff}# Mine: v2\r\npreamp: -2dB\r\nFilter: on pk fc 1 kHz gain −4,5 dB BW Oct 1\r\n",
            "Dated: today\nFilter  1: OFF LS Fc 9 Hz\nFilter  2: ON None\nFilter 3: ON LSC Fc 1000 Hz Gain -13 dB",
            "GraphicEQ: 2000 -9; 500 -4;\n",
        ] {
            let taps = of(text).unwrap().matrix(48_000.0).response(1, 1);
            let db = level::to_db(fir::response_at(&taps, 48_000.0, 1000.0).norm());
            assert!((db + 6.5).abs() < 0.02, "{text}: {db}");
        }
    }

    #[test]
    fn what_cannot_be_played_is_named_with_its_line() {
        for (line, cause) in [
            ("Filter 1: ON XX Fc 100 Hz", "\"XX\" is not a type"),
            ("Filter 1: ON PK Fc 100 Hz Gain 3 dB", "Q is missing"),
            ("Filter 1: ON PK Fc 100 Hz Gain 90 dB Q 1", "Gain is \"90\""),
            ("Filter 1: ON LS 12dB Fc 100 Hz Gain 3 dB", "\"12dB\" is not supported"),
            ("GraphicEQ: 20 NaN", "a gain is"),
            ("Channel: L", "is not supported"),
        ] {
            let error = of(&format!("Preamp: -1 dB\n{line}")).unwrap_err();
            assert!(error.line() == Some(2) && error.to_string().contains(cause), "{error}");
        }
        assert!(of("A shopping list").unwrap_err().to_string().contains("no filter"));
    }
}
