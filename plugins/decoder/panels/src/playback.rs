//! What the scene is played on: a head or a speaker layout, built in or from a file.

use egui::{Rect, Ui};
use periphon_decoder_recipe::{Decoder, Layout};
use periphon_formats::speaker_layout::{Assumption, Axes};
use periphon_panels::{Part, note, reading};
use periphon_plugin_kit::{FileKind, PathField, Session};
use periphon_recipe::Recipe;
use periphon_spatial::{SpeakerLayout, speaker_layouts};
use periphon_widgets::{
    Choice, Toggle,
    layout::{Card, row},
};

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Headphones,
    Loudspeakers,
    Uhj,
}

const KINDS: [(Kind, &str); 3] = [
    (Kind::Headphones, "Headphones"),
    (Kind::Loudspeakers, "Loudspeakers"),
    (Kind::Uhj, "UHJ stereo"),
];

/// A card of three rows that choose between headphones and loudspeakers, and the head or the
/// layout.
pub struct Playback {
    /// Whether UHJ is a third choice.
    pub offers_uhj: bool,
    hrtf: PathField,
    layout: PathField,
    built_in: Vec<SpeakerLayout>,
}

impl Default for Playback {
    fn default() -> Self {
        let built_in =
            speaker_layouts::NAMES.iter().filter_map(|name| speaker_layouts::named(name)).collect();
        Self {
            offers_uhj: false,
            hrtf: PathField::default(),
            layout: PathField::default(),
            built_in,
        }
    }
}

impl Playback {
    /// Shows the card for `decoder`.
    pub fn show<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        session: &mut Session<R>,
        decoder: Part<R, Decoder>,
    ) {
        let Card { tools, body: ui } = &mut Card::new(ui, rect, "Playback");
        let mut kind = match decoder.of(&session.settings()) {
            Decoder { uhj: true, .. } => Kind::Uhj,
            Decoder { headphones: true, .. } => Kind::Headphones,
            _ => Kind::Loudspeakers,
        };
        let choice = Choice::new(&mut kind, &KINDS[..2 + usize::from(self.offers_uhj)]).help(
            "The HRTF and the speaker layout are both kept, so you can switch back and forth.",
        );
        if row(ui, "Play on", |ui| ui.add(choice)).changed() {
            let outputs = session.outputs();
            session.edit(|settings| match kind {
                Kind::Headphones => decoder.of_mut(settings).play_on(Layout::Headphones),
                Kind::Loudspeakers => decoder.of_mut(settings).play_on_loudspeakers(outputs),
                Kind::Uhj => decoder.of_mut(settings).uhj = true,
            });
        }
        let play_on = move |settings: &mut R, layout| decoder.of_mut(settings).play_on(layout);
        if kind == Kind::Uhj {
            note(
                ui,
                "Two channels that play as stereo, and from which a horizontal scene can be decoded again.",
            );
        } else if kind == Kind::Headphones {
            show_tone(tools, session, decoder);
            row(ui, "HRTF", |ui| choose_head(ui, session, decoder));
            self.hrtf.open(ui, session, FileKind::SOFA, Layout::read_hrtf, play_on);
        } else {
            row(ui, "Layout", |ui| self.choose_layout(ui, session, decoder));
            match &decoder.of(&session.settings()).assumption {
                Some(assumption) => {
                    row(ui, "Read with", |ui| show_assumption(ui, session, decoder, assumption))
                }
                None => {
                    self.layout.open(ui, session, FileKind::LAYOUT, Layout::read_layout, play_on)
                }
            }
        }
    }

    fn choose_layout<R: Recipe>(
        &self,
        ui: &mut Ui,
        session: &mut Session<R>,
        decoder: Part<R, Decoder>,
    ) {
        let settings = session.settings();
        let settings = decoder.of(&settings);
        let mut chosen = self.built_in.iter().position(|layout| *layout == settings.layout);
        let own = chosen.is_none().then_some((None, &settings.layout));
        let built_in =
            self.built_in.iter().enumerate().map(|(index, layout)| (Some(index), layout));
        let named = |(index, layout): (_, &SpeakerLayout)| {
            let count = format!(" {}", layout.loudspeakers.len());
            match layout.name.ends_with(&count) {
                true => (index, layout.name.clone()),
                false => (index, format!("{} ·{count} loudspeakers", layout.name)),
            }
        };
        let options: Vec<_> = own.into_iter().chain(built_in).map(named).collect();
        let help = "A built-in layout. Open a table, or an AmbDec, IEM, ambix or calibrated file below. The Decoder's \
                    Layout tab edits any.";
        if ui.add(Choice::new(&mut chosen, &options).help(help)).changed()
            && let Some(index) = chosen
        {
            session.edit(|settings| {
                decoder
                    .of_mut(settings)
                    .play_on(Layout::SpeakerLayout(self.built_in[index].clone()))
            });
        }
    }
}

/// What was assumed of a layout's file, to be changed or confirmed.
fn show_assumption<R: Recipe>(
    ui: &mut Ui,
    session: &mut Session<R>,
    decoder: Part<R, Decoder>,
    assumption: &Assumption,
) {
    if let Some(table) = &assumption.table {
        let mut axes = table.axes;
        let help = "What the table's numbers mean. Check that the picture has the front and the left where they are.";
        if ui.add(Choice::new(&mut axes, &Axes::ALL).help(help)).changed() {
            let table = table.clone();
            let read = move || Ok(Layout::File(table.with_axes(axes)?.into()));
            session.load(read, move |settings, layout| decoder.of_mut(settings).play_on(layout));
        }
    } else {
        ui.label("Scaled distances").on_hover_text(&assumption.text);
    }
    if reading::confirm(ui, "The layout is right.") {
        session.edit(|settings| decoder.of_mut(settings).assumption = None);
    }
}

fn choose_head<R: Recipe>(ui: &mut Ui, session: &mut Session<R>, decoder: Part<R, Decoder>) {
    let settings = session.settings();
    let settings = decoder.of(&settings);
    let Some(hrtf) = &settings.hrtf else {
        let help = "The MIT KEMAR manikin (Gardner and Martin 1994). Open a SOFA file below for another HRTF, such as your own.";
        ui.label("KEMAR, built in").on_hover_text(help);
        return;
    };
    if let Some(mirrored) = reading::mirror_button(ui, hrtf) {
        session.load(mirrored, move |settings, hrtf| decoder.of_mut(settings).hrtf = Some(hrtf));
    }
    let options = [(false, "KEMAR"), (true, hrtf.name())];
    let help = "Choose KEMAR to drop the SOFA file and go back to the built-in HRTF.";
    if ui.add(Choice::new(&mut true, &options).help(help)).changed() {
        session.edit(|settings| decoder.of_mut(settings).hrtf = None);
    }
}

/// The switch that equalises the head.
fn show_tone<R: Recipe>(ui: &mut Ui, session: &mut Session<R>, decoder: Part<R, Decoder>) {
    let mut equalised = decoder.of(&session.settings()).diffuse_field_eq;
    let help = "Flattens the HRTF's average over all directions, so that sound from all around is \
                unchanged. Most headphones are made for that.";
    if ui.add(Toggle::new(&mut equalised, "Diffuse-field EQ").help(help)).changed() {
        session.edit(|settings| decoder.of_mut(settings).diffuse_field_eq = equalised);
    }
}
