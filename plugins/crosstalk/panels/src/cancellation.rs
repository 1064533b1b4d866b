//! How a dipole's cross-talk is cancelled.

use egui::{Rect, Ui};
use periphon_crosstalk_recipe::Dipole;
use periphon_dsp::level::energy_to_db;
use periphon_panels::{Part, linear, ratios};
use periphon_plugin_kit::Session;
use periphon_recipe::Recipe;
use periphon_spatial::crosstalk::{Method, Options};
use periphon_widgets::{Choice, Knob, layout::Card};

/// A card of knobs for `dipole`.
pub fn show<R: Recipe>(ui: &mut Ui, rect: Rect, session: &mut Session<R>, dipole: Part<R, Dipole>) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Cancellation");
    let (mut options, usual) = (dipole.of(&session.settings()).options, Options::default());
    let methods = [(Method::Flat, "Flat"), (Method::Kirkeby, "Kirkeby")];
    let help = "Flat keeps the frequency response at the ears, with the most separation that the boost allows. \
                Kirkeby is the classic regularised inverse, which keeps the separation and colours the sound.";
    tools.add(Choice::new(&mut options.method, &methods).help(help));
    Knob::row(&mut body, |ui| {
        let mut percent = 100.0 * options.amount;
        let amount =
            Knob::new(&mut percent, linear(0.0..=100.0, 100.0 * usual.amount, "%", 0), "Amount");
        if ui.add(amount.help("From plain stereo to full cancellation.")).changed() {
            options.amount = percent / 100.0;
        }
        let scale = ratios(Options::LOW_HZ, usual.low_hz, "Hz", 0);
        let help = "Sound below this is left as plain stereo. Raise it for small loudspeakers.";
        ui.add(Knob::new(&mut options.low_hz, scale, "From").help(help));
        let scale = ratios(Options::HIGH_HZ, usual.high_hz, "Hz", 0);
        let help = "Sound above this is left as plain stereo. Lower it if the treble shifts as you \
                    move.";
        ui.add(Knob::new(&mut options.high_hz, scale, "To").help(help));
        if options.method == Method::Flat {
            let scale = linear(Options::BOOST_DB, usual.max_boost_db, "dB", 1);
            let help = "The most that any filter may boost. More brings separation in the bass, \
                        and drives the loudspeakers harder.";
            ui.add(Knob::new(&mut options.max_boost_db, scale, "Boost").help(help));
        } else {
            let help = "The regularisation within the band: −30 dB is an ε of 0.001. Less is more \
                        exact, and boosts more.";
            show_epsilon(ui, &mut options.epsilon_inside, usual.epsilon_inside, "ε inside", help);
            let help = "The regularisation outside the band.";
            show_epsilon(
                ui,
                &mut options.epsilon_outside,
                usual.epsilon_outside,
                "ε outside",
                help,
            );
        }
    });
    if options != dipole.of(&session.settings()).options {
        session.edit(|settings| dipole.of_mut(settings).options = options);
    }
}

fn show_epsilon(ui: &mut Ui, epsilon: &mut f64, usual: f64, label: &str, help: &str) {
    let (least, most) = Options::EPSILON.into_inner();
    let scale = linear(energy_to_db(least)..=energy_to_db(most), energy_to_db(usual), "dB", 0);
    let mut db = energy_to_db(*epsilon);
    if ui.add(Knob::new(&mut db, scale, label).help(help)).changed() {
        *epsilon = 10f64.powf(db / 10.0);
    }
}

/// Offers the powers of two in `range`, and whatever else a preset has set.
pub fn choose_taps(
    ui: &mut Ui,
    taps: &mut usize,
    range: std::ops::RangeInclusive<usize>,
    help: &str,
) {
    let lengths = range.filter(|length| length.is_power_of_two() || length == taps);
    let options: Vec<_> = lengths.map(|length| (length, format!("{length} taps"))).collect();
    ui.add(Choice::new(taps, &options).help(help));
}
