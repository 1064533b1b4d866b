use periphon_dsp::{FilterMatrix, Signal};
use periphon_formats::packed::{self, PackError};
use periphon_formats::{audio, conf};

use crate::{Folder, assert_refused};

fn two_ramps() -> Signal {
    Signal::new(44_100.0, vec![vec![1.0, 2.0, 3.0, 4.0], vec![5.0, 6.0, 7.0, 8.0]])
}

fn read_conf(text: &str) -> periphon_formats::Result<conf::Conf> {
    let folder = Folder::new();
    folder.audio("ramps.wav", &two_ramps());
    folder.audio("My Halls/Salle é #2.wav", &two_ramps());
    folder.audio("double.wav", &Signal::mono(88_200.0, vec![1.0]));
    conf::read(&folder.file("matrix.conf", text))
}

#[test]
fn packed_channels_are_outputs_and_inputs_follow_in_time() {
    let matrix = packed::unpack(&two_ramps(), 2).unwrap();
    assert_eq!([matrix.response(1, 0), matrix.response(0, 1)], [[3.0, 4.0], [5.0, 6.0]]);
    let diagonal = packed::unpack(&two_ramps(), packed::DIAGONAL).unwrap();
    assert_eq!(
        (diagonal.iter().count(), &diagonal.response(1, 1)[..]),
        (2, two_ramps().channel(1))
    );
    assert_eq!(packed::unpack(&two_ramps(), 3), Err(PackError::Uneven { frames: 4, inputs: 3 }));
    for inputs in [0, -2, 65] {
        assert_eq!(packed::unpack(&two_ramps(), inputs), Err(PackError::Inputs(inputs)));
    }
}

#[test]
fn a_written_matrix_unpacks_by_its_own_tag() {
    let (folder, mut matrix) = (Folder::new(), FilterMatrix::new(48_000.0, 3, 2));
    matrix.add(0, 1, 4, &[0.5, -0.25]);
    matrix.add(2, 0, 0, &[2.0]);
    packed::write(&folder.path("packed.wav"), &matrix).unwrap();
    let file = audio::read(&folder.path("packed.wav")).unwrap();
    assert_eq!(packed::unpack(&file.signal, file.tags.packed_inputs.unwrap()), Ok(matrix));
}

#[test]
fn impulses_add_up_and_copies_follow_later_additions() {
    let conf = read_conf(
        "A title\r\n\r\n/Convolver/New 2 3 256 2 # understated\r\n\
         /input/name 2 \"In R\" system:capture_2\n/output/name 1 Out\\ W\n\
         /impulse/read 1 1 0,5 1 1 2 2 ramps.wav # an excerpt\n\
         /impulse/copy 2 2 1 1\n/impulse/copy 2 1 2 2\n/impulse/dirac 1 1 -1 2",
    )
    .unwrap();
    assert_eq!(
        (conf.has_rate, conf.matrix.rate(), conf.matrix.iter().count()),
        (true, 44_100.0, 3)
    );
    for (input, output) in [(0, 0), (1, 1), (1, 0)] {
        assert_eq!(conf.matrix.response(input, output), [0.0, 3.0, 2.5]);
    }
    assert_eq!(conf.input_names, ["", "In R"]);
    assert_eq!(conf.output_names, ["Out W", "", ""]);
}

#[test]
fn a_packed_matrix_needs_no_declaration_and_its_offset_applies_to_each_filter() {
    let matrix = read_conf("/cd \n/impulse/packedmatrix 2 2.0 1 1 0 ramps.wav").unwrap().matrix;
    assert_eq!((matrix.inputs(), matrix.outputs()), (2, 2));
    assert_eq!([matrix.response(0, 0), matrix.response(1, 1)], [[0.0, 4.0], [0.0, 16.0]]);
}

#[test]
fn a_hilbert_impulse_leads_a_dirac_by_90_degrees_and_has_no_rate() {
    let conf = read_conf("/impulse/hilbert 1 1 1 512 1024").unwrap();
    let taps = conf.matrix.response(0, 0);
    let phases = (-512..).map(|n| -0.3 * f64::from(n));
    let part =
        |f: fn(f64) -> f64| taps.iter().zip(phases.clone()).map(|(h, p)| h * f(p)).sum::<f64>();
    assert!(part(f64::cos).abs() < 1e-6 && (part(f64::sin) - 1.0).abs() < 1e-2);
    assert!(!conf.has_rate);
}

