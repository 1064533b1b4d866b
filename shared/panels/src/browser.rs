//! The user's own folders of impulse responses, to search and to pick from.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use egui::{
    Align, Align2, Key, Layout, Modifiers, Rect, RichText, Role, ScrollArea, Sense, TextEdit, Ui,
    WidgetInfo, pos2, vec2,
};
use periphon_formats::preferences;
use periphon_plugin_kit::{PathField, Request, Session};
use periphon_recipe::Recipe;
use periphon_responses::library::{self, Entry, Facts, Library, Listing};
use periphon_widgets::{
    keyboard,
    layout::{Cut, ending, horizontal, region, vertical},
    menu, theme,
};

use crate::explain;

const ROW_HEIGHT: f32 = 20.0;
/// Each heading, and how far from the right its column ends.
const COLUMNS: [(&str, f32); 4] =
    [("Channels", 200.0), ("Order", 145.0), ("Length", 80.0), ("RT60", 18.0)];
const FIGURES_WIDTH: f32 = 265.0;

/// A list of the responses in the user's folders. It starts no work until it is first shown.
#[derive(Default)]
pub struct Browser {
    library: Option<Arc<Library>>,
    folder: PathField,
    words: String,
    /// The entries that match, and the words and the revision that they were found for.
    found: (Vec<usize>, String, usize),
    /// The last that was picked, from which the arrow keys go on.
    picked: Option<PathBuf>,
}

