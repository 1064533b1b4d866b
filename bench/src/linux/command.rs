//! Times `periphon convolve` on a long file beside SciPy and fconvolver, and weighs it.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use periphon_dsp::{Block, Signal};
use periphon_formats::audio::Reader;
use periphon_tests::{Scratch, assert_null, noise, periphon, python, succeed};

use super::clock;
use super::workload::Workload;

const LONG_MINUTES: usize = 10;
/// The longest that fconvolver takes, and so its fastest.
const PARTITION: usize = 8_192;
/// The modes of fconvolver, of which the faster counts.
const SCALAR: &[&str] = &[];
const VECTOR: &[&str] = &["-V"];

pub fn run(workload: Workload, rounds: u16) -> Result<()> {
    let job = Job::new(workload)?;
    let (short, long) = (job.input(1), job.input(LONG_MINUTES));
    // The contenders take turns, so that all meet the same disturbances.
    let mut times = Vec::new();
    for _ in 0..rounds {
        let ours = time(&mut job.periphon(&long));
        let ending = job.take_ending()?;
        let scipy = job.scipy(&long)?;
        assert_null(&ending, &job.take_ending()?, "the command against SciPy");
        let mut fconvolver = f64::INFINITY;
        for mode in [SCALAR, VECTOR] {
            fconvolver = fconvolver.min(time(&mut job.fconvolver(mode, &long)));
            assert_null(&ending, &job.take_ending()?, "the command against fconvolver");
        }
        times.push([ours, scipy, fconvolver]);
    }
    let [ours, scipy, fconvolver] = std::array::from_fn(|contender| {
        times.iter().map(|round: &[f64; 3]| round[contender]).fold(f64::INFINITY, f64::min)
    });
    let ratio = scipy.min(fconvolver) / ours;
    let (short, long) = (job.peak_megabytes(&short)?, job.peak_megabytes(&long)?);
    println!("| Periphon | SciPy | fconvolver | Ratio | Peak, 1 min | Peak, 10 min |");
    println!("|--:|--:|--:|--:|--:|--:|");
    println!(
        "| {ours:.2} s | {scipy:.2} s | {fconvolver:.2} s | {ratio:.2} | {short:.0} MB | {long:.0} MB |"
    );
    ensure!(ratio >= 2.0, "the command is less than twice as fast as the faster peer");
    ensure!(long <= 1.1 * short, "the command's memory grows with the file");
    Ok(())
}

fn time(command: &mut Command) -> f64 {
    clock::wall(|| drop(succeed(command)))
}

/// The files that the contenders share.
struct Job {
    workload: Workload,
    scratch: Scratch,
    response: PathBuf,
    conf: PathBuf,
    output: PathBuf,
}

impl Job {
    fn new(workload: Workload) -> Result<Self> {
        let Workload { inputs, outputs, taps, .. } = workload;
        ensure!(inputs == 1, "the peers are set up for a mono file");
        let scratch = Scratch::default();
        let response = scratch.wav("response.wav", &workload.responses()[0]);
        let mut conf = format!("/convolver/new 1 {outputs} {PARTITION} {taps} 1\n");
        for output in 1..=outputs {
            conf += &format!("/impulse/read 1 {output} 1 0 0 0 {output} {response:?}\n");
        }
        let (conf, output) = (scratch.file("hall.conf", conf.as_bytes()), scratch.path("out.wav"));
        Ok(Self { workload, scratch, response, conf, output })
    }

    fn input(&self, minutes: usize) -> PathBuf {
        let rate = self.workload.rate;
        let noise = noise(rate, 1, minutes * 60 * rate as usize, 0);
        self.scratch.wav(&format!("{minutes}.wav"), &noise)
    }

    fn periphon(&self, input: &Path) -> Command {
        let mut command = periphon("convolve");
        command.arg(input).arg("--ir").arg(&self.response).args(["--ir-format", "plain"]);
        command.arg("-o").arg(&self.output);
        command
    }

    fn fconvolver(&self, mode: &[&str], input: &Path) -> Command {
        let mut command = Command::new("fconvolver");
        command.args(mode).args([&self.conf, input, &self.output]);
        command
    }

    fn scipy(&self, input: &Path) -> Result<f64> {
        let files = [input, &self.response, &self.output];
        Ok(succeed(python("oaconvolve.py").args(files)).trim().parse()?)
    }

    /// A second of the output from just before its tail. The file is then deleted.
    fn take_ending(&self) -> Result<Signal> {
        let mut reader = Reader::open(&self.output)?;
        let second = reader.rate() as usize;
        let mut block = Block::new(reader.channels(), second);
        for _ in 0..60 * LONG_MINUTES - 1 {
            reader.read(&mut block, second)?;
        }
        fs::remove_file(&self.output)?;
        let channels = block.iter().map(|channel| channel.iter().map(|&x| x.into()).collect());
        Ok(Signal::new(reader.rate(), channels.collect()))
    }

    /// GNU time starts the command, because a child of ours would inherit our own peak.
    fn peak_megabytes(&self, input: &Path) -> Result<f64> {
        let (command, report) = (self.periphon(input), self.scratch.path("peak.txt"));
        let mut time = Command::new("time");
        time.args(["-f", "%M", "-o"]).arg(&report);
        succeed(time.arg(command.get_program()).args(command.get_args()));
        Ok(fs::read_to_string(report)?.trim().parse::<f64>()? * 1024.0 / 1e6)
    }
}
