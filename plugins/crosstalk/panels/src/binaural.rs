//! Loading a 2×2 binaural measurement, of the loudspeakers or of a room.

use egui::Ui;
use periphon_crosstalk_recipe::{Brir, Packing, Take};
use periphon_panels::{loaded, note};
use periphon_plugin_kit::{FileKind, PathField, Session};
use periphon_recipe::Recipe;
use periphon_widgets::{Choice, layout::row};

const FIRST: FileKind = FileKind::audio("Left or 2×2 file");
const SECOND: FileKind = FileKind::audio("Right file");

/// The rows that load a measurement from one file or two.
#[derive(Default)]
pub struct BrirFiles {
    first: PathField,
    second: PathField,
}

impl BrirFiles {
    /// Shows what is loaded, the `measurement`, and puts any change where `slot` says.
    pub fn show<R: Recipe>(
        &mut self,
        ui: &mut Ui,
        session: &mut Session<R>,
        measurement: Option<Brir>,
        slot: impl Fn(&mut R) -> &mut Option<Brir> + Copy + Send + 'static,
    ) {
        self.first.open(
            ui,
            session,
            FIRST,
            |path| Brir::read(path, None),
            move |settings, read| *slot(settings) = Some(read),
        );
        let Some(measurement) = measurement else {
            return note(
                ui,
                "Nothing is loaded. Open the left loudspeaker's response at the two \
                             ears, or a file that holds both loudspeakers.",
            );
        };
        let left = measurement.first().clone();
        self.second.open(ui, session, SECOND, Take::read, move |settings, right| {
            *slot(settings) = Some(Brir::Separate([left, right]));
        });
        if loaded(ui, &measurement.name(), "Remove the measurement.") {
            session.edit(|settings| *slot(settings) = None);
        }
        let mut packing = match measurement {
            Brir::Symmetric(_) => Packing::Symmetric,
            Brir::Packed(_) => Packing::Packed,
            Brir::Separate(_) => return,
        };
        let packings = [(Packing::Symmetric, "Left, mirrored"), (Packing::Packed, "Both, 2×2")];
        let help = "The left loudspeaker alone, whose mirror image stands for the right; or the \
                    left and then the right, as Aurora and Periphon Sweep write them.";
        if row(ui, "File has", |ui| ui.add(Choice::new(&mut packing, &packings).help(help)))
            .changed()
        {
            let read = Brir::single(measurement.first().clone(), packing);
            session.edit(|settings| *slot(settings) = Some(read));
        }
    }
}
