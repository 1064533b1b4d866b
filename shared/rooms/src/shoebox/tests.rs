use periphon_dsp::level;
use periphon_measurement::acoustics::{Index, Options, analyse};

use super::*;
use crate::synthesis::{Receiver, synthesise};

fn plain(size: [f64; 3], absorption: f64) -> Shoebox {
    let all = Material::uniform(absorption, 0.0);
    let (origin, level) = (Origin::Emission, Level::Physical);
    let room = Shoebox::staged(size, Surfaces::new(all, all, all));
    Shoebox { diffusion: 0.0, humidity: None, origin, level, ..room }
}

#[test]
fn the_arrivals_are_the_mirror_images() {
    let mut room = plain([10.0, 8.0, 4.0], 0.2);
    (room.sources, room.listener, room.heading) = (vec![[7.0, 3.0, 2.5]], [3.0, 3.0, 1.5], 90.0);
    room.surfaces.floor = Material::uniform(0.5, 0.2);
    room.surfaces.left = Material::uniform(0.7, 0.0);
    let arrivals = room.energy_response(0).unwrap().arrivals;
    // Direct; floor; ceiling; right; left; front; back and floor; floor, ceiling and floor.
    for ([x, y, z], kept) in [
        ([4.0, 0.0, 1.0], 1.0),
        ([4.0, 0.0, -4.0], 0.4),
        ([4.0, 0.0, 4.0], 0.8),
        ([4.0, -6.0, 1.0], 0.8),
        ([4.0, 10.0, 1.0], 0.3),
        ([10.0, 0.0, 1.0], 0.8),
        ([-10.0, 0.0, -4.0], 0.32),
        ([4.0, 0.0, -12.0], 0.128),
    ] {
        let square: f64 = x * x + y * y + z * z;
        let from = Direction::from_vector([y, -x, z]).unwrap();
        let found = arrivals.iter().find(|each| each.direction.angle_to(from) < 1e-3).unwrap();
        assert!((found.time - square.sqrt() / SPEED_OF_SOUND).abs() < 1e-12);
        assert!((found.energies[5] - kept / square).abs() < 1e-12);
    }
}

#[test]
fn the_reverberation_time_is_eyrings() {
    let eyring = 0.161 * 320.0 / (-304.0 * 0.8f64.ln());
    let times = plain([10.0, 8.0, 4.0], 0.2).reverberation_times();
    assert!(times.iter().all(|time| (time / eyring - 1.0).abs() < 1e-3));
}

#[test]
fn images_and_tail_together_have_the_energy_of_barrons_theory() {
    for diffusion in [0.0, 0.3, 1.0] {
        let room = Shoebox { diffusion, ..plain([20.0, 15.0, 10.0], 0.15) };
        let (energy_response, t60) =
            (room.energy_response(0).unwrap(), room.reverberation_times()[5]);
        // Barron and Lee 1988: 31200·T/V times the direct sound at 10 m, decaying from emission.
        let after = |time: f64| 312.0 * t60 / 3000.0 * 1e-6f64.powf(time / t60);
        for from in [0.04, 0.08, 0.12, 0.16] {
            let within =
                energy_response.arrivals.iter().filter(|a| (from..from + 0.04).contains(&a.time));
            let energy = within.map(|arrival| arrival.energies[5]).sum::<f64>()
                + energy_response.echogram.as_ref().unwrap().energy(5, from, from + 0.04);
            let db = level::energy_to_db(energy / (after(from) - after(from + 0.04)));
            assert!(db.abs() < 1.0, "{diffusion} {from}: {db}");
        }
    }
}

#[test]
fn each_factory_room_decays_as_it_says_and_is_longer_than_the_last() {
    let mut last = 0.0;
    for Room { name, shoebox } in factory() {
        let times = shoebox.reverberation_times();
        for (source, azimuth) in [25.0, -25.0].into_iter().enumerate() {
            let energy_response = shoebox.energy_response(source).unwrap();
            assert_eq!(energy_response.arrivals[0].time, 0.0);
            assert!((energy_response.arrivals[0].direction.azimuth() - azimuth).abs() < 1e-6);
            assert!((energy_response.total()[4] + energy_response.total()[5] - 2.0).abs() < 1e-9);
            let response =
                synthesise(&energy_response, &Receiver::Omni, 16_000.0, source as u64).unwrap();
            let analysis = analyse(&response, &Options::default()).unwrap();
            let (found, c80) =
                (analysis.average(Index::T30).unwrap(), analysis.average(Index::C80));
            println!("{name}: {found:.2} s, C80 {c80:.1?}, {times:.2?}");
            assert!((2.0 * found / (times[4] + times[5]) - 1.0).abs() < 0.05, "{name}: {found}");
        }
        assert!(times[5] > last);
        last = times[5];
    }
}

#[test]
fn extreme_rooms_give_a_usable_history_or_a_refusal() {
    for size in [[1.0; 3], [200.0; 3], [200.0, 1.0, 1.0], [200.0, 200.0, 1.0]] {
        for (absorption, level) in
            [(0.0, Level::Physical), (0.0, Level::Matched), (1.0, Level::Matched)]
        {
            let mut room = Shoebox { level, ..plain(size, absorption) };
            (room.sources[1], room.listener) = ([-5.0; 3], [0.0; 3]);
            for energy_response in
                [room.energy_response(0).unwrap(), room.energy_response(1).unwrap()]
            {
                assert_eq!(energy_response.check(), Ok(()));
                assert!(
                    absorption < 1.0
                        || energy_response.total() == energy_response.arrivals[0].energies
                );
            }
        }
    }
    assert_eq!(plain([0.5, 3.0, 3.0], 0.1).energy_response(0), Err(Error::Size(0.5)));
    assert_eq!(Shoebox::default().energy_response(2), Err(Error::Source(2)));
    assert!(plain([3.0; 3], f64::NAN).energy_response(0).is_err());
    assert_eq!(serde_json::from_str::<Shoebox>("{}").unwrap(), Shoebox::default());
}
