//! Ardour with its window, on a virtual screen, with one plugin's editor open.

use std::process::{Command, Stdio};
use std::{fs, thread::sleep, time::Duration};

use periphon_tests::{Scratch, succeed};
use xtask::Plugin;
use xtask::screen::{Running, Screen};

use super::{ardour, install, isolated};

const MAIN_TITLE: &str = "track - Ardour";

pub struct Ardour {
    program: Option<Running>,
    _window_manager: Running,
    pub screen: Screen,
    home: Scratch,
    plugin: Plugin,
}

impl Ardour {
    /// Opens a new project in which `parameter` is in Touch, on a `device` of the dummy back end.
    pub fn with(plugin: &Plugin, parameter: &str, device: &str) -> Self {
        let (home, scripts) = (Scratch::default(), xtask::root().join("tests/ardour"));
        install(plugin, &home.path(""));
        let mut build = ardour("ardour7-lua", &home.path(""));
        succeed(
            build
                .arg(scripts.join("track.lua"))
                .arg(home.path("project"))
                .args([&plugin.name, parameter]),
        );

        let (settings, config) =
            (home.path(".config/ardour7"), fs::read_to_string(scripts.join("config")));
        fs::create_dir_all(&settings).unwrap();
        fs::write(settings.join("config"), config.unwrap().replace("Loopback", device)).unwrap();
        // These stand for the first run's questions, and for the warning about locked memory.
        fs::write(settings.join(".a7"), "").unwrap();
        fs::write(settings.join("instant.xml"), "<instant><no-memory-warning/></instant>").unwrap();

        let screen = Screen::start().unwrap();
        let manager =
            Running::start(screen.command("openbox").stderr(Stdio::null()).stdout(Stdio::null()));
        let mut ardour = Self {
            program: None,
            _window_manager: manager.unwrap(),
            screen,
            home,
            plugin: plugin.clone(),
        };
        ardour.reopen();
        ardour
    }

    /// Ends the program without saving, and opens the project as it was saved.
    pub fn reopen(&mut self) {
        self.program = None;
        self.until("Ardour's end", |it| it.titles().is_empty());
        let mut command = isolated(Command::new("ardour"), &self.home.path(""));
        command
            .env("DISPLAY", &self.screen.display)
            .arg("-n")
            .arg(self.home.path("project/track.ardour"));
        self.program =
            Some(Running::start(command.stdout(Stdio::null()).stderr(Stdio::null())).unwrap());
        self.until("the editor", |it| it.titles().contains(MAIN_TITLE) && it.editor().is_some());
        self.until("its first frame", |it| it.drawing_time() > 0);
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, mut is_so: impl FnMut(&mut Self) -> bool) {
        for _ in 0..300 {
            let ended = self.program.as_mut().and_then(|program| program.0.try_wait().unwrap());
            assert_eq!(ended, None, "{}: Ardour crashed before {what}", self.plugin.name);
            if is_so(self) {
                return;
            }
            sleep(Duration::from_millis(200));
        }
        let picture = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join("ardour.png");
        self.screen.picture(&picture).unwrap();
        panic!("{}: {what} never came; see {picture:?}, with {}", self.plugin.name, self.titles());
    }

    fn titles(&self) -> String {
        String::from_utf8_lossy(&self.screen.command("wmctrl").arg("-l").output().unwrap().stdout)
            .into()
    }

    fn tell_window(&self, action: &str, title: &str) {
        succeed(self.screen.command("wmctrl").args([action, title]));
        sleep(Duration::from_millis(400));
    }

    /// The id of our own window, inside Ardour's.
    fn editor(&self) -> Option<String> {
        let mut search = self.screen.command("xdotool");
        let found =
            search.args(["search", "--onlyvisible", "--name", &format!("^{}$", self.plugin.name)]);
        String::from_utf8(found.output().ok()?.stdout).ok()?.lines().next().map(Into::into)
    }

    /// Two values that xdotool prints for the editor's window.
    fn ask(&self, actions: &str, keys: [&str; 2]) -> [i32; 2] {
        let said = self.screen.act(&actions.replace("ID", &self.editor().unwrap())).unwrap();
        keys.map(|key| {
            said.lines().find_map(|line| line.strip_prefix(key)).unwrap().parse().unwrap()
        })
    }

    /// Raises the editor, and finds a place of it on the screen.
    pub fn in_editor(&self, [x, y]: [i32; 2]) -> [i32; 2] {
        self.tell_window("-a", &self.plugin.name);
        self.ask(&format!("mousemove --window ID {x} {y} getmouselocation --shell"), ["X=", "Y="])
    }

    pub fn editor_size(&self) -> [i32; 2] {
        self.ask("getwindowgeometry --shell ID", ["WIDTH=", "HEIGHT="])
    }

    pub fn close_editor(&mut self) {
        self.tell_window("-c", &self.plugin.name);
        self.until("the editor's closing", |it| it.editor().is_none());
    }

    /// Presses a key in the main window.
    pub fn press(&self, key: &str) {
        self.tell_window("-a", MAIN_TITLE);
        self.screen.act(&format!("key {key} sleep 0.5")).unwrap();
    }

    pub fn is_marked(&self) -> bool {
        self.titles().contains(&format!("*{MAIN_TITLE}"))
    }

    /// Saves the project, and returns its text.
    pub fn save(&mut self) -> String {
        self.until("the saving", |it| {
            it.press("ctrl+s");
            !it.is_marked()
        });
        fs::read_to_string(self.home.path("project/track.ardour")).unwrap()
    }

    /// The nanoseconds for which Mesa's software renderer has run. Only our editor uses it.
    pub fn drawing_time(&self) -> u64 {
        let threads = fs::read_dir(format!("/proc/{}/task", self.program.as_ref().unwrap().0.id()));
        let time = |thread: fs::DirEntry| {
            let read = |file| fs::read_to_string(thread.path().join(file)).ok();
            read("comm").filter(|name| name.starts_with("llvmpipe"))?;
            read("schedstat")?.split(' ').next()?.parse::<u64>().ok()
        };
        threads.unwrap().flatten().filter_map(time).sum()
    }
}
