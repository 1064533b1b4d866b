//! The front pair of Ambiophonics: where it is connected, where it stands, and its filters.

use egui::{Rect, Ui};
use periphon_auralizer_recipe::{Auralizer, DipoleOutputs};
use periphon_crosstalk_panels::{BrirFiles, cancellation, listener, pair};
use periphon_crosstalk_recipe::{Dipole, Pair};
use periphon_decoder_panels::monitor;
use periphon_panels::{Part, note};
use periphon_plugin_kit::PathField;
use periphon_spatial::crosstalk::{Options, Side};
use periphon_widgets::{
    Choice,
    layout::{Card, Cut, SIDE_WIDTH, STRIP_HEIGHT, row},
};

use super::Session;

const DIPOLE: Part<Auralizer, Dipole> =
    Part { get: |it| &it.ambiophonics.dipole, get_mut: |it| &mut it.ambiophonics.dipole };
const PAIR: Part<Auralizer, Pair> =
    Part { get: |it| &DIPOLE.of(it).pair, get_mut: |it| &mut DIPOLE.of_mut(it).pair };

#[derive(Default)]
pub struct DipoleTab {
    files: BrirFiles,
    sofa: PathField,
}

impl DipoleTab {
    pub fn show(&mut self, ui: &mut Ui, mut rect: Rect, session: &mut Session) {
        let settings = session.settings();
        let Card { mut body, .. } = Card::new(ui, rect.cut_left(SIDE_WIDTH), "Loudspeakers");
        if show_outputs(&mut body, session) == DipoleOutputs::Own {
            pair::show(&mut body, session, PAIR, Side::Front, &mut self.files);
        } else if !pair::show_measurement(&mut body, session, PAIR, &mut self.files) {
            note(&mut body, "The layout says where the two stand.");
        }

        cancellation::show(ui, rect.cut_bottom(STRIP_HEIGHT), session, DIPOLE);
        let Card { mut tools, mut body } = Card::new(ui, rect, "Recording and head");
        listener::show(&mut body, session, DIPOLE, PAIR.of(&settings), &mut self.sofa);
        listener::show_equalisation(&mut body, session, DIPOLE, PAIR.of(&settings));
        let before = DIPOLE.of(&settings).options.taps;
        let mut taps = before;
        let help =
            "The length of the dipole's filters. Longer ones reach lower, and have more latency.";
        cancellation::choose_taps(&mut tools, &mut taps, Options::TAPS, help);
        if taps != before {
            session.edit(|settings| DIPOLE.of_mut(settings).options.taps = taps);
        }
    }
}

fn show_outputs(ui: &mut Ui, session: &mut Session) -> DipoleOutputs {
    let settings = session.settings();
    let (playback, before) = (&settings.playback, settings.ambiophonics.outputs);
    let shared = match before {
        DipoleOutputs::Own => DipoleOutputs::front_pair(&playback.layout),
        shared => Some(shared),
    };
    let mut options = vec![(DipoleOutputs::Own, "Its own")];
    options.extend(shared.map(|shared| (shared, "Two of the layout")));
    let mut outputs = before;
    let help = "A pair of its own is on the two outputs after the layout's.";
    row(ui, "Pair", |ui| ui.add(Choice::new(&mut outputs, &options).help(help)));

    if let DipoleOutputs::SpeakerLayout { left, right } = &mut outputs {
        let all = monitor::outputs(&playback.layout, &playback.alignment);
        let other_than = |taken: usize| -> Vec<_> {
            let free = all.iter().filter(|it| it.loudspeaker.is_some() && it.channel != taken);
            free.map(|each| (each.channel, each.name.as_str())).collect()
        };
        let (lefts, rights) = (other_than(*right), other_than(*left));
        for (label, others, output) in [("Left", lefts, left), ("Right", rights, right)] {
            let help = "The loudspeaker of the layout that plays this side of the dipole.";
            row(ui, label, |ui| ui.add(Choice::new(output, &others).help(help)));
        }
    }
    if outputs != before {
        session.edit(|settings| settings.ambiophonics.outputs = outputs);
    }
    outputs
}
