//! The built-in layouts.

use crate::SpeakerLayout;

/// What [`named`] knows, in the order of a menu.
pub const NAMES: [&str; 10] = [
    "stereo",
    "quad",
    "hexagon",
    "octagon",
    "cube",
    "5.1",
    "7.1",
    "7.1.4",
    "incidence-12",
    "incidence-13",
];

/// A label, an azimuth and an elevation.
type Place = (&'static str, f64, f64);

const FRONT: [Place; 3] = [("L", 30.0, 0.0), ("R", -30.0, 0.0), ("C", 0.0, 0.0)];
/// The angles of ITU-R BS.775.
const SURROUND: [Place; 2] = [("Ls", 110.0, 0.0), ("Rs", -110.0, 0.0)];
/// The angles of ITU-R BS.2051, with the back pair first as in a WAV file.
const BACK_AND_SIDE: [Place; 4] =
    [("Lrs", 135.0, 0.0), ("Rrs", -135.0, 0.0), ("Lss", 90.0, 0.0), ("Rss", -90.0, 0.0)];
const TOP: [Place; 4] =
    [("Ltf", 45.0, 45.0), ("Rtf", -45.0, 45.0), ("Ltr", 135.0, 45.0), ("Rtr", -135.0, 45.0)];

/// The elevation of a cube's corner, atan(1 / √2).
const CORNER: f64 = 35.264_389_682_754_654;
/// In the order of Farina and Ugolotti 1999, eq. 6.
const CUBE: [Place; 8] = [
    ("FLU", 45.0, CORNER),
    ("BLU", 135.0, CORNER),
    ("BRU", -135.0, CORNER),
    ("FRU", -45.0, CORNER),
    ("FLD", 45.0, -CORNER),
    ("BLD", 135.0, -CORNER),
    ("BRD", -135.0, -CORNER),
    ("FRD", -45.0, -CORNER),
];

/// After Espitia Hurtado, Polack and Warusfel, who give the shape but not the angles.
const INCIDENCE: [Place; 13] = [
    ("FL", 30.0, 0.0),
    ("SL", 90.0, 0.0),
    ("BL", 150.0, 0.0),
    ("BR", -150.0, 0.0),
    ("SR", -90.0, 0.0),
    ("FR", -30.0, 0.0),
    ("UF", 0.0, 45.0),
    ("UL", 120.0, 45.0),
    ("UR", -120.0, 45.0),
    ("DB", 180.0, -45.0),
    ("DL", 60.0, -45.0),
    ("DR", -60.0, -45.0),
    ("C", 0.0, 0.0),
];

/// The layout with one of the [`NAMES`], in any letter case. "12" and "13" stand for the last two.
pub fn named(name: &str) -> Option<SpeakerLayout> {
    Some(match name.trim().to_ascii_lowercase().as_str() {
        "stereo" => SpeakerLayout::new("Stereo", &FRONT[..2]),
        "quad" => ring("Quad", &["FL", "BL", "BR", "FR"]),
        "hexagon" => ring("Hexagon", &["FL", "SL", "BL", "BR", "SR", "FR"]),
        "octagon" => ring("Octagon", &["FL", "LF", "LB", "BL", "BR", "RB", "RF", "FR"]),
        "cube" => SpeakerLayout::new("Cube", &CUBE),
        "5.1" => cinema("5.1", &[&FRONT, &SURROUND]),
        "7.1" => cinema("7.1", &[&FRONT, &BACK_AND_SIDE]),
        "7.1.4" => cinema("7.1.4", &[&FRONT, &BACK_AND_SIDE, &TOP]),
        "incidence-12" | "12" => SpeakerLayout::new("Incidence 12", &INCIDENCE[..12]),
        "incidence-13" | "13" => SpeakerLayout::new("Incidence 13", &INCIDENCE),
        _ => return None,
    })
}

/// A regular polygon that starts left of the front and runs anticlockwise.
fn ring(name: &str, labels: &[&'static str]) -> SpeakerLayout {
    let step = 360.0 / labels.len() as f64;
    let place = |index: usize| (labels[index], (index as f64 + 0.5) * step, 0.0);
    SpeakerLayout::new(name, &(0..labels.len()).map(place).collect::<Vec<_>>())
}

/// A speaker layout whose fourth output is the subwoofer's.
fn cinema(name: &str, groups: &[&[Place]]) -> SpeakerLayout {
    const LFE: usize = 3;
    let mut layout = SpeakerLayout::new(name, &groups.concat());
    layout.loudspeakers[LFE..].iter_mut().for_each(|each| each.channel += 1);
    SpeakerLayout { subwoofer: Some(LFE), ..layout }
}
