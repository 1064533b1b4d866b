//! The benchmarks, as `cargo xtask bench` runs them. `docs/development/performance.md` has their method.

#[cfg(target_os = "linux")]
mod linux;

#[cfg(target_os = "linux")]
fn main() -> anyhow::Result<()> {
    linux::run(&clap::Parser::parse())
}

#[cfg(not(target_os = "linux"))]
fn main() -> anyhow::Result<()> {
    anyhow::bail!("the benchmarks need the thread clocks of Linux")
}
