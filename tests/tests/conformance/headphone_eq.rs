//! Published equalisations of headphones.

use periphon_dsp::{fir, level};
use periphon_formats::headphone_eq;
use periphon_tests::{data_dir, read};

fn assert_gains(file: &str, expected: &[(f64, f64)]) {
    let eq = headphone_eq::read(&data_dir().join("more/headphone-eq").join(file)).unwrap();
    let taps = eq.matrix(48_000.0).response(0, 0);
    let error =
        |&(hz, db): &(f64, f64)| level::to_db(fir::response_at(&taps, 48_000.0, hz).norm()) - db;
    let worst = level::peak(&Vec::from_iter(expected.iter().map(error)));
    println!("{file}: within {worst:.3} dB at {} frequencies", expected.len());
    assert!(worst < 0.2);
}

#[test]
#[ignore = "conformance"]
fn autoeqs_files_and_a_measured_filter_play_within_0_2_db() {
    let cookbook =
        [(20.0, -0.03), (100.0, -5.61), (1e3, -6.64), (3e3, -7.16), (8800.0, -1.75), (16e3, -7.66)];
    assert_gains("HD650_ParametricEQ.txt", &cookbook);

    let folder = data_dir().join("more/headphone-eq");
    let text = std::fs::read_to_string(folder.join("HD650_GraphicEQ.txt")).unwrap();
    let numbers =
        Vec::from_iter(text.split([' ', ';', '\n']).filter_map(|it| it.parse::<f64>().ok()));
    assert_eq!(numbers.len(), 2 * 127);
    assert_gains(
        "HD650_GraphicEQ.txt",
        &Vec::from_iter(numbers.chunks(2).map(|it| (it[0], it[1]))),
    );

    let name = "THOMSON_HED415N_KEMAR_hcomp.wav";
    let filter = read(&folder.join(name));
    let own = |hz| level::to_db(fir::response_at(filter.channel(0), filter.rate(), hz).norm());
    assert_gains(name, &cookbook.map(|(hz, _)| (hz, own(hz))));
}
