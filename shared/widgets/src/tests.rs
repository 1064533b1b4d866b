//! The widgets under a synthetic pointer and keyboard.

use egui::{
    Color32, Context, Event, Key, Modifiers, Pos2, RawInput, Rect, Response, Ui, pos2, vec2,
};
use periphon_spatial::Direction;

use crate::{
    Axis, Channels, Choice, Handle, Knob, Number, Plot, Scale, Sphere, Toggle, keyboard,
    layout::{Card, Cut, scrolled},
    menu, theme,
};

const PERCENT: Scale =
    Scale { min: 0.0, max: 100.0, default: 25.0, unit: "%", decimals: 1, logarithmic: false };
const SCREEN: Rect = Rect::from_min_max(Pos2::ZERO, pos2(446.0, 223.0));

/// One widget and its value, in a window without a display.
struct Bench<T> {
    context: Context,
    value: T,
    widget: fn(&mut Ui, &mut T) -> Response,
    rect: Rect,
    time: f64,
    modifiers: Modifiers,
    /// What the widget has reported, without repeats.
    reports: Vec<&'static str>,
}

impl<T> Bench<T> {
    fn new(value: T, widget: fn(&mut Ui, &mut T) -> Response) -> Self {
        let context = Context::default();
        theme::apply(&context, Color32::ORANGE);
        let (rect, modifiers) = (Rect::ZERO, Modifiers::NONE);
        let mut bench =
            Self { context, value, widget, rect, time: 0.0, modifiers, reports: Vec::new() };
        bench.send(Event::PointerGone);
        bench
    }

    /// Runs a frame with the event, and one without.
    fn send(&mut self, event: Event) {
        for events in [vec![Event::ModifiersChanged(self.modifiers), event], Vec::new()] {
            self.time += 0.01;
            let input = RawInput {
                screen_rect: Some(SCREEN),
                time: Some(self.time),
                events,
                ..RawInput::default()
            };
            let output = self.context.run_ui(input, |ui| {
                keyboard::serve(ui, |ui| {
                    let response = (self.widget)(ui, &mut self.value);
                    self.rect = response.rect;
                    self.reports.extend(response.drag_started().then_some("started"));
                    self.reports.extend(response.changed().then_some("changed"));
                    self.reports.extend(response.drag_stopped().then_some("stopped"));
                    self.reports.dedup();
                });
            });
            output.drop_without_applying_deltas();
        }
    }

    fn button(&mut self, pos: Pos2, pressed: bool) {
        let (button, modifiers) = (egui::PointerButton::Primary, self.modifiers);
        self.send(Event::PointerMoved(pos));
        self.send(Event::PointerButton { pos, button, pressed, modifiers });
    }

    fn click(&mut self, at: Pos2) {
        self.button(at, true);
        self.button(at, false);
    }

    fn drag(&mut self, by: egui::Vec2) {
        let from = self.rect.center();
        self.button(from, true);
        (1..=10).for_each(|step| self.send(Event::PointerMoved(from + by * step as f32 / 10.0)));
        self.button(from + by, false);
    }

    fn press(&mut self, key: Key) {
        for pressed in [true, false] {
            let modifiers = self.modifiers;
            self.send(Event::Key { key, physical_key: None, pressed, repeat: false, modifiers });
        }
    }

    fn write(&mut self, text: &str) {
        text.chars().for_each(|letter| self.send(Event::Text(letter.into())));
    }
}

fn knob() -> Bench<f64> {
    Bench::new(50.0, |ui, value| ui.add(Knob::new(value, PERCENT, "Mix")))
}

fn number() -> Bench<f64> {
    Bench::new(50.0, |ui, value| ui.add(Number::new(value, PERCENT)))
}

#[test]
fn a_drag_is_one_gesture_and_a_tenth_as_far_with_shift() {
    for (modifiers, expected) in [(Modifiers::NONE, 70.0), (Modifiers::SHIFT, 52.0)] {
        let mut bench = Bench { modifiers, ..knob() };
        bench.drag(vec2(0.0, -48.0));
        assert_eq!(bench.value, expected);
        assert_eq!(bench.reports, ["started", "changed", "stopped"]);
    }
}

#[test]
fn a_double_click_restores_the_default() {
    for mut bench in [knob(), number()] {
        bench.click(bench.rect.center());
        bench.click(bench.rect.center());
        assert_eq!(bench.value, 25.0);
    }
}

#[test]
fn typing_replaces_the_value_unless_it_is_cancelled_or_no_number() {
    for (text, key, expected) in [
        ("12,5", Key::Enter, 12.5),
        ("7 %", Key::Tab, 7.0),
        ("12", Key::Escape, 50.0),
        ("wet", Key::Enter, 50.0),
    ] {
        let mut bench = number();
        bench.click(bench.rect.center());
        bench.write(text);
        bench.press(key);
        assert_eq!(bench.value, expected, "{text}");
    }
}

#[test]
fn a_knob_works_from_the_keyboard_alone() {
    let mut bench = knob();
    bench.press(Key::Tab);
    bench.press(Key::ArrowUp);
    assert_eq!(bench.value, 51.0);
    bench.write("80");
    bench.press(Key::Enter);
    bench.press(Key::ArrowLeft);
    assert_eq!(bench.value, 79.0);
    bench.press(Key::Enter);
    bench.write("3");
    bench.press(Key::Enter);
    assert_eq!(bench.value, 3.0);
    bench.modifiers = Modifiers::SHIFT;
    for reset in [Key::Home, Key::Delete, Key::Backspace] {
        bench.press(reset);
        bench.press(Key::ArrowUp);
        assert_eq!(bench.value, 25.1);
    }
}

