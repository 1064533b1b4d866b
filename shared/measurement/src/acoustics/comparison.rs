//! How far two responses differ, in just-noticeable differences.

use periphon_dsp::level::energy_to_db;
use periphon_dsp::statistics::mean;

use super::{Analysis, BandParameters, Index, Reason, Values};

/// The second response less the first, in JNDs.
#[derive(Debug, Clone, PartialEq)]
pub struct Comparison {
    /// The bands that both analyses have.
    pub bands: Vec<BandDifferences>,
    averages: Values,
}

/// One band of a [`Comparison`].
#[derive(Debug, Clone, PartialEq)]
pub struct BandDifferences {
    /// The nominal centre.
    pub hz: f64,
    values: Values,
}

impl BandDifferences {
    /// The signed difference in JNDs.
    pub fn get(&self, index: Index) -> Result<f64, Reason> {
        self.values[index as usize]
    }
}

impl Comparison {
    /// The signed difference in JNDs between the means over the bands of
    /// [`Index::averaged_over`] that both responses support, as in table 2 of Espitia Hurtado,
    /// Polack and Warusfel.
    pub fn average(&self, index: Index) -> Result<f64, Reason> {
        self.averages[index as usize]
    }
}

/// Compares `b` with `a`. Without references, G compares their plain energies.
pub fn compare(a: &Analysis, b: &Analysis) -> Comparison {
    let partner = |hz: f64| b.bands.iter().find(|band| band.hz == hz);
    let pairs: Vec<[&BandParameters; 2]> =
        a.bands.iter().filter_map(|band| Some([band, partner(band.hz)?])).collect();
    let differences = |&pair: &[&BandParameters; 2]| BandDifferences {
        hz: pair[0].hz,
        values: Index::ALL.map(|index| both(pair, index).map(|[a, b]| index.jnds(a, b))),
    };
    let average = |index: Index| {
        let within = pairs.iter().filter(|pair| index.averaged_over().contains(&pair[0].hz));
        let values = supported(within.map(|&pair| both(pair, index)))?;
        let [a, b] = [0, 1].map(|side| mean(&values.iter().map(|v| v[side]).collect::<Vec<_>>()));
        Ok(index.jnds(a, b))
    };
    Comparison { bands: pairs.iter().map(differences).collect(), averages: Index::ALL.map(average) }
}

fn both([a, b]: [&BandParameters; 2], index: Index) -> Result<[f64; 2], Reason> {
    if [a, b].iter().any(|band| band.get(index) == Err(Reason::NeedsReference)) {
        let levels = [a, b].map(|band| energy_to_db(band.energy));
        return levels.iter().all(|db| db.is_finite()).then_some(levels).ok_or(Reason::NoDecay);
    }
    Ok([a.get(index)?, b.get(index)?])
}

/// The values that there are, or else the first reason why there is none.
pub(super) fn supported<T>(
    values: impl Iterator<Item = Result<T, Reason>> + Clone,
) -> Result<Vec<T>, Reason> {
    let found: Vec<T> = values.clone().flatten().collect();
    if found.is_empty() {
        return Err(values.filter_map(Result::err).next().unwrap_or(Reason::NoDecay));
    }
    Ok(found)
}
