//! Where the sources were, as the head saw them.

use std::array::from_fn;

use periphon_dsp::level::dot;
use periphon_spatial::Direction;

use super::container::{Container, Variable};
use crate::error::Fault;

/// Distances within this ratio are one sphere, whose loudspeakers were each measured with a tape.
const SAME_DISTANCE: f64 = 1.08;

type Vector = [f64; 3];

/// The measurements at one distance.
pub struct Sources {
    /// Their places in the file.
    pub indices: Vec<usize>,
    pub directions: Vec<Direction>,
    pub distance: f64,
}

/// Of the file's `count` measurements, those at the commonest distance, or the farthest such.
pub fn sources(file: &Container, count: usize) -> Result<Sources, Fault> {
    let sources = vectors(&file.required("SourcePosition")?, true, count)?;
    let listener = |name, default| given_or(file, name, default, count);
    let centres = listener("ListenerPosition", [0.0; 3])?;
    let views = listener("ListenerView", Direction::FRONT.vector())?;
    // ListenerUp has no coordinate type of its own.
    let spherical = file.optional("ListenerView")?.is_some_and(|view| is_spherical(&view, false));
    let ups = match file.optional("ListenerUp")?.filter(is_used) {
        Some(up) => {
            vectors(&up, spherical && up.values.iter().any(|value| value.abs() > 1.0), count)?
        }
        None => vec![Direction::UP.vector(); count],
    };

    let (mut directions, mut distances) = (Vec::new(), Vec::new());
    for index in 0..count {
        let offset: Vector = from_fn(|axis| sources[index][axis] - centres[index][axis]);
        let seen = axes(views[index], ups[index]).map(|axis| dot(&axis, &offset));
        let nowhere = || Fault::damaged(format!("source {} has no direction", index + 1));
        directions.push(Direction::from_vector(seen).ok_or_else(nowhere)?);
        distances.push(dot(&offset, &offset).sqrt());
    }
    let (nearest, distance) = commonest(distances.clone());
    let sphere = nearest..=nearest * SAME_DISTANCE;
    let indices: Vec<_> = (0..count).filter(|&index| sphere.contains(&distances[index])).collect();
    Ok(Sources {
        directions: indices.iter().map(|&index| directions[index]).collect(),
        indices,
        distance,
    })
}

/// For each measurement, where the listener was and which way it faced.
pub fn listener_labels(file: &Container, count: usize) -> Result<Vec<String>, Fault> {
    let places = given_or(file, "ListenerPosition", [0.0; 3], count)?;
    let views = given_or(file, "ListenerView", Direction::FRONT.vector(), count)?;
    let turns = views.iter().any(|view| *view != views[0]);
    let labels = places.iter().zip(&views).map(|(place, view)| {
        match Direction::from_vector(*view).filter(|_| turns) {
            Some(view) => format!(
                "{}, facing {}°, {}°",
                label(place),
                tidy(view.azimuth()),
                tidy(view.elevation())
            ),
            None => label(place),
        }
    });
    Ok(labels.collect())
}

/// For each measurement, where the source was.
pub fn source_labels(file: &Container, count: usize) -> Result<Vec<String>, Fault> {
    Ok(given_or(file, "SourcePosition", [0.0; 3], count)?.iter().map(label).collect())
}

fn label(place: &Vector) -> String {
    let [x, y, z] = place.map(tidy);
    format!("{x}, {y}, {z} m")
}

fn tidy(value: f64) -> f64 {
    (100.0 * value).round() / 100.0 + 0.0
}

/// Some programs fill what they do not use with NaN.
fn is_used(variable: &Variable) -> bool {
    variable.values.iter().all(|value| value.is_finite())
}

fn given_or(
    file: &Container,
    name: &'static str,
    default: Vector,
    count: usize,
) -> Result<Vec<Vector>, Fault> {
    match file.optional(name)?.filter(is_used) {
        Some(variable) => vectors(&variable, false, count),
        None => Ok(vec![default; count]),
    }
}

/// The least and the median of the largest group of like distances.
fn commonest(mut distances: Vec<f64>) -> (f64, f64) {
    distances.sort_by(f64::total_cmp);
    let group = |start: usize| {
        &distances
            [start..distances.partition_point(|&each| each <= distances[start] * SAME_DISTANCE)]
    };
    let largest = (0..distances.len()).map(group).max_by_key(|group| group.len()).unwrap_or(&[1.0]);
    (largest[0], largest[largest.len() / 2])
}

/// The listener's front, left and up. Files that do not use them may leave `view` and `up` zero.
fn axes(view: Vector, up: Vector) -> [Vector; 3] {
    let cross = |a: Vector, b: Vector| -> Vector {
        from_fn(|axis| {
            a[(axis + 1) % 3] * b[(axis + 2) % 3] - a[(axis + 2) % 3] * b[(axis + 1) % 3]
        })
    };
    let front = Direction::from_vector(view).unwrap_or(Direction::FRONT).vector();
    let left = [up, Direction::UP.vector()]
        .into_iter()
        .find_map(|up| Direction::from_vector(cross(up, front)));
    let left = left.unwrap_or(Direction::LEFT).vector();
    [front, left, cross(front, left)]
}

/// A Cartesian vector for each measurement, from a variable that has one for each or one for all.
fn vectors(
    variable: &Variable,
    spherical_by_default: bool,
    count: usize,
) -> Result<Vec<Vector>, Fault> {
    if ![3, 3 * count].contains(&variable.values.len()) {
        return Err(Fault::damaged(format!("{} does not fit {count} measurements", variable.name)));
    }
    let spherical = is_spherical(variable, spherical_by_default);
    let degrees = if variable.in_radians { 1f64.to_degrees() } else { 1.0 };
    let cartesian = |&[a, b, c]: &Vector| match spherical {
        // Some files give directions alone, with a radius of zero.
        true => Direction::from_degrees(a * degrees, b * degrees)
            .vector()
            .map(|part| if c == 0.0 || c.is_nan() { part } else { part * c }),
        false => [a, b, c],
    };
    Ok(variable.values.as_chunks().0.iter().map(cartesian).cycle().take(count).collect())
}

fn is_spherical(variable: &Variable, by_default: bool) -> bool {
    variable.coordinates.as_ref().map_or(by_default, |kind| kind.eq_ignore_ascii_case("spherical"))
}
