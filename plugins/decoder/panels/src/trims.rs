//! Making up for the loudspeakers' distances, and sending the bass to a subwoofer.

use egui::{Rect, RichText, Ui};
use periphon_decoder_recipe::{Decoder, Trims};
use periphon_panels::{Part, linear, note};
use periphon_plugin_kit::Session;
use periphon_recipe::Recipe;
use periphon_widgets::{
    Number, Toggle,
    layout::{Card, Cut},
};

use crate::monitor;

/// Two cards side by side.
pub fn show<R: Recipe>(
    ui: &mut Ui,
    mut rect: Rect,
    session: &mut Session<R>,
    decoder: Part<R, Decoder>,
) {
    let settings = session.settings();
    let settings = decoder.of(&settings);
    let (mut trims, mut near_field) = (settings.trims.clone(), settings.near_field);

    let Card { mut tools, body: mut distance } =
        Card::new(ui, rect.cut_left(rect.width() / 2.0 - 5.0), "Distance");
    let by_distance = trims.playing_calibration().is_none();
    if !by_distance {
        tools.label(RichText::new("The calibration sets delay and level").small().weak());
    }
    let help = "Their sound then arrives together with that of the farthest.";
    distance.add_enabled(
        by_distance,
        Toggle::new(&mut trims.delay, "Delay the nearer loudspeakers").help(help),
    );
    let help = "They are then as loud at the centre as the farthest.";
    distance.add_enabled(
        by_distance,
        Toggle::new(&mut trims.level, "Turn the nearer loudspeakers down").help(help),
    );
    let help = "Takes out the bass that the curved wavefronts of nearby loudspeakers add.";
    distance.add(Toggle::new(&mut near_field, "Compensate the near field").help(help));

    let mut bass = Card::new(ui, rect, "Subwoofer").body;
    let scale = linear(Trims::CROSSOVER_RANGE, 80.0, "Hz", 0);
    let (mut is_on, mut hz) = (trims.crossover.is_some(), trims.crossover.unwrap_or(scale.default));
    bass.horizontal(|ui| {
        let help = "Takes the bass from every loudspeaker, and gives it to the subwoofer.";
        ui.add(Toggle::new(&mut is_on, "Cross over at").help(help));
        let help = "Below this frequency the subwoofer takes over.";
        ui.add_enabled(is_on, Number::new(&mut hz, scale).help(help));
    });
    trims.crossover = is_on.then_some(hz);
    let text = match (trims.subwoofer(&settings.rig).map(|channel| channel + 1), is_on) {
        (Some(output), true) => format!("The bass of all loudspeakers goes to output {output}."),
        (Some(output), false) => format!("Without a crossover, output {output} is silent."),
        (None, _) => "A crossover adds a subwoofer on the output after the rig's last.".into(),
    };
    note(&mut bass, text);

    if trims != settings.trims || near_field != settings.near_field {
        monitor::forget_unused(&mut trims, &settings.rig);
        session.edit(|settings| {
            let decoder = decoder.of_mut(settings);
            (decoder.trims, decoder.near_field) = (trims, near_field);
        });
    }
}
