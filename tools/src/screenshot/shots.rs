//! The manual's pictures: what each loads, plays and clicks. All of it is built in.

use std::fs;

use periphon_dsp::{Signal, level};
use periphon_rooms::music;
use periphon_spatial::{Direction, harmonics};
use periphon_tests::{Scratch, noise, periphon, read, scaled, speaker_layout, succeed, sum};

use super::SETUP;

const RATE: f64 = SETUP.rate;

/// One picture of an editor.
pub struct Shot {
    /// That of its file, without the ending.
    pub name: String,
    pub state: Option<Vec<u8>>,
    /// It plays in a loop.
    pub input: Signal,
    /// The arguments of each run of xdotool.
    pub actions: Vec<String>,
}

impl Shot {
    /// The plugin as it starts, with a stereo track playing.
    pub fn plain(name: &str) -> Self {
        Self { name: name.into(), state: None, input: parts(2), actions: Vec::new() }
    }

    fn playing(self, input: Signal) -> Self {
        Self { input, ..self }
    }

    /// Clicks, and then parks the pointer on the title, where it lights nothing up.
    fn click(mut self, x: u32, y: u32) -> Self {
        self.actions.push(format!("mousemove {x} {y} sleep 0.3 click 1 sleep 0.3 mousemove 5 5"));
        self
    }
}

/// A folder in which the command makes states, and the files that go into them.
#[derive(Default)]
pub struct Workshop(Scratch);

impl Workshop {
    /// The pictures of the plugin in `folder`. The first has the folder's name.
    pub fn shots(&self, folder: &str) -> Vec<Shot> {
        let shot = |suffix: &str, options: &str| {
            self.run(&format!("preset {folder} {options} -o shot.clapstate"));
            let state = fs::read(self.0.path("shot.clapstate")).ok();
            Shot { state, ..Shot::plain(&format!("{folder}{suffix}")) }
        };
        match folder {
            "convolver" => {
                self.make_hall();
                vec![
                    shot("", "--ir recital-hall.wav --width 60 --fade 0.6 1.6 --normalise"),
                    shot("-room", "--room concert-hall"),
                    shot("-shape", "--ir recital-hall.wav --width 60 --loudness --layout stereo --decay 80,120,140 --low-cut 80").click(452, 75),
                ]
            }
            "decoder" => {
                self.make_calibration();
                vec![
                    shot("", "--layout 7.1.4 --order 3 --follow-order").playing(trio()),
                    shot("-calibration", "--layout studio.json --order 1")
                        .playing(scene(1))
                        .click(530, 75),
                    shot("-head", "--order 3 --pose 30,20,10").playing(trio()).click(400, 75),
                    shot("-curve", "--layout cube --order 1")
                        .playing(scene(1))
                        .click(990, 28)
                        .click(1000, 220)
                        .click(603, 75),
                ]
            }
            "encoder" => {
                let places = "--azimuth 30,-30,0,100,-125,160 --elevation 0,0,25,10,35,-30";
                vec![
                    shot("", &format!("{places} --spread 0,0,0,35,0,0")).playing(parts(6)),
                    shot("-compact", "--azimuth 50 --elevation 15 --width 60").click(1062, 663),
                ]
            }
            "microphone" => {
                vec![shot("", "--array 5.0 --order 3 --beam-order 2").playing(scene(3))]
            }
            "sweep" => {
                self.make_take();
                let options = "--seconds 4 --gap 2.5 --repeats 1 --microphone ambix --take take.wav --sweep sweep.wav";
                let hiss = || scaled(&noise(RATE, 4, 48_000, 1), level::from_db(-48.0));
                vec![
                    shot("", options).playing(hiss()).click(652, 75),
                    shot("-figures", options).playing(hiss()).click(852, 75),
                ]
            }
            "wfir" => vec![Shot::plain(folder).click(715, 300)],
            _ => vec![Shot::plain(folder)],
        }
    }

    fn run(&self, line: &str) {
        let mut words = line.split_whitespace();
        let mut command = periphon(words.next().unwrap_or_default());
        succeed(command.current_dir(self.0.path("")).args(words));
    }

    /// A first-order response, as if it had been measured.
    fn make_hall(&self) {
        self.0.wav("impulse.wav", &Signal::mono(RATE, vec![0.25]));
        self.run("convolve impulse.wav --room recital-hall --order 1 -o recital-hall.wav");
    }

    /// A sweep, recorded in a hall that has some noise.
    fn make_take(&self) {
        self.run("sweep --from 20 --to 20000 --seconds 4 --rate 48000 -o sweep.wav");
        self.run("convolve sweep.wav --room concert-hall --order 1 --gain=-20 -o quiet.wav");
        let quiet = read(&self.0.path("quiet.wav"));
        let hiss = scaled(&noise(RATE, 4, quiet.frames(), 1), level::from_db(-60.0));
        self.0.wav("take.wav", &sum([quiet, hiss]));
    }

    /// A cube of unlike, misplaced loudspeakers.
    fn make_calibration(&self) {
        let mut files = Vec::new();
        for (index, loudspeaker) in speaker_layout::simulate(1, RATE).iter().enumerate() {
            files.push(format!("speaker{}.wav", index + 1));
            self.0.wav(&files[index], &loudspeaker.response);
        }
        self.run(&format!("calibrate {} -o studio.json", files.join(" ")));
    }
}

/// The dry music, from another bar on each channel.
fn parts(channels: usize) -> Signal {
    let dry = music::dry(RATE);
    let dry = scaled(&dry, level::from_db(-12.0) / dry.peak());
    let part = |channel: usize| {
        let mut samples = dry.channel(0).to_vec();
        samples.rotate_left(channel * RATE as usize / 2);
        samples
    };
    Signal::new(RATE, (0..channels).map(part).collect())
}

/// The dry music in ambiX, from above the front left.
fn scene(order: usize) -> Signal {
    let (dry, gains) = (parts(1), harmonics::evaluate(Direction::from_degrees(60.0, 20.0), order));
    let channel = |gain: &f64| dry.channel(0).iter().map(|sample| gain * sample).collect();
    Signal::new(RATE, gains.iter().map(channel).collect())
}

/// Three steady sounds in third-order ambiX.
fn trio() -> Signal {
    let source = |(seed, (azimuth, elevation, gain))| {
        let sound = noise(RATE, 1, 48_000, seed);
        let gains = harmonics::evaluate(Direction::from_degrees(azimuth, elevation), 3);
        let channel = |each: &f64| sound.channel(0).iter().map(|it| gain * each * it).collect();
        Signal::new(RATE, gains.iter().map(channel).collect())
    };
    sum((1..).zip([(60.0, 20.0, 0.2), (-25.0, 0.0, 0.14), (-125.0, 35.0, 0.1)]).map(source))
}