impl Browser {
    /// Fills `ui`, and marks the file that is `playing`. Returns one that the user has just picked.
    pub fn show<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        playing: Option<&Path>,
    ) -> Option<PathBuf> {
        if self.library.is_none() {
            self.library = preferences::folders_file().map(|list| Library::new(list).into());
        }
        let Some(library) = self.library.clone() else {
            explain(ui, "There is no home folder", "The list of your folders is kept there.");
            return None;
        };
        if library.is_busy() {
            ui.request_repaint_after(Duration::from_millis(100));
        }
        let mut rest = ui.max_rect();
        let (top, foot) = (rest.cut_top(theme::ROW), rest.cut_bottom(14.0));
        let steps = self.show_tools(ui, top, session, &library);

        let listing = library.listing();
        let words = self.words.to_lowercase();
        if (&self.found.1, self.found.2) != (&words, listing.revision) {
            let matching =
                (0..listing.entries.len()).filter(|&at| listing.entries[at].matches(&words));
            self.found = (matching.collect(), words, listing.revision);
        }
        self.show_count(&mut horizontal(ui, foot, "count"), &listing, library.is_busy());
        let ui = &mut vertical(ui, rest, "entries");
        if listing.folders.is_empty() {
            let text = "Add a folder of impulse responses above. Periphon only reads it, and lists it in every project.";
            explain(ui, "No folders yet", text);
            return None;
        }
        let picked = self.show_entries(ui, &listing.entries, playing, steps);
        picked.inspect(|path| self.picked = Some(path.clone()))
    }

    /// Returns by how many entries the arrow keys have moved, in the search field.
    fn show_tools<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        mut rect: Rect,
        session: &mut Session<R>,
        library: &Arc<Library>,
    ) -> isize {
        let (search, id) = (rect.cut_left(0.34 * rect.width()), ui.make_persistent_id("words"));
        let steps = if ui.memory(|memory| memory.has_focus(id)) { arrow_steps(ui) } else { 0 };
        let field = TextEdit::singleline(&mut self.words)
            .id(id)
            .hint_text("Search")
            .align(Align2::LEFT_CENTER);
        let help = "Words of a name or a folder. 4ch finds four channels, and o3 third order. Up and Down play each in turn.";
        horizontal(ui, search, "search").add_sized(search.size(), field).on_hover_text(help);

        let ui = &mut region(ui, rect, "folders", Layout::right_to_left(Align::Center));
        let folders = library.listing().folders.clone();
        let forget =
            |it: &PathBuf| format!("Forget {}", ending(ui, &it.display().to_string(), 420.0));
        let entries =
            Vec::from_iter(["Look again".to_owned()].into_iter().chain(folders.iter().map(forget)));
        let help = "Look for new files, or take a folder off the list.";
        match menu(ui, "Folders", help, entries.iter().map(String::as_str)) {
            Some(0) => library.ask(library::Request::Rescan),
            Some(index) => library.ask(library::Request::Forget(folders[index - 1].clone())),
            None => {}
        }
        let (library, place) = (library.clone(), ui.available_rect_before_wrap());
        self.folder.row(
            &mut vertical(ui, place, "add"),
            session,
            Request::ExistingFolder,
            None,
            move |_, paths| {
                paths.into_iter().for_each(|path| library.ask(library::Request::Add(path)));
            },
        );
        steps
    }

    fn show_count(&self, ui: &mut Ui, listing: &Listing, is_busy: bool) {
        let (found, all) = (self.found.0.len(), listing.entries.len());
        let count = if found < all { format!("{found} of {all}") } else { all.to_string() };
        let text = match (is_busy, all) {
            (true, _) => format!("{count} files, still reading…"),
            (false, 0) => "No files".into(),
            (false, _) => format!("{count} files. A click plays the track through one."),
        };
        ui.label(RichText::new(text).small().weak());
        ui.label(
            RichText::new(listing.fault.as_deref().unwrap_or("")).small().color(theme::WARNING),
        );
    }

    fn show_entries(
        &self,
        ui: &mut Ui,
        entries: &[Entry],
        playing: Option<&Path>,
        mut steps: isize,
    ) -> Option<PathBuf> {
        let (found, mut picked) = (&self.found.0, None);
        ui.spacing_mut().item_spacing.y = 0.0;
        let size = vec2(ui.available_width(), ROW_HEIGHT);
        let (heading, _) = ui.allocate_exact_size(size, Sense::hover());
        paint_row(
            ui,
            heading,
            "File",
            COLUMNS.map(|(name, _)| name.into()),
            theme::strong(11.0),
            theme::MUTED,
        );

        // The list is one stop for Tab, and has the arrow keys then.
        let list = ui.interact(
            ui.available_rect_before_wrap(),
            ui.make_persistent_id("list"),
            Sense::click(),
        );
        list.widget_info(|| WidgetInfo::labeled(Role::List, true, "Impulse responses"));
        steps -= keyboard::arrow_presses(&list).y as isize;
        let mut area = ScrollArea::vertical().min_scrolled_height(0.0).auto_shrink(false);
        if steps != 0 && !found.is_empty() {
            let here = found
                .iter()
                .position(|&at| Some(&*entries[at].path) == self.picked.as_deref().or(playing));
            let row = here.map_or(0, |here| here.saturating_add_signed(steps).min(found.len() - 1));
            picked = Some(entries[found[row]].path.clone());
            area = area.vertical_scroll_offset(
                (row as f32 * ROW_HEIGHT - list.rect.height() / 2.0).max(0.0),
            );
        }
        area.show_rows(ui, ROW_HEIGHT, found.len(), |ui, rows| {
            for row in rows {
                let entry = &entries[found[row]];
                let (rect, response) = ui.allocate_exact_size(size, Sense::CLICK);
                let fill = match playing == Some(&entry.path) {
                    true => ui.visuals().selection.bg_fill,
                    false if response.hovered() => theme::RAISED,
                    false => [theme::WELL, theme::CARD][row % 2],
                };
                ui.painter().rect_filled(rect, 3, fill);
                let (figures, ink, why) = match &entry.facts {
                    Some(Ok(facts)) => (figures(facts), theme::TEXT, ""),
                    Some(Err(why)) => (Default::default(), theme::FAINT, why.as_str()),
                    None => (Default::default(), theme::MUTED, ""),
                };
                paint_row(ui, rect, &entry.name, figures, theme::body(), ink);
                if response
                    .on_hover_text(format!("{}\n{why}", entry.path.display()).trim_end())
                    .clicked()
                {
                    picked = Some(entry.path.clone());
                    list.request_focus();
                }
            }
        });
        picked
    }
}

fn arrow_steps(ui: &Ui) -> isize {
    let presses =
        |key| ui.input_mut(|input| input.count_and_consume_key(Modifiers::NONE, key)) as isize;
    presses(Key::ArrowDown) - presses(Key::ArrowUp)
}

fn figures(&Facts { channels, order, seconds, rt60 }: &Facts) -> [String; 4] {
    let time = |seconds: f64| format!("{seconds:.2} s");
    let order = order.map_or("–".into(), |order| order.to_string());
    [channels.to_string(), order, time(seconds), rt60.map_or("–".into(), time)]
}

fn paint_row(
    ui: &Ui,
    row: Rect,
    name: &str,
    figures: [String; 4],
    font: egui::FontId,
    ink: egui::Color32,
) {
    let name = ending(ui, name, row.width() - FIGURES_WIDTH);
    ui.painter().text(
        row.left_center() + vec2(8.0, 0.0),
        Align2::LEFT_CENTER,
        name,
        font.clone(),
        ink,
    );
    for (text, (_, edge)) in figures.into_iter().zip(COLUMNS) {
        ui.painter().text(
            pos2(row.right() - edge, row.center().y),
            Align2::RIGHT_CENTER,
            text,
            font.clone(),
            ink,
        );
    }
}
