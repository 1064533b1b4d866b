//! Fitted matrices against AllRAD. These print the figures of docs/methods/optimised.md.

use std::fs;

use periphon_dsp::{level, statistics::mean};
use periphon_formats::speaker_layout;
use periphon_spatial::decoder::{self, Linear};
use periphon_spatial::{Direction, SpeakerLayout, speaker_layouts};
use periphon_tests::{data_dir, listener::span};

/// The mean error of the energy vector in degrees, the span of the energy in dB, and the mean rE, over
/// random directions that the layout covers.
fn figures(layout: &SpeakerLayout, linear: &Linear) -> [f64; 3] {
    let (matrix, covers) =
        (linear.weighted((layout.dimensions() as f64).sqrt()), layout.coverage());
    let mut random = fastrand::Rng::with_seed(18);
    let any = |_| {
        let height = if layout.dimensions() == 2 { 0.0 } else { 2.0 * random.f64() - 1.0 };
        Direction::from_degrees(360.0 * random.f64(), height.asin().to_degrees())
    };
    let images = Vec::from_iter(
        (0..2000).map(any).filter(|&it| covers(it)).map(|from| (from, matrix.image(layout, from))),
    );
    let all =
        |of: &dyn Fn(&(Direction, decoder::Image)) -> f64| Vec::from_iter(images.iter().map(of));
    [
        mean(&all(&|(from, it)| it.energy_direction.map_or(90.0, |heard| heard.angle_to(*from)))),
        span(&all(&|(_, it)| level::energy_to_db(it.energy))),
        mean(&all(&|(_, it)| it.r_e)),
    ]
}

fn both(layout: &SpeakerLayout, order: usize) -> [[f64; 3]; 2] {
    [Linear::allrad, Linear::optimised].map(|design| figures(layout, &design(layout, order)))
}

#[test]
#[ignore = "conformance"]
fn at_third_order_the_error_is_within_2_5_degrees_at_an_even_level_and_nearly_the_same_sharpness() {
    let dome = speaker_layout::read(&data_dir().join("configs/iem_json/large_studio_dome.json"))
        .unwrap()
        .layout;
    let layouts = ["5.1", "7.1.4"].map(|name| speaker_layouts::named(name).unwrap());
    let found =
        Vec::from_iter(layouts.iter().chain([&dome]).map(|layout| (&layout.name, both(layout, 3))));
    found.iter().for_each(|(name, figures)| println!("| {name} | {figures:.2?} |"));
    assert!(mean(&Vec::from_iter(found.iter().map(|(_, [_, fitted])| fitted[0]))) <= 2.5);
    assert!(
        found.iter().all(|(_, [allrad, fitted])| fitted[1] <= 1.0 && allrad[2] - fitted[2] <= 0.06)
    );
}

#[test]
#[ignore = "conformance"]
fn it_aims_better_than_allrad_on_every_irregular_published_layout() {
    let folders =
        ["configs/ambdec", "configs/iem_json", "more/layouts"].map(|it| data_dir().join(it));
    let paths =
        folders.iter().flat_map(|it| fs::read_dir(it).unwrap()).map(|it| it.unwrap().path());
    let files = paths.filter_map(|path| speaker_layout::read(&path).ok().map(|it| it.layout));
    let layouts =
        files.chain(speaker_layouts::NAMES.map(|name| speaker_layouts::named(name).unwrap()));
    let layouts =
        Vec::from_iter(layouts.filter(|it| !decoder::is_regular(it) && it.check().is_ok()));
    let mut losses = 0;
    for order in [1, 3, 5] {
        let all = Vec::from_iter(layouts.iter().map(|layout| both(layout, order)));
        let means = [0, 1].map(|method| {
            [0, 1, 2].map(|at| mean(&Vec::from_iter(all.iter().map(|it| it[method][at]))))
        });
        println!("| {order} | {} layouts | {means:.2?} |", all.len());
        for (layout, [allrad, fitted]) in layouts.iter().zip(all) {
            if fitted[0] > allrad[0] + 0.1
                || fitted[1] > allrad[1].max(1.0)
                || allrad[2] - fitted[2] > 0.06
            {
                println!("{}, order {order}: {allrad:.2?} {fitted:.2?}", layout.name);
                losses += 1;
            }
        }
    }
    assert_eq!(losses, 0);
}
