//! Sweeps, deconvolution, room acoustics, probes and calibration. Internal to Periphon: any release
//! may change it.

pub mod acoustics;
pub mod calibration;
mod channels;
pub mod deconvolution;
pub mod drift;
pub mod excitation;
pub mod microphone;
pub mod probe;
pub mod spectra;
