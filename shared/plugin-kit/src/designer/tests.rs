use std::sync::{Barrier, atomic::Ordering, mpsc};

use periphon_dsp::{Block, Processor};
use periphon_recipe::{
    Controls, Design, Identity, IoLayout, Motion, Outcome, Parameter, Player, Port, Preset, Result,
    Transport,
};
use serde::{Deserialize, Serialize};

use super::*;
use crate::{meters::Meters, processor::AudioProcessor};

/// A recipe whose player multiplies by a number, stalls on a negative input and panics at one of 9.
/// It refuses 13, panics at 666, refuses 96 in any set-up but [`SETUP`], and meets [`GATE`] twice
/// to design 77.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Number(pub usize);

static GATE: Barrier = Barrier::new(2);

impl Recipe for Number {
    const IDENTITY: Identity = Identity { name: "Number", description: "", code: *b"Numb" };
    type Player = Self;
    type Report = ();

    fn parameters() -> Vec<Parameter> {
        Vec::new()
    }

    fn presets() -> Vec<Preset<Self>> {
        Vec::new()
    }

    fn design(&self, setup: Setup) -> Result<Design<Self>> {
        assert!(self.0 != 666, "the beast");
        if self.0 == 77 && setup == SETUP {
            GATE.wait();
            GATE.wait();
        }
        if self.0 == 13 || self.0 == 96 && setup != SETUP {
            return Err(Error::Settings("unlucky".into()));
        }
        let io = IoLayout { input: Port::plain(1), output: Port::plain(1), warnings: Vec::new() };
        Ok(Design { player: self.clone(), report: (), io })
    }
}

impl Processor for Number {
    fn process(&mut self, input: &Block, output: &mut Block) {
        let sample = input.channel(0)[0];
        assert!(sample != 9.0, "nine");
        if sample < 0.0 {
            thread::sleep(Duration::from_secs_f64(2.0 * input.frames() as f64 / SETUP.rate));
        }
        output.iter_mut().for_each(|channel| channel.fill(self.0 as f32 * sample));
    }

    fn reset(&mut self) {}
}

impl Player for Number {
    fn set_parameters(&mut self, _: &Controls, _: Motion) {}
    fn tail(&self) -> usize {
        0
    }
}

const SETUP: Setup = Setup { rate: 48_000.0, channels: 2, block: 64, offline: false };

fn saved(number: usize) -> Saved {
    Saved::of(&Number(number))
}

fn designer() -> Designer<Number> {
    Designer::new(Arc::default())
}

/// What a project gets once all work is done.
fn settled(designer: &Designer<Number>) -> Saved {
    designer.wait();
    designer.save()
}

fn playing(number: usize) -> Designer<Number> {
    let designer = designer();
    designer.restore(saved(number));
    assert_eq!(designer.prepare(SETUP, true).unwrap().player.0, number);
    designer
}

fn message(designer: &Designer<Number>) -> String {
    designer.snapshot().message.unwrap().text
}

#[test]
fn loading_and_activating_start_no_thread() {
    assert!(playing(1).thread.get().is_none());
}

#[test]
fn the_newest_edit_wins() {
    let designer = playing(1);
    for number in 2..=50 {
        designer.edit(|settings| settings.0 = number);
    }
    designer.wait();
    assert_eq!(designer.mailbox().collect().unwrap().player.0, 50);
    assert_eq!(designer.snapshot().message, None);
}

#[test]
fn a_refusal_or_a_panic_becomes_a_message_and_the_old_settings_stay() {
    for (number, cause) in [(13, "unlucky"), (666, "the beast")] {
        let designer = playing(7);
        designer.edit(|settings| settings.0 = number);
        assert_eq!(settled(&designer), saved(7));
        assert!(message(&designer).contains(cause));
        assert!(designer.mailbox().collect().is_none());
    }
}

#[test]
fn a_failed_job_leaves_the_sound_alone() {
    let designer = playing(7);
    designer.submit(Box::new(|| Err(Error::Settings("hall.wav is empty".into()))));
    assert_eq!(settled(&designer), saved(7));
    assert_eq!(message(&designer), "hall.wav is empty");
    assert!(designer.mailbox().collect().is_none());
}

