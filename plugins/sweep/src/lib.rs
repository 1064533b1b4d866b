//! Periphon Sweep: measures impulse responses from a track, and finds their acoustic parameters.

mod editor;

periphon_plugin_kit::export!(editor::SweepEditor, "Sweep", "sweep", Microphones => Loudspeakers);
