//! Another room, heard through the loudspeakers.

use egui::Ui;
use periphon_crosstalk_panels::BrirFiles;
use periphon_panels::{note, section};
use periphon_spatial::crosstalk::Side;
use periphon_widgets::theme;

use super::Session;

pub fn show(ui: &mut Ui, session: &mut Session, side: Side, files: &mut BrirFiles) {
    let text = "Load the binaural room impulse responses (BRIRs) of a stereo system, in a car, a studio or a \
                hall. Your loudspeakers then bring that system to your ears, from ordinary \
                stereo.";
    section(ui, "Listen in another room", text);
    let room = session.settings().room(side).cloned();
    files.show(ui, session, room, move |settings| settings.room_mut(side));
    ui.add_space(theme::GAP);
    let text = "Each file has two channels, the left ear and the right. Give one for each \
                loudspeaker, or one that has the left loudspeaker and then the right, or the \
                left one alone if the system is symmetric.";
    note(ui, text);
}