#[test]
fn a_state_that_cannot_be_played_is_saved_again_until_the_user_edits() {
    for text in [r#"{"format":99,"settings":"to come"}"#, "{", &state::encode(&Number(13))] {
        let designer = designer();
        let project = Saved { text: text.into(), newer_release: None };
        designer.restore(project.clone());
        assert_eq!(designer.prepare(SETUP, true).unwrap().player.0, 0);
        assert_eq!(designer.snapshot().message.unwrap().severity, Severity::Error);
        assert_eq!(settled(&designer), project);
        designer.edit(|settings| settings.0 = 13);
        assert_eq!(settled(&designer), project, "an edit that was refused changed the project");
        designer.edit(|settings| settings.0 = 5);
        assert_eq!(settled(&designer), saved(5));
    }
}

#[test]
fn settings_that_fail_at_a_new_rate_give_way_to_the_default_until_the_old_rate_is_back() {
    let designer = playing(96);
    assert_eq!(designer.prepare(Setup { rate: 96_000.0, ..SETUP }, true).unwrap().player.0, 0);
    assert_eq!(message(&designer), "unlucky");
    assert_eq!(settled(&designer), saved(96));
    assert_eq!(designer.prepare(SETUP, true).unwrap().player.0, 96);
    assert_eq!(designer.snapshot().message, None);
}

#[test]
fn activation_succeeds_though_neither_the_project_nor_what_played_before_suits_the_rate() {
    let designer = playing(96);
    designer.restore(saved(13));
    assert_eq!(designer.prepare(Setup { rate: 96_000.0, ..SETUP }, true).unwrap().player.0, 0);
    assert_eq!(settled(&designer), saved(13));
}

