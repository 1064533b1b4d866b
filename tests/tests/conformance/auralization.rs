//! Published rooms rendered to the 13-speaker layout.
//! With `--nocapture` these print the tables of docs/methods/reflections.md.

use std::ops::Range;

use periphon_dsp::{Signal, level};
use periphon_rooms::reflections::{self, Error, Options};
use periphon_rooms::render::{self, Diffuse};
use periphon_spatial::{Convention, SpeakerLayout, decoder::Image, speaker_layouts};

use crate::rooms::{ROOMS, Room, room};

fn energy_vector(feeds: &Signal, layout: &SpeakerLayout, frames: Range<usize>) -> f64 {
    let gains: Vec<_> =
        feeds.iter().map(|feed| level::energy(&feed[frames.clone()]).sqrt()).collect();
    Image::of_feeds(layout, &gains).r_e
}

/// The direct sound's rE over that of basic first-order decoding, in the least favourable of the
/// windows from 1 to 5 ms long. It also prints the room's row of the table.
fn sharpening(room: &Room, diffuse: Diffuse) -> f64 {
    let (response, layout) = (room.ambix(), speaker_layouts::named("incidence-13").unwrap());
    let found = reflections::find(&response, &Options::default()).unwrap();
    let feeds = render::reflections(&response, &found, &layout, diffuse);

    let first_order = response.iter().take(4).map(<[f64]>::to_vec).collect();
    let basic = render::basic(&Signal::new(response.rate(), first_order), &layout);
    let frame = |ms: f64| ((found.arrivals[0].time + ms / 1000.0) * response.rate()) as usize;
    let [ours, theirs] = [&feeds, &basic].map(|feeds| {
        [1.0, 2.0, 3.0, 4.0, 5.0]
            .map(|ms| energy_vector(feeds, &layout, frame(-0.5)..frame(ms - 0.5)))
    });
    let sharpening = ours.iter().zip(theirs).map(|(a, b)| a / b).fold(f64::INFINITY, f64::min);
    println!(
        "| {} | {:.2} | {:.2} | {sharpening:.2} | {} | {:.0} |",
        room.name,
        theirs[1],
        ours[1],
        found.arrivals.len(),
        1000.0 * found.mixing_time,
    );
    sharpening
}

#[test]
#[ignore = "conformance"]
fn either_variant_makes_the_direct_sound_1_5_times_as_sharp() {
    for diffuse in [Diffuse::FieldPreserving, Diffuse::Paper] {
        ROOMS.iter().for_each(|room| assert!(sharpening(room, diffuse) >= 1.5, "{}", room.name));
    }
}

#[test]
#[ignore = "conformance"]
fn a_published_file_of_four_equal_channels_is_refused_in_either_convention() {
    for convention in [Convention::FUMA, Convention::AMBIX] {
        let response = room("", &["air_museum_four_equal_channels.wav"], convention).ambix();
        let refusal = reflections::find(&response, &Options::default()).unwrap_err();
        assert_eq!(refusal, Error::IdenticalChannels);
    }
}
