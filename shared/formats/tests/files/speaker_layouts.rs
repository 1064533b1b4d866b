use periphon_formats::embedded::EmbeddedHrirSet;
use periphon_formats::{shelf, sofa, speaker_layout};
use periphon_spatial::decoder::{DecodingMatrix, Published};
use periphon_spatial::hrtf::HrirSet;
use periphon_spatial::{Direction, Imaginary};

use crate::{Folder, assert_refused};

pub const AMBDEC: &str = "\
/version 3
/dec/chan_mask b
/dec/freq_bands 2
/dec/speakers 2
/dec/coeff_scale fuma
/opt/nfeff_comp input
/opt/delay_comp on
/opt/xover_freq 400
/opt/xover_ratio 40
/speakers/{
add_spkr L 1.5 30 0 system:playback_1
add_spkr R 2.5 -30 0
/}
/lfmatrix/{
order_gain 1 1 0 0
add_row 1.0 0.5 0.25
add_row 1.0 -0.5 0.25
/}
/hfmatrix/{
order_gain 2 3
add_row 1.0 0.5 0.25
add_row 1.0 -0.5 0.25
/}
/end
";

pub const LAYOUT: &str = r#"{"LoudspeakerLayout": {"Loudspeakers": [
    {"Azimuth": 0, "Elevation": -90, "Radius": 1, "IsImaginary": true, "Channel": 1, "Gain": 0},
    {"Azimuth": 30, "Elevation": 0, "Radius": 2, "IsImaginary": false, "Channel": 3, "Gain": 0.5},
    {"Azimuth": -30, "Elevation": 0, "Radius": 3, "IsImaginary": false, "Channel": 1, "Gain": 1}]}}"#;

pub const DECODER: &str = r#"{"Decoder": {"ExpectedInputNormalization": "N3D", "Weights": "inPhase",
    "WeightsAlreadyApplied": false, "Matrix": [[1, 1, 0, 0], [1, -1, 0, 0], [1, 0, 0, 0], [1, 0, 0, 0]],
    "Routing": [2, 1, 3, 4], "SubwooferChannel": 6}}"#;

pub const CALIBRATED: &str = include_str!("../../../../tests/states/calibrated.json");

fn read(text: impl AsRef<[u8]>) -> periphon_formats::Result<speaker_layout::SpeakerLayoutFile> {
    speaker_layout::read(&Folder::new().file("rig", text))
}

#[track_caller]
fn assert_first_row(text: &str, hz: f64, expected: [f64; 4]) {
    let matrix = read(text).unwrap().published.unwrap().for_order(3).at(hz);
    assert!((0..4).all(|acn| (matrix.gain(0, acn) - expected[acn]).abs() < 1e-9), "{matrix:?}");
}

#[test]
fn ambdec_gains_take_in_the_scale_the_order_gains_and_the_ratio() {
    let w = 0.5f64.sqrt();
    assert_first_row(AMBDEC, 0.0, [0.1 * w, 0.05, 0.0, 0.025]);
    assert_first_row(AMBDEC, 1e9, [20.0 * w, 15.0, 0.0, 7.5]);
    let older = AMBDEC.replace("3\n/dec/chan_mask b", "2\n/dec/hor_order 1\n/dec/ver_order 0");
    assert_first_row(&older, 0.0, [0.1 * w, 0.025, 0.0, 0.05]);
    let file = read(AMBDEC).unwrap();
    assert_eq!([file.near_field, file.delay, file.level], [true, true, false]);
}

#[test]
fn numbers_may_be_quoted_and_whole_ones_may_have_a_point() {
    assert_eq!(read(LAYOUT.replace("0.5", "\"0,5\"")).unwrap(), read(LAYOUT).unwrap());
    for latency in ["1968.0", "\"1968\""] {
        assert_eq!(
            read(CALIBRATED.replace("1968,", &format!("{latency},"))).unwrap(),
            read(CALIBRATED).unwrap()
        );
    }
}

#[test]
fn a_decoder_alone_plays_its_weights_from_places_that_its_rows_tell() {
    let root3 = 3f64.sqrt();
    assert_first_row(DECODER, 0.0, [1.0, root3 / 3.0, 0.0, 0.0]);
    assert_first_row(&DECODER.replace("false", "true"), 0.0, [1.0, root3, 0.0, 0.0]);
    let layout = read(DECODER).unwrap().layout;
    assert!(layout.loudspeakers[0].direction.angle_to(Direction::LEFT) < 1e-6);
    assert_eq!((layout.loudspeakers[0].channel, layout.subwoofer), (1, Some(5)));
}

