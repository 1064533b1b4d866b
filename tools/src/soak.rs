//! A project of many instances, which are loaded, edited, reset and destroyed at random as they play.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use fastrand::Rng;
use periphon_tests::Example;
use periphon_tests::host::{Class, Instance, Setup, Stream, Transport};

use crate::holdings::Holdings;

const INSTANCES: usize = 32;

/// A turn is noise, in the middle of which something happens to the instance, and then a pause in
/// which its tail ends and it comes to rest.
const TURN_SECONDS: u32 = 10;
const NOISE_SECONDS: f64 = 1.0;

/// The rate at which the project starts and is weighed.
const RATE: f64 = 48_000.0;

const RATES: [f64; 8] =
    [22_050.0, 44_100.0, 44_100.0, 44_100.0, 48_000.0, 48_000.0, 96_000.0, 192_000.0];

/// How often the project is weighed after its start.
const WEIGHINGS: u32 = 3;

/// The most that a bundle keeps for all its instances: its bounded cache of transforms, and a head.
const CACHE_BYTES: usize = 16 << 20;

/// The allocator rounds large blocks up to pages or not, depending on what it has seen before.
const ROUNDING_BYTES: usize = 2 << 20;

#[derive(clap::Args)]
pub struct Options {
    /// The audio that each of the 32 instances plays
    #[arg(long, default_value_t = 60)]
    minutes: u32,
    /// The same seed does the same things in the same order
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Event {
    Edit,
    Reset,
    Transport,
    Save,
    Load,
    Reactivate,
    Destroy,
}

/// A place in the project, which always holds an instance of the same class.
struct Track {
    /// The states of that class, beginning with its default.
    examples: Vec<Example>,
    instance: Instance,
    rate: f64,
}

pub fn run(options: &Options) -> Result<()> {
    let classes = Class::all();
    let random = &mut Rng::with_seed(options.seed);
    let caches = CACHE_BYTES * xtask::Plugin::all()?.len();
    let empty = Holdings::now()?;
    let mut tracks: Vec<Track> = classes.iter().cycle().take(INSTANCES).map(Track::new).collect();
    let first = weigh(&mut tracks)?;
    println!("At the start: {first}");

    let mut tally = BTreeMap::<Event, usize>::new();
    let mut aged = first;
    let turns = options.minutes * 60 / TURN_SECONDS / WEIGHINGS;
    for weighing in 1..=WEIGHINGS {
        for _ in 0..turns {
            for track in &mut tracks {
                let event = Event::random(random);
                *tally.entry(event).or_default() += 1;
                track.play_turn(event, random)?;
            }
        }
        aged = weigh(&mut tracks)?;
        println!("After {} s: {aged}", weighing * turns * TURN_SECONDS);
        ensure!(aged.threads <= first.threads, "the threads have grown in number");
    }

    // The caches are now the same on both sides, so this shows what the instances have gathered.
    for track in &mut tracks {
        track.instance = track.examples[0].open(Setup::live(RATE));
    }
    let renewed = weigh(&mut tracks)?;
    println!("With new instances: {renewed}");
    ensure!(aged.heap_bytes <= renewed.heap_bytes + ROUNDING_BYTES, "the instances have grown");

    drop(tracks);
    let last = Holdings::now()?;
    println!("With all destroyed: {last}");
    ensure!(last.heap_bytes <= empty.heap_bytes + caches, "memory has outlived its instance");
    ensure!(last.threads <= empty.threads, "a thread has outlived its instance");
    println!(
        "Each of {INSTANCES} instances played {} min without a fault: {tally:?}",
        options.minutes
    );
    Ok(())
}

/// What the process holds with every instance in its first state, however it has lived since.
fn weigh(tracks: &mut [Track]) -> Result<Holdings> {
    for Track { examples, instance, rate } in tracks {
        // Loading another state while active starts the instance's own thread, if nothing has yet.
        instance.load(&examples[examples.len() - 1].state);
        instance.load(&examples[0].state);
        *rate = RATE;
        instance.activate(Setup::live(RATE));
    }
    Holdings::now()
}

impl Event {
    fn random(random: &mut Rng) -> Self {
        match random.u32(..100) {
            0..60 => Self::Edit,
            60..76 => Self::Reset,
            76..86 => Self::Transport,
            86..90 => Self::Save,
            90..96 => Self::Load,
            96..98 => Self::Reactivate,
            _ => Self::Destroy,
        }
    }
}

impl Track {
    fn new(class: &Class) -> Self {
        let examples = Example::of(class);
        Self { instance: examples[0].open(Setup::live(RATE)), examples, rate: RATE }
    }

    fn play_turn(&mut self, event: Event, random: &mut Rng) -> Result<()> {
        let seed = random.u64(..);
        let stream = |rate: f64, seconds: f64, level| Stream {
            frames: (seconds * rate).ceil() as usize,
            level,
            resets: 0.0,
            seed,
        };
        let noise = |rate| stream(rate, NOISE_SECONDS / 2.0, 0.5);
        let pause = |rate| stream(rate, f64::from(TURN_SECONDS) - NOISE_SECONDS, 0.0);

        let Self { examples, instance, rate } = self;
        let example = &examples[random.usize(..examples.len())];
        let check = |is_finite: bool, instance: &mut Instance| {
            let class = &example.class;
            ensure!(is_finite, "{class} played a sample that is not finite, at a {event:?}");
            ensure!(instance.allocations() == 0, "{class} allocated as it played, at a {event:?}");
            Ok(())
        };
        check(instance.stream(noise(*rate)), instance)?;
        match event {
            Event::Edit => {
                let parameter = random.choice(instance.parameters()).expect("there is a bypass");
                instance.set_value(&parameter, parameter.at(random.f64()));
            }
            Event::Reset => instance.reset(),
            Event::Transport => {
                let position = random.usize(..2) * 480_000;
                instance.set_transport(match random.bool() {
                    true => Transport::rolling_from(position),
                    false => Transport::stopped_at(position),
                });
            }
            Event::Reactivate | Event::Destroy => {
                *rate = RATES[random.usize(..RATES.len())];
                let (max_block, offline) = (random.usize(128..2_048), random.u32(..4) == 0);
                let setup = Setup { rate: *rate, max_block, offline };
                match event {
                    Event::Destroy => *instance = example.open(setup),
                    _ => instance.activate(setup),
                }
            }
            // These race with the audio thread, below.
            Event::Save | Event::Load => {}
        }
        let is_finite = match event {
            Event::Save => instance.stream_during(noise(*rate), |instance| drop(instance.save())),
            Event::Load => {
                instance.stream_during(noise(*rate), |instance| instance.load(&example.state))
            }
            _ => instance.stream(noise(*rate)),
        };
        check(is_finite && instance.stream(pause(*rate)), instance)
    }
}
