//! Files as other programs write them: SOFA by netCDF, compressed audio by FFmpeg, and published ones.

use std::path::PathBuf;
use std::process::Command;

use periphon_dsp::{Signal, level};
use periphon_formats::sofa::{self, Selection};
use periphon_formats::speaker_layout::{self, Axes};
use periphon_formats::{audio, taps};
use periphon_responses::ImpulseResponse;
use periphon_spatial::{Convention, Direction};
use periphon_tests::{Scratch, data_dir, null_db, python, read, resized, scaled, succeed};

fn more(name: &str) -> PathBuf {
    data_dir().join("more").join(name)
}

#[test]
#[ignore = "conformance"]
fn every_kind_of_sofa_gives_the_responses_that_were_put_in() {
    let (scratch, source) = (Scratch::default(), more("heads/SADIE1_KU100_48k.sofa"));
    succeed(python("sofa_files.py").arg(&source).arg(scratch.path("")));
    let truth = sofa::read(&source).unwrap();
    for name in ["checksummed", "general", "nan", "radians", "free_field", "spectra"] {
        let head = sofa::read(&scratch.path(&format!("{name}.sofa"))).unwrap();
        for direction in [Direction::LEFT, Direction::from_degrees(-130.0, 40.0)] {
            assert!(
                null_db(&head.towards(direction), &truth.towards(direction)) < -100.0,
                "{name}"
            );
        }
    }
    for name in ["brir", "mimo", "SingleRoomSRIR", "SingleRoomDRIR", "GeneralFIR"] {
        let path = scratch.path(&format!("{name}.sofa"));
        for (position, source) in [(0, 0), (0, 2), (1, 1)] {
            let room = sofa::read_room(&path, Selection { position, source }).unwrap();
            let first = 10 * position + 3 * source;
            assert!(room.signal.iter().map(level::peak_index).eq([first, first + 1]), "{name}");
            assert_eq!((room.catalogue.positions.len(), room.catalogue.sources.len()), (2, 3));
        }
        let refusal = sofa::read_room(&path, Selection { position: 2, source: 0 }).unwrap_err();
        assert!(refusal.to_string().contains("1 to 2"), "{refusal}");
    }
}

#[test]
#[ignore = "conformance"]
fn published_sofa_files_open_and_only_the_odd_heads_get_a_warning() {
    let doubts = |path: PathBuf| sofa::read(&path).unwrap().doubts().concat();
    assert!(doubts(more("heads/surrey_mirrored.sofa")).contains("mirrored"));
    assert!(doubts(more("sofa/3DTI_BRIR_small_44100Hz.sofa")).contains("cut"));
    let heads = std::fs::read_dir(data_dir().join("sofa")).unwrap().map(|it| it.unwrap().path());
    for path in
        heads.chain(["heads/SADIE1_KU100_48k.sofa", "heads/general_fir_6_points.sofa"].map(more))
    {
        let found = sofa::read(&path).map(|head| head.doubts());
        assert!(
            found.is_err() && !path.starts_with(more("")) || found == Ok(Vec::new()),
            "{path:?}: {found:?}"
        );
    }
    for (name, channels, convention) in [
        ("made_SingleRoomSRIR_n3d", 4, Some(Convention::N3D)),
        ("made_SingleRoomMIMOSRIR_binaural", 2, None),
        ("3DTI_BRIR_small_44100Hz", 2, None),
    ] {
        let room = ImpulseResponse::read(&more(&format!("sofa/{name}.sofa"))).unwrap();
        assert_eq!((room.audio.channels(), room.convention), (channels, convention), "{name}");
    }
}

#[test]
#[ignore = "conformance"]
fn extended_ambix_is_the_room_that_it_was_made_of() {
    let room = resized(&read(&data_dir().join("rooms/maes_howe_48k.wav")), 24_000);
    let mut truth = scaled(&Convention::FUMA.to_ambix(room).unwrap(), 0.5);
    for name in ["4ch", "4ch_plus_2_extra", "horizontal_3ch"] {
        if name.starts_with("horizontal") {
            truth.channel_mut(2).fill(0.0);
        }
        let found =
            ImpulseResponse::read(&more(&format!("ambix/extended_fuma_{name}.caf"))).unwrap();
        assert_eq!((found.convention, &found.guess), (Some(Convention::AMBIX), &None));
        let null = null_db(&found.audio.signal(), &truth);
        assert!(null < -45.0, "{name}: {null} dB");
    }
}

