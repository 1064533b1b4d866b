//! The way to a file: a typed path, or else a dialog.

use std::path::{Path, PathBuf};

use egui::{Align2, Button, Key, RichText, TextEdit, Ui};
use periphon_recipe::{Error, Recipe, Result};
use periphon_widgets::{layout::ending, theme};

use super::{FileKind, Request, Session};

const BUTTON_WIDTH: f32 = 70.0;
const SPACING: f32 = 4.0;

/// A field for a path, and a button that uses it. While the field is empty, the button opens a
/// dialog, which not every desktop has.
#[derive(Default)]
pub struct PathField {
    typed: String,
    /// Whether the outcome of using the typed path is still to come.
    is_waiting: bool,
    /// Whether the user has been told that the typed path is taken.
    is_warned: bool,
}

impl PathField {
    /// A whole row that reads one file in the background, and puts it into the settings.
    pub fn open<R: Recipe, T: Send + 'static>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        kind: FileKind,
        read: impl FnOnce(&Path) -> Result<T> + Send + 'static,
        apply: impl FnOnce(&mut R, T) + Send + 'static,
    ) {
        self.row(ui, session, Request::File(kind), None, |session, paths| {
            session.load(move || read(&paths[0]), apply);
        });
    }

    /// A whole row that writes the settings out in the background. `write` says what it has done.
    pub fn export<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        request: Request,
        write: impl FnOnce(&R, &Path) -> Result<String> + Send + 'static,
    ) {
        self.row(ui, session, request, None, move |session, mut paths| {
            let (settings, path) = (session.settings(), paths.swap_remove(0));
            session.run(move || {
                if matches!(request, Request::Folder) {
                    make_folder(&path)?;
                }
                write(&settings, &path)
            });
        });
    }

    /// A whole row that calls `then` with the typed path, or with the one or more that a dialog
    /// beside `near` gives.
    pub fn row<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        request: Request,
        near: Option<&Path>,
        then: impl FnOnce(&mut Session<R>, Vec<PathBuf>) + Send + 'static,
    ) {
        let width = ui.available_width();
        if ui.horizontal(|ui| self.show(ui, session, request, width)).inner {
            self.resolve(session, request, near, then);
        }
    }

    /// Adds the field and its button to a row, over `width`. Returns whether the user wants to go
    /// ahead, which is the time to [`resolve`](Self::resolve).
    pub fn show<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &Session<R>,
        request: Request,
        width: f32,
    ) -> bool {
        // A path that failed stays, to be corrected.
        if self.is_waiting && !session.is_busy() {
            self.is_waiting = false;
            if !session.has_failed() {
                *self = Self::default();
            }
        }
        ui.spacing_mut().item_spacing.x = SPACING;
        let hint = match request {
            Request::File(kind) | Request::Files(kind) => format!("{}: type a path", kind.name),
            Request::NewFile(kind, _) => format!("{}: type a path to save to", kind.name),
            Request::Folder => "Folder: type a path to save to".into(),
            Request::ExistingFolder => "Folder: type a path".into(),
        };
        let help = "Type or paste a path and press Enter, or leave it empty to browse.";
        let (id, width) = (ui.next_auto_id().with("path"), width - BUTTON_WIDTH - SPACING);
        let mut end = ending(ui, &self.typed, width - 16.0);
        let has_keyboard = ui.memory(|memory| memory.has_focus(id));
        let text = if has_keyboard || end == self.typed { &mut self.typed } else { &mut end };
        let field = TextEdit::singleline(text).id(id).hint_text(hint).align(Align2::LEFT_CENTER);
        let field = ui.add_sized([width, theme::ROW], field);
        self.is_warned &= !field.changed();
        let entered = field.lost_focus() && ui.input(|input| input.key_pressed(Key::Enter));
        field.on_hover_text(help);

        let is_typed = !self.typed.trim().is_empty();
        let more = if is_typed { "" } else { "…" };
        let button = match request {
            _ if self.is_warned => filled("Replace", theme::WARNING),
            Request::File(_) | Request::Files(_) => {
                filled(&format!("Open{more}"), theme::accent(ui))
            }
            Request::ExistingFolder => Button::new(format!("Add{more}")),
            Request::NewFile(..) | Request::Folder => Button::new(format!("Save{more}")),
        };
        let button = ui.add_sized([BUTTON_WIDTH, theme::ROW], button).on_hover_text(help);
        button.clicked() || entered && is_typed
    }

    /// Calls `then` with the typed path, or with the one or more that a dialog beside `near` gives.
    pub fn resolve<R: Recipe>(
        &mut self,
        session: &mut Session<R>,
        request: Request,
        near: Option<&Path>,
        then: impl FnOnce(&mut Session<R>, Vec<PathBuf>) + Send + 'static,
    ) {
        if self.typed.trim().is_empty() {
            return session.choose(request, near, then);
        }
        let path = complete(typed_path(&self.typed), request);
        if !self.is_warned
            && let Some(warning) = overwrite_warning(&path, request)
        {
            self.is_warned = true;
            return session.refuse(warning);
        }
        (self.is_waiting, self.is_warned) = (true, false);
        then(session, vec![path]);
    }
}

