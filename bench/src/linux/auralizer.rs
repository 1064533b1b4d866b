//! Times the built Auralizer on the whole system of Farina et al. (2001), beside the built
//! Convolver playing the matrix that it exports.

use anyhow::{Result, ensure};
use periphon_tests::host::{Blocks, Class, Setup};
use periphon_tests::{
    Scratch, assert_null, decaying_noise, noise, periphon, preset, read, resized, scaled, succeed,
};

use super::clock;
use super::workload::{RATE, Workload};

const ROUNDS: usize = 15;
const OPTIONS: [&str; 7] =
    ["--ir-format", "ambix", "--layout", "cube", "--method", "microphones", "--ambiophonics"];
/// Where the direct sound is: at the dipole's latency, so that the filters are as long as the hall.
const DIRECT: usize = 2_048;

pub fn run() -> Result<()> {
    let (scratch, workload) = (Scratch::default(), Workload::named("ambiophonics").unwrap());
    let halls = [(1, "first.wav"), (2, "second.wav")].map(|(seed, name)| {
        let mut hall = scaled(&decaying_noise(RATE, 4, workload.taps, seed), 0.02);
        for (channel, gain) in hall.iter_mut().zip([1.0, 0.0, 0.0, 1.0]) {
            channel[..DIRECT].fill(0.0);
            channel[DIRECT] = gain;
        }
        scratch.wav(name, &hall)
    });
    let (input, exported) = (noise(RATE, 2, 1_000, 0), scratch.path("matrix.wav"));
    let mut export = periphon("auralize");
    export.arg(scratch.wav("in.wav", &input)).arg("--ir").args(&halls).args(OPTIONS);
    succeed(export.arg("--export").arg(&exported).arg("-o").arg(scratch.path("out.wav")));
    let (matrix, expected) = (read(&exported), read(&scratch.path("out.wav")));
    let size = (matrix.channels(), matrix.frames());
    ensure!(size == (workload.outputs, 2 * workload.taps), "the matrix is not the paper's");

    let mut auralizer = Class::named("Periphon Auralizer").instantiate();
    auralizer.load(&preset("auralizer", &halls, &OPTIONS));
    auralizer.activate(Setup { max_block: workload.block, ..Setup::live(RATE) });
    let mut contenders =
        [auralizer, workload.instance(&preset("convolver", &[exported], &["--inputs", "2"]))];
    for instance in &mut contenders {
        let output =
            instance.process(&resized(&input, expected.frames()), Blocks::Of(workload.block));
        assert_null(&output, &expected, "the paper's system");
    }

    // They take turns, so that both meet the same disturbances.
    let round = |_| {
        contenders.each_mut().map(|instance| {
            clock::cpu(|| workload.play_round(instance)) / workload.seconds_in_round()
        })
    };
    let rounds: Vec<[f64; 2]> = (0..ROUNDS).map(round).collect();
    let median = |figure: fn(&[f64; 2]) -> f64| clock::median(rounds.iter().map(figure));
    let ratio = median(|[auralizer, convolver]| auralizer / convolver);
    println!("| Auralizer | Convolver | Ratio |\n|--:|--:|--:|");
    println!("| {:.4} | {:.4} | {ratio:.2} |", median(|times| times[0]), median(|times| times[1]));
    ensure!(ratio <= 1.1, "the Auralizer costs more than 1.1 times the Convolver");
    Ok(())
}