#[test]
#[ignore = "conformance"]
fn what_ffmpeg_compresses_comes_back_in_its_channels_or_is_refused_by_name() {
    let scratch = Scratch::default();
    let encode = |name: &str, channels: usize, options: &str| {
        // The fourth of six channels is the LFE.
        let tone = |channel: usize| {
            let hz = [300.0, 500.0, 700.0, 60.0, 1100.0, 1300.0][channel];
            (0..48_000)
                .map(|at| 0.4 * (std::f64::consts::TAU * hz * f64::from(at) / 48e3).sin())
                .collect()
        };
        let truth = Signal::new(48e3, (0..channels).map(tone).collect());
        let mut command = Command::new("ffmpeg");
        command.args(["-v", "error", "-y", "-i"]).arg(scratch.wav("in.wav", &truth));
        assert!(
            command
                .args(options.split_whitespace())
                .arg(scratch.path(name))
                .status()
                .unwrap()
                .success()
        );
        (audio::read(&scratch.path(name)), truth)
    };
    for (name, channels, options, lead, most_db) in [
        ("a.mp3", 2, "-b:a 320k", 0, -25.0),
        ("a.m4a", 2, "-c:a aac -b:a 256k", 1024, -20.0),
        ("a.aac", 1, "-b:a 192k", 1024, -20.0),
        ("alac.m4a", 2, "-c:a alac", 0, -100.0),
        ("six.m4a", 6, "-c:a alac", 0, -100.0),
        ("alac.caf", 2, "-c:a alac", 0, -100.0),
        ("a.ogg", 6, "-c:a libvorbis -q:a 8", 0, -20.0),
    ] {
        let (found, truth) = encode(name, channels, options);
        let found = found.unwrap().signal.skip(lead);
        assert!((48_000..49_200).contains(&found.frames()), "{name}: {}", found.frames());
        let null = null_db(&resized(&found, 48_000), &truth);
        assert!(null < most_db, "{name}: {null} dB");
    }
    for (name, format) in [("a.opus", "Opus"), ("a.wv", "WavPack")] {
        let refusal = encode(name, 2, "").0.unwrap_err().to_string();
        assert!(refusal.contains(format) && !refusal.contains("damaged"), "{refusal}");
    }
    let whole = encode("a.flac", 2, "").0.unwrap();
    let bytes =
        [&std::fs::read(scratch.path("a.flac")).unwrap()[..], b"TAG", &[b' '; 125]].concat();
    assert_eq!(audio::read(&scratch.file("tagged.flac", &bytes)).unwrap(), whole);
}

#[test]
#[ignore = "conformance"]
fn one_studio_is_the_same_in_angles_and_in_coordinates() {
    let [angles, points] = ["aed", "xyz"]
        .map(|it| speaker_layout::read(&more(&format!("layouts/large_studio_{it}.csv"))).unwrap());
    assert_eq!(points.assumption.unwrap().table.unwrap().axes, Axes::YFront);
    assert_eq!(angles.layout.loudspeakers.len(), points.layout.loudspeakers.len());
    for (a, b) in angles.layout.loudspeakers.iter().zip(&points.layout.loudspeakers) {
        assert!(
            a.direction.angle_to(b.direction) < 0.5 && (a.distance - b.distance).abs() < 0.02,
            "{a:?} {b:?}"
        );
    }
}

#[test]
#[ignore = "conformance"]
fn published_decoders_and_the_text_of_rew_open() {
    let layout = |name: &str| speaker_layout::read(&more(&format!("layouts/{name}"))).unwrap();
    let hexagon = layout("hexagon-2h0v.config");
    for (direction, azimuth) in
        hexagon.layout.directions().zip([30.0, 90.0, 150.0, -150.0, -90.0, -30.0])
    {
        // Six loudspeakers cannot carry second order evenly, so a row peaks a little off its own.
        assert!(direction.angle_to(Direction::from_degrees(azimuth, 0.0)) < 4.0, "{direction:?}");
    }
    let gain = hexagon.published.unwrap().for_order(2).at(500.0).gain(0, 0);
    assert!((gain - 0.322603 / 2f64.sqrt()).abs() < 1e-6, "{gain}");
    assert_eq!(layout("kmh114.config").layout.loudspeakers.len(), 14);
    assert!(layout("trailing_word.json").layout.loudspeakers.len() > 8);
    assert!(layout("tiny_distance.ambdec").assumption.unwrap().text.contains("distances"));

    let rew = taps::read_text(&more("takes/rew_text_export.txt"), 44_100.0).unwrap().signal;
    assert_eq!((rew.rate(), rew.frames(), level::peak_index(rew.channel(0))), (48e3, 64, 8));
}