fn filled(label: &str, colour: egui::Color32) -> Button<'static> {
    Button::new(RichText::new(label).color(theme::WELL)).fill(colour)
}

/// File managers copy paths in quotes or as `file://` addresses, and people write `~` for their home.
fn typed_path(text: &str) -> PathBuf {
    let text = text.trim().trim_matches(['"', '\'']);
    if let Some(address) = text.strip_prefix("file://") {
        let path = percent_encoding::percent_decode_str(address.trim_start_matches("localhost"))
            .decode_utf8_lossy();
        return match path.strip_prefix('/') {
            Some(drive) if cfg!(windows) => drive.into(),
            None if cfg!(windows) => format!("//{path}").into(),
            _ => (*path).into(),
        };
    }
    let path = Path::new(text);
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

/// Gives a new file the name or the ending that the user has left out.
fn complete(path: PathBuf, request: Request) -> PathBuf {
    match request {
        Request::NewFile(_, name) if path.is_dir() => path.join(name),
        Request::NewFile(FileKind { extensions: [usual, ..], .. }, _)
            if path.extension().is_none() =>
        {
            path.with_extension(usual)
        }
        _ => path,
    }
}

fn make_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|cause| {
        let name = path.display();
        Error::Settings(format!("The folder {name} cannot be made: {cause}; choose another."))
    })
}

/// What a dialog would have asked before writing to `path`.
fn overwrite_warning(path: &Path, request: Request) -> Option<String> {
    let name = path.display();
    match request {
        Request::NewFile(..) if path.exists() => {
            Some(format!("{name} exists already; press Replace, or type another name."))
        }
        Request::Folder if path.read_dir().is_ok_and(|mut all| all.next().is_some()) => {
            Some(format!(
                "{name} is not empty; press Replace to write over any files of the same names."
            ))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const LAYOUTS: FileKind = FileKind { name: "Rigs", extensions: &["json"] };
    const NEW: Request = Request::NewFile(LAYOUTS, "rig.json");
    const CRATE: &str = env!("CARGO_MANIFEST_DIR");

    #[test]
    fn a_typed_path_loses_its_quotes_and_gains_what_a_new_file_lacks() {
        assert_eq!(complete(typed_path(" \"my dome\" "), NEW), Path::new("my dome.json"));
        assert_eq!(complete("dome.txt".into(), NEW), Path::new("dome.txt"));
        assert_eq!(complete(CRATE.into(), NEW), Path::new(CRATE).join("rig.json"));
        assert_eq!(complete("dome".into(), Request::File(LAYOUTS)), Path::new("dome"));
    }

    #[test]
    fn a_file_address_becomes_its_path() {
        let path = if cfg!(windows) { "C:/salle é.wav" } else { "/C:/salle é.wav" };
        assert_eq!(typed_path("file:///C:/salle%20%C3%A9.wav\r\n"), Path::new(path));
    }

    #[test]
    fn only_writing_over_something_needs_a_warning() {
        let (folder, file) = (Path::new(CRATE), Path::new(CRATE).join("Cargo.toml"));
        assert!(overwrite_warning(&file, NEW).is_some());
        assert!(overwrite_warning(folder, Request::Folder).is_some());
        assert!(overwrite_warning(&file, Request::File(LAYOUTS)).is_none());
        assert!(overwrite_warning(&folder.join("rig.json"), NEW).is_none());
    }
}
