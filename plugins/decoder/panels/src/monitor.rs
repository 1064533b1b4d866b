//! A speaker layout's outputs with their live levels, and listening to one at a time.

use egui::{Rect, RichText, Sense, Ui, vec2};
use periphon_decoder_recipe::{Decoder, SpeakerAlignment};
use periphon_panels::{Part, describe};
use periphon_plugin_kit::{Levels, Session};
use periphon_recipe::Recipe;
use periphon_spatial::{Direction, Loudspeaker, SpeakerLayout};
use periphon_widgets::{Icon, IconButton, Lamp, Latch, Sphere, layout::Card, theme};

/// A channel in use.
pub struct Output<'a> {
    /// Counted from 0.
    pub channel: usize,
    /// Its label, or else its number.
    pub name: String,
    /// `None` for the subwoofer.
    pub loudspeaker: Option<&'a Loudspeaker>,
}

/// The loudspeakers, and then the subwoofer.
pub fn outputs<'a>(layout: &'a SpeakerLayout, alignment: &SpeakerAlignment) -> Vec<Output<'a>> {
    let output = |each: &'a Loudspeaker| Output {
        channel: each.channel,
        name: match each.name.trim() {
            "" => (each.channel + 1).to_string(),
            name => name.into(),
        },
        loudspeaker: Some(each),
    };
    let subwoofer = |channel| Output { channel, name: "Sub".into(), loudspeaker: None };
    layout
        .loudspeakers
        .iter()
        .map(output)
        .chain(alignment.subwoofer(layout).map(subwoofer))
        .collect()
}

/// Lets go of outputs that are no longer there, or a solo on one would silence the rest for good.
pub fn forget_unused(alignment: &mut SpeakerAlignment, layout: &SpeakerLayout) {
    let used: Vec<usize> = outputs(layout, alignment).iter().map(|each| each.channel).collect();
    alignment.muted.retain(|channel| used.contains(channel));
    alignment.soloed.retain(|channel| used.contains(channel));
    alignment.noise.take_if(|channel| !used.contains(channel));
}

/// The card for the output that is selected on the map.
pub fn show<R: Recipe>(
    ui: &mut Ui,
    rect: Rect,
    session: &mut Session<R>,
    decoder: Part<R, Decoder>,
    channel: &mut usize,
) {
    let Card { mut tools, mut body } = Card::new(ui, rect, "Loudspeaker");
    let settings = session.settings();
    let settings = decoder.of(&settings);
    let all = outputs(&settings.layout, &settings.alignment);
    let Some(output) = show_steps(&mut tools, session, decoder, &all, channel) else { return };
    show_reset(&mut tools, session, decoder);

    body.horizontal(|ui| show_name(ui, output));
    body.add_space(2.0);
    let width = body.available_width();
    show_level(&mut body, session.levels(), output.channel, width);
    body.add_space(8.0);
    body.horizontal(|ui| {
        show_latches(ui, session, decoder, output.channel, &["Solo", "Mute", "Test noise"])
    });
}

/// The buttons that step through `all`, from right to left. Returns the output that is selected.
pub fn show_steps<'a, 'b, R: Recipe>(
    ui: &mut Ui,
    session: &mut Session<R>,
    decoder: Part<R, Decoder>,
    all: &'a [Output<'b>],
    channel: &mut usize,
) -> Option<&'a Output<'b>> {
    let index = all.iter().position(|each| each.channel == *channel).unwrap_or(0);
    let output = all.get(index)?;
    *channel = output.channel;
    ui.spacing_mut().item_spacing.x = 4.0;
    for (icon, step, help) in [
        (Icon::Next, 1, "The next loudspeaker. Any test noise moves along with it."),
        (Icon::Previous, all.len() - 1, "The previous loudspeaker."),
    ] {
        if ui.add(IconButton::new(icon, help)).clicked() {
            *channel = all[(index + step) % all.len()].channel;
            if decoder.of(&session.settings()).alignment.noise.is_some() {
                session.edit(|settings| decoder.of_mut(settings).alignment.noise = Some(*channel));
            }
        }
    }
    Some(output)
}

/// The name of an output, and where it stands.
pub fn show_name(ui: &mut Ui, output: &Output) {
    ui.label(RichText::new(&output.name).heading().color(theme::TEXT));
    let place = output.loudspeaker.map_or("subwoofer".into(), |each| {
        format!("{} · {:.2} m", describe(each.direction), each.distance)
    });
    ui.label(format!("Output {} · {place}", output.channel + 1));
}

