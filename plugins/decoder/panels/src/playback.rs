//! What the scene is played on: a head or a rig, built in or from a file.

use egui::{Rect, Ui};
use periphon_decoder_recipe::{Decoder, Layout};
use periphon_panels::Part;
use periphon_plugin_kit::{FileKind, PathField, Session};
use periphon_recipe::Recipe;
use periphon_spatial::{Rig, rigs};
use periphon_widgets::{
    Choice, Toggle,
    layout::{Card, row},
};

/// A card of three rows that choose between headphones and loudspeakers, and the head or the rig.
pub struct Playback {
    head: PathField,
    rig: PathField,
    built_in: Vec<Rig>,
}

impl Default for Playback {
    fn default() -> Self {
        let built_in = rigs::NAMES.iter().filter_map(|name| rigs::named(name)).collect();
        Self { head: PathField::default(), rig: PathField::default(), built_in }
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
        let mut headphones = decoder.of(&session.settings()).headphones;
        let kinds = [(true, "Headphones"), (false, "Loudspeakers")];
        let choice = Choice::new(&mut headphones, &kinds)
            .help("The head and the rig are both kept, so you can switch back and forth.");
        if row(ui, "Play on", |ui| ui.add(choice)).changed() {
            session.edit(|settings| decoder.of_mut(settings).headphones = headphones);
        }
        let play_on = move |settings: &mut R, layout| decoder.of_mut(settings).play_on(layout);
        if headphones {
            show_tone(tools, session, decoder);
            row(ui, "Head", |ui| choose_head(ui, session, decoder));
            self.head.open(ui, session, FileKind::SOFA, Layout::read_head, play_on);
        } else {
            row(ui, "Rig", |ui| self.choose_rig(ui, session, decoder));
            self.rig.open(ui, session, FileKind::RIG, Layout::read_rig, play_on);
        }
    }

    fn choose_rig<R: Recipe>(
        &self,
        ui: &mut Ui,
        session: &mut Session<R>,
        decoder: Part<R, Decoder>,
    ) {
        let settings = session.settings();
        let settings = decoder.of(&settings);
        let mut chosen = self.built_in.iter().position(|rig| *rig == settings.rig);
        let own = chosen.is_none().then_some((None, &settings.rig));
        let built_in = self.built_in.iter().enumerate().map(|(index, rig)| (Some(index), rig));
        let named = |(index, rig): (_, &Rig)| {
            let count = format!(" {}", rig.loudspeakers.len());
            match rig.name.ends_with(&count) {
                true => (index, rig.name.clone()),
                false => (index, format!("{} ·{count} loudspeakers", rig.name)),
            }
        };
        let options: Vec<_> = own.into_iter().chain(built_in).map(named).collect();
        let help = "A built-in rig. Open an AmbDec, IEM or calibrated file below. The Decoder's \
                    Rig tab edits any.";
        if ui.add(Choice::new(&mut chosen, &options).help(help)).changed()
            && let Some(index) = chosen
        {
            session.edit(|settings| {
                decoder.of_mut(settings).play_on(Layout::Rig(self.built_in[index].clone()))
            });
        }
    }
}

fn choose_head<R: Recipe>(ui: &mut Ui, session: &mut Session<R>, decoder: Part<R, Decoder>) {
    let settings = session.settings();
    let settings = decoder.of(&settings);
    let Some(head) = &settings.head else {
        let help = "The MIT KEMAR manikin (Gardner and Martin 1994). Open a SOFA file below for \
                    another head, such as your own.";
        ui.label("KEMAR, built in").on_hover_text(help);
        return;
    };
    let options = [(false, "KEMAR"), (true, head.name())];
    let help = "Choose KEMAR to drop the SOFA file and go back to the built-in head.";
    if ui.add(Choice::new(&mut true, &options).help(help)).changed() {
        session.edit(|settings| decoder.of_mut(settings).head = None);
    }
}

/// The switch that equalises the head.
fn show_tone<R: Recipe>(ui: &mut Ui, session: &mut Session<R>, decoder: Part<R, Decoder>) {
    let mut equalised = decoder.of(&session.settings()).equalise_head;
    let help = "Takes the head's own tone and level out, so that sound from all around is \
                unchanged. Most headphones are made for that.";
    if ui.add(Toggle::new(&mut equalised, "Neutral tone").help(help)).changed() {
        session.edit(|settings| decoder.of_mut(settings).equalise_head = equalised);
    }
}
