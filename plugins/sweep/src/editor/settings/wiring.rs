//! Which channels play, which are recorded, and which are joined by a cable.

use egui::Ui;
use periphon_sweep_recipe::Loopback;
use periphon_widgets::{Channels, Choice, Toggle, layout::row};

use crate::editor::{Session, channel_list, edit_part};

pub fn show(ui: &mut Ui, session: &mut Session, count: usize) {
    let settings = session.settings();
    let loopback = settings.loopback;
    ui.label(format!("Play on {}", channel_list("output", &settings.outputs)));
    edit_part(
        session,
        |settings| &mut settings.outputs,
        |outputs| {
            let help = "The loudspeakers play one at a time, in the order in which you choose them. \
                    Shift-click adds a run.";
            let taken = loopback.and_then(|loopback| loopback.output);
            ui.add(Channels::new(outputs, count).except(taken).help(help));
        },
    );
    ui.add_space(2.0);
    ui.label(format!("Record {}", channel_list("input", &settings.inputs)));
    edit_part(
        session,
        |settings| &mut settings.inputs,
        |inputs| {
            let help = "Choose the microphone's channels in its own order. Shift-click adds a run.";
            let taken = loopback.map(|loopback| loopback.input);
            ui.add(Channels::new(inputs, count).except(taken).help(help));
        },
    );
    ui.add_space(2.0);

    let free = |used: &[usize]| (0..count).filter(|each| !used.contains(each)).collect::<Vec<_>>();
    let (inputs, outputs) = (free(&settings.inputs), free(&settings.outputs));
    edit_part(
        session,
        |settings| &mut settings.loopback,
        |loopback| {
            let mut is_on = loopback.is_some();
            let help = "A cable from an output straight to a spare input takes the interface's delay and frequency response out of the response.";
            let toggle = Toggle::new(&mut is_on, "Loopback cable").help(help);
            if ui.add_enabled(loopback.is_some() || !inputs.is_empty(), toggle).changed() {
                let output = outputs.first().copied();
                *loopback =
                    inputs.first().filter(|_| is_on).map(|&input| Loopback { input, output });
            }
            let Some(loopback) = loopback else { return };
            let own =
                outputs.iter().map(|&output| (Some(output), format!("Output {}", output + 1)));
            let split = (None, "The loudspeaker's output".into());
            let help = "A spare output carries the signal of every loudspeaker. With one loudspeaker, \
                    its own cable can be split instead.";
            choose(ui, "From", &mut loopback.output, [split].into_iter().chain(own), help);
            let named = inputs.iter().map(|&input| (input, format!("Input {}", input + 1)));
            choose(ui, "To", &mut loopback.input, named, "Where the cable comes back in.");
        },
    );
}

fn choose<T: Copy + PartialEq>(
    ui: &mut Ui,
    label: &str,
    value: &mut T,
    options: impl Iterator<Item = (T, String)>,
    help: &str,
) {
    let options: Vec<_> = options.collect();
    row(ui, label, |ui| ui.add(Choice::new(value, &options).help(help)));
}
