//! What the status line says: what matters most, down to where there is signal.

use periphon_recipe::{BYPASS, IoLayout, Recipe};
use periphon_widgets::{Meters, Status};

use super::{Editor, Levels, Session};
use crate::Severity;

/// For how many seconds an input must have sounded before the silence of others counts.
const EVIDENCE_SECONDS: f32 = 2.0;

/// The label of a button, and the edit that it makes.
pub(super) type Remedy<R> = (&'static str, fn(&mut R));

/// A way in which the settings do not suit the track.
pub struct Advice<R> {
    text: String,
    remedy: Option<Remedy<R>>,
}

impl<R: Recipe> Advice<R> {
    /// What is amiss, and what to insert or change.
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), remedy: None }
    }

    /// With a button that puts it right.
    pub fn with_remedy(self, label: &'static str, edit: fn(&mut R)) -> Self {
        Self { remedy: Some((label, edit)), ..self }
    }

    /// Offers `to_mono`, if the plugin listens to a pair and the track is mono.
    pub fn on_mono_track(session: &Session<R>, to_mono: fn(&mut R)) -> Option<Self> {
        let text = match (session.view()?.io.input.width(), session.track()[0]) {
            (2, Some(1)) => "The track is mono, so only the left side plays.",
            (2, _) if inputs_heard(session) == Some(1) => "Only the left input has had signal.",
            _ => return None,
        };
        Some(Self::new(text).with_remedy("Play as mono", to_mono))
    }

    /// For a plugin that takes B-format, if what arrives is mono or stereo.
    pub fn on_plain_track(session: &Session<R>) -> Option<Self> {
        let inputs = session.view()?.io.input.width();
        Some(Self::new(match (session.track()[0], inputs_heard(session)) {
            (Some(track @ ..4), _) => format!(
                "This needs B-format, and the track has {}. Widen it to {inputs}, and insert \
                 Periphon Encoder before this plugin.",
                channels(track)
            ),
            (_, Some(..=2)) => format!(
                "Signal on {} of {inputs} inputs. If the track is mono or stereo, insert Periphon \
                 Encoder before this plugin.",
                session.levels().input.sounding().max(1)
            ),
            _ => return None,
        }))
    }

    /// For a plugin that puts out B-format, if the track is too narrow for any.
    pub fn on_narrow_track(session: &Session<R>) -> Option<Self> {
        let output = &session.view()?.io.output;
        let track = session.track()[1].filter(|&track| track < 4 && output.convention.is_some())?;
        Some(Self::new(format!(
            "This puts out B-format, and the track has {}. Widen it to {}, and insert Periphon \
             Decoder after this plugin.",
            channels(track),
            output.width()
        )))
    }
}

fn channels(count: usize) -> String {
    if count == 1 { "1 channel".into() } else { format!("{count} channels") }
}

/// The last input that has ever sounded, counted from 1, once there is enough to go by.
fn inputs_heard<R: Recipe>(session: &Session<R>) -> Option<usize> {
    let seconds = session.levels().input.seconds_heard();
    seconds.iter().any(|&it| it > EVIDENCE_SECONDS).then_some(())?;
    Some(seconds.iter().rposition(|&it| it > 0.0)? + 1)
}

