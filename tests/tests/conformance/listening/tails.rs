//! Simulated halls beside real ones.

use periphon_dsp::{Signal, decay, level, statistics};
use periphon_measurement::acoustics::{self, Index};
use periphon_responses::simulated::Simulated;
use periphon_rooms::shoebox;
use periphon_tests::listener::steepest_step_db;

use super::{RATE, extent};
use crate::rooms::ROOMS;

fn analyse(pressure: &[f64], rate: f64) -> acoustics::Analysis {
    acoustics::analyse(&Signal::mono(rate, pressure.into()), &Default::default()).unwrap()
}

#[test]
#[ignore = "conformance"]
fn simulated_tails_are_smooth_over_frequency_decay_as_they_should_and_leave_a_gap() {
    let real = ROOMS.iter().map(|room| {
        let scene = room.ambix();
        let pressure = &scene.channel(0)[decay::onset(scene.channel(0)).unwrap()..];
        let analysis = analyse(pressure, scene.rate());
        let time = analysis.average(Index::T30).or(analysis.average(Index::Edt)).unwrap();
        steepest_step_db(pressure, scene.rate(), time)
    });
    let real = Vec::from_iter(real);
    println!(
        "Published rooms: {:.0?} dB, median {:.0}",
        extent(real.clone()),
        statistics::median(real)
    );

    let mut steps = Vec::new();
    for room in shoebox::factory() {
        let scene = Simulated::factory(room.name).unwrap().responses(RATE, 0).unwrap().remove(0);
        let (pressure, times) = (scene.channel(0), room.shoebox.reverberation_times());
        steps.push(steepest_step_db(pressure, RATE, (times[4] + times[5]) / 2.0));
        let octaves = analyse(pressure, RATE).bands;
        let errors =
            [500.0, 1000.0, 2000.0, 4000.0].into_iter().zip(&times[4..]).map(|(hz, time)| {
                let found = octaves.iter().find(|octave| octave.hz == hz).unwrap().get(Index::T30);
                100.0 * (found.unwrap() / time - 1.0)
            });
        let errors = Vec::from_iter(errors);

        // From 2 ms after the floor's reflection until 2 ms before the next, against what follows.
        let arrivals = room.shoebox.energy_response(0).unwrap().arrivals;
        let frame = |seconds: f64| (seconds * RATE) as usize;
        let (from, next) = (frame(arrivals[1].time + 0.002), frame(arrivals[2].time));
        let gap = pressure.get(from..next.saturating_sub(frame(0.002))).filter(|it| !it.is_empty());
        let dense = level::power(&pressure[next..next + frame(0.03)]);
        let depth = gap.map(|gap| level::energy_to_db(level::power(gap) / dense));
        let (step, gap_ms) = (steps[steps.len() - 1], 1e3 * arrivals[2].time);
        println!(
            "{}: {step:.0} dB, T30 {errors:+.1?}%, a gap to {gap_ms:.0} ms at {depth:.0?} dB",
            room.name
        );
        assert!(level::peak(&errors) <= 5.0 && depth.is_none_or(|db| db < -15.0));
    }
    println!("Median {:.0} dB", statistics::median(steps.clone()));
    assert!(statistics::median(steps) <= 15.0);
}
