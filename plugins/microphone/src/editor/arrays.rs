//! One microphone for each loudspeaker of a built-in layout or a layout file.

use std::sync::mpsc::{self, Receiver, Sender};

use egui::{Rect, Ui};
use periphon_microphone_recipe::Array;
use periphon_panels::note;
use periphon_plugin_kit::{FileKind, PathField, Request};
use periphon_spatial::SpeakerLayout;
use periphon_widgets::{layout::Card, menu};

use super::Session;

pub struct Arrays {
    built_in: Vec<SpeakerLayout>,
    path: PathField,
    /// A file is read in the background, but only the editor can set its array's parameters.
    sender: Sender<Array>,
    read: Receiver<Array>,
}

impl Default for Arrays {
    fn default() -> Self {
        let (sender, read) = mpsc::channel();
        let built_in = Array::built_in_layouts().into_iter().collect();
        Self { built_in, path: PathField::default(), sender, read }
    }
}

impl Arrays {
    pub fn show(&mut self, ui: &mut Ui, rect: Rect, session: &mut Session) {
        let Card { mut body, .. } = Card::new(ui, rect, "One per loudspeaker");
        note(
            &mut body,
            "Aims a microphone at each loudspeaker of a speaker layout, on its channel.",
        );
        let help = "Replaces the microphones of the list.";
        let names = self.built_in.iter().map(|layout| layout.name.as_str());
        let picked = menu(&mut body, "Choose a built-in layout…", help, names);
        let picked = picked.and_then(|index| Array::of_layout(&self.built_in[index]).ok());

        let sender = self.sender.clone();
        self.path.row(
            &mut body,
            session,
            Request::File(FileKind::LAYOUT),
            None,
            |session, paths| {
                session.run(move || {
                    // Nobody is waiting if the window has closed.
                    let _ = sender.send(Array::read(&paths[0])?);
                    Ok(format!("Aimed at the loudspeakers of {}.", paths[0].display()))
                });
            },
        );
        if let Some(array) = picked.or_else(|| self.read.try_recv().ok()) {
            session.change(|settings, controls| array.apply(settings, controls));
        }
    }
}
