//! Times designs that upmix and shape a hall, and those that fit a decoder, each beside a plain one.

use periphon_convolver_recipe::{Convolver, Source};
use periphon_recipe::{Recipe, Setup};
use periphon_responses::{ImpulseResponse, simulated::Simulated};
use periphon_rooms::shaping::Shaping;
use periphon_spatial::{Convention, SpeakerLayout, decoder::Linear, sphere};

use super::clock;
use super::workload::RATE;

const SETUP: Setup = Setup { rate: RATE, channels: 16, block: 128, offline: false };

pub fn run(rounds: u16) {
    let time = |work: &dyn Fn()| clock::median((0..rounds).map(|_| clock::cpu(work)));
    let row = |name: &str, seconds: f64, plain: f64| {
        println!("| {name} | {:.0} ms | {:.1} |", 1e3 * seconds, seconds / plain)
    };
    let design = |settings: &Convolver| time(&|| drop(settings.design(SETUP).unwrap()));
    println!("| Design | Time | Against the first of its kind |\n|---|--:|--:|");

    let plain = design(&hall(1, 1));
    row("A 3 s hall of first order, in the Convolver", plain, plain);
    row("One of third order", design(&hall(3, 1)), plain);
    let upmixed = hall(1, 3);
    row("The first, upmixed to third order", design(&upmixed), plain);
    let _playing = upmixed.design(SETUP);
    row("An edit of that", design(&upmixed), plain);
    let shaping = Shaping { decay: [120.0; 3], ..Shaping::default() };
    row("An edit of its decay", design(&Convolver { shaping, ..upmixed }), plain);

    let dome = sphere::grid(110).into_iter().filter(|it| it.elevation() > -15.0).take(64);
    let layout = SpeakerLayout::new(
        "Dome",
        &Vec::from_iter(dome.map(|it| ("", it.azimuth(), it.elevation()))),
    );
    let allrad = time(&|| drop(Linear::allrad(&layout, 7)));
    row("AllRAD of seventh order, for 64 loudspeakers", allrad, allrad);
    row("Optimised", time(&|| drop(Linear::optimised(&layout, 7))), allrad);
    row(
        "Optimised for every order, to follow it",
        time(&|| (1..=7).for_each(|it| drop(Linear::optimised(&layout, it)))),
        allrad,
    );
}

fn hall(order: usize, upmix: usize) -> Convolver {
    let mut scene = Simulated::factory("Church").unwrap().responses(RATE, order).unwrap().remove(0);
    scene.resize(3 * RATE as usize);
    let response = ImpulseResponse::new("hall", &scene, Some(Convention::AMBIX));
    Convolver { source: Source::Responses(vec![response]), upmix, ..Convolver::default() }
}
