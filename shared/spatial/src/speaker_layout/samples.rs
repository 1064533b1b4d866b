//! Layouts that are not built in, for tests.

use fastrand::Rng;

use crate::{Direction, Rotation, SpeakerLayout, speaker_layouts};

pub fn from_directions(
    name: &str,
    directions: impl IntoIterator<Item = Direction>,
) -> SpeakerLayout {
    let places: Vec<_> =
        directions.into_iter().map(|each| ("", each.azimuth(), each.elevation())).collect();
    SpeakerLayout::new(name, &places)
}

pub fn circle(count: usize, elevation: f64) -> impl Iterator<Item = Direction> {
    (0..count)
        .map(move |index| Direction::from_degrees(360.0 * index as f64 / count as f64, elevation))
}

pub fn dodecahedron() -> SpeakerLayout {
    let golden = (1.0 + 5f64.sqrt()) / 2.0;
    let cube = speaker_layouts::named("cube").unwrap();
    let others =
        [(1.0, 1.0), (1.0, -1.0), (-1.0, 1.0), (-1.0, -1.0)].into_iter().flat_map(|(a, b)| {
            let (a, b) = (a / golden, b * golden);
            [[0.0, a, b], [a, b, 0.0], [b, 0.0, a]]
                .map(|vector| Direction::from_vector(vector).unwrap())
        });
    from_directions("dodecahedron", cube.directions().chain(others))
}

/// The layout with each angle changed by up to `degrees`.
pub fn displaced(layout: &SpeakerLayout, degrees: f64, random: &mut Rng) -> SpeakerLayout {
    let mut error = || degrees * (2.0 * random.f64() - 1.0);
    let shift = |each: Direction| {
        Direction::from_degrees(each.azimuth() + error(), each.elevation() + error())
    };
    from_directions(&layout.name, layout.directions().map(shift))
}

/// The built-in layouts, awkward shapes, and seeded random layouts that fill more or less of the
/// sphere.
pub fn assorted() -> Vec<SpeakerLayout> {
    let at = |name, places: &[(f64, f64)]| {
        from_directions(name, places.iter().map(|&(left, up)| Direction::from_degrees(left, up)))
    };
    let slope = Rotation::from_degrees(10.0, 25.0, 0.0);
    let mut all: Vec<_> =
        speaker_layouts::NAMES.iter().map(|name| speaker_layouts::named(name).unwrap()).collect();
    all.extend([
        at("opposite", &[(90.0, 0.0), (-90.0, 0.0)]),
        at("poles", &[(0.0, 90.0), (0.0, -90.0)]),
        at("close pair", &[(0.3, 0.0), (-0.3, 0.0)]),
        at("front three", &[(30.0, 0.0), (0.0, 0.0), (-30.0, 0.0)]),
        at("half ring", &[(90.0, 0.0), (45.0, 0.0), (0.0, 0.0), (-45.0, 0.0), (-90.0, 0.0)]),
        at("wall", &[(30.0, -20.0), (-30.0, -20.0), (30.0, 20.0), (-30.0, 20.0), (0.0, 0.0)]),
        at("column", &[(0.0, -30.0), (0.0, 0.0), (0.0, 30.0)]),
        from_directions("sloping ring", circle(8, 0.0).map(|each| slope.apply(each))),
        from_directions("raised ring", circle(6, 25.0)),
        from_directions("large ring", circle(64, 0.0)),
        from_directions("dome", circle(12, 0.0).chain(circle(8, 30.0)).chain(circle(4, 60.0))),
        from_directions("large sphere", crate::sphere::grid(64)),
        dodecahedron(),
    ]);
    let mut random = Rng::with_seed(3);
    let measured: Vec<_> = all.iter().map(|layout| displaced(layout, 2.0, &mut random)).collect();
    all.extend(measured);
    for index in 0..60 {
        let (width, height) = ([360.0, 200.0, 60.0][index % 3], [1.0, 0.4, 0.1, 0.0][index % 4]);
        let count = random.usize(2..=24);
        let place = |_| {
            let up = height * (2.0 * random.f64() - 1.0);
            Direction::from_degrees(width * (random.f64() - 0.5), up.asin().to_degrees())
        };
        all.push(from_directions(&format!("random {index}"), (0..count).map(place)));
    }
    all.retain(|layout| layout.check().is_ok());
    all
}
