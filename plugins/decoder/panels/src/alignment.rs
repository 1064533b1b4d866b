//! Making up for the loudspeakers' distances, and sending the bass to a subwoofer.

use egui::{Rect, RichText, Ui};
use periphon_decoder_recipe::{Decoder, SpeakerAlignment};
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
    let (mut alignment, mut near_field) = (settings.alignment.clone(), settings.near_field);

    let Card { mut tools, body: mut distance } =
        Card::new(ui, rect.cut_left(rect.width() / 2.0 - 5.0), "Distance");
    let by_distance = alignment.playing_calibration().is_none();
    if !by_distance {
        tools.label(RichText::new("The calibration sets delay and level").small().weak());
    }
    let help = "Their sound then arrives together with that of the farthest.";
    distance.add_enabled(
        by_distance,
        Toggle::new(&mut alignment.delay, "Delay the nearer loudspeakers").help(help),
    );
    let help = "They are then as loud at the centre as the farthest.";
    distance.add_enabled(
        by_distance,
        Toggle::new(&mut alignment.level, "Turn the nearer loudspeakers down").help(help),
    );
    let help = "Takes out the bass that the curved wavefronts of nearby loudspeakers add.";
    distance.add(Toggle::new(&mut near_field, "Compensate the near field").help(help));

    let mut bass = Card::new(ui, rect, "Subwoofer").body;
    let scale = linear(SpeakerAlignment::CROSSOVER_RANGE, 80.0, "Hz", 0);
    let (mut is_on, mut hz) =
        (alignment.crossover.is_some(), alignment.crossover.unwrap_or(scale.default));
    bass.horizontal(|ui| {
        let help = "Takes the bass from every loudspeaker, and gives it to the subwoofer.";
        ui.add(Toggle::new(&mut is_on, "Cross over at").help(help));
        let help = "Below this frequency the subwoofer takes over.";
        ui.add_enabled(is_on, Number::new(&mut hz, scale).help(help));
    });
    alignment.crossover = is_on.then_some(hz);
    let text = match (alignment.subwoofer(&settings.layout).map(|channel| channel + 1), is_on) {
        (Some(output), true) => format!("The bass of all loudspeakers goes to output {output}."),
        (Some(output), false) => format!("Without a crossover, output {output} is silent."),
        (None, _) => "A crossover adds a subwoofer on the output after the layout's last.".into(),
    };
    note(&mut bass, text);

    if alignment != settings.alignment || near_field != settings.near_field {
        monitor::forget_unused(&mut alignment, &settings.layout);
        session.edit(|settings| {
            let decoder = decoder.of_mut(settings);
            (decoder.alignment, decoder.near_field) = (alignment, near_field);
        });
    }
}
