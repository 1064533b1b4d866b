use std::net::UdpSocket;
use std::time::Duration;

use periphon_spatial::Direction;

use super::{protocols::Reader, *};

fn message(address: &str, numbers: &[f64]) -> Vec<u8> {
    let padded = |text: String| {
        text.bytes().chain([0; 4]).take((text.len() + 1).next_multiple_of(4)).collect()
    };
    let head: [Vec<u8>; 2] =
        [address.into(), format!(",{}", "f".repeat(numbers.len()))].map(padded);
    head.concat()
        .into_iter()
        .chain(numbers.iter().flat_map(|&it| (it as f32).to_be_bytes()))
        .collect()
}

fn bundle(elements: &[Vec<u8>]) -> Vec<u8> {
    let sized = elements.iter().flat_map(|it| [&(it.len() as u32).to_be_bytes()[..], it].concat());
    b"#bundle\0\0\0\0\0\0\0\0\x01".iter().copied().chain(sized).collect()
}

fn readings(packet: &[u8]) -> Vec<Reading> {
    let mut all = Vec::new();
    Reader::default().read(packet, &mut |it| all.push(Reading::unpack(it.pack()).unwrap()));
    all
}

/// With the head 30° left, 20° up and 10° over to the right, the front and the left are heard from here.
#[track_caller]
fn assert_pose_b(head: Rotation) {
    for (source, heard) in
        [(Direction::FRONT, (-33.75, -11.82)), (Direction::LEFT, (60.28, -18.59))]
    {
        let error =
            head.inverse().apply(source).angle_to(Direction::from_degrees(heard.0, heard.1));
        assert!(error < 0.05, "{:?} is {error}° out", head.inverse().apply(source));
    }
}

fn pose_b() -> Vec<Vec<u8>> {
    let (scene, quaternion) = ([-33.75, 11.82, -19.01], [0.9437, -0.1277, 0.1449, -0.2685]);
    let singly = |prefix: &str, names: &[&str], values: &[f64]| {
        let each =
            names.iter().zip(values).map(|(name, &it)| message(&format!("{prefix}/{name}"), &[it]));
        bundle(&Vec::from_iter(each))
    };
    vec![
        message("/SceneRotator/ypr", &scene),
        message("/SceneRotator/quaternions", &quaternion),
        singly("/SceneRotator", &["yaw", "pitch", "roll"], &scene),
        singly("/SceneRotator", &["qw", "qx", "qy", "qz"], &quaternion),
        message("/ypr", &[30.0, -20.0, 10.0]),
        bundle(&[bundle(&[message("/xyzypr", &[1.0, 2.0, 3.0, 390.0, -20.0, 10.0])])]),
        singly("", &["yaw", "pitch", "roll"], &[30.0, -20.0, 10.0]),
        message("/rotation", &[-11.82, 33.75, -19.01]),
        message("/head_pose", &[1.0, 0.0, 0.0, 0.0, -11.82, 33.75, -19.01]),
        message("/quaternion", &quaternion),
        message("/adm/lis/ypr", &[30.0, 20.0, 10.0]),
        b"/adm/lis/ypr\0\0\0\0,iii\0\0\0\0\0\0\0\x1e\0\0\0\x14\0\0\0\x0a".into(),
        message("/gamerotationvector", &[0.1449, 0.1277, 0.2685, 0.9437]),
        [0.0, 2.5, 0.0, -30.0, 20.0, -10.0].map(f64::to_le_bytes).concat(),
    ]
}

#[test]
fn every_protocol_gives_the_same_pose_and_only_once() {
    for packet in pose_b() {
        let [reading] = readings(&packet)[..] else { panic!("{}", packet.escape_ascii()) };
        assert_pose_b(Calibration::default().pose(reading));
    }
}

#[test]
fn a_value_that_comes_alone_counts_when_it_comes_again_or_after_a_pause() {
    let (mut reader, mut yaws) = (Reader::default(), Vec::new());
    let take = &mut |it| yaws.push(Calibration::default().pose(it).degrees()[0].round());
    [10.0, 20.0].iter().for_each(|&yaw| assert!(reader.read(&message("/yaw", &[yaw]), take)));
    (0..2).for_each(|_| reader.flush(take));
    assert_eq!(yaws, [10.0, 20.0]);
}

