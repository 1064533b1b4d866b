//! zita-convolver, in a process of its own that plays a round whenever it is asked.

use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::workload::Workload;

/// Compiles the timer into `program`.
pub fn compile(program: &Path) -> Result<()> {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("zita_timer.cc");
    let status = Command::new("c++")
        .args(["-O2", "-pthread", "-o"])
        .args([program, &source])
        .arg("-lzita-convolver")
        .status();
    ensure!(
        status.is_ok_and(|status| status.success()),
        "cannot compile the timer for zita-convolver; install g++ and libzita-convolver-dev"
    );
    Ok(())
}

pub struct Zita {
    process: Child,
    answers: BufReader<ChildStdout>,
    blocks: usize,
}

impl Zita {
    /// Starts the timer in `mode`, which is `scalar` or `vector`.
    pub fn start(program: &Path, workload: Workload, mode: &str) -> Result<Self> {
        let Workload { inputs, outputs, taps, block, .. } = workload;
        let mut process = Command::new(program)
            .args([inputs, outputs, taps, block].map(|number| number.to_string()))
            .arg(mode)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let answers = BufReader::new(process.stdout.take().unwrap());
        Ok(Self { process, answers, blocks: workload.blocks_in_round() })
    }

    /// The CPU seconds that one more round takes.
    pub fn time_round(&mut self) -> Result<f64> {
        writeln!(self.process.stdin.as_ref().unwrap(), "{}", self.blocks)?;
        let mut answer = String::new();
        self.answers.read_line(&mut answer)?;
        answer.trim().parse().context("the timer for zita-convolver stopped")
    }
}

impl Drop for Zita {
    fn drop(&mut self) {
        // Waiting closes its input, which ends it.
        let _ = self.process.wait();
    }
}
