//! Options that take one value for all sources or microphones, or a value for each.

use anyhow::{Result, ensure};
use clap::Args;
use periphon_recipe::{Controls, Parameter};

use crate::values::{among, angle};

/// The values of one option.
#[derive(Clone, Copy)]
pub struct List<'a> {
    flag: &'static str,
    values: &'a [f64],
}

impl<'a> List<'a> {
    pub fn new(flag: &'static str, values: &'a [f64]) -> Self {
        Self { flag, values }
    }

    /// The value for item `index`, unless the list is empty.
    pub fn value(self, index: usize) -> Option<f64> {
        self.values.get(index).or(self.values.first()).copied()
    }
}

/// The length of the longest list, and at least 1.
pub fn longest(lists: &[List]) -> usize {
    lists.iter().map(|list| list.values.len()).fold(1, usize::max)
}

/// Refuses lists that do not suit `count` of `what`, of which there can be `most`.
pub fn check(lists: &[List], count: usize, most: usize, what: &str) -> Result<()> {
    ensure!(count <= most, "These options describe {count} {what}, but {most} are the most.");
    for List { flag, values } in lists {
        ensure!(
            values.len() <= 1 || values.len() == count,
            "{flag} has {} values for {count} {what}; give one for all, or one for each.",
            values.len()
        );
    }
    Ok(())
}

/// Sets each of the `parameters` of item `index` from its list, unless that is empty.
pub fn set_parameters(
    lists: &[List],
    index: usize,
    parameters: &[Parameter],
    controls: &mut Controls,
) {
    for (list, &parameter) in lists.iter().zip(parameters) {
        if let Some(value) = list.value(index) {
            controls.set(parameter, value);
        }
    }
}

/// Directions.
#[derive(Args)]
pub struct AimOptions {
    /// To the left of the front; several are separated by commas [default: 0]
    #[arg(long, value_name = "DEG,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = angle)]
    azimuth: Vec<f64>,
    /// Above the horizon [default: 0]
    #[arg(long, value_name = "DEG,…", value_delimiter = ',', allow_hyphen_values = true, value_parser = among(-90.0..=90.0))]
    elevation: Vec<f64>,
}

impl AimOptions {
    pub fn is_given(&self) -> bool {
        !self.azimuth.is_empty() || !self.elevation.is_empty()
    }

    pub fn lists(&self) -> [List<'_>; 2] {
        [List::new("--azimuth", &self.azimuth), List::new("--elevation", &self.elevation)]
    }
}