/// The line, and any button for it. `is_slow` tells that work has gone on for long enough to mention.
pub(super) fn of<E: Editor>(
    editor: &E,
    session: &Session<E::Recipe>,
    io: &IoLayout,
    is_slow: bool,
) -> (Status, Option<Remedy<E::Recipe>>) {
    let (work, bypassed) = match E::Recipe::MEASURES {
        true => ("Working…", "Bypassed: the outputs are silent, and nothing is measured."),
        false => ("Preparing the filters…", "Bypassed: the input passes through unchanged."),
    };
    let (own_warning, own_status) = match editor.status(session) {
        Some(Status::Warning(text)) => (Some(text), None),
        status => (None, status),
    };
    let (advice, remedy) = editor.advice(session).map(|it| (it.text, it.remedy)).unzip();
    let bypassed = session.controls().is_on(BYPASS).then(|| bypassed.to_owned());
    let warnings: Vec<String> = bypassed
        .into_iter()
        .chain(own_warning.clone())
        .chain(io.warnings.clone())
        .chain(advice.or_else(|| shortage(session.track(), io)))
        .collect();
    let status = match session.message() {
        _ if let Some(activity) = editor.activity(session) => Status::Info(activity),
        _ if is_slow => Status::Info(work.into()),
        Some(message) if message.severity == Severity::Error => {
            let cause = message.text.trim_end_matches('.');
            Status::Error(format!("{cause}. {}", own_warning.unwrap_or_default()))
        }
        Some(message) if warnings.is_empty() => Status::Info(message.text.clone()),
        Some(message) => Status::Warning(format!("{} {}", message.text, warnings.join(" "))),
        None if !warnings.is_empty() => Status::Warning(warnings.join(" ")),
        None => own_status.unwrap_or_else(|| signal(session.levels(), io)),
    };
    let remedy = remedy.flatten().filter(|_| matches!(status, Status::Warning(_)));
    (status, remedy)
}

fn signal(Levels { input, output }: &Levels, io: &IoLayout) -> Status {
    let count = |meters: &Meters, all: usize, side: &str| match (meters.sounding(), all) {
        (0, _) => format!("no {side}"),
        (_, 1) => format!("the {side}"),
        (2, 2) => format!("both {side}s"),
        (sounding, all) if sounding == all => format!("all {all} {side}s"),
        (sounding, all) => format!("{sounding} of {all} {side}s"),
    };
    let inputs = count(input, io.input.width(), "input");
    if output.loudest_db() > 0.0 {
        return Status::Warning(
            "The output is above 0 dB, and may clip later: lower the gain.".into(),
        );
    }
    Status::Info(match (input.is_silent(), output.is_silent()) {
        (true, true) => "Ready. No sound is arriving at the input.".into(),
        (false, true) => {
            format!("Signal on {inputs}, but the output is below −60 dB: check the gain.")
        }
        _ => format!("Signal on {inputs} and {}.", count(output, io.output.width(), "output")),
    })
}

/// Says if the track, as the host has described it, lacks channels that are in use.
fn shortage([inputs, outputs]: [Option<usize>; 2], io: &IoLayout) -> Option<String> {
    let sides = [(outputs, &io.output, "plays on"), (inputs, &io.input, "listens to")];
    sides.into_iter().find_map(|(track, port, verb)| {
        let (track, used) = (track.filter(|&track| track < port.width())?, port.width());
        Some(format!(
            "This {verb} {used} channels, but the track has {track}: widen it in the host."
        ))
    })
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use periphon_recipe::Port;

    use super::*;
    use crate::{designer::tests::Number, parameters::Parameters};

    #[test]
    fn the_line_counts_the_channels_that_sound() {
        let (mut levels, ports) = (Levels::default(), (Port::plain(16), Port::stereo()));
        levels.input.update(&[&[0.5; 2][..], &[0.0; 14]].concat(), 0.03);
        levels.output.update(&[0.5; 2], 0.03);
        let io = IoLayout { input: ports.0, output: ports.1, warnings: Vec::new() };
        let expected = "Signal on 2 of 16 inputs and both outputs.";
        assert_eq!(signal(&levels, &io), Status::Info(expected.into()));
    }

    #[test]
    fn a_track_counts_as_mono_after_two_seconds_and_never_once_its_right_side_has_sounded() {
        let mut session = Session::<Number>::new(Arc::new(Parameters::new(2)), None);
        let heard = [
            ([0.5, 0.0], 1.5),
            ([0.0; 2], 9.0),
            ([0.5, 0.0], 1.0),
            ([0.0, 0.01], 0.1),
            ([0.5, 0.0], 99.0),
        ]
        .map(|(peaks, seconds)| {
            session.levels.input.update(&peaks, seconds);
            inputs_heard(&session)
        });
        assert_eq!(heard, [None, None, Some(1), Some(2), Some(2)]);
    }
}
