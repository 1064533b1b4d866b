//! File dialogs that leave the host's thread free while they are open.

use std::{
    future::Future,
    path::{Path, PathBuf},
    pin::Pin,
    task::{Context, Poll, Waker},
    time::{Duration, Instant},
};

use nice_plug_egui::baseview::PlatformHandle;
use periphon_formats::folder;
use rfd::{AsyncFileDialog, FileHandle};

/// Nobody cancels this fast, so a dialog that ends sooner never opened.
const QUICKEST_CANCEL: Duration = Duration::from_millis(300);

const RESPONSE_ENDINGS: [&str; folder::EXTENSIONS.len() + 2] = {
    let mut all = ["txt"; folder::EXTENSIONS.len() + 2];
    let (audio, text) = all.split_at_mut(folder::EXTENSIONS.len());
    audio.copy_from_slice(&folder::EXTENSIONS);
    text[0] = "csv";
    all
};

/// The files that a dialog offers.
#[derive(Debug, Clone, Copy)]
pub struct FileKind {
    /// What the user calls them.
    pub name: &'static str,
    /// Their usual endings, in lower case. A dialog can always show all files too.
    pub extensions: &'static [&'static str],
}

impl FileKind {
    /// What audio is saved as.
    pub const WAV: Self = Self { name: "WAV file", extensions: &["wav"] };
    /// The loudspeakers' places, as AmbDec, the IEM and ambix plugins or a spreadsheet keep them.
    pub const LAYOUT: Self = Self {
        name: "Layout file",
        extensions: &["ambdec", "config", "csv", "json", "tsv", "txt"],
    };
    /// The one form of those that is saved.
    pub const NEW_LAYOUT: Self = Self { extensions: &["json"], ..Self::LAYOUT };
    /// Those places as a table.
    pub const NEW_TABLE: Self = Self { name: "CSV file", extensions: &["csv"] };
    /// An impulse response as audio, SOFA or text.
    pub const RESPONSE: Self = Self { name: "IR file", extensions: &RESPONSE_ENDINGS };
    /// The responses of a head.
    pub const SOFA: Self = Self { name: "SOFA file", extensions: &["sofa"] };

    /// AutoEq's text, a filter or a measurement.
    pub const HEADPHONE_EQ: Self =
        Self { name: "EQ file", extensions: &["txt", "wav", "flac", "sofa"] };

    /// Audio in any format that can be read, under a `name` for its use.
    pub const fn audio(name: &'static str) -> Self {
        Self { name, extensions: &folder::EXTENSIONS }
    }

    fn filter(self, dialog: AsyncFileDialog) -> AsyncFileDialog {
        // Some desktops match endings by letter case.
        let cases = self.extensions.iter().flat_map(|end| [end.to_string(), end.to_uppercase()]);
        let extensions: Vec<String> = cases.collect();
        dialog.add_filter(self.name, &extensions).add_filter("All files", &["*"])
    }
}

/// What a dialog asks for.
#[derive(Debug, Clone, Copy)]
pub enum Request {
    /// A file to read.
    File(FileKind),
    /// One or more files to read.
    Files(FileKind),
    /// A file to write, and the name to suggest for it.
    NewFile(FileKind, &'static str),
    /// A folder to write into.
    Folder,
    /// A folder to read.
    ExistingFolder,
}

/// An open dialog.
pub(super) struct Dialog {
    answer: Pin<Box<dyn Future<Output = Vec<PathBuf>> + Send>>,
    opened: Instant,
}

pub(super) enum Answer {
    Waiting,
    /// The files chosen, in order of name, or none if the user cancelled.
    Chosen(Vec<PathBuf>),
    Unavailable,
}

impl Dialog {
    /// Asks, starting in the folder of `near`, and in front of the editor's `window`.
    pub fn open(request: Request, near: Option<&Path>, window: Option<&PlatformHandle>) -> Self {
        let mut dialog = AsyncFileDialog::new();
        // A portal wants the host's own window, which we are not given.
        if let Some(window) = window.filter(|_| cfg!(not(target_os = "linux"))) {
            dialog = dialog.set_parent(window);
        }
        if let Some(folder) = near.and_then(Path::parent).filter(|folder| folder.is_dir()) {
            dialog = dialog.set_directory(folder);
        }
        match request {
            Request::File(kind) => Self::for_one(kind.filter(dialog).pick_file()),
            Request::Files(kind) => {
                let files = kind.filter(dialog).pick_files();
                Self::new(async { files.await.into_iter().flatten().map(PathBuf::from).collect() })
            }
            Request::NewFile(kind, name) => {
                Self::for_one(kind.filter(dialog).set_file_name(name).save_file())
            }
            Request::ExistingFolder => Self::for_one(dialog.pick_folder()),
            Request::Folder => Self::for_one(dialog.set_can_create_directories(true).pick_folder()),
        }
    }

    fn for_one(answer: impl Future<Output = Option<FileHandle>> + Send + 'static) -> Self {
        Self::new(async { answer.await.into_iter().map(PathBuf::from).collect() })
    }

    fn new(answer: impl Future<Output = Vec<PathBuf>> + Send + 'static) -> Self {
        Self { answer: Box::pin(answer), opened: Instant::now() }
    }

    /// Looks for the answer. The editor draws while it waits, so nothing needs waking.
    pub fn poll(&mut self) -> Answer {
        match self.answer.as_mut().poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Pending => Answer::Waiting,
            Poll::Ready(paths) if paths.is_empty() && self.opened.elapsed() < QUICKEST_CANCEL => {
                Answer::Unavailable
            }
            Poll::Ready(mut paths) => {
                paths.sort();
                Answer::Chosen(paths)
            }
        }
    }
}
