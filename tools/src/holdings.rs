//! What this process holds, which must not grow as plugins come and go.

use std::{fmt, fs};

use anyhow::Result;

#[derive(Debug, Clone, Copy)]
pub struct Holdings {
    /// Allocated and not yet freed. Unlike the resident size, it leaves out the allocator's slack.
    pub heap_bytes: usize,
    pub threads: usize,
    pub open_files: usize,
}

impl Holdings {
    pub fn now() -> Result<Self> {
        // SAFETY: it takes no arguments, and only reads the allocator's counters.
        let heap = unsafe { libc::mallinfo2() };
        Ok(Self {
            heap_bytes: heap.uordblks + heap.hblkhd,
            threads: fs::read_dir("/proc/self/task")?.count(),
            open_files: fs::read_dir("/proc/self/fd")?.count(),
        })
    }
}

impl fmt::Display for Holdings {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        let Self { heap_bytes, threads, open_files } = *self;
        let mebibytes = heap_bytes as f64 / f64::from(1 << 20);
        write!(formatter, "{mebibytes:.2} MiB of heap, {threads} threads, {open_files} open files")
    }
}
