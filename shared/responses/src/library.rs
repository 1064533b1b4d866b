//! The impulse responses in the user's folders, found and measured in the background. The folders
//! are only ever read.

use std::collections::HashMap;
use std::ops::ControlFlow;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::{self, JoinHandle};
use std::time::SystemTime;
use std::{fs, panic};

use periphon_dsp::Signal;
use periphon_formats::{folder, preferences};
use periphon_measurement::acoustics::OctaveDecays;

use crate::{Choices, Opened, open};

/// More files than this are not listed.
const MOST_FILES: usize = 20_000;
/// A larger file is listed, but read only once it is chosen.
const MOST_BYTES: u64 = 200 << 20;

/// What a file holds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Facts {
    /// How many it has.
    pub channels: usize,
    /// If it is marked as B-format, or seems to be.
    pub order: Option<usize>,
    /// Its length.
    pub seconds: f64,
    /// At 500 Hz and 1 kHz, in seconds, if it reverberates.
    pub rt60: Option<f64>,
}

/// One file, or one set of files.
#[derive(Debug, Clone, PartialEq)]
pub struct Entry {
    /// Where it is.
    pub path: PathBuf,
    /// Its path from the name of the user's folder on.
    pub name: String,
    /// What it holds, or why that is not known. There is nothing until it has been read.
    pub facts: Option<Result<Facts, String>>,
}

impl Entry {
    /// Whether its name has each of the `words`, which are in lower case. `4ch` and `o3` ask for so many
    /// channels and for that order.
    pub fn matches(&self, words: &str) -> bool {
        let name = self.name.to_lowercase();
        let is_fact = |word: &str| {
            let Some(Ok(Facts { channels, order, .. })) = self.facts else { return false };
            word == format!("{channels}ch")
                || order.is_some_and(|order| word == format!("o{order}"))
        };
        words.split_whitespace().all(|word| name.contains(word) || is_fact(word))
    }
}

/// What has been found so far.
#[derive(Debug, Default)]
pub struct Listing {
    /// The user's folders.
    pub folders: Vec<PathBuf>,
    /// By folder, and then in natural order.
    pub entries: Vec<Entry>,
    /// What could not be done.
    pub fault: Option<String>,
    /// Counts the changes.
    pub revision: usize,
}

/// What is asked of a [`Library`]. Each ends in a new look through the folders.
pub enum Request {
    /// Nothing else.
    Rescan,
    /// Add a folder.
    Add(PathBuf),
    /// Take a folder off the list.
    Forget(PathBuf),
}

/// The listing, and the thread that keeps it. No method waits for a disk.
pub struct Library {
    shared: Arc<Shared>,
    worker: Option<(mpsc::Sender<Request>, JoinHandle<()>)>,
}

#[derive(Default)]
struct Shared {
    listing: Mutex<Listing>,
    /// The requests that are not yet done. Work on one stops when another is waiting.
    pending: AtomicUsize,
}

impl Library {
    /// For the folders that the `list` file names.
    pub fn new(list: PathBuf) -> Self {
        let (shared, (requests, waiting)) = (Arc::<Shared>::default(), mpsc::channel());
        let mut scanner = Scanner { shared: shared.clone(), list, known: HashMap::new() };
        let work = move || waiting.into_iter().for_each(|request| scanner.serve(request));
        let thread = thread::Builder::new().name("periphon-library".into()).spawn(work);
        let library = Self { shared, worker: thread.ok().map(|thread| (requests, thread)) };
        library.ask(Request::Rescan);
        library
    }

    /// Queues a request.
    pub fn ask(&self, request: Request) {
        if let Some((requests, _)) = &self.worker {
            self.shared.pending.fetch_add(1, SeqCst);
            requests.send(request).ok();
        }
    }

    /// Whether more is to come.
    pub fn is_busy(&self) -> bool {
        self.shared.pending.load(SeqCst) > 0
    }

    /// What has been found.
    pub fn listing(&self) -> MutexGuard<'_, Listing> {
        self.shared.listing.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Drop for Library {
    fn drop(&mut self) {
        self.shared.pending.fetch_add(1, SeqCst);
        if let Some((requests, thread)) = self.worker.take() {
            drop(requests);
            thread.join().ok();
        }
    }
}

struct Scanner {
    shared: Arc<Shared>,
    list: PathBuf,
    /// By path and time of writing.
    known: HashMap<(PathBuf, Option<SystemTime>), Result<Facts, String>>,
}

impl Scanner {
    /// Returns whether to go on.
    fn change(&self, change: impl FnOnce(&mut Listing)) -> ControlFlow<()> {
        let mut listing = self.shared.listing.lock().unwrap_or_else(PoisonError::into_inner);
        change(&mut listing);
        listing.revision += 1;
        if self.shared.pending.load(SeqCst) > 1 {
            ControlFlow::Break(())
        } else {
            ControlFlow::Continue(())
        }
    }

