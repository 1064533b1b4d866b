//! The plugin as the framework sees it.

use std::sync::{
    Arc,
    atomic::Ordering::{Relaxed, SeqCst},
};

use nice_plug::prelude::{self as nice, *};
use periphon_recipe::{Controls, Recipe, Transport};

use crate::{
    Class, editor,
    link::{self, Instance},
    parameters::{self, Parameters},
    processor::AudioProcessor,
};

type RecipeOf<C> = <<C as Class>::Editor as crate::Editor>::Recipe;

/// An instance of a class. Creating one starts no thread and designs nothing.
pub struct Plugin<C: Class> {
    parameters: Arc<Parameters<RecipeOf<C>>>,
    /// The parameters as the audio thread last read them.
    controls: Controls,
    /// Outlives deactivation, since hosts often come back with the same set-up.
    processor: Option<AudioProcessor<RecipeOf<C>>>,
    /// The latency that a CLAP host has been told of, or asked to come and learn.
    announced_latency: usize,
}

impl<C: Class> Plugin<C> {
    const CHANNELS: usize = C::LAYOUT.main_output_channels.unwrap().get() as usize
        + 2 * C::LAYOUT.aux_output_ports.len();

    /// Whether it is a Stereo class, which hosts should list among their reverbs.
    const IS_REVERB: bool = matches!(&C::VST3_SUFFIX, b"Ster");
}

