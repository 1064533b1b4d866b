//! The test that every editor passes: all its pages at the smallest size, from the keyboard alone,
//! in a window without a display.

use std::{
    collections::{BTreeSet, HashSet},
    sync::{Arc, mpsc},
};

use egui::{
    Context, Event, Id, Key, Modifiers, Pos2, RawInput, Rect, Role, Shape, WidgetInfo, WidgetRect,
    epaint::{ClippedShape, RectShape},
    output::OutputEvent,
};
use periphon_recipe::Recipe;
use periphon_widgets::{Knob, keyboard, theme};

use super::{
    Editor, Session,
    frame::Frame,
    size::{COMPACT_SIZE, MIN_SIZE},
};
use crate::parameters::Parameters;

/// How many options of a choice are tried.
const MOST_OPTIONS: usize = 8;

/// Starts from the defaults and from each preset, and goes wherever a choice or a switch leads.
///
/// # Panics
///
/// If Tab misses a control or leaves it without a ring, if a control answers Space or fails to
/// answer its keys, if controls overlap, or if a card cuts text off.
pub fn test_ui<E: Editor>() {
    let mut ui_test = UiTest::<E>::new();
    ui_test.design();
    ui_test.explore();
    for preset in E::Recipe::presets() {
        ui_test.session.apply(&preset);
        ui_test.design();
        ui_test.explore();
    }
    if E::HAS_COMPACT_VIEW {
        ui_test.is_compact = true;
        ui_test.explore();
    }
    assert!(ui_test.tried.len() > 10, "only {} controls were found", ui_test.tried.len());
    assert!(ui_test.faults.is_empty(), "{:#?}", ui_test.faults);
}

struct UiTest<E: Editor> {
    /// Keeps the designer's thread waiting, so that only the keys change what is shown.
    hold: Option<mpsc::SyncSender<()>>,
    parameters: Arc<Parameters<E::Recipe>>,
    session: Session<E::Recipe>,
    context: Context,
    frame: Frame,
    editor: E,
    is_compact: bool,
    /// What the last frame painted.
    shapes: Vec<ClippedShape>,
    /// Each control that was tried, and where it began and ended: pages reuse each other's ids.
    tried: HashSet<(Id, [i32; 2])>,
    faults: BTreeSet<String>,
}

impl<E: Editor> UiTest<E> {
    fn new() -> Self {
        let (parameters, context) = (Arc::new(Parameters::new(16)), Context::default());
        theme::apply(&context, E::ACCENT);
        Self {
            hold: None,
            session: Session::new(parameters.clone(), None),
            parameters,
            context,
            frame: Frame::new(E::Recipe::IDENTITY.name),
            editor: E::default(),
            is_compact: false,
            shapes: Vec::new(),
            tried: HashSet::new(),
            faults: BTreeSet::new(),
        }
    }

    /// Lets the designer catch up with the settings, and holds it again.
    fn design(&mut self) {
        self.hold = None;
        self.parameters.designer.settle();
        self.session.refresh();
        let (hold, held) = mpsc::sync_channel(0);
        self.session.run(move || {
            while held.recv().is_ok() {}
            Ok(String::new())
        });
        hold.send(()).expect("the designer has a thread");
        self.hold = Some(hold);
    }

    fn explore(&mut self) {
        self.run(Vec::new(), None);
        self.check_layout();
        let mut stops = keyboard::stops(&self.context);
        let place = |it: &WidgetRect| (it.id, [it.rect.left() as i32, it.rect.right() as i32]);
        if stops.iter().all(|stop| self.tried.contains(&place(stop))) {
            return;
        }
        self.check_tab_order(&stops);
        // The tabs come first in a card, and would lead away from the rest of it.
        while let Some(stop) = stops.pop() {
            if self.tried.insert(place(&stop)) {
                self.check_control(stop.id);
            }
        }
    }

    fn require(&mut self, holds: bool, fault: impl ToString) {
        self.faults.extend((!holds).then(|| fault.to_string()));
    }

    fn check_layout(&mut self) {
        let panels = self.rectangles().filter(|panel| panel.fill == theme::CARD);
        let cards: Vec<Rect> = panels.map(|panel| panel.rect).collect();
        for ClippedShape { clip_rect, shape, .. } in &self.shapes {
            if let Shape::Text(text) = shape
                && !text.galley.text().is_empty()
                && cards.contains(clip_rect)
                && !clip_rect.shrink(4.0).contains_rect(shape.visual_bounding_rect())
            {
                self.faults.insert(format!("its card cuts off {:?}", text.galley.text()));
            }
        }
        // Markers on a picture may meet, and none is as high as a row or a knob.
        let mut controls = keyboard::stops(&self.context);
        controls.retain(|it| [theme::ROW, Knob::SIZE.y].contains(&it.rect.height().round()));
        let places: Vec<Rect> = controls.iter().map(|it| it.interact_rect.shrink(1.0)).collect();
        for (index, place) in places.iter().enumerate() {
            let is_free =
                !places[..index].iter().any(|other| other.intersect(*place).is_positive());
            self.require(is_free, format_args!("two controls overlap at {place:?}"));
        }
    }

    fn rectangles(&self) -> impl Iterator<Item = &RectShape> {
        self.shapes.iter().filter_map(|each| match &each.shape {
            Shape::Rect(rectangle) => Some(rectangle),
            _ => None,
        })
    }

