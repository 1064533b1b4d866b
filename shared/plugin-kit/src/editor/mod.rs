//! The window around every plugin's editor.

mod dialog;
mod embedding;
mod frame;
mod history;
mod path_field;
mod session;
mod size;
mod status;
mod ui_test;
mod window;

use egui::{Color32, Ui};
use periphon_recipe::Recipe;
use periphon_widgets::{Badge, Status};

pub use self::{
    dialog::{FileKind, Request},
    embedding::Embedding,
    path_field::PathField,
    session::{Levels, Session},
    status::Advice,
    ui_test::test_ui,
};
pub(crate) use self::{
    embedding::WindowThread,
    size::{FIELDS as WINDOW_FIELDS, WindowSize},
};

/// The part of a window that is a plugin's own, between the common header and status line.
///
/// It holds only what is not worth saving, such as which row is selected.
pub trait Editor: Default + Send + 'static {
    /// The plugin that it edits.
    type Recipe: Recipe;

    /// The colour that tells this plugin from the others.
    const ACCENT: Color32;

    /// Whether it has a [`compact_ui`](Self::compact_ui).
    const HAS_COMPACT_VIEW: bool = false;

    /// The convention of what lies between the input and the output, for the header.
    fn badge(&self, session: &Session<Self::Recipe>) -> Option<Badge> {
        let _ = session;
        None
    }

    /// What is under way that matters more than any message, for the status line.
    fn activity(&self, session: &Session<Self::Recipe>) -> Option<String> {
        let _ = session;
        None
    }

    /// The status line in place of the account of what plays. A warning is shown beside any others.
    fn status(&self, session: &Session<Self::Recipe>) -> Option<Status> {
        let _ = session;
        None
    }

    /// What does not suit the track as it is, and what to do about it.
    fn advice(&self, session: &Session<Self::Recipe>) -> Option<Advice<Self::Recipe>> {
        let _ = session;
        None
    }

    /// Draws one frame, over `ui.max_rect()`.
    fn ui(&mut self, ui: &mut Ui, session: &mut Session<Self::Recipe>);

    /// Draws the controls that a mix needs at hand, in a window of 500 × 325 points.
    fn compact_ui(&mut self, ui: &mut Ui, session: &mut Session<Self::Recipe>) {
        self.ui(ui, session);
    }
}
