//! The Auralizer's built bundle and its command.

use periphon_dsp::{Signal, level};
use periphon_formats::audio::{self, Tags};
use periphon_spatial::{Direction, harmonics};
use periphon_tests::host::{Class, State};
use periphon_tests::{
    Scratch, assert_null, convolve, decaying_noise, noise, null_db, read, scaled, succeed,
};

use crate::damage::assert_plays_on;
use crate::{RATE, assert_plays, loaded, playing};

/// A source at `azimuth` and three reflections, in a diffuse field that decays.
fn hall(azimuth: f64, seed: u64) -> Signal {
    let mut hall = scaled(&decaying_noise(RATE, 4, 12_000, seed), 0.04);
    for (acn, channel) in hall.iter_mut().enumerate() {
        channel[..300].fill(0.0);
        for (frame, turn, gain) in
            [(300, 0.0, 0.7), (700, 100.0, 0.4), (1_100, -70.0, 0.15), (2_000, 160.0, 0.3)]
        {
            let gains = harmonics::evaluate(Direction::from_degrees(azimuth + turn, 0.0), 1);
            channel[frame] += gain * gains[acn];
        }
    }
    hall
}

fn equal_channels() -> Signal {
    Signal::new(RATE, vec![hall(0.0, 7).channel(0).to_vec(); 4])
}

/// Writes a file that is marked as ambiX.
fn save(scratch: &Scratch, name: &str, scene: &Signal) {
    let ambix = Tags { convention: Some("ambix".into()), ..Tags::default() };
    audio::write(&scratch.path(name), scene, &ambix).unwrap();
}

/// A folder with a left and a right [`hall`].
fn studio() -> Scratch {
    let scratch = Scratch::default();
    save(&scratch, "a.wav", &hall(25.0, 1));
    save(&scratch, "b.wav", &hall(-15.0, 2));
    scratch
}

#[test]
fn a_new_instance_plays_a_stereo_track_on_headphones_as_the_command_does() {
    let input = noise(RATE, 2, 9_000, 1);
    let expected = studio().render("auralize", &input, "--preset default");
    assert_eq!(expected.channels(), 2);
    assert!(expected.iter().all(|ear| (0.05..1.0).contains(&level::peak(ear))));
    assert_plays(&mut playing(&Class::named("Periphon Auralizer")), &input, &expected, "default");
}

#[test]
fn every_option_changes_the_sound_and_its_preset_plays_alike() {
    let studio = studio();
    studio.wav("room.wav", &decaying_noise(RATE, 1, 18_000, 3));
    let (layout, whole) =
        ("--ir a.wav --layout cube", "--ir a.wav b.wav --layout quad --ambiophonics");
    let room = "--room chamber --order 1 --layout quad";
    let mut heard: Vec<(String, Signal)> = Vec::new();
    for (inputs, base, options) in [
        (2, "--room studio", ""),
        (2, "--room studio", "--order 1"),
        (1, "--ir a.wav", ""),
        (1, "--ir a.wav", "--ir-format n3d"),
        (1, "--ir a.wav", "--method ambisonic"),
        (1, "--ir a.wav", "--method microphones"),
        (1, layout, ""),
        (1, layout, "--method ambisonic"),
        (1, layout, "--method ambisonic --gamma basic --crossover 80"),
        (1, layout, "--method microphones"),
        (1, layout, "--method microphones --directivity 1"),
        (1, layout, "--threshold 40"),
        (1, layout, "--mixing-time 12"),
        (1, layout, "--volume 500"),
        (1, layout, "--diffuse paper"),
        (1, layout, "--turn-to-front"),
        (1, layout, "--normalise"),
        (1, layout, "--loudness"),
        (1, layout, "--match centre"),
        (1, layout, "--trim auto"),
        (1, layout, "--mix 40"),
        (1, layout, "--gain -3"),
        (2, room, ""),
        (2, room, "--listening-time 0.4"),
        (2, room, "--listening-time 0.4 --listening-direct 6"),
        (2, room, "--listening-time 0.5,0.5,0.5,0.5,0.3,0.3,0,0"),
        (2, room, "--listening-ir room.wav"),
        (2, layout, "--inputs 2"),
        (2, layout, "--inputs 2 --width 100"),
        (6, layout, "--inputs 6"),
        (3, "--ir a.wav b.wav a.wav --layout quad", ""),
        (2, whole, ""),
        (2, whole, "--taps 512"),
        (2, whole, "--dipole-outputs 1 4"),
        (2, whole, "--stage 50"),
        (2, whole, "--farther -5"),
        (2, whole, "--ambience -6"),
        (2, whole, "--alone dipole"),
        (2, whole, "--alone array"),
        (6, whole, "--inputs 6"),
    ] {
        let (input, options) = (noise(RATE, inputs, 999, 2), format!("{base} {options}"));
        let expected = studio.render("auralize", &input, &options);
        let mut instance = loaded("Periphon Auralizer", &studio.preset("auralizer", &options));
        assert_plays(&mut instance, &input, &expected, &options);
        for (other, sound) in &heard {
            assert!(null_db(&expected, sound) > -70.0, "{options} sounds like {other}");
        }
        heard.push((options, expected));
    }
}

