//! Responses and layouts in the forms that people have them, through the command.

use periphon_dsp::{Signal, level};
use periphon_formats::speaker_layout::{self, Axes};
use periphon_spatial::{Direction, speaker_layouts};
use periphon_tests::{Scratch, fail, noise, null_db, read, resized};

const RATE: f64 = 48_000.0;

fn click(channels: usize) -> Signal {
    Signal::new(RATE, vec![vec![1.0]; channels])
}

/// Writes a mono file for each name, with its gain at frame 5.
fn write_set(scratch: &Scratch, names: &str, gains: &[f64]) {
    for (name, gain) in names.split(',').zip(gains) {
        scratch
            .wav(&format!("{name}.wav"), &Signal::mono(RATE, vec![0.0, 0.0, 0.0, 0.0, 0.0, *gain]));
    }
}

#[track_caller]
fn assert_gains(output: &Signal, expected: &[f64]) {
    let found = Vec::from_iter(output.iter().map(|channel| channel[5]));
    assert!(
        found.len() == expected.len()
            && found.iter().zip(expected).all(|(a, b)| (a - b).abs() < 1e-5),
        "{found:?}"
    );
}

#[test]
fn letters_fix_the_order_and_the_declared_format_only_the_levels() {
    for names in [
        "hall_W,hall_X,hall_Y,hall_Z",
        "h_1_W,h_4_X,h_2_Y,h_3_Z",
        "Wx00y05,Xx00y05,Yx00y05,Zx00y05",
    ] {
        let scratch = Scratch::default();
        write_set(&scratch, names, &[1.0, 0.8, 0.6, 0.1]);
        let options = format!("--ir {}.wav --ir-format ambix", names.split(',').nth(2).unwrap());
        assert_gains(&scratch.render("convolve", &click(1), &options), &[1.0, 0.6, 0.1, 0.8]);
    }
}

#[test]
fn clear_names_find_their_set() {
    let gains = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8];
    for names in [
        "ZOOM0001_Tr1,ZOOM0001_Tr2,ZOOM0001_Tr3,ZOOM0001_Tr4",
        "a [chan 1],a [chan 2],a [chan 3],a [chan 4]",
        "a_ch1,a_ch2,a_ch3,a_ch4,a_ch5,a_ch6,a_ch7,a_ch8",
        "plate.L,plate.R",
        "plate_LL,plate_LR,plate_RL,plate_RR",
    ] {
        let scratch = Scratch::default();
        write_set(&scratch, names, &gains);
        let set = periphon_formats::set::read(
            &scratch.path(&format!("{}.wav", names.split(',').nth(1).unwrap())),
        );
        assert_gains(&set.unwrap().signal, &gains[..names.split(',').count()]);
    }
}

#[test]
fn other_mono_files_are_one_response_with_a_convention_or_as_a_format() {
    let scratch = Scratch::default();
    write_set(&scratch, "a-01,a-02,a-03,a-04", &[0.5, 0.2, 0.3, 0.4]);
    let files = "--ir a-01.wav a-02.wav a-03.wav a-04.wav";
    let fuma = scratch.render("convolve", &click(1), &format!("{files} --ir-format fuma"));
    assert_gains(&fuma, &[0.5 * 2f64.sqrt(), 0.3, 0.4, 0.2]);
    // Coincident cardioids, in a wave from the left.
    let [near, far] = [1.0, -1.0].map(|side| 0.5 + 0.5 * side / 3f64.sqrt());
    write_set(&scratch, "a-01,a-02,a-03,a-04", &[near, far, near, far]);
    let converted = scratch.render("convolve", &click(1), &format!("{files} --ir-a-format=0"));
    assert_gains(&converted, &[1.0, 1.0, 0.0, 0.0]);
}

#[test]
fn two_mono_filters_warn_that_they_sum_and_can_play_one_on_each_side() {
    let scratch = Scratch::default();
    write_set(&scratch, "eq_L,eq_R", &[0.5, 0.25]);
    assert_gains(
        &scratch.render("convolve", &click(2), "--ir eq_L.wav eq_R.wav --inputs -1"),
        &[0.5, 0.25],
    );
    let warning =
        fail(&mut scratch.command("convolve in.wav --ir eq_L.wav eq_R.wav -o out.wav"), 0);
    assert!(warning.contains("summed") && warning.contains("--inputs -1"), "{warning}");
    assert_gains(&read(&scratch.path("out.wav")), &[0.75]);
}

#[test]
fn text_plays_at_the_rate_of_the_input_and_says_so() {
    let scratch = Scratch::default();
    let input = noise(44_100.0, 1, 500, 1);
    for name in ["taps.txt", "taps.csv"] {
        scratch.file(name, b"0\r\n0\r\n1\r\n");
        let output = scratch.render("convolve", &input, &format!("--ir {name}"));
        assert!(null_db(&resized(&output.skip(2), 500), &input) < -100.0);
        let warning =
            fail(&mut scratch.command(&format!("convolve in.wav --ir {name} -o out.wav")), 0);
        assert!(warning.contains("44100"), "{warning}");
    }
}

