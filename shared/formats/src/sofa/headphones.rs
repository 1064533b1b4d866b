//! The responses of headphones: SimpleHeadphoneIR.

use std::path::Path;

use periphon_dsp::level;

use super::{container::Container, responses::Responses};
use crate::error::{Fault, InFile, contained};
use crate::{Result, limits};

/// Every measurement at each ear, and their sample rate.
type Measurements = ([Vec<Vec<f64>>; 2], f64);

pub(crate) fn read_headphones(path: &Path) -> Result<Measurements> {
    let bytes = limits::read_file(path, limits::MAX_SOFA_BYTES).in_file(path)?;
    contained(|| measurements(&Container::parse(bytes)?)).in_file(path)
}

fn measurements(file: &Container) -> Result<Measurements, Fault> {
    let remedy = "use a SimpleHeadphoneIR file";
    let convention = file.attribute("SOFAConventions").unwrap_or_default();
    if !convention.eq_ignore_ascii_case("SimpleHeadphoneIR") {
        return Err(Fault::new(format!("the SOFA convention is \"{convention}\""), remedy));
    }
    let responses = Responses::read(file)?;
    if responses.receivers != 2 {
        return Err(Fault::new(format!("there are {} ears", responses.receivers), remedy));
    }
    limits::check_head(responses.measurements, responses.frames)?;
    let of = |ear: usize| {
        let own = ear.min(responses.emitters - 1);
        Vec::from_iter((0..responses.measurements).map(|index| responses.get([index, ear, own])))
    };
    let ears = [0, 1].map(of);
    let sounds =
        |all: &Vec<Vec<f64>>| all.iter().map(|it| level::energy(it)).sum::<f64>().is_normal();
    if !ears.iter().all(sounds) {
        return Err(Fault::new(
            "an ear is silent, or holds values that are not numbers",
            "measure it again",
        ));
    }
    Ok((ears, responses.rate(0)?))
}
