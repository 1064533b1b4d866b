//! The classes in a bundle: one plugin with different ports.
//!
//! Each class has a single layout, because VST3 hosts stay on the first that they are offered.

use nice_plug::prelude::{AudioIOLayout, NonZeroU32, PortNames, new_nonzero_u32};

use crate::Editor;

/// One entry in a host's list of plugins. [`export!`](crate::export) writes the implementations.
pub trait Class: 'static {
    /// The plugin.
    type Editor: Editor;
    /// What hosts call it.
    const NAME: &'static str;
    /// How CLAP projects know it.
    const CLAP_ID: &'static str;
    /// The end of the id by which VST3 projects know it.
    const VST3_SUFFIX: [u8; 4];
    /// Its ports.
    const LAYOUT: AudioIOLayout;
}

/// One port in and one out, of equal width: the framework hides inputs beyond the outputs' number.
pub const fn layout(channels: u32) -> AudioIOLayout {
    AudioIOLayout {
        main_input_channels: NonZeroU32::new(channels),
        main_output_channels: NonZeroU32::new(channels),
        ..AudioIOLayout::const_default()
    }
}

/// What the stereo ports on one side of a Pairs class carry, which gives them their names.
#[derive(Debug, Clone, Copy)]
pub enum Pairs {
    /// B-format, named by channel number and ambiX letter.
    Scene,
    /// Separate sounds.
    Sources,
    /// Loudspeaker feeds.
    Loudspeakers,
    /// Microphone signals.
    Microphones,
}

macro_rules! numbered_pairs {
    ($what:literal) => {
        numbered_pairs!($what: "3-4" "5-6" "7-8" "9-10" "11-12" "13-14" "15-16")
    };
    ($what:literal: $($pair:literal)*) => {
        &[$(concat!($what, " ", $pair)),*]
    };
}

impl Pairs {
    /// A stereo main port and seven stereo auxiliaries on each side, for hosts whose tracks are
    /// stereo.
    pub const fn layout(inputs: Self, outputs: Self) -> AudioIOLayout {
        const AUXILIARIES: &[NonZeroU32] = &[new_nonzero_u32(2); 7];
        AudioIOLayout {
            aux_input_ports: AUXILIARIES,
            aux_output_ports: AUXILIARIES,
            names: PortNames {
                layout: Some("Eight stereo pairs"),
                // The framework gives the main output the main input's name, so neither has one.
                main_input: None,
                main_output: None,
                aux_inputs: inputs.auxiliary_names(),
                aux_outputs: outputs.auxiliary_names(),
            },
            ..layout(2)
        }
    }

    const fn auxiliary_names(self) -> &'static [&'static str] {
        match self {
            Self::Scene => numbered_pairs!("B-format": "3-4 (Z X)" "5-6 (V T)" "7-8 (R S)"
                "9-10 (U Q)" "11-12 (O M)" "13-14 (K L)" "15-16 (N P)"),
            Self::Sources => numbered_pairs!("Sources"),
            Self::Loudspeakers => numbered_pairs!("Loudspeakers"),
            Self::Microphones => numbered_pairs!("Microphones"),
        }
    }
}

/// Exports a plugin's classes as CLAP and VST3, and gives its editor the test that all of them
/// pass.
///
/// It takes the [`Editor`], the name, the end of the CLAP id, and what the [`Pairs`] carry in and
/// out: `export!(ConvolverEditor, "Convolver", "convolver", Sources => Scene)`. In place of the
/// last, a plugin with one class of two channels says `stereo`, and `stereo, dual` adds one of
/// four. A reverb ends in `, stereo`, for a further class of two.
#[macro_export]
macro_rules! export {
    ($editor:ty, $($rest:tt)+) => {
        #[cfg(not(test))]
        $crate::classes!($editor, $($rest)+);

        #[test]
        fn every_page_fits_the_smallest_window_and_works_from_the_keyboard() {
            $crate::test_ui::<$editor>();
        }
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! classes {
    ($editor:ty, $name:literal, $id:literal, stereo) => {
        $crate::class!(Main, $editor, [$name], [$id], b"Main", $crate::layout(2));
        $crate::export_clap!(Main);
        $crate::export_vst3!(Main);
    };
    ($editor:ty, $name:literal, $id:literal, stereo, dual) => {
        $crate::class!(Main, $editor, [$name], [$id], b"Main", $crate::layout(2));
        $crate::class!(Dual, $editor, [$name " Dual"], [$id ".dual"], b"Dual", $crate::layout(4));
        $crate::export_clap!(Main, Dual);
        $crate::export_vst3!(Main, Dual);
    };
    ($editor:ty, $name:literal, $id:literal, $inputs:ident => $outputs:ident, stereo) => {
        $crate::class!(Stereo, $editor, [$name " Stereo"], [$id ".stereo"], b"Ster", $crate::layout(2));
        $crate::classes!($editor, $name, $id, $inputs => $outputs; Stereo);
    };
    ($editor:ty, $name:literal, $id:literal, $inputs:ident => $outputs:ident $(; $more:ident)?) => {
        $crate::class!(Main, $editor, [$name], [$id], b"Main", $crate::layout(16));
        $crate::class!(Wide, $editor, [$name " Wide"], [$id ".wide"], b"Wide", $crate::layout(64));
        $crate::class!(
            Pairs, $editor, [$name " Pairs"], [$id ".pairs"], b"Pair",
            $crate::Pairs::layout($crate::Pairs::$inputs, $crate::Pairs::$outputs)
        );
        $crate::export_clap!(Main, Wide, Pairs $(, $more)?);
        $crate::export_vst3!(Main, Wide, Pairs $(, $more)?);
    };
}

#[doc(hidden)]
#[macro_export]
macro_rules! class {
    ($class:ident, $editor:ty, [$($name:literal)+], [$($id:literal)+], $suffix:literal, $layout:expr) => {
        struct $class;

        impl $crate::Class for $class {
            type Editor = $editor;
            const NAME: &'static str = concat!("Periphon ", $($name),+);
            const CLAP_ID: &'static str = concat!("org.periphon.", $($id),+);
            const VST3_SUFFIX: [u8; 4] = *$suffix;
            const LAYOUT: $crate::nice_plug::prelude::AudioIOLayout = $layout;
        }
    };
}
