//! Measuring time.

/// The CPU seconds that all threads of this process spend while `work` runs.
pub fn cpu(work: impl FnOnce()) -> f64 {
    time(libc::CLOCK_PROCESS_CPUTIME_ID, work)
}

/// The CPU seconds that this thread spends on `work`.
pub fn thread_cpu(work: impl FnOnce()) -> f64 {
    time(libc::CLOCK_THREAD_CPUTIME_ID, work)
}

/// The seconds that pass while `work` runs.
pub fn wall(work: impl FnOnce()) -> f64 {
    time(libc::CLOCK_MONOTONIC, work)
}

fn time(clock: libc::clockid_t, work: impl FnOnce()) -> f64 {
    let read = || {
        let mut now = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: `now` is a valid place for the result.
        unsafe { libc::clock_gettime(clock, &mut now) };
        now.tv_sec as f64 + 1e-9 * now.tv_nsec as f64
    };
    let start = read();
    work();
    read() - start
}

/// Runs `work` at the priority that hosts give their audio threads, or says that it may not.
pub fn in_real_time<T>(work: impl FnOnce() -> T) -> T {
    let set = |policy, priority| {
        // SAFETY: the parameters are plain integers, for which zeros are valid, and outlive the call.
        unsafe {
            let mut parameters: libc::sched_param = std::mem::zeroed();
            parameters.sched_priority = priority;
            libc::pthread_setschedparam(libc::pthread_self(), policy, &parameters) == 0
        }
    };
    if !set(libc::SCHED_FIFO, 50) {
        eprintln!("warning: real-time priority was refused, so other programs can delay a block");
    }
    let result = work();
    set(libc::SCHED_OTHER, 0);
    result
}

/// The value that `share` of `values` do not exceed.
pub fn percentile(values: impl IntoIterator<Item = f64>, share: f64) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[((share * values.len() as f64).ceil() as usize).clamp(1, values.len()) - 1]
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    percentile(values, 0.5)
}