#[test]
fn faults_in_a_layout_name_their_line_or_entry() {
    for (text, from, to, phrases) in [
        (AMBDEC, "R 2.5", "L 2.5", ["line 12", "repeats loudspeaker L"]),
        (AMBDEC, "-30 0", "-30", ["line 12", "lacks a value"]),
        (AMBDEC, "R 2.5", "R 0", ["line 12", "0 m away"]),
        (AMBDEC, "-0.5 0.25", "-0.5", ["line 17", "has 2 gains; give 3"]),
        (AMBDEC, "delay_comp", "dealy_comp", ["line 7", "not an AmbDec command"]),
        (AMBDEC, "/dec/speakers 2", "", ["rig", "no /dec/speakers"]),
        (LAYOUT, "-30", "30", ["entry 3", "same direction"]),
        (LAYOUT, "\"Channel\": 3", "\"Channel\": 1", ["entry 3", "shares output 1"]),
        (LAYOUT, "\"Azimuth\": 30,", "", ["entry 2", "no \"Azimuth\""]),
        (LAYOUT, "0.5", "0,5", ["line 3", "decimal points"]),
        (DECODER, "[1, 1, 0, 0]", "[1]", ["row 1", "give 4"]),
        (DECODER, "3, 4]", "3, 2]", ["entry 4", "repeats output 2"]),
    ] {
        assert_refused(read(text.replacen(from, to, 1)), &phrases);
    }
}

#[test]
fn an_exported_layout_reads_back_with_its_gains() {
    let mut layout = read(LAYOUT).unwrap().layout;
    (layout.subwoofer, layout.loudspeakers[0].name) = (Some(1), "Left \"A\"".into());
    assert!(matches!(layout.imaginary[..], [Imaginary { gain: 0.0, .. }]));
    let matrix = DecodingMatrix::from_fn(2, 2, |row, acn| (row + acn) as f64 / 7.0);
    let folder = Folder::new();
    for matrix in [None, Some(matrix)] {
        speaker_layout::write(&folder.path("rig.json"), &layout, matrix.as_ref()).unwrap();
        let file = speaker_layout::read(&folder.path("rig.json")).unwrap();
        assert_eq!(
            (&file.layout.loudspeakers, file.layout.subwoofer),
            (&layout.loudspeakers, Some(1))
        );
        assert_eq!(file.layout.imaginary.len(), 1);
        assert_eq!(file.published.map(|published| published.for_order(2).at(0.0)), matrix);
    }
}

#[test]
fn stored_matrices_and_heads_come_back_the_same_or_not_at_all() {
    let published = read(AMBDEC).unwrap().published.unwrap();
    let json = serde_json::to_string(&published).unwrap();
    assert_eq!(serde_json::from_str::<Published>(&json).unwrap(), published);
    assert_refused(serde_json::from_str::<Published>(&json.replace("[2.0,3.0]", "[]")), &["size"]);

    let embedded = EmbeddedHrirSet::new(&HrirSet::kemar());
    let json = serde_json::to_string(&embedded).unwrap();
    let hrtf = serde_json::from_str::<EmbeddedHrirSet>(&json).unwrap().hrtf();
    assert!(hrtf == embedded.hrtf() && hrtf.samples() == HrirSet::kemar().samples());
    assert_refused(
        serde_json::from_str::<EmbeddedHrirSet>(&json.replace(":710,", ":711,")),
        &["damaged"],
    );
}

#[test]
fn other_files_are_not_taken_for_heads() {
    let folder = Folder::new();
    assert_refused(sofa::read(&folder.file("a.sofa", AMBDEC)), &["a.sofa", "not a SOFA file"]);
    assert_refused(
        sofa::read(&folder.file("a.sofa", b"\x89HDF\r\n\x1a\n\0\0")),
        &["cannot be read"],
    );
}

#[test]
fn shelf_files_read_alike_however_they_are_laid_out() {
    let (folder, gains) = (Folder::new(), [[1.5, 0.25]; 31]);
    let table = |header: &str, row: &str| {
        let rows =
            periphon_dsp::graphic::centres().map(|hz| row.replace('F', &format!("{hz:.0}")) + "\n");
        shelf::read(&folder.file("shelf", format!("{header}\n{}", rows.concat())))
    };
    for (header, row) in [
        ("", " 1.5   0.25"),
        ("Decoder 2\nG1 G2", "1,5 0,25"),
        ("Hz,G1,G2", "F,1.5,0.25"),
        ("Hz;G1;G2\n;;", "F;1,5;0,25;"),
        ("# gains", "F\t1,5\t0,25"),
        ("G2,Note,G1,Hz", "0.25,flat,1.5,F"),
        ("31", "\"1,5\",\"0,25\""),
    ] {
        assert_eq!(table(header, row), Ok(gains), "{row}");
    }
    assert_refused(table("", "1.5 -1"), &["line 2", "G2"]);
    assert_refused(table("", "F;;1"), &["line 2", "G1 is missing"]);
    assert_refused(table("", "F 1.5"), &["line 2", "frequencies"]);
    assert_refused(table("", "1,5,0,25"), &["line 2", "decimal commas"]);
    assert_refused(table("", "F;1;#N/A"), &["line 2", "G2 is \"#N/A"]);
    assert_refused(table("1 1", "1 1"), &["32 lines"]);
    shelf::write(&folder.path("ours"), &gains).unwrap();
    assert_eq!(shelf::read(&folder.path("ours")), Ok(gains));
}
