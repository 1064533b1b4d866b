//! An instance as a VST3 host sees it: the framework's, behind buses that are always complete.

use std::sync::{Mutex, PoisonError};

use nice_plug::wrapper::vst3::{
    Vst3Plugin, Wrapper,
    vst3::{
        Class,
        Steinberg::{Vst::*, *},
    },
};

use super::buses::{Buses, Spares};

pub(super) struct Component<P: Vst3Plugin> {
    framework: Wrapper<P>,
    /// Hosts do not set up while they process, so the audio thread never finds it locked.
    spares: Mutex<Spares>,
}

impl<P: Vst3Plugin> Default for Component<P> {
    fn default() -> Self {
        Self { framework: Wrapper::new(), spares: Mutex::default() }
    }
}

/// The framework has more, but they serve notes, groups of parameters and track names.
impl<P: Vst3Plugin> Class for Component<P> {
    type Interfaces = (IComponent, IEditController, IAudioProcessor, IProcessContextRequirements);
}

/// Methods of an interface that the framework answers unaided.
macro_rules! forward {
    ($interface:ident: $($method:ident($($argument:ident: $type:ty),*) -> $result:ty;)+) => {$(
        unsafe fn $method(&self, $($argument: $type),*) -> $result {
            // SAFETY: it is the same method, with the same contract.
            unsafe { $interface::$method(&self.framework, $($argument),*) }
        }
    )+};
}

impl<P: Vst3Plugin> IPluginBaseTrait for Component<P> {
    forward! { IPluginBaseTrait:
        initialize(context: *mut FUnknown) -> tresult;
        terminate() -> tresult;
    }
}

impl<P: Vst3Plugin> IComponentTrait for Component<P> {
    forward! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, side: BusDirection) -> int32;
        getBusInfo(media: MediaType, side: BusDirection, bus: int32, info: *mut BusInfo) -> tresult;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, side: BusDirection, bus: int32, on: TBool) -> tresult;
        setActive(on: TBool) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
    }
}

impl<P: Vst3Plugin> IEditControllerTrait for Component<P> {
    forward! { IEditControllerTrait:
        setComponentState(state: *mut IBStream) -> tresult;
        setState(state: *mut IBStream) -> tresult;
        getState(state: *mut IBStream) -> tresult;
        getParameterCount() -> int32;
        getParameterInfo(index: int32, info: *mut ParameterInfo) -> tresult;
        getParamStringByValue(id: ParamID, value: ParamValue, text: *mut String128) -> tresult;
        getParamValueByString(id: ParamID, text: *mut TChar, value: *mut ParamValue) -> tresult;
        normalizedParamToPlain(id: ParamID, value: ParamValue) -> ParamValue;
        plainParamToNormalized(id: ParamID, value: ParamValue) -> ParamValue;
        getParamNormalized(id: ParamID) -> ParamValue;
        setParamNormalized(id: ParamID, value: ParamValue) -> tresult;
        setComponentHandler(handler: *mut IComponentHandler) -> tresult;
        createView(name: FIDString) -> *mut IPlugView;
    }
}

impl<P: Vst3Plugin> IProcessContextRequirementsTrait for Component<P> {
    forward! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}

impl<P: Vst3Plugin> IAudioProcessorTrait for Component<P> {
    forward! { IAudioProcessorTrait:
        setBusArrangements(
            inputs: *mut SpeakerArrangement, input_count: int32,
            outputs: *mut SpeakerArrangement, output_count: int32
        ) -> tresult;
        getBusArrangement(side: BusDirection, bus: int32, layout: *mut SpeakerArrangement) -> tresult;
        canProcessSampleSize(size: int32) -> tresult;
        getLatencySamples() -> uint32;
        setProcessing(on: TBool) -> tresult;
        getTailSamples() -> uint32;
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes a set-up or null.
        let Some(asked) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        let spares = Spares::new(&P::AUDIO_IO_LAYOUTS[0], asked.maxSamplesPerBlock.max(0) as usize);
        *self.spares.lock().unwrap_or_else(PoisonError::into_inner) = spares;
        // SAFETY: it is the same method, with the same contract.
        unsafe {
            // The framework applies the offline mode of the call before, so it is told twice.
            self.framework.setupProcessing(setup);
            self.framework.setupProcessing(setup)
        }
    }

    unsafe fn process(&self, data: *mut ProcessData) -> tresult {
        // SAFETY: the host passes a block or null.
        let Some(mut data) = (unsafe { data.as_ref() }).copied() else { return kInvalidArgument };
        let Ok(mut spares) = self.spares.try_lock() else { return kResultFalse };
        let frames = data.numSamples.max(0) as usize;
        // SAFETY: the host's buses are valid during this call, and each channel has `frames`.
        let (mut inputs, mut outputs) = unsafe {
            (
                Buses::inputs(data.inputs, data.numInputs, &spares),
                Buses::outputs(data.outputs, data.numOutputs, frames, &mut spares),
            )
        };
        if !outputs.is_connected() {
            // Some hosts send parameters alone in this way.
            data.numSamples = 0;
        } else if frames > spares.frames() && !(inputs.is_complete() && outputs.is_complete()) {
            return kInvalidArgument;
        }
        (data.inputs, data.numInputs) = inputs.describe();
        (data.outputs, data.numOutputs) = outputs.describe();
        // SAFETY: every channel is the host's or a spare that is long enough, and outlives the call.
        unsafe { self.framework.process(&raw mut data) }
    }
}
