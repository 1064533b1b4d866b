//! Periphon Auralizer: puts a mono, stereo or 5.1 track in a hall, on headphones or any speaker
//! layout.

mod editor;

periphon_plugin_kit::export!(editor::AuralizerEditor, "Auralizer", "auralizer", Sources => Loudspeakers, stereo);
