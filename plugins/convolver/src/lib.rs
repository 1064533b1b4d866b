//! Periphon Convolver: plays a track in a measured hall, or through any filter matrix.

mod editor;

periphon_plugin_kit::export!(editor::ConvolverEditor, "Convolver", "convolver", Sources => Scene, stereo);
