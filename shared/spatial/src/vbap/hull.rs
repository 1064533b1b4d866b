//! The convex hull of points on the unit sphere. A speaker layout has few enough for every plane
//! through three of them to be tried, which no degenerate layout can upset.

use nalgebra::Vector3;

pub(super) type Point = Vector3<f64>;

/// The cosine of the radius of the largest empty cap that a face may span: 80°.
const WIDEST_FACE: f64 = 0.173_648;
/// Neighbouring triangles make one face when their normals differ by less than this share of their
/// angular radius. For a cube that is 8°, so a measured cube still has six faces.
const FLAT_WITHIN: f64 = 0.15;

/// A part of the sphere with no point in it.
#[derive(Clone, Copy)]
pub(super) struct Gap {
    pub centre: Point,
    /// The cosine of its angular radius.
    pub cosine: f64,
}

/// A flat or nearly flat part of the hull.
pub(super) struct Face {
    /// Its rim, as pairs of point indices that run anticlockwise when seen from outside.
    pub edges: Vec<[usize; 2]>,
}

/// The largest gap, if it is too large for a face, and any others as large, so that a symmetric
/// layout stays symmetric when they are filled.
pub(super) fn largest_gaps(points: &[Point]) -> Vec<Gap> {
    let mut gaps: Vec<Gap> = Vec::new();
    let mut consider = |towards: Point, rim: &Point| {
        let Some(centre) = towards.try_normalize(1e-12) else { return };
        let cosine = centre.dot(rim);
        if cosine < WIDEST_FACE
            && gaps.iter().all(|known| known.centre.dot(&centre) < 1.0 - 1e-9)
            && points.iter().all(|point| point.dot(&centre) < cosine + 1e-9)
        {
            gaps.push(Gap { centre, cosine });
        }
    };
    for (index, a) in points.iter().enumerate() {
        points[index..].iter().for_each(|b| consider(-(a + b), a));
    }
    for [a, b, c] in triples(points.len()) {
        let normal = normal(points, [a, b, c]);
        consider(normal, &points[a]);
        consider(-normal, &points[a]);
    }
    if let [a, _] = points {
        // Two opposite points span neither a plane nor a half-way direction.
        consider(a.cross(&Point::z()), a);
        consider(a.cross(&Point::x()), a);
    }
    let least = gaps.iter().map(|gap| gap.cosine).fold(1.0, f64::min);
    gaps.retain(|gap| gap.cosine < least + 1e-6);
    gaps
}

/// The faces of the hull of points that leave no large gap.
pub(super) fn faces(points: &[Point]) -> Vec<Face> {
    let mut left = triangles(points);
    let mut faces = Vec::new();
    while let Some(first) = left.pop() {
        let mut group = vec![first];
        while let Some(next) =
            left.iter().position(|&other| group.iter().any(|&own| lie_flat(points, own, other)))
        {
            group.push(left.swap_remove(next));
        }
        let all: Vec<_> = group.iter().flat_map(|&triangle| edges(triangle)).collect();
        let rim = all.iter().copied().filter(|&[a, b]| !all.contains(&[b, a]));
        let face = Face { edges: rim.collect() };
        if face.edges.len() == group.len() + 2 && face.surrounds_its_centre(points) {
            faces.push(face);
        } else {
            faces.extend(group.into_iter().map(|triangle| Face { edges: edges(triangle).into() }));
        }
    }
    faces
}

impl Face {
    pub fn corners(&self) -> impl Iterator<Item = usize> + '_ {
        self.edges.iter().map(|edge| edge[0])
    }

    /// The mean of the corners, which lies inside the sphere.
    pub fn centre(&self, points: &[Point]) -> Point {
        self.corners().map(|corner| points[corner]).sum::<Point>() / self.edges.len() as f64
    }

    fn surrounds_its_centre(&self, points: &[Point]) -> bool {
        let centre = self.centre(points);
        self.edges.iter().all(|&[a, b]| points[a].cross(&points[b]).dot(&centre) > 1e-9)
    }
}

/// The hull as triangles that run anticlockwise when seen from outside.
fn triangles(points: &[Point]) -> Vec<[usize; 3]> {
    // With slightly unequal radii no four points share a plane, so no two triangles overlap.
    let shake =
        |(index, point): (usize, &Point)| point * (1.0 + 1e-7 * (index.pow(2) as f64).sin());
    let points: Vec<_> = points.iter().enumerate().map(shake).collect();
    let outward = |[a, b, c]: [usize; 3]| {
        if normal(&points, [a, b, c]).dot(&points[a]) > 0.0 { [a, b, c] } else { [a, c, b] }
    };
    let is_outermost = |triangle: &[usize; 3]| {
        let (normal, corner) = (normal(&points, *triangle), points[triangle[0]]);
        let is_behind = |other| normal.dot(&(points[other] - corner)) < 0.0;
        (0..points.len()).all(|other| triangle.contains(&other) || is_behind(other))
    };
    triples(points.len()).map(outward).filter(is_outermost).collect()
}

fn lie_flat(points: &[Point], one: [usize; 3], other: [usize; 3]) -> bool {
    other.iter().filter(|corner| one.contains(corner)).count() == 2 && {
        let tilt = normal(points, one).angle(&normal(points, other));
        let radius = |triangle: [usize; 3]| normal(points, triangle).angle(&points[triangle[0]]);
        tilt < FLAT_WITHIN * radius(one).min(radius(other))
    }
}

fn normal(points: &[Point], [a, b, c]: [usize; 3]) -> Point {
    (points[b] - points[a]).cross(&(points[c] - points[a]))
}

fn edges([a, b, c]: [usize; 3]) -> [[usize; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

fn triples(count: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..count).flat_map(|c| (0..c).flat_map(move |b| (0..b).map(move |a| [a, b, c])))
}
