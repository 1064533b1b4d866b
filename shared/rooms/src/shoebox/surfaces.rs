//! What a room is made of.

use serde::{Deserialize, Serialize};

use crate::energy_response::BANDS;

/// The finish of a surface.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Material {
    /// Marble or glazed tile.
    Marble,
    /// Smooth concrete.
    Concrete,
    /// Limestone or sandstone masonry.
    Stone,
    /// Bare brick.
    Brick,
    /// Coarse, unpainted concrete block.
    Block,
    /// Plaster on lath.
    Plaster,
    /// Plasterboard on studs.
    Plasterboard,
    /// Ordinary windows.
    Glass,
    /// Boards on joists.
    WoodFloor,
    /// Plywood over an air space.
    WoodPanels,
    /// Heavy carpet on concrete.
    Carpet,
    /// Heavy velour, draped.
    Curtains,
    /// A suspended absorbing ceiling.
    AcousticTiles,
    /// Empty upholstered seats.
    Seats,
    /// Occupied wooden pews.
    Pews,
    /// Occupied upholstered seats.
    Audience,
    /// Any coefficients, from 0 to 1, for the octaves from 31.5 Hz.
    Custom {
        /// The share of the energy that is not reflected.
        absorption: [f64; BANDS],
        /// The share of the reflected energy that leaves the mirror direction.
        scattering: [f64; BANDS],
    },
}

/// A name, the absorption from 125 Hz to 4 kHz that textbooks commonly tabulate, and the depth of
/// the relief in metres, which is our estimate.
type Row = (Material, &'static str, [f64; 6], f64);

const TABLE: [Row; 16] = [
    (Material::Marble, "Marble", [0.01, 0.01, 0.01, 0.01, 0.02, 0.02], 0.002),
    (Material::Concrete, "Concrete", [0.01, 0.01, 0.02, 0.02, 0.02, 0.05], 0.003),
    (Material::Stone, "Stone", [0.02, 0.02, 0.03, 0.04, 0.05, 0.05], 0.02),
    (Material::Brick, "Brick", [0.03, 0.03, 0.03, 0.04, 0.05, 0.07], 0.01),
    (Material::Block, "Block", [0.36, 0.44, 0.31, 0.29, 0.39, 0.25], 0.01),
    (Material::Plaster, "Plaster", [0.14, 0.10, 0.06, 0.05, 0.04, 0.03], 0.005),
    (Material::Plasterboard, "Plasterboard", [0.29, 0.10, 0.05, 0.04, 0.07, 0.09], 0.003),
    (Material::Glass, "Glass", [0.35, 0.25, 0.18, 0.12, 0.07, 0.04], 0.002),
    (Material::WoodFloor, "Wood floor", [0.15, 0.11, 0.10, 0.07, 0.06, 0.07], 0.004),
    (Material::WoodPanels, "Wood panels", [0.28, 0.22, 0.17, 0.09, 0.10, 0.11], 0.015),
    (Material::Carpet, "Carpet", [0.02, 0.06, 0.14, 0.37, 0.60, 0.65], 0.005),
    (Material::Curtains, "Curtains", [0.14, 0.35, 0.55, 0.72, 0.70, 0.65], 0.06),
    (Material::AcousticTiles, "Acoustic tiles", [0.76, 0.93, 0.83, 0.99, 0.99, 0.94], 0.005),
    (Material::Seats, "Seats", [0.19, 0.37, 0.56, 0.67, 0.61, 0.59], 0.4),
    (Material::Pews, "Pews", [0.57, 0.61, 0.75, 0.86, 0.91, 0.86], 0.4),
    (Material::Audience, "Audience", [0.39, 0.57, 0.80, 0.94, 0.92, 0.87], 0.4),
];

impl Material {
    /// Every material but [`Self::Custom`], from hard to soft.
    pub fn named() -> impl Iterator<Item = Self> {
        TABLE.iter().map(|row| row.0)
    }

    /// The same coefficients in every band.
    pub fn uniform(absorption: f64, scattering: f64) -> Self {
        Self::Custom { absorption: [absorption; BANDS], scattering: [scattering; BANDS] }
    }

    /// What the user calls it.
    pub fn name(&self) -> &'static str {
        self.row().map_or("Custom", |row| row.1)
    }

    /// For each octave from 31.5 Hz. Tables end at 125 Hz and 4 kHz, and those values hold beyond.
    pub fn absorption(&self) -> [f64; BANDS] {
        match self {
            Self::Custom { absorption, .. } => *absorption,
            _ => self.each_band(|row, band| row.2[band.clamp(2, 7) - 2]),
        }
    }

    /// For each octave from 31.5 Hz. It rises from 0.05 to 0.8, and is half-way where the relief
    /// is a quarter of a wavelength deep.
    pub fn scattering(&self) -> [f64; BANDS] {
        match self {
            Self::Custom { scattering, .. } => *scattering,
            _ => self.each_band(|row, band| {
                let hz = 1000.0 * (band as f64 - 5.0).exp2();
                let quarters = 4.0 * row.3 * hz / periphon_spatial::SPEED_OF_SOUND;
                0.05 + 0.75 * quarters / (1.0 + quarters)
            }),
        }
    }

    fn row(&self) -> Option<&'static Row> {
        TABLE.iter().find(|row| row.0 == *self)
    }

    fn each_band(&self, value: impl Fn(&Row, usize) -> f64) -> [f64; BANDS] {
        let row = self.row().expect("the table has every named material");
        std::array::from_fn(|band| value(row, band))
    }
}

/// The six sides of a room.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Surfaces {
    /// The wall at x = 0.
    pub back: Material,
    /// The wall behind the stage.
    pub front: Material,
    /// The wall at y = 0.
    pub right: Material,
    /// The wall opposite.
    pub left: Material,
    /// At z = 0.
    pub floor: Material,
    /// Opposite the floor.
    pub ceiling: Material,
}

impl Surfaces {
    /// With four walls alike.
    pub fn new(walls: Material, floor: Material, ceiling: Material) -> Self {
        Self { back: walls, front: walls, right: walls, left: walls, floor, ceiling }
    }

    /// Along x, y and z: the surface at 0 and then the one opposite.
    pub(super) fn by_axis(&self) -> [[Material; 2]; 3] {
        [[self.back, self.front], [self.right, self.left], [self.floor, self.ceiling]]
    }
}