#[test]
fn matched_at_the_centre_the_feeds_of_an_impulse_sum_to_the_responses_pressure() {
    let feeds = studio().render(
        "auralize",
        &Signal::mono(RATE, vec![1.0]),
        "--ir a.wav --layout 13 --match centre",
    );
    assert_eq!(feeds.channels(), 13);
    let sum = periphon_tests::sum(feeds.iter().map(|feed| Signal::mono(RATE, feed.to_vec())));
    assert_null(&sum, &Signal::mono(RATE, hall(25.0, 1).channel(0).to_vec()), "the pressure");
}

#[test]
fn both_exports_hold_what_is_played() {
    let (studio, input) = (studio(), noise(RATE, 2, 999, 4));
    let options = "--ir a.wav b.wav --layout cube --ambiophonics --ambience -4";
    let expected =
        studio.render("auralize", &input, &format!("{options} --export all.wav --export-set set"));
    succeed(&mut studio.command("convolve in.wav --ir all.wav -o packed.wav"));
    assert_null(&read(&studio.path("packed.wav")), &expected, "the packed matrix");
    for (output, feed) in expected.iter().enumerate() {
        let pair = read(&studio.path(&format!("set/SPK_{:02}.WAV", output + 1)));
        let responses: Vec<_> = pair.iter().map(|taps| Signal::mono(RATE, taps.to_vec())).collect();
        assert_null(&convolve(&input, &responses), &Signal::mono(RATE, feed.to_vec()), output);
    }
}

#[test]
fn what_cannot_be_played_is_refused_by_name_and_nothing_is_written() {
    let studio = studio();
    studio.wav("in.wav", &noise(RATE, 2, 99, 5));
    studio.wav("three.wav", &noise(RATE, 3, 99, 5));
    save(&studio, "equal.wav", &equal_channels());
    for (options, name, cause) in [
        ("in.wav --ir a.wav equal.wav", "equal.wav", "identical"),
        ("three.wav --ir a.wav", "three.wav", "3 channels"),
        ("in.wav --ir a.wav --layout quad --ambiophonics --dipole-outputs 1 9", "Quad", "output 9"),
        ("in.wav --ir a.wav --layout quad --listening-time 1,2", "--listening-time", "eight"),
    ] {
        let said = studio.refusal(&format!("auralize {options}"));
        assert!(said.contains(name) && said.contains(cause), "{options}: {said}");
    }
}

#[test]
fn the_old_hall_plays_on_after_a_state_whose_hall_cannot_be_rendered() {
    let studio = studio();
    save(&studio, "equal.wav", &equal_channels());
    let good = studio.preset("auralizer", "--ir a.wav --layout cube");
    let mut instance = loaded("Periphon Auralizer", &good);
    // The Auralizer's command refuses this file, but the Convolver's stores it alike.
    let donor = State::parse(&studio.preset("convolver", "--ir equal.wav")).stored();
    let responses = donor["settings"]["source"]["responses"].clone();
    assert!(responses.is_array());
    let bad =
        State::parse(&good).edited(|stored| stored["settings"]["hall"]["measured"] = responses);
    assert_plays_on(&mut instance, "equal.wav", |instance| instance.load(&bad.bytes()));
    assert!(State::parse(&instance.save()).stored() == bad.stored(), "it was not kept");
}

#[test]
fn a_hall_with_no_clear_direct_sound_plays_by_the_ambisonic_method_with_a_note() {
    let (studio, input) = (studio(), noise(RATE, 1, 999, 8));
    save(&studio, "tail.wav", &decaying_noise(RATE, 4, 48_000, 7));
    let expected = studio.render("auralize", &input, "--ir tail.wav --method ambisonic");
    assert_null(&studio.render("auralize", &input, "--ir tail.wav"), &expected, "the fall-back");
    let said = studio.command("auralize in.wav --ir tail.wav -o out.wav").output().unwrap().stderr;
    assert!(String::from_utf8_lossy(&said).contains("tail.wav has no clear direct sound"));
}
