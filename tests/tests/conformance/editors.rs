//! Every editor in a real window, in the test hosts, which insist on their threads.

use std::process::Stdio;

use xtask::Plugin;
use xtask::screen::{Running, Screen};

/// Where a new instance's editor has a knob and the switch for a setting, in pixels.
pub struct Controls {
    pub folder: &'static str,
    /// The name of the knob's parameter.
    pub parameter: &'static str,
    pub knob: [i32; 2],
    pub setting: [i32; 2],
}

const fn gain(folder: &'static str, knob: [i32; 2], setting: [i32; 2]) -> Controls {
    Controls { folder, parameter: "Gain", knob, setting }
}

pub const CONTROLS: [Controls; 8] = [
    gain("auralizer", [1062, 561], [465, 554]),
    gain("convolver", [1055, 484], [880, 550]),
    gain("crosstalk", [1059, 557], [739, 514]),
    gain("decoder", [1064, 557], [168, 105]),
    gain("encoder", [1061, 575], [942, 561]),
    gain("microphone", [1064, 575], [168, 105]),
    Controls { folder: "sweep", parameter: "Level", knob: [262, 136], setting: [37, 465] },
    gain("wfir", [1062, 519], [227, 264]),
];

#[test]
#[ignore = "conformance"]
fn every_editor_draws_and_tells_its_host_of_a_drag_and_of_a_setting_in_both_formats() {
    let screen = Screen::start().unwrap();
    for Controls { folder, knob, setting, .. } in CONTROLS {
        for (format, calls) in [
            (None, &["mark_dirty"][..]),
            (Some("--vst3"), &["beginEdit", "performEdit", "endEdit", "setDirty"]),
        ] {
            let mut show = screen.command(periphon_tests::tools());
            show.args(["show", &Plugin::in_folder(folder).unwrap().name]).args(format);
            let mut host =
                Running::start(show.stdin(Stdio::piped()).stdout(Stdio::piped())).unwrap();
            assert!(host.line().unwrap().starts_with("open"));
            screen.await_drawing().unwrap();
            screen.drag(knob, [0, 8]).unwrap();
            screen.click(setting).unwrap();
            screen.act("sleep 1").unwrap();
            let told = host.finish().unwrap();
            assert!(calls.iter().all(|call| told.contains(call)), "{folder}, {format:?}: {told}");
        }
    }
}