#[test]
fn three_movements_teach_any_signs_and_any_centre() {
    for (address, bits) in
        ["/ypr", "/SceneRotator/ypr"].into_iter().flat_map(|it| (0..8).map(move |bits| (it, bits)))
    {
        // Under IEM's address the head's own angles can be told from the scene's only by the yaw.
        if address != "/ypr" && bits & 1 == 1 {
            continue;
        }
        let sent = |[left, up, tilt]: [f64; 3]| {
            let sign = |bit: u8| if bits & bit > 0 { -1.0 } else { 1.0 };
            readings(&message(address, &[sign(1) * (left + 100.0), sign(2) * up, sign(4) * tilt]))
                [0]
        };
        let moved = [[40.0, 3.0, -2.0], [-5.0, 25.0, 1.0], [4.0, -3.0, 20.0]].map(sent);
        let front = sent([0.0; 3]);
        assert_eq!(Calibration::learnt(front, &[moved[0], moved[1], moved[1]]), None);
        assert_pose_b(Calibration::learnt(front, &moved).unwrap().pose(sent([30.0, 20.0, 10.0])));
    }
}

#[test]
fn spoilt_packets_give_a_true_rotation_or_nothing() {
    let (mut random, mut reader, clean) =
        (fastrand::Rng::with_seed(19), Reader::default(), pose_b());
    let mut count = 0;
    for _ in 0..200_000 {
        let mut packet = random.choice(&clean).unwrap().clone();
        for _ in 0..random.usize(1..4) {
            let place = random.usize(..packet.len());
            packet[place] = if random.bool() { 0xff } else { random.u8(..) };
        }
        packet.truncate(random.usize(..4 * packet.len()));
        reader.read(&packet, &mut |it| {
            let pose = Calibration::default().pose(Reading::unpack(it.pack()).unwrap());
            assert!(pose.degrees().iter().all(|it| it.is_finite()));
            count += 1;
        });
    }
    assert!(count > 1000);
    let nested = (0..100).fold(message("/ypr", &[0.0; 3]), |inner, _| bundle(&[inner]));
    let other = message("/some/other/program/says", &[1.0, 2.0, 3.0]);
    for packet in [
        nested,
        other,
        message("/ypr", &[f64::NAN; 3]),
        message("/quaternion", &[0.0; 4]),
        vec![b'a'; 48],
    ] {
        assert!(readings(&packet).is_empty());
    }
}

#[track_caller]
fn eventually(mut is_so: impl FnMut() -> bool) {
    let pause = || std::thread::sleep(Duration::from_millis(5));
    assert!((0..6000).any(|_| (is_so(), pause()).0), "it never came about");
}

#[test]
fn listeners_report_a_port_in_use_share_it_and_inherit_it() {
    let [other_program, tracker] = [0; 2].map(|_| UdpSocket::bind("127.0.0.1:0").unwrap());
    let address = other_program.local_addr().unwrap();
    let first = Listener::new(address.port(), false);
    eventually(|| first.status() == Status::PortInUse);
    drop(other_program);
    eventually(|| first.status() == Status::Waiting);
    eventually(|| {
        tracker.send_to(b"noise", address).is_ok() && first.status() == Status::NotUnderstood
    });

    let turns = |listener: &Listener, yaw: f64| {
        tracker.send_to(&message("/ypr", &[yaw, 0.0, 0.0]), address).ok();
        listener
            .reading()
            .is_some_and(|it| Calibration::default().pose(it).degrees()[0].round() == yaw)
    };
    let second = Listener::new(address.port(), false);
    eventually(|| {
        turns(&first, 10.0) && turns(&second, 10.0) && second.status() == Status::Receiving
    });
    drop(first);
    eventually(|| turns(&second, 20.0));
    eventually(|| second.status() == Status::Stopped);
}