    fn serve(&mut self, request: Request) {
        let before = preferences::read_folders(&self.list);
        let (mut folders, mut fault) = (before.clone(), None);
        match request {
            Request::Add(folder) if !folder.is_dir() => {
                fault = Some(format!("{} is not a folder.", folder.display()))
            }
            Request::Add(folder) if !folders.contains(&folder) => folders.push(folder),
            Request::Forget(folder) => folders.retain(|it| *it != folder),
            Request::Add(_) | Request::Rescan => {}
        }
        if folders != before {
            fault = preferences::write_folders(&self.list, &folders).err().map(|it| it.to_string());
        }
        let missing = folders.iter().find(|it| !it.is_dir());
        let fault = fault.or(missing.map(|it| format!("{} cannot be reached.", it.display())));
        _ = self.scan(folders, fault);
        self.shared.pending.fetch_sub(1, SeqCst);
    }

    fn scan(&mut self, folders: Vec<PathBuf>, fault: Option<String>) -> ControlFlow<()> {
        self.change(|it| {
            (it.folders, it.entries, it.fault) = (folders.clone(), Vec::new(), fault)
        })?;
        let mut paths = Vec::new();
        for root in &folders {
            _ = folder::walk(root, &mut |path| {
                if paths.len() == MOST_FILES {
                    self.change(|it| {
                        it.fault = Some(format!("Only the first {MOST_FILES} files are listed."))
                    })?;
                    return ControlFlow::Break(());
                }
                let name = path
                    .strip_prefix(root.parent().unwrap_or(root))
                    .unwrap_or(&path)
                    .display()
                    .to_string();
                paths.push(path.clone());
                self.change(|it| it.entries.push(Entry { path, name, facts: None }))
            });
            self.change(|_| ())?;
        }
        for (index, path) in paths.into_iter().enumerate() {
            let key = (path.clone(), fs::metadata(&path).and_then(|it| it.modified()).ok());
            let read =
                || panic::catch_unwind(|| facts(&path)).unwrap_or(Err("It cannot be read.".into()));
            let facts = self.known.entry(key).or_insert_with(read).clone();
            self.change(|it| it.entries[index].facts = Some(facts))?;
        }
        ControlFlow::Continue(())
    }
}

fn facts(path: &Path) -> Result<Facts, String> {
    if fs::metadata(path).is_ok_and(|it| it.len() > MOST_BYTES) {
        return Err("It is too large to measure here.".into());
    }
    match open(&[path.into()], &Choices::default()).map_err(|it| it.to_string())? {
        Opened::Responses(all) => {
            let (response, audio) = (&all[0], &all[0].audio);
            let decays = OctaveDecays::of(&Signal::mono(audio.rate(), audio.channel(0)));
            Ok(Facts {
                channels: audio.channels(),
                order: response.order(),
                seconds: audio.frames() as f64 / audio.rate(),
                rt60: decays.and_then(|it| it.mid_time()),
            })
        }
        Opened::Matrix(_) | Opened::Simulated(_) => Err("It is a filter matrix.".into()),
    }
}

#[cfg(test)]
mod tests {
    use periphon_formats::audio::{self, Tags};

    use super::*;

    fn settled(library: &Library) -> MutexGuard<'_, Listing> {
        while library.is_busy() {
            thread::yield_now();
        }
        library.listing()
    }

    #[test]
    fn folders_are_listed_measured_and_remembered_and_never_written_to() {
        let home = tempfile::tempdir().unwrap();
        let (halls, list) = (home.path().join("Halls"), home.path().join("new/folders.txt"));
        fs::create_dir_all(halls.join("York")).unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let mut decay = || {
            Vec::from_iter(
                (0..16_000).map(|n| (random.f64() - 0.5) * 1e-3_f64.powf(f64::from(n) / 8000.0)),
            )
        };
        let ambix = Tags { convention: Some("ambix".into()), ..Tags::default() };
        let scene = Signal::new(8000.0, (0..9).map(|_| decay()).collect());
        audio::write(&halls.join("York/Minster.wav"), &scene, &ambix).unwrap();
        for name in ["plate_LL.wav", "plate_LR.wav", "plate_RL.wav", "plate_RR.wav"] {
            audio::write(&halls.join(name), &Signal::mono(8000.0, decay()), &Tags::default())
                .unwrap();
        }
        fs::write(halls.join("broken.wav"), "RIFF").unwrap();
        #[cfg(unix)]
        std::os::unix::fs::symlink(&halls, halls.join("York/again")).unwrap();
        let written = || {
            [&halls, &halls.join("York")].map(|it| fs::metadata(it).unwrap().modified().unwrap())
        };
        let before = written();

        Library::new(list.clone()).ask(Request::Add(halls.clone()));
        let library = Library::new(list);
        let entries = settled(&library).entries.clone();
        let [broken, plate, minster] = &entries[..] else { panic!("{entries:?}") };
        assert!(matches!(&broken.facts, Some(Err(why)) if why.contains("broken.wav")));
        assert!(
            plate.matches("4ch plate") && minster.matches("york o2") && !minster.matches("york o1")
        );
        let Some(Ok(Facts { channels: 9, seconds: 2.0, rt60: Some(rt60), .. })) = minster.facts
        else {
            panic!("{minster:?}")
        };
        assert!((rt60 - 1.0).abs() < 0.05, "{rt60}");
        assert_eq!(written(), before);

        library.ask(Request::Forget(halls));
        assert!(settled(&library).entries.is_empty());
        library.ask(Request::Add("nowhere".into()));
        assert_eq!(settled(&library).fault.as_deref(), Some("nowhere is not a folder."));
    }
}
