//! Every editor, worked with the mouse in Ardour's window.

use std::{thread::sleep, time::Duration};

use base64::{Engine, prelude::BASE64_STANDARD};
use periphon_formats::preset::clap_state;
use periphon_recipe::state;
use periphon_sweep_recipe::Sweep;
use periphon_tests::host::State;
use xtask::Plugin;

use super::window::Ardour;
use crate::editors::{CONTROLS, Controls};

/// The text between the first `start` and the `end` after it.
fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).and_then(|(_, rest)| rest.split_once(end)).unwrap().0
}

fn touched_values(project: &str) -> Vec<f64> {
    let events =
        between(between(project, r#"state="Touch""#, "</AutomationList>"), "<events>", "</");
    let mut values =
        Vec::from_iter(events.lines().map(|line| line.split_once(' ').unwrap().1.parse().unwrap()));
    values.dedup();
    values
}

fn plugin_state(project: &str) -> State {
    let chunk = BASE64_STANDARD.decode(between(project, "<chunk>", "</chunk>").trim()).unwrap();
    // Ardour wraps the state as a .vstpreset, whose header has 48 bytes.
    let mut values =
        serde_json::Deserializer::from_slice(&chunk[48..]).into_iter::<serde_json::Value>();
    State::parse(&clap_state(values.next().unwrap().unwrap().to_string().as_bytes()))
}

/// Whether the editor draws nothing for two seconds.
fn is_idle(ardour: &mut Ardour) -> bool {
    let before = ardour.drawing_time();
    sleep(Duration::from_secs(2));
    ardour.drawing_time() == before
}

#[test]
#[ignore = "conformance"]
fn each_editor_writes_automation_marks_the_project_and_is_idle_once_closed() {
    assert_eq!(CONTROLS.len(), Plugin::all().unwrap().len());
    for Controls { folder, parameter, knob, setting } in CONTROLS {
        // The tone keeps the meters moving.
        let mut ardour = Ardour::with(&Plugin::in_folder(folder).unwrap(), parameter, "Sine Wave");
        ardour.press("space");
        ardour.screen.drag(ardour.in_editor(knob), [0, 8]).unwrap();
        ardour.press("space");
        let project = ardour.save();
        assert!(touched_values(&project).len() > 2, "{folder}: {:?}", touched_values(&project));

        ardour.screen.click(ardour.in_editor(setting)).unwrap();
        ardour.until("the mark", |it| it.is_marked());
        assert!(
            plugin_state(&ardour.save()).stored() != plugin_state(&project).stored(),
            "{folder}"
        );

        let drawn = ardour.drawing_time();
        ardour.until("the meters' movement", |it| it.drawing_time() > drawn);
        ardour.close_editor();
        ardour.until("idleness", is_idle);
    }
}

#[test]
#[ignore = "conformance"]
fn a_take_marks_the_project_and_is_there_after_reopening() {
    const MEASURE: [i32; 2] = [122, 119];
    let takes = |project: &str| {
        state::decode::<Sweep>(plugin_state(project).text()).unwrap().measurement.takes(0).count()
    };
    let mut ardour = Ardour::with(&Plugin::in_folder("sweep").unwrap(), "Level", "Loopback");
    assert_eq!(takes(&ardour.save()), 0);
    ardour.until("idleness in silence", is_idle);
    ardour.screen.click(ardour.in_editor(MEASURE)).unwrap();
    ardour.until("the mark", |it| it.is_marked());
    assert_eq!(takes(&ardour.save()), 1);

    ardour.reopen();
    let [width, height] = ardour.editor_size();
    ardour.screen.drag(ardour.in_editor([width - 5, height - 5]), [20, 10]).unwrap();
    ardour.until("the resizing", |it| it.editor_size()[0] > width + 40 && it.is_marked());
    assert_eq!(takes(&ardour.save()), 1);
}

#[test]
#[ignore = "conformance"]
fn the_window_follows_the_zoom_and_the_compact_view_and_reopens_with_them() {
    let mut ardour = Ardour::with(&Plugin::in_folder("encoder").unwrap(), "Gain", "Sine Wave");
    ardour.screen.click(ardour.in_editor([1062, 691])).unwrap();
    ardour.screen.click(ardour.in_editor([1062, 528])).unwrap();
    ardour.until("a zoom of 80%", |it| it.editor_size() == [896, 576] && it.is_marked());
    sleep(Duration::from_secs(1));
    ardour.screen.click(ardour.in_editor([850, 530])).unwrap();
    ardour.until("the compact view", |it| it.editor_size() == [400, 260]);
    sleep(Duration::from_secs(1));
    ardour.save();
    ardour.reopen();
    assert_eq!(ardour.editor_size(), [400, 260]);
}
