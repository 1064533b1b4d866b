use periphon_dsp::Signal;
use periphon_formats::{folder::neighbour, set};

use crate::{Folder, assert_refused};

/// Files of growing length whose channels hold 0, 1, 2, … in the order given.
fn folder_with(names: &str, channels: usize) -> Folder {
    let folder = Folder::new();
    for (index, name) in names.split(',').enumerate() {
        let samples = (0..channels).map(|c| vec![(index * channels + c) as f64; index + 1]);
        folder.audio(name, &Signal::new(48_000.0, samples.collect()));
    }
    folder
}

#[test]
fn any_member_finds_its_whole_set_in_order_and_padded() {
    let second_order = "WXYZRSTUV".chars().map(|letter| format!("hall.{letter}.wav"));
    let acn = (0..16).map(|number| format!("hall_ACN{number}.wav"));
    for (names, channels, name, letter_order) in [
        ("hall_W.wav,hall_X.wav,hall_Y.wav,hall_Z.wav", 1, "hall", true),
        ("Église w.wav,église X.WAV,Église y.wav,Église z.wav", 1, "église", true),
        ("hallW.wav,hallX.wav,hallY.wav,hallZ.wav", 1, "hall", true),
        ("IMP_W_04.WAV,IMP_X_04.WAV,IMP_Y_04.WAV,IMP_Z_04.WAV", 1, "imp_04", true),
        (&second_order.collect::<Vec<_>>().join(","), 1, "hall", true),
        ("hall-WX.wav,hall-YZ.wav", 2, "hall", true),
        (&acn.collect::<Vec<_>>().join(","), 1, "hall_acn", false),
        ("hall_00.wav,hall_01.wav,hall_02.wav,hall_03.wav", 1, "hall", false),
        ("s2_ch1_48k.wav,s2_ch2_48k.wav,s2_ch3_48k.wav,s2_ch4_48k.wav", 1, "s2_ch_48k", false),
        ("room_2_01-08ch.wav,room_2_09-16ch.wav", 8, "room_2", false),
    ] {
        let folder = folder_with(names, channels);
        let files: Vec<_> = names.split(',').map(|name| folder.path(name)).collect();
        for file in &files {
            let set = set::read(file).unwrap();
            assert_eq!((&set.files, &set::members(file)), (&files, &files));
            assert_eq!(
                (&*set.name.to_lowercase(), set.order == set::ChannelOrder::Letters),
                (name, letter_order)
            );
            assert_eq!(set.signal.frames(), files.len());
            assert!(set.signal.iter().enumerate().all(|(index, c)| c[0] == index as f64));
        }
    }
}

#[test]
fn files_that_only_look_alike_are_loaded_alone() {
    for (names, channels) in [
        ("take_1.wav,take_2.wav", 1),
        ("hall_1.wav,hall_2.wav,hall_3.wav,hall_4.wav", 1),
        ("seat_0.wav,seat_1.wav,seat_2.wav,seat_3.wav", 1),
        ("hall_0.wav,hall_1.wav,hall_2.wav,hall_3.wav", 4),
        ("hall_0.wav,hall_30.wav,hall_60.wav", 1),
        ("hall_L.wav,hall_R.wav", 1),
        ("pair_X.wav,pair_Y.wav", 1),
        ("bow.wav,box.wav", 1),
        ("hall_W.wav,hall_X.wav,hall_Y.wav,hall_Z.wav", 4),
    ] {
        let folder = folder_with(names, channels);
        for name in names.split(',') {
            assert_eq!(set::read(&folder.path(name)).unwrap().files, [folder.path(name)]);
        }
    }
}

#[test]
fn a_stereo_pair_beside_a_first_order_set_is_no_part_of_it() {
    let folder = folder_with("a_W.wav,a_X.wav,a_Y.wav,a_Z.wav,a_L.wav,a_R.wav", 1);
    assert_eq!(set::members(&folder.path("a_W.wav")).len(), 4);
    assert_eq!(set::members(&folder.path("a_R.wav")).len(), 1);
}

#[test]
fn a_missing_member_is_named() {
    for (names, channels, missing) in [
        ("a_W.wav,a_X.wav,a_Z.wav", 1, "a_Y.wav"),
        ("a_x.wav,a_y.wav,a_z.wav", 1, "a_w.wav"),
        ("a_YZ.wav", 2, "a_WX.wav"),
        ("a_acn01.wav,a_acn02.wav,a_acn03.wav", 1, "a_acn00.wav"),
        ("a_01-08ch.wav", 8, "a_09-16ch.wav"),
        ("a_09-16ch.wav", 8, "a_01-08ch.wav"),
    ] {
        let folder = folder_with(names, channels);
        let chosen = folder.path(names.split(',').next().unwrap());
        assert_refused(set::read(&chosen), &[missing, "missing"]);
    }
}

#[test]
fn a_member_at_another_rate_is_named() {
    let folder = folder_with("a_W.wav,a_X.wav,a_Y.wav", 1);
    folder.audio("a_Z.wav", &Signal::mono(44_100.0, vec![1.0]));
    assert_refused(set::read(&folder.path("a_W.wav")), &["a_Z.wav", "44100 Hz"]);
}

#[test]
fn neighbours_are_in_natural_order_count_a_set_once_and_wrap() {
    let folder = folder_with("a2.wav,A10.wav,b_W.wav,b_X.wav,b_Y.wav,b_Z.wav,._a2.wav", 1);
    folder.file("c.conf", "");
    folder.file("d.txt", "");
    for (from, step, to) in [
        ("a2.wav", 1, "A10.wav"),
        ("A10.wav", 1, "b_W.wav"),
        ("b_X.wav", 1, "c.conf"),
        ("b_Y.wav", -1, "A10.wav"),
        ("c.conf", -1, "b_W.wav"),
        ("c.conf", 1, "a2.wav"),
        ("a2.wav", -2, "b_W.wav"),
        ("a5 deleted.wav", 1, "A10.wav"),
    ] {
        assert_eq!(neighbour(&folder.path(from), step), Some(folder.path(to)), "{from} {step}");
    }
}