#[test]
fn settings_from_a_newer_release_play_if_they_can_and_are_kept_and_explained() {
    for (settings, plays, severity) in [("3", 3, Severity::Note), ("[3]", 7, Severity::Error)] {
        let text = format!(r#"{{"format":1,"settings":{settings},"more":true}}"#);
        let project = Saved { text: text.into(), newer_release: Some("9.1.0".into()) };
        let designer = playing(7);
        designer.restore(project.clone());
        assert_eq!(designer.prepare(Setup { block: 1, ..SETUP }, true).unwrap().player.0, plays);
        assert_eq!(designer.snapshot().message.unwrap().severity, severity);
        assert!(message(&designer).contains("Periphon 9.1.0"));
        assert_eq!(settled(&designer), project);
        designer.edit(|settings| settings.0 = 5);
        assert_eq!(settled(&designer), saved(5));
    }
}

/// Runs `host` while the designer's thread is held, which `release` ends once `host` has begun.
fn overlap<T>(release: impl FnOnce() + Send, host: impl FnOnce() -> T) -> T {
    thread::scope(|scope| {
        scope.spawn(|| {
            // Either order must work; the pause only makes the harder one likely.
            thread::sleep(Duration::from_millis(20));
            release();
        });
        host()
    })
}

#[test]
fn a_host_may_reactivate_save_load_or_destroy_in_the_middle_of_a_design() {
    let designing = || {
        let designer = playing(1);
        designer.edit(|settings| settings.0 = 77);
        GATE.wait();
        designer
    };
    let release = || _ = GATE.wait();

    let (designer, faster) = (designing(), Setup { rate: 96_000.0, ..SETUP });
    assert_eq!(overlap(release, || designer.prepare(faster, false)).unwrap().player.0, 77);
    assert_eq!(designer.snapshot().view.unwrap().setup, faster);
    assert!(designer.mailbox().collect().is_none(), "the player for the old rate is still due");

    let designer = designing();
    assert_eq!((designer.save(), designer.link.take_dirty()), (saved(1), false));
    release();
    assert_eq!((settled(&designer), designer.link.take_dirty()), (saved(77), true));

    let designer = designing();
    overlap(release, || designer.restore(saved(2)));
    assert_eq!(designer.mailbox().collect().unwrap().player.0, 2);

    let designer = designing();
    let queue = Arc::downgrade(&designer.queue);
    overlap(release, || drop(designer));
    assert!(queue.upgrade().is_none(), "the thread outlived its instance");
}

#[test]
fn a_file_that_is_still_being_read_does_not_replace_a_state_loaded_meanwhile() {
    let (designer, (reading, has_begun), (finish, may_finish)) =
        (playing(1), mpsc::channel(), mpsc::channel());
    designer.submit(Box::new(move || {
        reading.send(()).unwrap();
        let number = may_finish.recv().unwrap();
        Ok(Outcome::Edit(Box::new(move |settings: &mut Number| settings.0 = number)))
    }));
    has_begun.recv().unwrap();
    overlap(move || finish.send(5).unwrap(), || designer.restore(saved(2)));
    assert_eq!(settled(&designer), saved(2));
}

#[test]
fn late_blocks_are_counted_and_the_sound_goes_on_unaided() {
    let (designer, meters) = (designer(), Arc::<Meters>::default());
    let delivery = Box::new(Delivery { player: Number(3), inputs: 1, outputs: 1 });
    let mut processor =
        AudioProcessor::<Number>::new(delivery, designer.mailbox(), meters.clone(), SETUP);
    let transport = Transport { playing: true, position: None, offline: false };
    for input in [1.0, -1.0, -1.0, -1.0, 1.0] {
        let (samples, mut output) = ([input; SETUP.block], [0.0; SETUP.block]);
        processor.begin(&Controls::of::<Number>(), false, transport);
        processor.play(SETUP.block, &mut [Some(&samples[..])].into_iter());
        processor.write(0, &mut [&mut output], 0..SETUP.block);
        processor.end(SETUP.block);
        assert_eq!(output, [3.0 * input; SETUP.block]);
    }
    // A busy machine may make the other two late as well.
    assert!(meters.late_blocks.load(Ordering::Relaxed) >= 3);
}

#[test]
fn a_panic_while_playing_silences_the_stage_with_a_reason_until_the_next_design() {
    let (designer, meters) = (designer(), Arc::<Meters>::default());
    let first = designer.prepare(SETUP, true).unwrap();
    let mut processor =
        AudioProcessor::<Number>::new(first, designer.mailbox(), meters.clone(), SETUP);
    let transport = Transport { playing: true, position: None, offline: false };
    let mut plays = |input: f32| {
        processor.guarded(|processor| {
            processor.begin(&Controls::of::<Number>(), false, transport);
            processor.play(SETUP.block, &mut [Some(&[input; SETUP.block][..])].into_iter());
        })
    };
    assert_eq!([1.0, 9.0, 1.0].map(&mut plays), [true, false, false]);
    assert!(meters.fault.take().unwrap().to_string().contains("nine"));
    designer.edit(|settings| settings.0 = 2);
    designer.wait();
    assert!(plays(1.0));
}

#[test]
fn loading_what_is_there_designs_nothing_and_no_load_or_refusal_marks_the_project() {
    let designer = playing(7);
    designer.restore(saved(7));
    assert!(designer.mailbox().collect().is_none());
    designer.restore(saved(8));
    assert_eq!(designer.mailbox().collect().unwrap().player.0, 8);
    designer.edit(|settings| settings.0 = 13);
    designer.wait();
    assert!(!designer.link.take_dirty());
}

#[test]
fn no_edit_is_lost_to_a_file_that_lands_at_the_same_time() {
    let designer = playing(1000);
    for _ in 0..2000 {
        let add = || Ok(Outcome::Edit(Box::new(|settings: &mut Number| settings.0 += 1)));
        designer.submit(Box::new(add));
        designer.edit(|settings| settings.0 += 1);
    }
    assert_eq!(settled(&designer), saved(5000));
}

#[test]
fn saving_does_not_wait_for_an_export() {
    let (designer, (finish, may_finish)) = (playing(1), mpsc::channel());
    designer.submit(Box::new(move || Ok(Outcome::Note(may_finish.recv().unwrap()))));
    assert_eq!(designer.save(), saved(1));
    finish.send("Exported".into()).unwrap();
}