    fn check_tab_order(&mut self, stops: &[WidgetRect]) {
        self.press(Key::Escape, Modifiers::NONE);
        let mut visited = HashSet::new();
        for _ in stops {
            self.press(Key::Tab, Modifiers::NONE);
            visited.extend(self.focused());
            let rings = self.rectangles().filter(|it| it.stroke == theme::FOCUS_RING).count();
            self.require(rings == 1, format_args!("{rings} controls are ringed"));
        }
        for stop in stops {
            self.require(visited.contains(&stop.id), format_args!("Tab misses {:?}", stop.rect));
        }
        let last = self.focused();
        self.press(Key::Tab, Modifiers::NONE);
        self.press(Key::Tab, Modifiers::SHIFT);
        self.require(self.focused() == last, "Shift and Tab do not lead back");
        self.press(Key::Escape, Modifiers::NONE);
        self.require(self.focused().is_none(), "Escape does not let go");
    }

    fn check_control(&mut self, id: Id) {
        let Some(control) = self.focus(id) else { return };
        let (settings, controls) = (self.session.settings(), self.session.controls().clone());
        let answers = self.press(Key::Space, Modifiers::NONE);
        let is_pressed = answers.iter().any(|answer| matches!(answer, OutputEvent::Clicked(_)));
        self.require(!is_pressed, format_args!("{control:?} answers Space"));
        match control.role {
            Role::Slider => drop(self.check_value(id)),
            Role::CheckBox => {
                self.press(Key::Enter, Modifiers::NONE);
                let flipped = self.focus(id).is_none_or(|it| it.selected != control.selected);
                self.require(flipped, format_args!("{control:?} ignores Enter"));
                self.explore();
                self.press_on(id, Key::Enter);
            }
            Role::RadioGroup | Role::ComboBox => self.explore_options(id, &control),
            _ => {}
        }
        self.session
            .change(|edited, moved| (*edited, *moved) = (Clone::clone(&*settings), controls));
    }

    /// Gives up on a control that goes away, as a fade's handle does when it is reset.
    fn check_value(&mut self, id: Id) -> Option<()> {
        let control = self.press_on(id, Key::Home)?;
        let is_default = |it: &WidgetInfo| {
            it.value.zip(control.value).is_some_and(|(now, default)| (now - default).abs() < 1e-4)
        };
        let mut arrows =
            [Key::ArrowRight, Key::ArrowLeft, Key::ArrowUp, Key::ArrowDown].into_iter();
        let moves = arrows.any(|key| self.press_on(id, key).is_none_or(|it| !is_default(&it)));
        self.require(moves, format_args!("{control:?} ignores the arrows"));
        let is_reset = is_default(&self.press_on(id, Key::Delete)?);
        self.require(is_reset, format_args!("{control:?} ignores Delete"));
        Some(())
    }

    fn explore_options(&mut self, id: Id, before: &WidgetInfo) {
        let name = |it: &WidgetInfo| (it.label.clone(), it.current_text_value.clone());
        let mut seen = HashSet::from([name(before)]);
        for key in [Key::ArrowUp, Key::ArrowDown] {
            let mut last = None;
            for _ in 0..MOST_OPTIONS {
                let option = self.press_on(id, key).as_ref().map(name);
                if std::mem::replace(&mut last, option.clone()) == option {
                    break;
                }
                if option.is_some_and(|option| seen.insert(option)) {
                    self.explore();
                }
            }
        }
        let is_back = |it: Option<WidgetInfo>| it.is_none_or(|it| name(&it) == name(before));
        if !is_back(self.focus(id)) {
            _ = (0..MOST_OPTIONS).any(|_| is_back(self.press_on(id, Key::ArrowUp)));
        }
    }

    fn focused(&self) -> Option<Id> {
        self.context.memory(|memory| memory.focused())
    }

    /// Gives a control the keyboard, and returns what it says of itself if it is still there.
    fn focus(&mut self, id: Id) -> Option<WidgetInfo> {
        self.context.memory_mut(|memory| memory.surrender_focus(id));
        let said = self.run(Vec::new(), Some(id)).into_iter().find_map(|event| match event {
            OutputEvent::FocusGained(control) => Some(control),
            _ => None,
        });
        let stop = keyboard::stops(&self.context).into_iter().find(|stop| stop.id == id)?;
        let is_named = said.is_some() || self.context.text_edit_focused();
        self.require(is_named, format_args!("the control at {:?} has no name", stop.rect));
        said
    }

    fn press_on(&mut self, id: Id, key: Key) -> Option<WidgetInfo> {
        if self.focused() != Some(id) {
            self.focus(id)?;
        }
        self.press(key, Modifiers::NONE);
        self.focus(id)
    }

    fn press(&mut self, key: Key, modifiers: Modifiers) -> Vec<OutputEvent> {
        let event =
            |pressed| Event::Key { key, physical_key: None, pressed, repeat: false, modifiers };
        self.run(vec![event(true), event(false)], None)
    }

    /// Runs a frame, at the start of which a control may be given the keyboard.
    fn run(&mut self, events: Vec<Event>, focus: Option<Id>) -> Vec<OutputEvent> {
        let size = if self.is_compact { COMPACT_SIZE } else { MIN_SIZE };
        let screen_rect = Some(Rect::from_min_size(Pos2::ZERO, size));
        let input = RawInput { screen_rect, events, ..RawInput::default() };
        let mut output = self.context.run_ui(input, |ui| {
            ui.memory_mut(|memory| focus.map(|id| memory.request_focus(id)));
            let show = if self.is_compact { Frame::show_compact } else { Frame::show };
            show(&mut self.frame, ui, &mut self.session, &mut self.editor);
        });
        self.shapes = std::mem::take(&mut output.shapes);
        let answers = std::mem::take(&mut output.platform_output.events);
        output.drop_without_applying_deltas();
        answers
    }
}
