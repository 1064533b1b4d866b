//! The plugin as the framework sees it.

use std::sync::Arc;

use nice_plug::prelude::{self as nice, *};
use nice_plug_egui::EguiEditor;
use periphon_recipes::{Controls, Recipe, Setup, Transport};

use crate::{
    Class, editor,
    parameters::{self, Parameters},
    stage::Stage,
};

type RecipeOf<C> = <<C as Class>::Editor as crate::Editor>::Recipe;

/// Longer host blocks are played in pieces, which bounds every buffer.
const LONGEST_BLOCK: usize = 4096;

/// An instance of a class. Creating one starts no thread and designs nothing.
pub struct Plugin<C: Class> {
    parameters: Arc<Parameters<RecipeOf<C>>>,
    /// The parameters as the audio thread last read them.
    controls: Controls,
    /// Outlives deactivation, since hosts often come back with the same set-up.
    stage: Option<Stage<RecipeOf<C>>>,
    /// The latency that the host has been told of, or asked to come and learn.
    announced_latency: usize,
}

impl<C: Class> Plugin<C> {
    const CHANNELS: usize = C::LAYOUT.main_output_channels.unwrap().get() as usize
        + 2 * C::LAYOUT.aux_output_ports.len();
}

impl<C: Class> Default for Plugin<C> {
    fn default() -> Self {
        crate::resident::stay();
        Self {
            parameters: Arc::new(Parameters::new(Self::CHANNELS)),
            controls: Controls::of::<RecipeOf<C>>(),
            stage: None,
            announced_latency: 0,
        }
    }
}

impl<C: Class> Drop for Plugin<C> {
    fn drop(&mut self) {
        self.parameters.window_thread.outlive();
    }
}

impl<C: Class> nice::Plugin for Plugin<C> {
    const NAME: &'static str = C::NAME;
    const VENDOR: &'static str = "Periphon";
    const URL: &'static str = "";
    const EMAIL: &'static str = "";
    const VERSION: &'static str = env!("CARGO_PKG_VERSION");
    const AUDIO_IO_LAYOUTS: &'static [AudioIOLayout] = &[C::LAYOUT];
    const SAMPLE_ACCURATE_AUTOMATION: bool = true;

    type Editor = EguiEditor<editor::Window<C::Editor>>;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn editor(&mut self, _: AsyncExecutor<Self>) -> Option<Self::Editor> {
        editor::Window::open(C::NAME, self.parameters.clone())
    }

    fn filter_state(state: &mut PluginState) {
        parameters::complete(state, &RecipeOf::<C>::all_parameters());
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        context: &mut impl ActivateContext<Self>,
    ) -> bool {
        let setup = Setup {
            rate: config.sample_rate.into(),
            channels: Self::CHANNELS,
            block: (config.max_buffer_size as usize).clamp(1, LONGEST_BLOCK),
            offline: config.process_mode == ProcessMode::Offline,
        };
        // Free filters of another set-up before making new ones.
        self.stage.take_if(|stage| stage.setup() != setup);
        let designer = &self.parameters.designer;
        if let Some(delivery) = designer.prepare(setup, self.stage.is_none()) {
            let meters = self.parameters.meters.clone();
            self.stage = Some(Stage::new(delivery, designer.mailbox(), meters, setup));
        }
        let Some(stage) = &mut self.stage else { return false };
        stage.reset();
        self.announced_latency = stage.latency();
        context.set_latency_samples(self.announced_latency as u32);
        true
    }

    fn reset(&mut self) {
        self.stage.iter_mut().for_each(Stage::reset);
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Some(stage) = &mut self.stage else { return ProcessStatus::Error("not activated") };
        let offline = stage.setup().offline;
        if offline {
            // No deadline holds here, and a render must not miss an edit.
            self.parameters.designer.wait();
        }
        let moved = self.parameters.take_touched() && self.parameters.read(&mut self.controls);
        let host = context.transport();
        let (playing, position) = (host.playing, host.pos_samples());
        stage.begin(&self.controls, moved, Transport { playing, position, offline });

        let frames = buffer.samples();
        for start in (0..frames).step_by(stage.setup().block) {
            let piece = start..frames.min(start + stage.setup().block);
            // A port that the host has left unconnected may come without samples.
            let auxiliaries = aux.inputs.iter().flat_map(|port| port.as_slice_immutable());
            let inputs = buffer.as_slice_immutable().iter().chain(auxiliaries);
            stage.play(piece.len(), &mut inputs.map(|channel| channel.get(piece.clone())));

            stage.write(0, buffer.as_slice(), piece.clone());
            for (index, pair) in aux.outputs.iter_mut().enumerate() {
                stage.write(2 * (index + 1), pair.as_slice(), piece.clone());
            }
        }
        stage.end(frames);

        if stage.latency() != self.announced_latency {
            self.announced_latency = stage.latency();
            match context.plugin_api() {
                // CLAP allows latency to change only across an activation.
                PluginApi::Clap => context.request_restart(),
                _ => context.set_latency_samples(self.announced_latency as u32),
            }
        }
        u32::try_from(stage.tail()).map_or(ProcessStatus::KeepAlive, ProcessStatus::Tail)
    }
}

impl<C: Class> ClapPlugin for Plugin<C> {
    const CLAP_ID: &'static str = C::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(RecipeOf::<C>::IDENTITY.description);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] =
        &[ClapFeature::AudioEffect, ClapFeature::Ambisonic, ClapFeature::Surround];
}

impl<C: Class> Vst3Plugin for Plugin<C> {
    const VST3_CLASS_ID: [u8; 16] = RecipeOf::<C>::IDENTITY.vst3_class(C::VST3_SUFFIX);
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] =
        &[Vst3SubCategory::Fx, Vst3SubCategory::Spatial];
}