#[test]
fn a_table_is_read_however_a_spreadsheet_saves_it() {
    let scratch = Scratch::default();
    let azimuths = [30.0, -30.0, 110.5, -110.5];
    let radians = azimuths.map(|it: f64| format!("{},0,2\n", it.to_radians())).concat();
    for text in [
        "30\n-30\n110.5\n-110.5\n",
        "Studio 2\n1 30 0 2\n2 -30 0 2\n3 110.5 0 2\n4 -110.5 0 2\n",
        "\u{feff}Name;Azimuth;Elevation\r\nL;30;0\r\nR;-30;0\r\nLs;110,5;0\r\nRs;-110,5;0\r\n",
        "L\t-30°\t0°\nR\t30°\t0°\nLs\t-110.5°\t0°\nRs\t110.5°\t0°\n",
        "x (cm),y (cm)\n173.2,100\n173.2,-100\n-70,187.3\n-70,-187.3\n",
        "-1,1.732,0\n1,1.732,0\n-1.873,-0.7,0\n1.873,-0.7,0\n",
        &format!("az (rad),el (rad),r\n{radians}"),
    ] {
        let file = speaker_layout::read(&scratch.file("rig.csv", text.as_bytes())).unwrap();
        assert!(file.assumption.is_some() && file.layout.loudspeakers.len() == 4, "{text}");
        for (found, azimuth) in file.layout.loudspeakers.iter().zip(azimuths) {
            let error = found.direction.angle_to(Direction::from_degrees(azimuth, 0.0));
            assert!(error < 0.1 && (found.distance - 2.0).abs() < 0.01, "{text}: {found:?}");
        }
    }
    for (text, line) in
        [("az,el\n30,0\nleft,0\n", 3), ("30,0\n-30,120\n90,0\n", 2), ("30,0\n90,0\n30,0\n", 3)]
    {
        let refusal = speaker_layout::read(&scratch.file("rig.csv", text.as_bytes())).unwrap_err();
        assert_eq!(refusal.line(), Some(line), "{refusal}");
    }
}

#[test]
fn the_axes_of_a_table_are_said_aloud_and_can_be_changed() {
    let scratch = Scratch::default();
    let path = scratch.file("rig.csv", b"45\n-45\n135\n-135\n");
    let left = Signal::new(RATE, [1.0, 1.0, 0.0, 0.0].map(|gain| vec![gain; 64]).into());
    for (axes, louder) in [("azimuth-left", 0), ("azimuth-right", 1)] {
        let feeds = scratch.render("decode", &left, &format!("--layout rig.csv --axes {axes}"));
        assert!(
            level::energy(feeds.channel(louder)) > 4.0 * level::energy(feeds.channel(1 - louder))
        );
    }
    let said = fail(&mut scratch.command("decode in.wav --layout rig.csv -o out.wav"), 0);
    assert!(said.contains("azimuth to the left"), "{said}");
    assert_eq!(
        speaker_layout::read(&path).unwrap().assumption.unwrap().table.unwrap().axes,
        Axes::AzimuthLeft
    );
}

#[test]
fn an_exported_table_comes_back_whole_and_runs_no_formula() {
    let (scratch, mut layout) = (Scratch::default(), speaker_layouts::named("7.1.4").unwrap());
    for (loudspeaker, name) in
        layout.loudspeakers.iter_mut().zip(["=1+1", "a, \"b\" c; #2", "M+030"])
    {
        loudspeaker.name = name.into();
    }
    let path = scratch.path("rig.csv");
    speaker_layout::write_table(&path, &layout).unwrap();
    assert!(std::fs::read_to_string(&path).unwrap().contains("\"'=1+1\""));
    let file = speaker_layout::read(&path).unwrap();
    assert_eq!((file.assumption, file.layout.subwoofer), (None, layout.subwoofer));
    for (a, b) in file.layout.loudspeakers.iter().zip(&layout.loudspeakers) {
        assert_eq!((&a.name, a.channel), (&b.name, b.channel));
        assert!(a.direction.angle_to(b.direction) < 1e-3);
    }
}

#[test]
fn a_plant_with_swapped_ears_or_unequal_latency_is_named() {
    let scratch = Scratch::default();
    let ears = |delay: usize, near: usize, far: f64| {
        let mut pair = Signal::silence(RATE, 2, 600);
        (pair.channel_mut(near)[delay], pair.channel_mut(1 - near)[delay + 4]) = (1.0, far);
        pair
    };
    scratch.wav("in.wav", &noise(RATE, 2, 100, 1));
    scratch.wav("left.wav", &ears(50, 0, 0.6));
    for (right, word) in [
        (ears(50, 0, 0.2), Some("swapped")),
        (ears(306, 1, 0.6), Some("latency")),
        (ears(50, 1, 0.6), None),
    ] {
        scratch.wav("right.wav", &right);
        let said =
            fail(&mut scratch.command("crosstalk in.wav --plant left.wav right.wav -o out.wav"), 0);
        assert_eq!(said.contains("right.wav"), word.is_some(), "{said}");
        assert!(word.is_none_or(|word| said.contains(word)), "{said}");
    }
}
