//! The look of the suite: its palette, type and spacing.

use std::sync::Arc;

use egui::{
    Color32, Context, CornerRadius, FontData, FontDefinitions, FontFamily, FontId, Margin, Shadow,
    Stroke, Style, TextStyle, Theme, Ui,
    epaint::text::{FontTweak, VariationCoords},
    style::ScrollStyle,
    vec2,
};

/// The window behind the cards.
pub const BACKGROUND: Color32 = Color32::from_rgb(0x11, 0x13, 0x17);
/// A card.
pub const CARD: Color32 = Color32::from_rgb(0x1b, 0x1e, 0x24);
/// What is sunk into a card: plots, fields and meters.
pub const WELL: Color32 = Color32::from_rgb(0x13, 0x15, 0x1a);
/// What stands on a card: buttons and knobs.
pub const RAISED: Color32 = Color32::from_rgb(0x2a, 0x2e, 0x37);
/// A raised thing under the pointer, and the tracks of knobs and switches.
pub const HOVERED: Color32 = Color32::from_rgb(0x38, 0x3d, 0x49);
/// Outlines and grid lines.
pub const LINE: Color32 = Color32::from_rgb(0x27, 0x2b, 0x33);
/// Values and names.
pub const TEXT: Color32 = Color32::from_rgb(0xe8, 0xea, 0xee);
/// Labels.
pub const MUTED: Color32 = Color32::from_rgb(0xa3, 0xaa, 0xb7);
/// Headings, ticks and asides.
pub const FAINT: Color32 = Color32::from_rgb(0x80, 0x88, 0x96);
/// Something to check, such as a guess.
pub const WARNING: Color32 = Color32::from_rgb(0xf0, 0xbe, 0x5a);
/// Something that failed or clipped.
pub const ERROR: Color32 = Color32::from_rgb(0xf7, 0x78, 0x70);

/// What rings the control that has the keyboard. It is no plugin's colour, so it shows beside any.
pub const FOCUS_RING: Stroke = Stroke { width: 1.5, color: Color32::WHITE };

/// The space between cards, and between the groups within one.
pub const GAP: f32 = 10.0;
/// The height of buttons, fields and switches.
pub const ROW: f32 = 24.0;
/// The corner radius of controls.
pub const RADIUS: u8 = 5;

const STRONG: &str = "strong";

/// The type of labels and values.
pub fn body() -> FontId {
    FontId::proportional(12.5)
}

/// The type of ticks and asides.
pub fn small() -> FontId {
    FontId::proportional(11.0)
}

/// The type of titles and headings.
pub fn strong(size: f32) -> FontId {
    FontId::new(size, FontFamily::Name(STRONG.into()))
}

/// The plugin's own colour, as given to [`apply`].
pub fn accent(ui: &Ui) -> Color32 {
    ui.visuals().hyperlink_color
}

/// Installs the fonts and the style. Call it once for each window, before its first frame.
pub fn apply(context: &Context, accent: Color32) {
    context.set_fonts(fonts());
    context.set_theme(Theme::Dark);
    context.style_mut_of(Theme::Dark, |style| {
        set_metrics(style);
        set_colours(style, accent);
    });
}

fn fonts() -> FontDefinitions {
    let mut fonts = FontDefinitions::empty();
    for (family, weight) in [
        (FontFamily::Proportional, 400.0),
        (FontFamily::Monospace, 400.0),
        (FontFamily::Name(STRONG.into()), 600.0),
    ] {
        let tweak =
            FontTweak { coords: VariationCoords::new([(b"wght", weight)]), ..FontTweak::default() };
        let font = FontData::from_static(damascene_fonts_inter::INTER_VARIABLE).tweak(tweak);
        fonts.font_data.insert(family.to_string(), Arc::new(font));
        fonts.families.insert(family.clone(), vec![family.to_string()]);
    }
    fonts
}

fn set_metrics(style: &mut Style) {
    style.text_styles = [
        (TextStyle::Small, small()),
        (TextStyle::Body, body()),
        (TextStyle::Button, body()),
        (TextStyle::Monospace, body()),
        (TextStyle::Heading, strong(15.0)),
    ]
    .into();
    style.spacing.item_spacing = vec2(8.0, 6.0);
    style.spacing.button_padding = vec2(10.0, 4.0);
    style.spacing.interact_size = vec2(ROW, ROW);
    style.spacing.menu_margin = Margin::same(8);
    style.spacing.tooltip_width = 320.0;
    style.spacing.combo_height = 320.0;
    style.spacing.scroll = ScrollStyle { bar_width: 5.0, ..ScrollStyle::solid() };
    style.interaction.selectable_labels = false;
}

fn set_colours(style: &mut Style, accent: Color32) {
    let visuals = &mut style.visuals;
    visuals.hyperlink_color = accent;
    visuals.panel_fill = BACKGROUND;
    visuals.window_fill = CARD.lerp_to_gamma(RAISED, 0.5);
    visuals.window_stroke = Stroke::new(1.0, HOVERED);
    visuals.popup_shadow =
        Shadow { offset: [0, 4], blur: 16, spread: 0, color: Color32::from_black_alpha(110) };
    visuals.menu_corner_radius = CornerRadius::same(RADIUS + 2);
    visuals.extreme_bg_color = WELL;
    visuals.weak_text_color = Some(FAINT);
    visuals.warn_fg_color = WARNING;
    visuals.error_fg_color = ERROR;
    visuals.disabled_alpha = 0.4;
    visuals.selection.bg_fill = CARD.lerp_to_gamma(accent, 0.28);
    visuals.selection.stroke = Stroke::new(1.0, accent);
    visuals.text_cursor.stroke = Stroke::new(1.5, accent);
    let widgets = &mut visuals.widgets;
    for (widget, fill, io, text) in [
        (&mut widgets.noninteractive, CARD, LINE, MUTED),
        (&mut widgets.inactive, RAISED, RAISED, TEXT),
        (&mut widgets.hovered, HOVERED, HOVERED, TEXT),
        (&mut widgets.active, HOVERED, accent, TEXT),
        (&mut widgets.open, HOVERED, HOVERED, TEXT),
    ] {
        widget.bg_fill = fill;
        widget.weak_bg_fill = fill;
        widget.bg_stroke = Stroke::new(1.0, io);
        widget.fg_stroke = Stroke::new(1.0, text);
        widget.corner_radius = CornerRadius::same(RADIUS);
        widget.expansion = 0.0;
    }
}
