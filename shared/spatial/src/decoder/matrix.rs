//! The gains from a scene to the loudspeakers, and the image that they make.

use nalgebra::Vector3;
use serde::{Deserialize, Serialize};

use crate::harmonics::{self, MAX_ORDER};
use crate::{Direction, SpeakerLayout};

/// A row of gains for each loudspeaker, with a column for each ambiX channel.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Stored")]
pub struct DecodingMatrix {
    order: usize,
    /// Row by row.
    gains: Vec<f64>,
}

/// How a plane wave is reproduced, by the measures of Gerzon 1992.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Image {
    /// The sum of the squared feeds.
    pub energy: f64,
    /// The length of the velocity vector, or 0 where the feeds leave no pressure.
    pub r_v: f64,
    /// The length of the energy vector, from 0 to 1.
    pub r_e: f64,
    /// Where the bass is heard, unless the vector vanishes.
    pub velocity_direction: Option<Direction>,
    /// Where the rest is heard, unless the vector vanishes.
    pub energy_direction: Option<Direction>,
}

impl DecodingMatrix {
    /// Asks `gain(row, acn)` for every element.
    pub fn from_fn(rows: usize, order: usize, mut gain: impl FnMut(usize, usize) -> f64) -> Self {
        let columns = harmonics::channels(order);
        Self {
            order,
            gains: (0..rows * columns).map(|cell| gain(cell / columns, cell % columns)).collect(),
        }
    }

    /// The number of loudspeakers.
    pub fn rows(&self) -> usize {
        self.gains.len() / self.columns()
    }

    /// The highest order that it takes.
    pub fn order(&self) -> usize {
        self.order
    }

    /// The gain from a channel to a loudspeaker. It is zero above the matrix's order.
    pub fn gain(&self, row: usize, acn: usize) -> f64 {
        if acn < self.columns() { self.gains[row * self.columns() + acn] } else { 0.0 }
    }

    /// What each loudspeaker plays for a plane wave of unit amplitude.
    pub fn feeds(&self, source: Direction) -> Vec<f64> {
        let scene = harmonics::evaluate(source, self.order);
        let feed = |row: &[f64]| row.iter().zip(&scene).map(|(gain, signal)| gain * signal).sum();
        self.gains.chunks_exact(self.columns()).map(feed).collect()
    }

    /// The image of a plane wave at the centre of `layout`, whose trims and distances are taken to
    /// leave the loudspeakers equally loud there.
    pub fn image(&self, layout: &SpeakerLayout, source: Direction) -> Image {
        Image::of_feeds(layout, &self.feeds(source))
    }

    fn columns(&self) -> usize {
        harmonics::channels(self.order)
    }
}

impl Image {
    /// The image that any gains make, one for each loudspeaker of `layout`.
    pub fn of_feeds(layout: &SpeakerLayout, feeds: &[f64]) -> Self {
        const NEGLIGIBLE: f64 = 1e-9;
        let mean_direction = |weight: fn(f64) -> f64| {
            let (mut vector, mut sum, mut size) = (Vector3::zeros(), 0.0, 0.0);
            for (direction, weight) in
                layout.directions().zip(feeds.iter().map(|&feed| weight(feed)))
            {
                vector += weight * Vector3::from(direction.vector());
                sum += weight;
                size += weight.abs();
            }
            if f64::abs(sum) > NEGLIGIBLE * size { vector / sum } else { Vector3::zeros() }
        };
        let aim = |vector: Vector3<f64>| {
            Direction::from_vector(vector.into()).filter(|_| vector.norm() > NEGLIGIBLE)
        };
        let (velocity, energy) = (mean_direction(|feed| feed), mean_direction(|feed| feed * feed));
        Self {
            energy: feeds.iter().map(|feed| feed * feed).sum(),
            r_v: velocity.norm(),
            r_e: energy.norm(),
            velocity_direction: aim(velocity),
            energy_direction: aim(energy),
        }
    }
}

#[derive(Deserialize)]
struct Stored {
    order: usize,
    gains: Vec<f64>,
}

impl TryFrom<Stored> for DecodingMatrix {
    type Error = String;

    fn try_from(Stored { order, gains }: Stored) -> Result<Self, String> {
        if order > MAX_ORDER {
            Err(format!("a decoding matrix has order {order}, but the highest is {MAX_ORDER}"))
        } else if gains.is_empty() || !gains.len().is_multiple_of(harmonics::channels(order)) {
            Err(format!("{} gains do not fill the rows of a matrix of order {order}", gains.len()))
        } else if !gains.iter().all(|gain| gain.is_finite()) {
            Err("a decoding matrix has a gain that is not finite".into())
        } else {
            Ok(Self { order, gains })
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stored_matrix_must_have_whole_rows_of_finite_gains() {
        let load = |order, gains| DecodingMatrix::try_from(Stored { order, gains });
        assert_eq!(load(1, vec![0.5; 8]), Ok(DecodingMatrix::from_fn(2, 1, |_, _| 0.5)));
        assert!(load(1, vec![0.5; 7]).is_err() && load(1, Vec::new()).is_err());
        assert!(load(usize::MAX, vec![0.5; 8]).is_err() && load(1, vec![f64::NAN; 8]).is_err());
    }
}
