//! How the inputs reach the responses.

use egui::{Rect, Ui};
use periphon_convolver_recipe::{Convolver, Routing};
use periphon_panels::note;
use periphon_recipe::Setup;
use periphon_responses::ImpulseResponse;
use periphon_widgets::{
    Choice,
    layout::{Card, row},
};

use super::{Session, active_routing, has_stage};

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session) {
    let Card { mut body, .. } = Card::new(ui, rect, "Routing");
    let settings = session.settings();
    let Some(mut routing) = active_routing(&settings) else {
        note(&mut body, "The .conf file says which input reaches which output, and through what.");
        return;
    };
    let first = settings.source.responses().first();
    let splits = first.map_or_else(Vec::new, even_splits);
    let packed = match routing {
        Routing::Packed(_) => routing,
        _ => Routing::Packed(if splits.contains(&2) { 2 } else { 1 }),
    };
    let mut options = vec![
        (Routing::Pair, "Stereo pair"),
        (Routing::Mono, "Mono"),
        (Routing::Separate, "One response per input"),
        (Routing::Glide, "Glide between responses"),
        (Routing::Scene, "Scene (B-format in)"),
    ];
    if first.is_some() {
        options.extend([(packed, "Packed matrix"), (Routing::Diagonal, "Diagonal matrix")]);
    }
    let help = "How the track's channels reach the responses.";
    row(&mut body, "Mode", |ui| ui.add(Choice::new(&mut routing, &options).help(help)));

    let explanation = match &mut routing {
        Routing::Packed(inputs) => return show_inputs(&mut body, session, *inputs, &splits),
        Routing::Pair if has_stage(&settings) => "Left and right play from L and R on the stage.",
        Routing::Separate if settings.source.simulated().is_some() => {
            "Each source in the room plays one input. A single source plays input 1."
        }
        Routing::Pair => {
            "Left and right share the first response. In B-format they become two loudspeakers, Width apart."
        }
        Routing::Separate => {
            "Input 1 plays through response 1, input 2 through response 2, and so on."
        }
        Routing::Mono => "Input 1 plays through the first response, from where its source stood.",
        Routing::Glide => "Input 1 moves from the first response to the last as Position turns.",
        Routing::Scene => {
            "The input is ambiX. Each sound in it gets reflections from its own side."
        }
        Routing::Diagonal => "Each channel of the file filters the input of the same number.",
    };
    note(&mut body, explanation);
    choose(session, routing);
}

fn show_inputs(ui: &mut Ui, session: &mut Session, mut inputs: usize, splits: &[usize]) {
    let options: Vec<_> = splits.iter().map(|&inputs| (inputs, inputs.to_string())).collect();
    let help = "How many inputs lie one after another in the file, whose channels are the outputs. \
                Only numbers that divide its length are offered.";
    row(ui, "Inputs", |ui| ui.add(Choice::new(&mut inputs, &options).help(help)));
    choose(session, Routing::Packed(inputs));
}

fn choose(session: &mut Session, routing: Routing) {
    match routing {
        _ if routing == session.settings().routing => {}
        Routing::Mono => session.edit(Convolver::play_mono),
        _ => session.edit(|settings| settings.routing = routing),
    }
}

/// The numbers of inputs that a file could be packed with.
fn even_splits(response: &ImpulseResponse) -> Vec<usize> {
    (1..=Setup::MAX_CHANNELS)
        .filter(|&inputs| response.audio.frames().is_multiple_of(inputs))
        .collect()
}
