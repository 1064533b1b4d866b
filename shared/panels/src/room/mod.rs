//! The controls of a simulated room: a column of settings, and a plan.

mod picture;

use egui::Ui;
use periphon_plugin_kit::{FileKind, PathField, Request, Session};
use periphon_recipe::Recipe;
use periphon_responses::simulated::Simulated;
use periphon_rooms::shoebox::{self, Material, Shoebox};
use periphon_widgets::{
    Choice, Number, Toggle,
    layout::{row, scrolled},
};

use super::{linear, note};

const HISTORIES: Request = Request::Files(FileKind { name: "CSV files", extensions: &["csv"] });

/// Edits a [`Simulated`] room, which any recipe may hold.
///
/// Both parts take the room as it is, and `store`, which puts an edited one into the settings.
#[derive(Default)]
pub struct RoomPanel {
    field: PathField,
    /// The source that files are imported into.
    source: usize,
}

impl RoomPanel {
    /// Factory rooms, materials, air and imports, in a column at least 270 points wide, which
    /// scrolls if it must.
    pub fn show_settings<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        room: &Simulated,
        store: fn(&mut R, Simulated),
    ) {
        let mut edited = room.clone();
        scrolled(ui, |ui| {
            ui.spacing_mut().item_spacing.y = 4.0;
            show_factory(ui, &mut edited);
            if room.imported.is_empty() {
                show_sources(ui, &mut edited);
                show_surfaces(ui, &mut edited.shoebox);
                show_air(ui, &mut edited.shoebox);
            }
            show_synthesis(ui, &mut edited);
            self.show_import(ui, session, &mut edited, store);
        });
        if edited != *room {
            session.edit(|settings| store(settings, edited));
        }
    }

    /// The plan with the room's size, the heights and the reverberation times, over at least 560 by
    /// 200 points. An imported room has no plan, and shows nothing.
    pub fn show_plan<R: Recipe>(
        ui: &mut Ui,
        session: &mut Session<R>,
        room: &Simulated,
        store: fn(&mut R, Simulated),
    ) {
        if room.imported.is_empty() {
            let mut edited = room.clone();
            picture::show(ui, &mut edited);
            if edited != *room {
                session.edit(|settings| store(settings, edited));
            }
        }
    }

    fn show_import<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        room: &mut Simulated,
        store: fn(&mut R, Simulated),
    ) {
        ui.add_space(4.0);
        if room.imported.is_empty() {
            self.source = 0;
            note(ui, "Or open another simulator's CSV files:");
        } else {
            self.show_imported(ui, room);
        }
        let (mut room, source) = (room.clone(), self.source);
        self.field.row(ui, session, HISTORIES, None, move |session, paths| {
            let import = move || {
                paths.iter().try_for_each(|path| room.import(source, path))?;
                Ok(room)
            };
            session.load(import, store);
        });
    }

    fn show_imported(&mut self, ui: &mut Ui, room: &mut Simulated) {
        let first = if room.imported.len() > 1 { "Left" } else { "First" };
        let second = if room.imported.len() > 1 { "Right" } else { "Add right" };
        let help = "The source whose files are shown, and which the next file goes to.";
        row(ui, "Source", |ui| {
            ui.add(Choice::new(&mut self.source, &[(0, first), (1, second)]).help(help))
        });
        let files = room.imported.get(self.source).cloned().unwrap_or_default();
        for (label, name) in [("Arrivals", files.arrivals), ("Tail", files.echogram)] {
            row(ui, label, |ui| {
                ui.add(egui::Label::new(name.as_deref().unwrap_or("None")).truncate())
            });
        }
        if self.source < room.imported.len() && ui.button("Remove this source").clicked() {
            room.imported.remove(self.source);
            self.source = 0;
        }
        note(ui, "Open a CSV file of arrivals, of an echogram for the tail, or both:");
    }
}

