//! The directions in which a speaker layout can place a sound.

use super::SpeakerLayout;
use crate::{Direction, sphere, vbap::Panner};

/// How far from the horizon, in degrees, the loudspeakers of a horizontal layout may stand.
const HORIZONTAL_WITHIN: f64 = 10.0;
/// The widest angle, in degrees, that a pair in a ring is taken to bridge. 5.1 leaves 140°.
const WIDEST_PAIR: f64 = 160.0;
/// The size of the grid on which the covered share of the sphere is estimated.
const SURVEY: usize = 1000;

impl SpeakerLayout {
    /// 2 if every loudspeaker is within 10° of the horizon, and otherwise 3.
    pub fn dimensions(&self) -> usize {
        let level = |each: Direction| each.elevation().abs() <= HORIZONTAL_WITHIN + 1e-9;
        if self.directions().all(level) { 2 } else { 3 }
    }

    /// A few dozen evenly spread directions that the layout can image: the ring or arc of a
    /// horizontal layout, and otherwise the part of the sphere that lies between loudspeakers.
    pub fn covered_directions(&self) -> Vec<Direction> {
        self.covered_grid(48)
    }

    /// About `count` such directions, and never none.
    pub(crate) fn covered_grid(&self, count: usize) -> Vec<Direction> {
        if self.dimensions() == 2 { self.covered_arc(count) } else { self.covered_area(count) }
    }

    /// Tells whether a direction is among those. On a horizontal layout only its azimuth counts.
    pub fn coverage(&self) -> impl Fn(Direction) -> bool + use<> {
        let arc = (self.dimensions() == 2).then(|| self.arc());
        let panner = Panner::between(self.directions().collect(), &[]);
        move |direction| match arc {
            Some((start, width)) => (direction.azimuth() - start).rem_euclid(360.0) <= width,
            None => panner.covers(direction),
        }
    }

    /// Where the arc of a horizontal layout starts, and how wide it is, in degrees.
    fn arc(&self) -> (f64, f64) {
        let mut azimuths: Vec<_> = self.directions().map(Direction::azimuth).collect();
        azimuths.sort_by(f64::total_cmp);
        azimuths.extend(azimuths.first().map(|first| first + 360.0));
        let gap = |pair: &[f64]| pair[1] - pair[0];
        match azimuths.windows(2).max_by(|a, b| gap(a).total_cmp(&gap(b))) {
            Some(pair) if gap(pair) > WIDEST_PAIR => (pair[1], 360.0 - gap(pair)),
            _ => (0.0, 360.0),
        }
    }

    fn covered_arc(&self, count: usize) -> Vec<Direction> {
        let (start, width) = self.arc();
        let azimuth = |index| start + width * (index as f64 + 0.5) / count as f64;
        (0..count).map(|index| Direction::from_degrees(azimuth(index), 0.0)).collect()
    }

    fn covered_area(&self, count: usize) -> Vec<Direction> {
        let panner = Panner::between(self.directions().collect(), &[]);
        let covered = |size| {
            let mut grid = sphere::grid(size);
            grid.retain(|&direction| panner.covers(direction));
            grid
        };
        match covered(SURVEY).len() {
            // A sloping ring or a column has no area to speak of.
            share if share < SURVEY / 50 => self.directions().collect(),
            share => covered(count * SURVEY / share),
        }
    }
}
