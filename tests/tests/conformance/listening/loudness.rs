//! What a click in an editor does to the loudness at the ears.

use periphon_auralizer_recipe::{Auralizer, Hall, Method};
use periphon_convolver_recipe::{Convolver, Source};
use periphon_decoder_recipe::{Decoder, Layout};
use periphon_dsp::{Signal, statistics};
use periphon_recipe::{Controls, Recipe, Setup, render};
use periphon_responses::{ImpulseResponse, simulated::Simulated};
use periphon_rooms::shoebox;
use periphon_spatial::{Convention, Direction};
use periphon_tests::data_dir;
use periphon_tests::listener::{Listener, loudness};

use super::{RATE, extent, halls::in_layout_order, music, play};
use crate::rooms::ROOMS;

/// Every file in the folder of rooms, read as the editor reads it.
fn published() -> Vec<ImpulseResponse> {
    let files = std::fs::read_dir(data_dir().join("rooms")).unwrap().map(|it| it.unwrap().path());
    let mut files = Vec::from_iter(files.filter(|it| it.extension().is_some_and(|it| it == "wav")));
    files.sort();
    assert!(files.len() >= 12);
    periphon_responses::open_responses(&files, &Default::default()).unwrap()
}

fn simulated() -> impl Iterator<Item = Box<Simulated>> {
    shoebox::factory().into_iter().map(|room| Simulated::factory(room.name).unwrap().into())
}

/// The greatest step in loudness from any hall to any other, for any of the music.
fn greatest_step(halls: &[[f64; 3]]) -> f64 {
    let step = |music: usize| extent(halls.iter().map(|hall| hall[music]));
    (0..3).map(step).map(|[least, most]| most - least).fold(0.0, f64::max)
}

/// One gain cannot suit every piece: a lone voice may sit on a room's resonance, or between two. So
/// the mean of the pieces is held to bypass, and the steps between halls are held for the big band.
fn assert_level(halls: &[[f64; 3]]) {
    let [means, band] =
        [extent(halls.iter().map(|it| statistics::mean(it))), extent(halls.iter().map(|it| it[0]))];
    println!(
        "Mean {means:+.1?}, big band {band:+.1?}, any piece {:+.1?} LU",
        extent(halls.concat())
    );
    assert!(means[0] >= -3.0 && means[1] <= 3.0 && band[1] - band[0] <= 3.0);
}

#[test]
#[ignore = "conformance"]
fn every_hall_opens_in_the_convolver_as_loud_as_bypass() {
    let music = music();
    let heard = |settings: &Convolver| {
        let output = settings.design(Setup::offline(RATE)).unwrap().io.output;
        music.each_ref().map(|music| {
            let mut sound = play(settings, music);
            if output.convention.is_some() {
                sound = play(&Decoder::default(), &sound);
            }
            loudness(&sound) - loudness(music)
        })
    };
    let mut halls = vec![heard(&Convolver::default())];
    println!("Factory hall: {:+.1?} LU", halls[0]);
    let sources = published().into_iter().map(|it| (it.name.clone(), Source::Responses(vec![it])));
    for (name, source) in sources.chain(simulated().map(|it| (it.name(), Source::Simulated(it)))) {
        let mut settings = Convolver::default();
        settings.place(0, source);
        halls.push(heard(&settings));
        println!("{name}: {:+.1?} LU", halls[halls.len() - 1]);
    }
    assert_level(&halls);
}

/// Against the dry music on headphones. Loudspeakers are heard by the KU100.
fn auralized(
    settings: &Auralizer,
    controls: &Controls,
    music: &[Signal; 3],
    by: &Listener,
) -> [f64; 3] {
    let report = settings.design(Setup::offline(RATE)).unwrap().report;
    let matrix = report.matrix(controls);
    let ears = |input: usize| {
        let (outputs, Some(layout)) = (matrix.row(input), &report.layout) else {
            return matrix.row(input);
        };
        let mut feeds = in_layout_order(&outputs, layout);
        let mut directions: Vec<Direction> = layout.directions().collect();
        if let Some(dipole) = report.dipole.filter(|_| outputs.channels() > layout.channels()) {
            let own = outputs.iter().skip(layout.channels()).map(<[f64]>::to_vec).collect();
            feeds = feeds.beside(Signal::new(RATE, own));
            directions.extend([dipole.left.direction(), dipole.right.direction()]);
        }
        by.hears(&feeds, directions)
    };
    let mut heard = periphon_dsp::FilterMatrix::new(RATE, 2, 2);
    (0..2).for_each(|input| heard.add_row(input, 0, &ears(input)));
    music.each_ref().map(|music| loudness(&heard.apply(music)) - loudness(music))
}

#[test]
#[ignore = "conformance"]
fn every_hall_opens_in_the_auralizer_as_loud_as_bypass() {
    let (music, listener, controls) = (music(), Listener::ku100(), Controls::of::<Auralizer>());
    let mut halls = Vec::new();
    let measured = published().into_iter().map(|it| (it.name.clone(), Hall::Measured(vec![it])));
    for (name, hall) in measured.chain(simulated().map(|it| (it.name(), Hall::Simulated(it)))) {
        let settings = Auralizer { hall, ..Auralizer::default() };
        let design = settings.design(Setup::offline(RATE)).unwrap();
        let response = render::matrix(&settings, &controls, RATE).unwrap().response(0, 0);
        let onset = periphon_dsp::decay::onset(&response).unwrap() as f64;
        let late_ms = 1e3 * (onset - design.report.latency as f64) / RATE;
        halls.push(auralized(&settings, &controls, &music, &listener));
        let (heard, trimmed_ms) = (halls[halls.len() - 1], 1e3 * design.report.trimmed);
        println!(
            "{name}: {heard:+.1?} LU, {late_ms:.1} ms late after a trim of {trimmed_ms:.1} ms"
        );
        assert!(late_ms < 1.0);
    }
    assert_level(&halls);
}

#[test]
#[ignore = "conformance"]
fn no_preset_method_layout_or_ambiophonics_switch_moves_the_loudness_by_4_lu() {
    let (music, listener) = (music(), Listener::ku100());
    let measured = ImpulseResponse::new("", &ROOMS[0].ambix(), Some(Convention::AMBIX));
    let chamber = Hall::Simulated(Simulated::factory("chamber").unwrap().into());
    for hall in [chamber, Hall::Measured(vec![measured])] {
        let start = (Auralizer { hall, ..Auralizer::default() }, Controls::of::<Auralizer>());
        let mut all = Vec::new();
        for preset in Auralizer::presets() {
            let (mut settings, mut controls) = start.clone();
            (preset.apply)(&mut settings, &mut controls);
            all.push(auralized(&settings, &controls, &music, &listener));
        }
        for layout in ["headphones", "stereo", "5.1", "7.1.4", "cube", "incidence-13"] {
            for method in [Method::Reflections, Method::Ambisonic, Method::Microphones] {
                for on in [false, true] {
                    let mut settings = Auralizer { method, ..start.0.clone() };
                    settings.playback.play_on(Layout::named(layout).unwrap());
                    settings.ambiophonics.on = on;
                    all.push(auralized(&settings, &start.1, &music, &listener));
                }
            }
        }
        println!("{} settings: any to any, {:.1} LU", all.len(), greatest_step(&all));
        assert!(greatest_step(&all) <= 4.0, "{all:.1?}");
    }
}
