//! Periphon Decoder: plays a B-format scene on any speaker layout, or on headphones.

mod editor;

periphon_plugin_kit::export!(editor::DecoderEditor, "Decoder", "decoder", Scene => Loudspeakers);