impl<C: Class> Default for Plugin<C> {
    fn default() -> Self {
        crate::no_unload::stay();
        let parameters = Arc::new(Parameters::new(Self::CHANNELS));
        link::introduce(Arc::<Parameters<_>>::downgrade(&parameters));
        Self {
            parameters,
            controls: Controls::of::<RecipeOf<C>>(),
            processor: None,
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

    type Editor = editor::Embedding<C::Editor>;
    type SysExMessage = ();
    type BackgroundTask = ();

    fn params(&self) -> Arc<dyn Params> {
        self.parameters.clone()
    }

    fn task_executor(&mut self) -> TaskExecutor<Self> {
        let link = self.parameters.link.clone();
        Box::new(move |()| link.tell())
    }

    fn editor(&mut self, executor: AsyncExecutor<Self>) -> Option<Self::Editor> {
        // On Linux the framework would run the task on a thread of its own.
        if cfg!(not(target_os = "linux")) {
            self.parameters
                .link
                .through_framework
                .set(Some(Box::new(move || executor.execute_gui(()))));
        }
        editor::Embedding::new(C::NAME, self.parameters.clone())
    }

    fn filter_state(state: &mut PluginState) {
        parameters::complete(state, &RecipeOf::<C>::all_parameters());
    }

    fn activate(
        &mut self,
        _: &AudioIOLayout,
        config: &BufferConfig,
        _: &mut impl ActivateContext<Self>,
    ) -> bool {
        let (link, is_offline) =
            (&self.parameters.link, config.process_mode == ProcessMode::Offline);
        let setup =
            link.setup(config.sample_rate.into(), config.max_buffer_size as usize, is_offline);
        // Free filters of another set-up before making new ones.
        self.processor.take_if(|processor| processor.setup() != setup || processor.has_failed());
        let designer = &self.parameters.designer;
        if let Some(delivery) = designer.prepare(setup, self.processor.is_none()) {
            let meters = self.parameters.meters.clone();
            self.processor = Some(AudioProcessor::new(delivery, designer.mailbox(), meters, setup));
        }
        // At a rate for which nothing can be designed it is silent, and the editor says why.
        if self.processor.is_none() {
            [&link.latency, &link.designed_tail].into_iter().for_each(|it| it.store(0, SeqCst));
        }
        link.playing_tail.store(0, SeqCst);
        self.announced_latency = self.processor.as_ref().map_or(0, AudioProcessor::latency);
        link.active_latency.store(self.announced_latency, SeqCst);
        self.reset();
        true
    }

    fn deactivate(&mut self) {
        self.parameters.link.playing_tail.store(0, SeqCst);
    }

    fn reset(&mut self) {
        self.processor
            .iter_mut()
            .for_each(|processor| _ = processor.guarded(AudioProcessor::reset));
    }

    fn process(
        &mut self,
        buffer: &mut Buffer,
        aux: &mut AuxiliaryBuffers,
        context: &mut impl ProcessContext<Self>,
    ) -> ProcessStatus {
        let Self { parameters, controls, processor, announced_latency } = self;
        let play = |processor: &mut AudioProcessor<_>| {
            let offline = processor.setup().offline;
            if offline {
                // No deadline holds here, and a render must not miss an edit.
                parameters.designer.wait();
            }
            if parameters.link.is_interrupted.swap(false, Relaxed) {
                processor.reset();
            }
            let moved = parameters.take_touched() && parameters.read(controls);
            let host = context.transport();
            let (playing, position) = (host.playing, host.pos_samples());
            processor.begin(controls, moved, Transport { playing, position, offline });
            play_pieces(processor, buffer, aux);
            parameters.link.playing_tail.store(processor.tail(), Relaxed);

            // CLAP allows latency to change only across an activation.
            if processor.latency() != *announced_latency && context.plugin_api() == PluginApi::Clap
            {
                *announced_latency = processor.latency();
                context.request_restart();
            }
        };
        if !processor.as_mut().is_some_and(|processor| processor.guarded(play)) {
            let auxiliaries = aux.outputs.iter_mut().flat_map(|port| port.as_slice());
            auxiliaries.for_each(|channel| channel.fill(0.0));
            buffer.as_slice().iter_mut().for_each(|channel| channel.fill(0.0));
        }
        parameters.tail().map_or(ProcessStatus::KeepAlive, ProcessStatus::Tail)
    }
}

/// Plays a host's block in pieces no longer than the stage was made for.
fn play_pieces<R: Recipe>(
    processor: &mut AudioProcessor<R>,
    buffer: &mut Buffer,
    aux: &mut AuxiliaryBuffers,
) {
    let frames = buffer.samples();
    for start in (0..frames).step_by(processor.setup().block) {
        let piece = start..frames.min(start + processor.setup().block);
        let auxiliaries = aux.inputs.iter().flat_map(|port| port.as_slice_immutable());
        let inputs = buffer.as_slice_immutable().iter().chain(auxiliaries);
        processor.play(piece.len(), &mut inputs.map(|channel| channel.get(piece.clone())));

        processor.write(0, buffer.as_slice(), piece.clone());
        for (index, pair) in aux.outputs.iter_mut().enumerate() {
            processor.write(2 * (index + 1), pair.as_slice(), piece.clone());
        }
    }
    processor.end(frames);
}

impl<C: Class> ClapPlugin for Plugin<C> {
    const CLAP_ID: &'static str = C::CLAP_ID;
    const CLAP_DESCRIPTION: Option<&'static str> = Some(RecipeOf::<C>::IDENTITY.description);
    const CLAP_MANUAL_URL: Option<&'static str> = None;
    const CLAP_SUPPORT_URL: Option<&'static str> = None;
    const CLAP_FEATURES: &'static [ClapFeature] = match Self::IS_REVERB {
        true => &[ClapFeature::AudioEffect, ClapFeature::Reverb, ClapFeature::Stereo],
        false => &[ClapFeature::AudioEffect, ClapFeature::Ambisonic, ClapFeature::Surround],
    };
}

impl<C: Class> Vst3Plugin for Plugin<C> {
    const VST3_CLASS_ID: [u8; 16] = RecipeOf::<C>::IDENTITY.vst3_class(C::VST3_SUFFIX);
    const VST3_SUBCATEGORIES: &'static [Vst3SubCategory] = &[
        Vst3SubCategory::Fx,
        if Self::IS_REVERB { Vst3SubCategory::Reverb } else { Vst3SubCategory::Spatial },
    ];
}
