//! λ, the number of taps, and how they are found.

use egui::{Rect, Ui};
use periphon_panels::{linear, note, ratios};
use periphon_wfir_recipe::{
    LAMBDA_RANGE, Lambda, MAX_TAPS, Method, Report, Role, Shape, Timing, Wfir,
};
use periphon_widgets::{
    Choice, Number,
    layout::{Card, row},
    theme,
    units::{hertz, number},
};

use super::Session;

pub fn show(ui: &mut Ui, rect: Rect, session: &mut Session, report: &Report) {
    let Card { mut tools, body: mut ui } = Card::new(ui, rect, "Warping");
    let settings = session.settings();
    choose_lambda(&mut ui, &mut tools, session, report);
    if settings.role != Role::Taps {
        choose_fit(&mut ui, session);
    } else if let Some(source) = &settings.source {
        row(&mut ui, "Taps", |ui| ui.colored_label(theme::TEXT, source.frames().to_string()));
        match source.marked_lambda {
            Some(marked) if marked == report.designed.lambda => {
                note(&mut ui, "This is the λ that the file was made for.");
            }
            Some(marked) => {
                if ui.button(format!("Use the file's λ, {}", number(marked, 3))).clicked() {
                    session.edit(|settings| settings.lambda = Lambda::Fixed(marked));
                }
            }
            None => note(&mut ui, "The file does not give its λ: type the one it was made for."),
        }
    }
    if settings.role == Role::Response {
        choose_timing(&mut ui, session, report);
    }
    let (designed, playing) = (report.designed, report.playing);
    if designed.rate != playing.rate {
        let (from, to) = (hertz(designed.rate), hertz(playing.rate));
        let (taps, lambda) = (playing.taps, number(playing.lambda, 3));
        let text = format!(
            "These are for the file's {from}. At {to}, {taps} taps at λ {lambda} sound the same."
        );
        note(&mut ui, text);
    }
    let advice = "Raise λ if the bass misses the target, and lower it if the treble does. If both \
                  do, add taps.";
    if settings.role != Role::Taps && ui.available_height() > 40.0 {
        note(&mut ui, advice);
    }
}

fn choose_lambda(ui: &mut Ui, tools: &mut Ui, session: &mut Session, report: &Report) {
    let settings = session.settings();
    let mut value = match settings.lambda {
        Lambda::Fixed(value) => value,
        Lambda::Bark | Lambda::Best => report.designed.lambda,
    };
    let mut modes = vec![(Lambda::Fixed(value), "Fixed"), (Lambda::Bark, "Bark")];
    let mut mode = settings.lambda;
    match settings.role {
        Role::Taps if mode == Lambda::Best => mode = Lambda::Fixed(value),
        Role::Taps => {}
        Role::Response | Role::Loudspeaker => modes.push((Lambda::Best, "Best")),
    }
    let help = "Above 0 the bass gains resolution and the treble loses it. 0 is a plain FIR.";
    let scale = linear(LAMBDA_RANGE, Shape::bark_lambda(report.designed.rate), "", 3);
    let typed = row(ui, "λ", |ui| ui.add(Number::new(&mut value, scale).help(help))).changed();
    let help = "How λ is chosen. Bark shares out the resolution as the ear does. Best searches for \
                the least error.";
    if tools.add(Choice::new(&mut mode, &modes).help(help)).changed() || typed {
        session.edit(|all| all.lambda = if typed { Lambda::Fixed(value) } else { mode });
    }
}

fn choose_fit(ui: &mut Ui, session: &mut Session) {
    let settings = session.settings();
    let mut taps = settings.taps as f64;
    let scale = ratios(1.0..=MAX_TAPS as f64, Wfir::default().taps as f64, "", 0);
    let help = "More taps follow finer detail, and cost more.";
    if row(ui, "Taps", |ui| ui.add(Number::new(&mut taps, scale).help(help))).changed() {
        session.edit(|settings| settings.taps = taps.round() as usize);
    }
    let mut method = settings.method;
    let methods = [(Method::LeastSquares, "Weighted fit"), (Method::Paper, "Truncation")];
    let help = "The fit spreads the error evenly over the octaves. Truncation warps the \
                whole response, and keeps its first taps.";
    if row(ui, "Method", |ui| ui.add(Choice::new(&mut method, &methods).help(help))).changed() {
        session.edit(|settings| settings.method = method);
    }
}

fn choose_timing(ui: &mut Ui, session: &mut Session, report: &Report) {
    let mut timing = session.settings().timing;
    let timings = [
        (Timing::Trim, "Trim silence"),
        (Timing::Keep, "Keep all delay"),
        (Timing::BestDelay, "Best delay"),
        (Timing::MinimumPhase, "Minimum phase"),
    ];
    let help = "Delay uses up many warped taps. Trim silence takes it out, unless the taps can hold \
                it. Best delay is for inverse and linear-phase filters. Minimum phase keeps only the magnitude response, and undoes a cross-talk canceller.";
    if row(ui, "Timing", |ui| ui.add(Choice::new(&mut timing, &timings).help(help))).changed() {
        session.edit(|settings| settings.timing = timing);
    }
    if report.delay > 0 {
        let milliseconds = 1e3 * report.delay as f64 / report.designed.rate;
        note(ui, format!("{milliseconds:.2} ms of delay is taken out of every channel."));
    }
}
