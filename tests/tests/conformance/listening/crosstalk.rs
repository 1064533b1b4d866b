//! A new Crosstalk, heard by heads that it was not designed for.

use periphon_crosstalk_recipe::{Crosstalk, RearFeed, Recording};
use periphon_dsp::{FilterMatrix, Signal, bands, statistics};
use periphon_recipe::{Recipe, Setup};
use periphon_spatial::crosstalk::{self, Plant, Pose};
use periphon_spatial::sphere;
use periphon_tests::listener::{Listener, band_levels_db, loudness, span};

use super::{RATE, extent, music, play};

fn front(settings: Crosstalk) -> Crosstalk {
    Crosstalk { rear_feed: RearFeed::Off, ..settings }
}

/// From the loudspeakers to the ears of a listener who sits so many metres to the left.
fn paths(settings: &Crosstalk, listener: &Listener, aside: f64) -> FilterMatrix {
    let (hrtf, pose) =
        (crosstalk::Listener::HrirSet(listener.hrtf.clone()), Pose { aside, ..Pose::default() });
    Plant::modelled(&settings.front.pair.placement, pose, &hrtf, RATE).unwrap().matrix().clone()
}

fn filters(settings: &Crosstalk) -> FilterMatrix {
    settings.design(Setup::offline(RATE)).unwrap().report.matrix
}

fn levels(ears: &Signal, ear: usize, from: f64, to: f64) -> Vec<f64> {
    band_levels_db(&Signal::mono(RATE, ears.channel(ear).into()), &bands::third_octaves(from, to))
}

fn difference(a: Vec<f64>, b: Vec<f64>) -> Vec<f64> {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

#[test]
#[ignore = "conformance"]
fn music_keeps_its_loudness_and_stays_under_full_scale() {
    let settings = front(Crosstalk::default());
    let (paths, controls) =
        (paths(&settings, &Listener::ku100(), 0.0), periphon_recipe::Controls::of::<Crosstalk>());
    for music in music() {
        let (played, free) = (play(&settings, &music), filters(&settings).apply(&music));
        let change = loudness(&paths.apply(&played)) - loudness(&paths.apply(&music));
        let peak = periphon_dsp::level::to_db(free.peak());
        println!("{change:+.1} LU, and a peak of {peak:+.1} dB before the limiter");
        assert!(change.abs() <= 4.0 && played.peak() < 1.0);
        let hot = controls.clone().with(periphon_crosstalk_recipe::GAIN, 12.0);
        assert!(periphon_recipe::render::signal(&settings, &hot, &music).unwrap().peak() < 1.0);
    }
}

#[test]
#[ignore = "conformance"]
fn other_heads_get_13_db_of_separation_and_little_colour_when_they_move() {
    for (name, settings) in [("New", Crosstalk::default()), ("Full band", Crosstalk::full_band())] {
        let filters = filters(&front(settings.clone()));
        for listener in Listener::all() {
            let separations = [0, 1].map(|side| {
                let ears = paths(&settings, &listener, 0.0).apply(&filters.row(side));
                difference(
                    levels(&ears, side, 250.0, 4000.0),
                    levels(&ears, 1 - side, 250.0, 4000.0),
                )
            });
            let colours = [(0, 0.05), (0, -0.05), (1, 0.05), (1, -0.05)].map(|(side, aside)| {
                let paths = paths(&settings, &listener, aside);
                let [heard, plain] = [paths.apply(&filters.row(side)), paths.row(side)]
                    .map(|ears| levels(&ears, side, 100.0, 12_500.0));
                span(&difference(heard, plain))
            });
            let [separation, colour] = [&separations.concat(), &colours[..]].map(statistics::mean);
            let worst = extent(colours)[1];
            println!(
                "| {name} | {} | {separation:.1} dB | {colour:.1} dB ({worst:.1}) |",
                listener.name
            );
            assert!(name != "New" || separation >= 13.0 && colour <= 6.5);
        }
    }
}

#[test]
#[ignore = "conformance"]
fn a_ku100_recording_keeps_its_tone() {
    let (listener, mut settings) = (Listener::ku100(), front(Crosstalk::default()));
    settings.front.suit(Recording::Binaural);
    let [equalised, raw] = [false, true].map(|raw_hrtf| {
        [settings.front.options, crosstalk::Options::full_band()].map(|options| {
            let mut settings = settings.clone();
            (settings.front.raw_hrtf, settings.front.options) = (raw_hrtf, options);
            let (filters, paths) = (filters(&settings), paths(&settings, &listener, 0.0));
            let (mut recorded, mut heard) = (Vec::new(), Vec::new());
            for recording in sphere::grid(60).into_iter().map(|from| listener.hrtf.towards(from)) {
                heard.extend(paths.apply(&filters.apply(&recording)).into_channels());
                recorded.extend(recording.into_channels());
            }
            let thirds = bands::third_octaves(100.0, 12_500.0);
            let [heard, recorded] =
                [heard, recorded].map(|it| band_levels_db(&Signal::new(RATE, it), &thirds));
            // From 8 kHz up the listener's own ears colour any loudspeaker in front of them.
            let tone = difference(heard, recorded);
            [span(&tone[..tone.len() - 3]), span(&tone)]
        })
    });
    println!("New and full band, to 6.3 and 12.5 kHz: {equalised:.1?} dB, and raw {raw:.1?} dB");
    assert!(equalised.iter().all(|[to_6_khz, _]| *to_6_khz <= 8.0));
}