/// A button that ends every solo, mute and test, while there is any.
pub fn show_reset<R: Recipe>(ui: &mut Ui, session: &mut Session<R>, decoder: Part<R, Decoder>) {
    let settings = session.settings();
    let alignment = &decoder.of(&settings).alignment;
    if alignment.muted.is_empty() && alignment.soloed.is_empty() && alignment.noise.is_none() {
        return;
    }
    let button = ui.button(RichText::new("Play all").color(theme::WARNING));
    if button.on_hover_text("Ends every solo and mute, and the test noise.").clicked() {
        session.edit(|settings| {
            let SpeakerAlignment { muted, soloed, noise, .. } =
                &mut decoder.of_mut(settings).alignment;
            (*muted, *soloed, *noise) = Default::default();
        });
    }
}

/// A thin bar for the level of an output.
pub fn show_level(ui: &mut Ui, levels: &Levels, channel: usize, width: f32) {
    let (rect, response) = ui.allocate_exact_size(vec2(width, 6.0), Sense::hover());
    let lit = rect.with_max_x(rect.left() + width * levels.output.fraction(channel));
    ui.painter().rect_filled(rect, 2, theme::RAISED);
    ui.painter().rect_filled(lit, 2, theme::accent(ui));
    response.on_hover_text("The peak level, from −60 to 0 dB.");
}

/// Solo and mute under the first two `labels`, and test noise if there is a third.
pub fn show_latches<R: Recipe>(
    ui: &mut Ui,
    session: &mut Session<R>,
    decoder: Part<R, Decoder>,
    channel: usize,
    labels: &[&str],
) {
    let settings = session.settings();
    let alignment = &decoder.of(&settings).alignment;
    let &[solo, mute, ref noise @ ..] = labels else { return };
    let mut latch = |mut on, label, colour, help| {
        ui.add(Latch::new(&mut on, label, colour).help(help)).changed().then_some(on)
    };
    let set = |list: &mut Vec<usize>, on: bool| {
        list.retain(|&each| each != channel);
        list.extend(on.then_some(channel));
    };
    let help = "Solo: only the soloed outputs play.";
    if let Some(on) = latch(alignment.soloed.contains(&channel), solo, theme::WARNING, help) {
        session.edit(|settings| set(&mut decoder.of_mut(settings).alignment.soloed, on));
    }
    let help = "Mute: this output is silent.";
    if let Some(on) = latch(alignment.muted.contains(&channel), mute, theme::ERROR, help) {
        session.edit(|settings| set(&mut decoder.of_mut(settings).alignment.muted, on));
    }
    let help = "Test noise: pink noise on this output, to check its wiring and level.";
    if let &[noise] = noise
        && let Some(on) = latch(alignment.noise == Some(channel), noise, theme::TEXT, help)
    {
        session.edit(|settings| decoder.of_mut(settings).alignment.noise = on.then_some(channel));
    }
}

/// A lamp for each output, where it stands; a click selects it. The subwoofer has no direction,
/// and stands in a corner of `rect`.
pub fn show_lamps(
    ui: &Ui,
    sphere: &Sphere,
    rect: Rect,
    outputs: &[Output],
    alignment: &SpeakerAlignment,
    levels: &Levels,
    selected: &mut usize,
) {
    for Output { channel, name, loudspeaker } in outputs {
        let lamp = Lamp {
            channel: *channel,
            label: name,
            level: levels.output.fraction(*channel),
            is_silenced: !alignment.lets_play(*channel),
            is_selected: channel == selected,
        };
        let corner = rect.left_top() + vec2(24.0, 22.0);
        let centre = loudspeaker.map_or(corner, |it| sphere.position(it.direction));
        let help = format!("{name}, on output {}. Click to select it.", channel + 1);
        if lamp.show(ui, centre).on_hover_text(help).clicked() {
            *selected = *channel;
        }
    }
}

/// A lamp for each ear.
pub fn show_ears(ui: &Ui, sphere: &Sphere, levels: &Levels) {
    for (channel, (label, azimuth)) in [("L", 90.0), ("R", -90.0)].into_iter().enumerate() {
        let level = levels.output.fraction(channel);
        let lamp = Lamp { channel, label, level, is_silenced: false, is_selected: false };
        lamp.show(ui, sphere.position(Direction::from_degrees(azimuth, 0.0)))
            .on_hover_text("The level at this ear.");
    }
}
