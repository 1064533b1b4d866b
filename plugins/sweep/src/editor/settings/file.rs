//! A take or an impulse response that was made elsewhere.

use std::{
    path::PathBuf,
    sync::{Arc, OnceLock},
};

use egui::Ui;
use periphon_panels::{loaded, note, title};
use periphon_plugin_kit::{PathField, Request};
use periphon_responses::{ImpulseResponse, check_length};
use periphon_sweep_recipe::Sweep;
use periphon_widgets::theme;

use crate::editor::{AUDIO, Session};

#[derive(Default)]
pub struct TakeFile {
    /// Another program's sweep. It is shared with the dialog, which answers in a later frame.
    sweep: Arc<OnceLock<PathBuf>>,
    sweep_field: PathField,
    take_field: PathField,
    response_field: PathField,
}

impl TakeFile {
    pub fn show(&mut self, ui: &mut Ui, session: &mut Session) {
        title(ui, "1  The sweep that was played");
        note(
            ui,
            "Any program's. Leave it out if it was this plugin's, at the present Signal and Level.",
        );
        self.choose_sweep(ui, session);

        ui.add_space(theme::GAP);
        title(ui, "2  The recording of it");
        let (settings, controls) = (session.settings(), session.controls().clone());
        let sweep = self.sweep.get().cloned();
        self.take_field.open(
            ui,
            session,
            AUDIO,
            move |take| settings.deconvolve(take, sweep.as_deref(), &controls),
            Sweep::keep,
        );

        ui.add_space(theme::GAP);
        title(ui, "Or an impulse response");
        let read = |path: &_| {
            let response = ImpulseResponse::read(path)?;
            check_length(&response.name, &response.audio).map(|()| response)
        };
        self.response_field.open(ui, session, AUDIO, read, Sweep::keep_response);
    }

    fn choose_sweep(&mut self, ui: &mut Ui, session: &mut Session) {
        let sweep = self.sweep.clone();
        let Some(path) = sweep.get() else {
            return self.sweep_field.row(
                ui,
                session,
                Request::File(AUDIO),
                None,
                move |_, mut paths| {
                    sweep.get_or_init(|| paths.swap_remove(0));
                },
            );
        };
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if loaded(ui, &name, "Use this plugin's own signal.") {
            (self.sweep, self.sweep_field) = Default::default();
        }
    }
}
