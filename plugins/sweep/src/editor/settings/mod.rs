//! The settings of a take, a tab to each stage of it.

mod file;
mod microphone;
mod signal;
mod wiring;

use egui::{Rect, Ui};
use periphon_panels::tabbed;
use periphon_plugin_kit::PathField;
use periphon_widgets::layout::{Card, scrolled};

use self::file::TakeFile;
use super::{Session, View, lock_during_take};

#[derive(Default)]
pub struct Settings {
    tab: Tab,
    calibration: PathField,
    file: TakeFile,
}

#[derive(Default, Clone, Copy, PartialEq)]
enum Tab {
    #[default]
    Signal,
    Wiring,
    Microphone,
    File,
}

const TABS: [(Tab, &str); 4] = [
    (Tab::Signal, "Signal"),
    (Tab::Wiring, "Wiring"),
    (Tab::Microphone, "Microphone"),
    (Tab::File, "File"),
];

impl Settings {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session, view: &View) {
        let Card { mut body, .. } = tabbed(ui, rect, &mut self.tab, &[&TABS]);
        scrolled(&mut body, |ui| {
            lock_during_take(ui, session);
            match self.tab {
                Tab::Signal => signal::show(ui, session),
                Tab::Wiring => wiring::show(ui, session, view.setup.channels),
                Tab::Microphone => microphone::show(ui, session, &mut self.calibration),
                Tab::File => self.file.show(ui, session),
            }
        });
    }
}
