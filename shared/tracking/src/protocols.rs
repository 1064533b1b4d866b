//! What each packet means. Every form is read as the plugin that defines it would, at its default settings.

use crate::{Protocol, Reading, osc};

/// Six little-endian doubles: x, y and z, then degrees to the right, up, and over to the left.
const OPENTRACK_BYTES: usize = 48;

/// Makes readings of packets, some of which hold only one value.
#[derive(Default)]
pub(crate) struct Reader {
    singles: Option<Singles>,
}

/// A frame whose values come one by one. Those that have not changed may never come.
struct Singles {
    protocol: Protocol,
    values: [f64; 4],
    is_new: [bool; 4],
}

impl Reader {
    /// Gives `take` each whole reading in `packet`. Returns whether any of it was understood.
    pub fn read(&mut self, packet: &[u8], take: &mut impl FnMut(Reading)) -> bool {
        let (mut is_osc, mut is_known) = (false, false);
        osc::messages(packet, &mut |address, numbers| {
            is_osc = true;
            if let Some(reading) = whole(address, numbers) {
                (self.singles, is_known) = (None, true);
                take(reading);
            } else if let (Some(part), &[value]) = (single(address), numbers) {
                is_known = true;
                self.add(part, value, take);
            }
        });
        let reading = opentrack(packet).filter(|_| !is_osc);
        is_known | reading.map(take).is_some()
    }

    /// Gives `take` a frame that has stayed incomplete.
    pub fn flush(&mut self, take: &mut impl FnMut(Reading)) {
        let Some(singles) = self.singles.as_mut().filter(|it| it.is_new.contains(&true)) else {
            return;
        };
        singles.is_new = [false; 4];
        let [a, b, c, _] = singles.values;
        let reading = match singles.protocol {
            Protocol::Quaternion => of_scene(singles.values),
            protocol => Some(Reading::angles(protocol, [a, -b, c])),
        };
        reading.into_iter().for_each(take);
    }

    fn add(
        &mut self,
        (protocol, index): (Protocol, usize),
        value: f64,
        take: &mut impl FnMut(Reading),
    ) {
        self.singles.take_if(|it| it.protocol != protocol);
        if self.singles.as_ref().is_some_and(|it| it.is_new[index]) {
            self.flush(take);
        }
        let is_quaternion = protocol == Protocol::Quaternion;
        let values = [f64::from(is_quaternion), 0.0, 0.0, 0.0];
        let singles = self.singles.get_or_insert(Singles { protocol, values, is_new: [false; 4] });
        (singles.values[index], singles.is_new[index]) = (value, true);
        if !singles.is_new[..3 + usize::from(is_quaternion)].contains(&false) {
            self.flush(take);
        }
    }
}

fn whole(address: &str, numbers: &[f64]) -> Option<Reading> {
    let angles = |protocol, degrees| Some(Reading::angles(protocol, degrees));
    match (address, numbers) {
        ("/SceneRotator/ypr", &[yaw, pitch, roll]) => angles(Protocol::Iem, [yaw, -pitch, roll]),
        ("/ypr", &[yaw, pitch, roll]) | ("/xyzypr", &[_, _, _, yaw, pitch, roll]) => {
            angles(Protocol::Sparta, [yaw, -pitch, roll])
        }
        ("/rotation", &[pitch, yaw, roll]) | ("/head_pose", &[_, _, _, _, pitch, yaw, roll]) => {
            angles(Protocol::Ambix, [-yaw, pitch, roll])
        }
        ("/adm/lis/ypr", &[yaw, pitch, roll]) => angles(Protocol::Adm, [yaw, pitch, roll]),
        ("/SceneRotator/quaternions" | "/quaternion" | "/quat", &[w, x, y, z])
        | ("/xyzquat" | "/6dof", &[_, _, _, w, x, y, z]) => of_scene([w, x, y, z]),
        // A phone's x is to the right, and its y to the front.
        ("/rotationvector" | "/gamerotationvector", &[x, y, z, w, ..]) => {
            Reading::quaternion(Protocol::Phone, [w, y, -x, z])
        }
        _ => None,
    }
}

/// The protocol of an address that holds one value, and that value's place in the frame.
fn single(address: &str) -> Option<(Protocol, usize)> {
    let (protocol, name) = match address.strip_prefix("/SceneRotator") {
        Some(name) => (Protocol::Iem, name),
        None => (Protocol::Sparta, address),
    };
    let among = |names: &[&str]| names.iter().position(|it| *it == name);
    let angle = among(&["/yaw", "/pitch", "/roll"]).map(|index| (protocol, index));
    angle.or(among(&["/qw", "/qx", "/qy", "/qz"]).map(|index| (Protocol::Quaternion, index)))
}

/// From the quaternion that turns the scene.
fn of_scene([w, x, y, z]: [f64; 4]) -> Option<Reading> {
    Reading::quaternion(Protocol::Quaternion, [w, -x, -y, -z])
}

fn opentrack(packet: &[u8]) -> Option<Reading> {
    let doubles = <&[u8; OPENTRACK_BYTES]>::try_from(packet).ok()?.as_chunks::<8>().0;
    let values: [f64; 6] = std::array::from_fn(|index| f64::from_le_bytes(doubles[index]));
    let [.., right, up, left] = values;
    // Text of this length, read as doubles, is absurdly large or small.
    let is_plausible = |it: &f64| *it == 0.0 || (1e-100..1e4).contains(&it.abs());
    values
        .iter()
        .all(is_plausible)
        .then(|| Reading::angles(Protocol::Opentrack, [-right, up, -left]))
}
