//! Halls of known plane waves on loudspeakers, against the same waves at the same ears.

use periphon_auralizer_recipe::{Auralizer, Hall, Matching, Method, Track};
use periphon_decoder_recipe::Layout;
use periphon_dsp::{Signal, statistics};
use periphon_responses::ImpulseResponse;
use periphon_rooms::shoebox::Room;
use periphon_spatial::{Convention, SpeakerLayout};
use periphon_tests::listener::{Listener, PlaneWaves, worst_jnd};

use super::{RATE, extent, play};

/// The outputs that are loudspeakers.
pub fn in_layout_order(outputs: &Signal, layout: &SpeakerLayout) -> Signal {
    let feeds = layout.loudspeakers.iter().map(|each| outputs.channel(each.channel).to_vec());
    Signal::new(outputs.rate(), feeds.collect())
}

/// Factory rooms, heard from their own seat with the source so many degrees to the left, and from
/// further back.
pub fn halls() -> Vec<PlaneWaves> {
    let hall = |(name, azimuth, back): (&str, f64, f64)| {
        let mut room = Room::named(name).unwrap().shoebox;
        room.heading = 25.0 - azimuth;
        room.listener[0] -= back;
        PlaneWaves::new(&room.energy_response(0).unwrap(), 0.005, RATE)
    };
    [("Chamber", 25.0, 0.0), ("Recital hall", 0.0, 0.0), ("Concert hall", 15.0, 8.0)]
        .map(hall)
        .into()
}

#[test]
#[ignore = "conformance"]
fn a_centred_listener_gets_the_halls_strength_clarity_and_centre_time() {
    let (halls, listeners) = (halls(), Listener::all());
    let truths =
        Vec::from_iter(halls.iter().map(|it| listeners.each_ref().map(|by| it.heard_by(by))));
    let scenes =
        halls.iter().map(|it| ImpulseResponse::new("", &it.b_format(1), Some(Convention::AMBIX)));
    let (scenes, mut worst) = (Vec::from_iter(scenes), 0.0_f64);
    for name in ["incidence-13", "octagon", "7.1.4", "5.1", "cube"] {
        let cell = |(matching, method, upmix)| {
            let mut jnds = Vec::new();
            for (scene, truths) in scenes.iter().zip(&truths) {
                let (hall, track) = (Hall::Measured(vec![scene.clone()]), Track::Mono);
                let mut settings =
                    Auralizer { hall, track, matching, method, upmix, ..Auralizer::as_measured() };
                settings.playback.play_on(Layout::named(name).unwrap());
                let layout = &settings.playback.layout;
                let feeds =
                    in_layout_order(&play(&settings, &Signal::mono(RATE, vec![1.0])), layout);
                let heard = listeners.iter().map(|by| by.hears(&feeds, layout.directions()));
                jnds.extend(heard.zip(truths).map(|(heard, truth)| worst_jnd(truth, &heard)));
            }
            [statistics::mean(&jnds), extent(jnds)[1]]
        };
        let cells = [
            (Matching::Centre, Method::Reflections, 1),
            (Matching::Ears, Method::Reflections, 1),
            (Matching::Ears, Method::Ambisonic, 1),
            (Matching::Ears, Method::Microphones, 1),
            (Matching::Ears, Method::Reflections, 5),
        ]
        .map(cell);
        println!(
            "| {name} | {} |",
            cells.map(|[mean, most]| format!("{mean:.1} ({most:.1})")).join(" | ")
        );
        worst = worst.max(cells[1][0]).max(cells[4][0]);
    }
    assert!(worst <= 1.5, "{worst} JND");
}