#[test]
fn mixed_rates_go_to_the_highest_and_keep_their_level_and_timing() {
    let text = "/impulse/read 1 1 1 0 0 0 1 double.wav\n/impulse/read 1 2 1 1000 0 1 1 ramps.wav";
    let matrix = read_conf(text).unwrap().matrix;
    let taps = matrix.response(0, 1);
    let peak = (0..taps.len()).max_by(|&a, &b| taps[a].total_cmp(&taps[b]));
    assert_eq!((matrix.rate(), peak), (88_200.0, Some(2000)));
    assert!((taps.iter().sum::<f64>() - 1.0).abs() < 1e-3);
}

#[test]
fn audio_is_found_however_its_path_was_written() {
    for (folder, file) in [
        ("/somewhere/else", "ramps.wav"),
        ("\"C:\\Users\\Me\\\"", "RAMPS.WAV"),
        ("D:\\IR\\my halls # on the laptop", "salle É #2.wav"),
        (".", "My\\ Halls/Salle\\ é\\ #2.wav"),
        ("", "'My Halls\\Salle é #2.wav' # quoted"),
    ] {
        let conf = read_conf(&format!("/cd {folder}\n/impulse/read 1 1 1 0 0 0 1 {file}")).unwrap();
        assert_eq!(conf.matrix.response(0, 0), two_ramps().channel(0));
    }
}

#[test]
fn a_bad_line_is_refused_by_number_and_cause() {
    for (line, cause) in [
        ("/impulse/reed 1 1", "not a command"),
        ("/impulse/dirac 0 1 1 0", "the input is \"0\""),
        ("/impulse/dirac 3 1 1 0", "outside the 2 × 2 matrix"),
        ("/impulse/dirac 1 1 nan 0", "the gain is \"nan\""),
        ("/impulse/dirac 1 1 1", "the delay is missing"),
        ("/impulse/dirac 1 1 1 4000000000", "samples long"),
        ("/impulse/hilbert 1 1 1 10 64", "half"),
        ("/impulse/copy 1 1 1 1", "itself"),
        ("/impulse/read 1 1 1 0 0 0 3 ramps.wav", "no channel 3"),
        ("/impulse/read 1 1 1 0 4 0 1 ramps.wav", "offset"),
        ("/impulse/read 1 1 1 0 0 0 1 gone.wav", "gone.wav was not found"),
        ("/impulse/read 1 1 1 0 0 0 1 matrix.conf", "not audio"),
        ("/impulse/packedmatrix 3 1 0 0 0 ramps.wav", "do not divide"),
    ] {
        let result = read_conf(&format!("/convolver/new 2 2 64 64\n{line}"));
        assert_refused(result, &["matrix.conf, line 2: ", cause]);
    }
    assert_refused(read_conf("# nothing"), &["matrix.conf", "no filters"]);
}

#[test]
fn a_matrix_past_the_limit_is_refused_before_it_is_built() {
    let line = |output| format!("/impulse/hilbert 1 {output} 1 8000000 16000000\n");
    assert_refused(read_conf(&(1..=64).map(line).collect::<String>()), &["1024000000 taps"]);
}

#[test]
fn a_written_conf_is_text_and_reads_back_whatever_it_is_called() {
    let mut matrix = FilterMatrix::new(44_100.0, 2, 3);
    matrix.add(0, 2, 5, &[0.5, -0.25]);
    matrix.add(1, 0, 0, &[2.0]);
    let names: &[std::ffi::OsString] = &[
        "plain.conf".into(),
        " Salle é #2.conf".into(),
        "~it's 100%.conf".into(),
        #[cfg(target_os = "linux")]
        std::os::unix::ffi::OsStringExt::from_vec(b"a\"b\\ c\n\xff.conf".into()),
    ];
    let inputs = ["Front L".to_owned(), "two\n\"lines\"".to_owned()];
    let folder = Folder::new();
    for name in names {
        let path = folder.path("").join(name);
        conf::write(&path, &matrix, &inputs, &[]).unwrap();
        let read = conf::read(&path).unwrap();
        assert_eq!(read.matrix, matrix, "{name:?}");
        assert_eq!(read.input_names, ["Front L", "two%0A%22lines%22"]);
        assert!(std::fs::read_to_string(&path).is_ok(), "{name:?} is not UTF-8");
    }
}
