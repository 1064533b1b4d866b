//! Long use, each kind in a process of its own, so that its memory and threads can be counted.

use std::process::Command;

use periphon_tests::succeed;
use xtask::Plugin;

#[test]
#[ignore = "conformance"]
fn a_minute_of_32_instances_leaves_no_fault_memory_or_thread_behind() {
    let report = succeed(Command::new(periphon_tests::tools()).args(["soak", "--minutes", "1"]));
    assert!(report.contains("Each of 32 instances played 1 min"), "{report}");
    println!("{report}");
}

#[test]
#[ignore = "conformance"]
fn every_editor_opens_and_closes_again_and_again_and_leaves_no_thread_or_file_behind() {
    for plugin in Plugin::all().unwrap() {
        // The server would otherwise restart, and refuse a window, each time the last one closes.
        let mut display = Command::new("xvfb-run");
        display.args(["--auto-servernum", "--server-args=-screen 0 1920x1200x24 -noreset"]);
        let report = succeed(display.arg(periphon_tests::tools()).args(["reopen", &plugin.folder]));
        assert!(report.contains("After the last"), "{report}");
        println!("{}\n{report}", plugin.name);
    }
}
