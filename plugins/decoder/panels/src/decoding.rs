//! How a scene becomes feeds.

use egui::Ui;
use periphon_decoder_recipe::{Decoder, Method};
use periphon_panels::Part;
use periphon_plugin_kit::Session;
use periphon_recipe::Recipe;
use periphon_widgets::{Choice, layout::row};

/// What a method is called.
pub fn name(method: Method) -> &'static str {
    match method {
        Method::Gamma => "Gamma",
        Method::Allrad => "AllRAD",
        Method::Optimised => "Optimised",
        Method::Vbap => "VBAP",
        Method::Adaptive => "Adaptive",
        Method::File => "File's matrices",
    }
}

/// What a method does, and where it is best.
pub fn description(method: Method) -> &'static str {
    match method {
        Method::Gamma => {
            "Each loudspeaker gets the pressure, plus Γ times the velocity towards it. Best on \
             regular layouts."
        }
        Method::Allrad => {
            "Decodes to many virtual loudspeakers, and pans those onto yours. Safe on any layout."
        }
        Method::Optimised => {
            "AllRAD, refined until each sound comes from its own direction. Best on domes and uneven layouts."
        }
        Method::Adaptive => {
            "Takes a first-order scene apart into its sources, and plays each from its own direction. \
             Higher orders are not used."
        }
        Method::Vbap => {
            "Pans the direct sound to the nearest loudspeakers, and spreads the rest. Sharp for \
             one source at a time."
        }
        Method::File => "Plays the gains that came with the layout's file.",
    }
}

/// A row that offers `methods`, the automatic choice, and the matrices of a speaker layout's file.
pub fn show_method<R: Recipe>(
    ui: &mut Ui,
    session: &mut Session<R>,
    decoder: Part<R, Decoder>,
    label: &str,
    methods: &[Method],
) {
    let settings = session.settings();
    let settings = decoder.of(&settings);
    let automatic = Decoder { method: None, ..settings.clone() }.effective_method();
    let automatic = format!("Automatic: {}", name(automatic));
    let file = settings.published.is_some() || settings.method == Some(Method::File);
    let methods = methods.iter().copied().chain(file.then_some(Method::File));
    let mut options = vec![(None, automatic.as_str())];
    options.extend(methods.map(|method| (Some(method), name(method))));
    let mut method = settings.method;
    let help = "Automatic takes the file's matrices if it has any, Gamma on a regular layout, and \
                Optimised on any other. In an older project that is AllRAD.";
    if row(ui, label, |ui| ui.add(Choice::new(&mut method, &options).help(help))).changed() {
        session.edit(|settings| decoder.of_mut(settings).method = method);
    }
}
