//! Rotations of a sound scene.

use nalgebra::{Unit, UnitQuaternion, Vector3};

use crate::Direction;

/// A rotation of the scene around the listener.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Rotation(UnitQuaternion<f64>);

impl Rotation {
    /// Leaves everything where it is.
    pub const IDENTITY: Self =
        Self(Unit::new_unchecked(nalgebra::Quaternion::new(1.0, 0.0, 0.0, 0.0)));

    /// Roll lifts the left side, then pitch lifts the front, then yaw turns the scene to the left.
    /// So the front ends up at azimuth `yaw` and elevation `pitch`.
    pub fn from_degrees(yaw: f64, pitch: f64, roll: f64) -> Self {
        let [yaw, pitch, roll] = [yaw, pitch, roll].map(f64::to_radians);
        Self(UnitQuaternion::from_euler_angles(roll, -pitch, yaw))
    }

    /// The yaw, pitch and roll that [`from_degrees`](Self::from_degrees) takes.
    pub fn degrees(self) -> [f64; 3] {
        let (roll, pitch, yaw) = self.0.euler_angles();
        [yaw, -pitch, roll].map(f64::to_degrees)
    }

    /// From w, x, y and z, of any length. Four zeros turn nothing.
    pub fn from_quaternion([w, x, y, z]: [f64; 4]) -> Self {
        Unit::try_new(nalgebra::Quaternion::new(w, x, y, z), 1e-9).map_or(Self::IDENTITY, Self)
    }

    /// The rotation that brings `direction` straight ahead by yaw and pitch alone, so that left and
    /// right stay level.
    pub fn to_front(direction: Direction) -> Self {
        Self::from_degrees(direction.azimuth(), direction.elevation(), 0.0).inverse()
    }

    /// The shortest rotation that takes one direction to another. Between opposites it turns about
    /// the axis nearest to the vertical.
    pub fn between(from: Direction, to: Direction) -> Self {
        let (start, up) = (Vector3::from(from.vector()), Vector3::z());
        let axis = Unit::try_new(Vector3::from(from.cross(to)), 1e-9)
            .or_else(|| Unit::try_new(up - start * start.dot(&up), 1e-6))
            .unwrap_or_else(Vector3::y_axis);
        Self(UnitQuaternion::from_axis_angle(&axis, from.angle_to(to).to_radians()))
    }

    /// Where a sound from `direction` ends up.
    pub fn apply(self, direction: Direction) -> Direction {
        Direction::from_unit_vector((self.0 * Vector3::from(direction.vector())).into())
    }

    /// This rotation followed by `next`.
    pub fn then(self, next: Self) -> Self {
        Self(next.0 * self.0)
    }

    /// The rotation that undoes this one.
    pub fn inverse(self) -> Self {
        Self(self.0.inverse())
    }

    /// The rotation a `share` of the way to `other`, by the shortest path at an even speed
    /// (Shoemake 1985).
    pub fn slerp(self, other: Self, share: f64) -> Self {
        let whole_way = (other.0 * self.0.inverse()).scaled_axis();
        self.then(Self(UnitQuaternion::from_scaled_axis(whole_way * share)))
    }

    /// The matrix that multiplies a column of x, y and z.
    pub(crate) fn matrix(self) -> nalgebra::Matrix3<f64> {
        self.0.to_rotation_matrix().into_inner()
    }
}

impl Default for Rotation {
    fn default() -> Self {
        Self::IDENTITY
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn assert_at(direction: Direction, azimuth: f64, elevation: f64) {
        let expected = Direction::from_degrees(azimuth, elevation);
        assert!(direction.angle_to(expected) < 1e-6, "{direction:?}");
    }

    #[test]
    fn yaw_turns_left_pitch_lifts_the_front_and_roll_lifts_the_left() {
        assert_at(Rotation::from_degrees(30.0, 20.0, 70.0).apply(Direction::FRONT), 30.0, 20.0);
        assert_at(Rotation::from_degrees(0.0, 0.0, 25.0).apply(Direction::LEFT), 90.0, 25.0);
    }

    #[test]
    fn rotations_compose_in_order_and_invert() {
        let both =
            Rotation::from_degrees(0.0, 40.0, 0.0).then(Rotation::from_degrees(90.0, 0.0, 0.0));
        assert_at(both.apply(Direction::FRONT), 90.0, 40.0);
        assert_at(both.inverse().apply(Direction::from_degrees(90.0, 40.0)), 0.0, 0.0);
    }

    #[test]
    fn between_reaches_any_direction_and_keeps_an_about_turn_upright() {
        for (azimuth, elevation) in [(0.0, 0.0), (50.0, -30.0), (180.0, 0.0)] {
            let to = Direction::from_degrees(azimuth, elevation);
            let rotation = Rotation::between(Direction::FRONT, to);
            assert_at(rotation.apply(Direction::FRONT), azimuth, elevation);
        }
        let about = Rotation::between(Direction::FRONT, Direction::from_degrees(180.0, 0.0));
        assert_at(about.apply(Direction::UP), 0.0, 90.0);
    }

    #[test]
    fn slerp_takes_the_short_way_round() {
        let [from, to] = [170.0, -150.0].map(|yaw| Rotation::from_degrees(yaw, 0.0, 0.0));
        assert_at(from.slerp(to, 0.25).apply(Direction::FRONT), 180.0, 0.0);
    }
}
