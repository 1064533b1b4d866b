//! Published halls, played in published rooms.

use periphon_dsp::{Signal, fft, resample, statistics};
use periphon_measurement::acoustics::{self, Index};
use periphon_rooms::compensation::{ListeningRoom, compensate};
use periphon_tests::{data_dir, read};

use super::RATE;

/// Channel `index` of a file.
fn pressure(file: &str, index: usize) -> Signal {
    let all = read(&data_dir().join(file));
    resample::responses(&Signal::mono(all.rate(), all.channel(index).into()), RATE)
}

/// From 250 Hz to 4 kHz, in seconds.
fn centre_times(response: &Signal) -> Vec<f64> {
    let octaves = acoustics::analyse(response, &Default::default()).unwrap().bands.into_iter();
    let middle = octaves.filter(|octave| (250.0..=4000.0).contains(&octave.hz));
    middle.map(|octave| octave.get(Index::Ts).unwrap()).collect()
}

#[test]
#[ignore = "conformance"]
fn real_rooms_add_less_to_a_halls_centre_time_when_it_is_compensated() {
    let halls = ["st_margarets_church_44k", "jack_lyons_hall_96k", "aalto_singleslope_ambix_48k"];
    let halls = halls.map(|name| pressure(&format!("rooms/{name}.wav"), 0));
    let brir = |take: &str| format!("loudspeaker-brirs/kk_up_h1_take1-{take}_ST.wav");
    // Where there is a second response, the room is measured in one and heard in the other.
    for (name, measured, heard) in [
        ("Living room", ("rooms/living_room_1.wav".into(), 0), None),
        ("Loudspeakers at a dummy head", (brir("12"), 0), Some((brir("02"), 1))),
        ("Maes Howe", ("rooms/maes_howe_48k.wav".into(), 0), None),
        ("Dixon", ("rooms/dixon_studio_theatre_48k.wav".into(), 0), None),
        ("Rymer", ("rooms/rymer_auditorium_96k.wav".into(), 0), None),
    ] {
        let heard = heard.unwrap_or(measured.clone());
        let room = ListeningRoom::from_response(&pressure(&measured.0, measured.1)).unwrap();
        let seat = pressure(&heard.0, heard.1);
        let error_ms = |room: Option<ListeningRoom>| {
            let errors = halls.iter().flat_map(|hall| {
                let mut played = hall.clone();
                room.inspect(|room| drop(compensate(&mut played, room).unwrap()));
                let heard = Signal::mono(RATE, fft::convolve(played.channel(0), seat.channel(0)));
                centre_times(&heard).into_iter().zip(centre_times(hall)).map(|(a, b)| (a - b).abs())
            });
            1e3 * statistics::mean(&Vec::from_iter(errors))
        };
        let (without, with) = (error_ms(None), error_ms(Some(room)));
        let removed = 100.0 * (1.0 - with / without);
        let (time, ratios) = (room.times[4], room.ratios_db());
        println!(
            "| {name} | {time:.2} s | {:.0} to {:.0} dB | {without:.0} ms | {with:.0} ms | {removed:.0}% |",
            ratios[2], ratios[6]
        );
        assert!(with < without);
    }
}