fn show_factory(ui: &mut Ui, room: &mut Simulated) {
    let mut rooms = shoebox::factory();
    let is_imported = !room.imported.is_empty();
    let own = if is_imported { "Imported".into() } else { format!("{}, edited", room.start) };
    let mut chosen = rooms.iter().position(|each| each.name == room.start);
    let mut options: Vec<_> = (0..).map(Some).zip(rooms.iter().map(|each| each.name)).collect();
    if is_imported || room.is_edited() {
        chosen = None;
        options.push((None, &own));
    }
    let help = "A simulated room to start from. Choosing one discards your changes.";
    let choice = Choice::new(&mut chosen, &options).help(help);
    if row(ui, "Room", |ui| ui.add(choice.filling()).changed())
        && let Some(index) = chosen
    {
        room.start_from(rooms.swap_remove(index));
    }
}

fn show_sources(ui: &mut Ui, room: &mut Simulated) {
    let mut is_stereo = room.sources() > 1;
    let choice = Choice::new(&mut is_stereo, &[(false, "One"), (true, "Left and right")])
        .help("One source for a mono track, or two for a stereo track.");
    if row(ui, "Sources", |ui| ui.add(choice).changed()) {
        room.set_stereo(is_stereo);
    }
}

fn show_surfaces(ui: &mut Ui, shoebox: &mut Shoebox) {
    let surfaces = &mut shoebox.surfaces;
    show_material(ui, "Front", "The wall behind the stage.", &mut surfaces.front);
    if show_material(ui, "Sides", "The left and right walls.", &mut surfaces.left) {
        surfaces.right = surfaces.left;
    }
    show_material(ui, "Back", "The wall behind the listener.", &mut surfaces.back);
    show_material(ui, "Floor", "The floor, or what covers it.", &mut surfaces.floor);
    show_material(ui, "Ceiling", "The ceiling.", &mut surfaces.ceiling);

    let number = Number::new(&mut shoebox.diffusion, linear(0.0..=100.0, 25.0, "%", 0))
        .times(100.0)
        .help("How much furniture and ornament scatter. More softens the early reflections.");
    row(ui, "Diffusion", |ui| ui.add(number));
}

fn show_material(ui: &mut Ui, label: &str, help: &str, material: &mut Material) -> bool {
    let custom = matches!(material, Material::Custom { .. }).then_some(*material);
    let options: Vec<_> = Material::named().chain(custom).map(|each| (each, each.name())).collect();
    let help = format!("{help} The list runs from hard to soft.");
    row(ui, label, |ui| ui.add(Choice::new(material, &options).help(&help).filling()).changed())
}

fn show_air(ui: &mut Ui, shoebox: &mut Shoebox) {
    let scale = linear(10.0..=100.0, 50.0, "%", 0);
    let mut absorbs = shoebox.humidity.is_some();
    let mut humidity = shoebox.humidity.unwrap_or(scale.default);
    row(ui, "Humidity", |ui| {
        let help = "The relative humidity. Dry air takes more of the treble.";
        ui.add_enabled(absorbs, Number::new(&mut humidity, scale).help(help));
        let help = "Let the air absorb the treble, as real air does over long paths.";
        ui.add(Toggle::new(&mut absorbs, "Air absorbs").help(help));
    });
    shoebox.humidity = absorbs.then_some(humidity);
}

fn show_synthesis(ui: &mut Ui, room: &mut Simulated) {
    let (mut order, mut seed) = (room.order as f64, f64::from(room.seed));
    row(ui, "Order", |ui| {
        let help = "The Ambisonic order. Higher is sharper, and takes more channels and CPU.";
        ui.add(Number::new(&mut order, linear(1.0..=7.0, 3.0, "", 0)).help(help));
        ui.label("Seed");
        let help = "Picks another tail with the same decay.";
        ui.add(Number::new(&mut seed, linear(1.0..=999.0, 1.0, "", 0)).help(help));
    });
    (room.order, room.seed) = (order.round() as usize, seed.round() as u32);
}