#[test]
fn tab_goes_down_the_side_and_along_each_row_whatever_was_drawn_first() {
    let mut bench = Bench::new([0.0; 4], |ui, [first, second, third, last]| {
        let mut rest = Rect::from_min_size(Pos2::ZERO, vec2(600.0, 223.0));
        let mut side = rest.cut_left(300.0);
        Card::new(ui, rest, "Right").body.add(Number::new(last, PERCENT));
        Card::new(ui, side.cut_bottom(100.0), "Below").body.add(Number::new(third, PERCENT));
        let mut tools = Card::new(ui, side, "Above").tools;
        tools.add(Number::new(second, PERCENT));
        tools.add(Number::new(first, PERCENT))
    });
    for digit in ["1", "2", "3", "4"] {
        bench.press(Key::Tab);
        bench.write(digit);
    }
    bench.press(Key::Enter);
    assert_eq!(bench.value, [1.0, 2.0, 3.0, 4.0]);
}

#[test]
fn tab_starts_at_the_control_under_the_pointer() {
    let mut bench = Bench::new([false; 2], |ui, [first, second]| {
        ui.add(Toggle::new(first, "First"));
        ui.add(Toggle::new(second, "Second"))
    });
    bench.send(Event::PointerMoved(bench.rect.center()));
    bench.press(Key::Tab);
    bench.press(Key::Enter);
    assert_eq!(bench.value, [false, true]);
}

#[test]
fn a_list_scrolls_to_the_control_that_gets_the_keyboard() {
    let mut bench = Bench::new([false; 30], |ui, switches| {
        let mut last = None;
        scrolled(ui, |ui| {
            switches.iter_mut().for_each(|on| last = Some(ui.add(Toggle::new(on, ""))))
        });
        last.unwrap()
    });
    assert!(!SCREEN.intersects(bench.rect));
    bench.modifiers = Modifiers::SHIFT;
    bench.press(Key::Tab);
    (0..30).for_each(|_| bench.send(Event::PointerGone));
    assert!(SCREEN.contains(bench.rect.center()));
}

#[test]
fn a_menu_is_opened_walked_and_left_by_keys() {
    let mut bench = Bench::new(Vec::new(), |ui, picks| {
        picks.extend(menu(ui, "Presets", "", ["A", "B", "C"].into_iter()));
        ui.label("")
    });
    bench.press(Key::Tab);
    for key in [Key::ArrowDown, Key::ArrowUp] {
        [Key::Enter, key, key, Key::Enter].into_iter().for_each(|key| bench.press(key));
    }
    assert_eq!(bench.value, [1, 1]);
}

#[test]
fn switches_and_choices_answer_the_pointer_and_the_keyboard() {
    let mut toggle = Bench::new(false, |ui, on| ui.add(Toggle::new(on, "Bypass")));
    toggle.press(Key::Tab);
    toggle.press(Key::Space);
    assert!(!toggle.value, "Space is the host's");
    toggle.press(Key::Enter);
    assert!(toggle.value);

    let mut choice =
        Bench::new(1, |ui, value| ui.add(Choice::new(value, &[(1, "A"), (2, "B"), (3, "C")])));
    choice.click(choice.rect.right_center() - vec2(5.0, 0.0));
    assert_eq!(choice.value, 3);
    choice.press(Key::Tab);
    choice.press(Key::ArrowRight);
    choice.press(Key::ArrowLeft);
    assert_eq!(choice.value, 2);
}

#[test]
fn channels_keep_the_order_of_choosing_and_a_range_passes_over_a_taken_one() {
    let mut bench =
        Bench::new(vec![0], |ui, chosen| ui.add(Channels::new(chosen, 8).except(Some(3))));
    let row = bench.rect;
    let cell = |channel: f32| row.lerp_inside(vec2((channel + 0.5) / 8.0, 0.5));
    for channel in [7.0, 0.0, 3.0, 1.0] {
        bench.click(cell(channel));
    }
    assert_eq!(bench.value, [7, 1]);
    bench.modifiers = Modifiers::SHIFT;
    bench.click(cell(4.0));
    assert_eq!(bench.value, [7, 1, 2, 4]);
}

#[test]
fn a_handle_follows_the_pointer_and_stops_at_the_end_of_the_axis() {
    let mut bench = Bench::new(1.0, |ui, x| {
        // 390 points wide, so 100 to the second.
        let plot =
            Plot::new(ui, SCREEN, Axis::linear(0.0..=3.9, "s"), Axis::linear(0.0..=1.0, ""), 0.0);
        plot.handle(ui, Handle { name: "Trim", help: "", height: 0.5 }, x)
    });
    bench.drag(vec2(100.0, 0.0));
    assert!((bench.value - 2.0).abs() < 1e-4);
    bench.drag(vec2(-250.0, 0.0));
    assert_eq!(bench.value, 0.0);
}

#[test]
fn a_marker_dragged_to_the_left_of_the_map_turns_left() {
    let mut bench = Bench::new(Direction::FRONT, |ui, direction| {
        Sphere::new(ui, SCREEN).grip(ui, "source", direction)
    });
    // Hammer puts 90° at 0.5412 of the half width.
    bench.drag(vec2(-0.5412 * 223.0, 0.0));
    assert!(bench.value.angle_to(Direction::LEFT) < 0.1);
}

#[test]
fn the_fonts_hold_every_sign_that_the_editors_use() {
    let bench = knob();
    for font in [theme::body(), theme::strong(12.0)] {
        assert!(bench.context.fonts_mut(|fonts| fonts.has_glyphs(&font, "°Γλ−×→←↑↓·…∞±µ–’éЖ")));
    }
}
