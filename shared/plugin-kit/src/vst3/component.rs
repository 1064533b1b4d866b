//! An instance as a VST3 host sees it: the framework's, with the answers that it gets wrong replaced.

use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use nice_plug::wrapper::vst3::{
    Vst3Plugin, Wrapper,
    vst3::{
        Class, ComPtr, ComRef, ComWrapper,
        Steinberg::{Vst::*, *},
    },
};

use super::arrangements::Arrangements;
use super::handler::{Handler, Proxy};
use crate::buses::{Bus, Buses, Spares, list};
use crate::link::{self, Instance};

pub(super) struct Component<P: Vst3Plugin> {
    framework: Wrapper<P>,
    instance: Arc<dyn Instance>,
    handler: Arc<Handler>,
    /// What the host gave the factory.
    context: Option<ComPtr<FUnknown>>,
    arrangements: Mutex<Arrangements>,
    /// A set-up for which nothing has been designed yet.
    awaited: Mutex<Option<ProcessSetup>>,
    /// Hosts do not set up while they process, so the audio thread never finds it locked.
    spares: Mutex<Spares>,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn host_name(context: &ComPtr<FUnknown>) -> Option<String> {
    let mut name: String128 = [0; 128];
    // SAFETY: the host is alive, and there is room for its name.
    unsafe { context.cast::<IHostApplication>()?.getName(&raw mut name) };
    Some(String::from_utf16_lossy(&name))
}

impl Bus for AudioBusBuffers {
    fn new(channelBuffers32: *mut *mut f32, count: usize) -> Self {
        let __field0 = AudioBusBuffers__type0 { channelBuffers32 };
        Self { numChannels: count as i32, silenceFlags: 0, __field0 }
    }

    fn channels(&self) -> (*mut *mut f32, usize) {
        // SAFETY: both members are pointers, and we offer only 32-bit samples.
        (unsafe { self.__field0.channelBuffers32 }, self.numChannels.max(0) as usize)
    }
}

impl<P: Vst3Plugin> Component<P> {
    pub fn new(context: Option<ComPtr<FUnknown>>) -> Self {
        let (framework, instance) = (Wrapper::new(), link::find());
        let handler = Arc::new(Handler::new(instance.link().clone()));
        instance.link().connect(Arc::<Handler>::downgrade(&handler));
        if let Some(proxy) = ComWrapper::new(Proxy(handler.clone())).to_com_ptr() {
            // SAFETY: the framework takes a reference of its own.
            unsafe { framework.setComponentHandler(proxy.as_ptr()) };
        }
        let arrangements = Arrangements::new(&P::AUDIO_IO_LAYOUTS[0]);
        instance.link().channels.store(arrangements.channels(), SeqCst);
        let (arrangements, awaited, spares) =
            (arrangements.into(), Mutex::default(), Mutex::default());
        Self { framework, instance, handler, context, arrangements, awaited, spares }
    }

    /// Hosts may ask for the tail and the latency as soon as they have set up.
    fn foresee(&self) {
        let awaited = lock(&self.awaited).take();
        if let Some(setup) = awaited {
            let is_offline = setup.processMode == ProcessModes_::kOffline as int32;
            // The framework rounds the rate in this way.
            let rate = f64::from(setup.sampleRate as f32);
            self.instance.foresee(rate, setup.maxSamplesPerBlock.max(0) as usize, is_offline);
        }
    }

    fn leave_host(&self) {
        self.handler.set_host(None);
        #[cfg(target_os = "linux")]
        self.handler.run_loop.leave();
    }
}

impl<P: Vst3Plugin> Drop for Component<P> {
    fn drop(&mut self) {
        self.instance.link().disconnect();
        self.leave_host();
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
    unsafe fn initialize(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host passes an object or null.
        let own = unsafe { ComRef::from_raw(context) }.map(|it| it.to_com_ptr());
        *lock(&self.handler.is_ardour) = own
            .as_ref()
            .and_then(host_name)
            .is_some_and(|name| ["Ardour", "Mixbus"].iter().any(|known| name.contains(known)));
        self.instance.link().is_ardour.store(*lock(&self.handler.is_ardour), SeqCst);
        for _context in own.iter().chain(&self.context) {
            #[cfg(target_os = "linux")]
            self.handler.run_loop.join(_context, self.instance.link());
        }
        kResultOk
    }

    unsafe fn terminate(&self) -> tresult {
        self.leave_host();
        kResultOk
    }
}

impl<P: Vst3Plugin> IComponentTrait for Component<P> {
    forward! { IComponentTrait:
        getControllerClassId(id: *mut TUID) -> tresult;
        setIoMode(mode: IoMode) -> tresult;
        getBusCount(media: MediaType, side: BusDirection) -> int32;
        getRoutingInfo(input: *mut RoutingInfo, output: *mut RoutingInfo) -> tresult;
        activateBus(media: MediaType, side: BusDirection, bus: int32, on: TBool) -> tresult;
        getState(state: *mut IBStream) -> tresult;
    }

    unsafe fn getBusInfo(
        &self,
        media: MediaType,
        side: BusDirection,
        bus: int32,
        info: *mut BusInfo,
    ) -> tresult {
        let Some(agreed) = lock(&self.arrangements).get(side, bus) else { return kInvalidArgument };
        // SAFETY: it is the same method, which succeeds only if it has filled `info`.
        unsafe {
            let outcome = self.framework.getBusInfo(media, side, bus, info);
            if outcome == kResultOk {
                (*info).channelCount = agreed.count_ones() as int32;
            }
            outcome
        }
    }

    unsafe fn setActive(&self, on: TBool) -> tresult {
        lock(&self.awaited).take();
        // SAFETY: it is the same method, with the same contract.
        let outcome = unsafe { self.framework.setActive(on) };
        if on != 0 {
            // Hosts read the latency after activating, and need not be asked to.
            self.handler.known_latency.store(self.instance.link().latency.load(SeqCst), SeqCst);
        }
        outcome
    }

    unsafe fn setState(&self, state: *mut IBStream) -> tresult {
        // SAFETY: it is the same method, with the same contract.
        self.handler.during_load(|| unsafe { IComponentTrait::setState(&self.framework, state) })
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
        createView(name: FIDString) -> *mut IPlugView;
    }

    unsafe fn setComponentHandler(&self, handler: *mut IComponentHandler) -> tresult {
        // SAFETY: the host passes a handler or null.
        self.handler.set_host(unsafe { ComRef::from_raw(handler) }.map(|it| it.to_com_ptr()));
        kResultOk
    }
}

impl<P: Vst3Plugin> IProcessContextRequirementsTrait for Component<P> {
    forward! { IProcessContextRequirementsTrait:
        getProcessContextRequirements() -> uint32;
    }
}

impl<P: Vst3Plugin> IAudioProcessorTrait for Component<P> {
    forward! { IAudioProcessorTrait:
        canProcessSampleSize(size: int32) -> tresult;
        setProcessing(on: TBool) -> tresult;
    }

    unsafe fn setBusArrangements(
        &self,
        inputs: *mut SpeakerArrangement,
        input_count: int32,
        outputs: *mut SpeakerArrangement,
        output_count: int32,
    ) -> tresult {
        // SAFETY: the host passes lists of these lengths.
        let asked = unsafe {
            [list(inputs, input_count.max(0) as usize), list(outputs, output_count.max(0) as usize)]
        };
        let (mut arrangements, link) = (lock(&self.arrangements), self.instance.link());
        if !arrangements.ask(asked) {
            return kResultFalse;
        }
        link.channels.store(arrangements.channels(), SeqCst);
        link.track
            .iter()
            .zip(arrangements.track())
            .for_each(|(side, width)| side.store(width, SeqCst));
        kResultOk
    }

    unsafe fn getBusArrangement(
        &self,
        side: BusDirection,
        bus: int32,
        place: *mut SpeakerArrangement,
    ) -> tresult {
        // SAFETY: the host passes a place for the answer, or null.
        match (lock(&self.arrangements).get(side, bus), unsafe { place.as_mut() }) {
            (Some(agreed), Some(place)) => *place = agreed,
            _ => return kInvalidArgument,
        }
        kResultOk
    }

    unsafe fn getLatencySamples(&self) -> uint32 {
        self.foresee();
        let latency = self.instance.link().latency.load(SeqCst);
        self.handler.known_latency.store(latency, SeqCst);
        latency as uint32
    }

    unsafe fn getTailSamples(&self) -> uint32 {
        self.foresee();
        self.instance.tail().unwrap_or(kInfiniteTail)
    }

    unsafe fn setupProcessing(&self, setup: *mut ProcessSetup) -> tresult {
        // SAFETY: the host passes a set-up or null.
        let Some(asked) = (unsafe { setup.as_ref() }) else { return kInvalidArgument };
        let spares = Spares::new(&P::AUDIO_IO_LAYOUTS[0], asked.maxSamplesPerBlock.max(0) as usize);
        (*lock(&self.spares), *lock(&self.awaited)) = (spares, Some(*asked));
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
                Buses::inputs(data.inputs, data.numInputs.max(0) as usize, &spares),
                Buses::outputs(data.outputs, data.numOutputs.max(0) as usize, frames, &mut spares),
            )
        };
        if !outputs.is_connected() {
            // Some hosts send parameters alone in this way.
            data.numSamples = 0;
        } else if frames > spares.frames() && !(inputs.is_complete() && outputs.is_complete()) {
            return kInvalidArgument;
        }
        let ((inputs, input_count), (outputs, output_count)) =
            (inputs.describe(), outputs.describe());
        (data.inputs, data.numInputs) = (inputs, input_count as int32);
        (data.outputs, data.numOutputs) = (outputs, output_count as int32);
        // SAFETY: every channel is the host's or a spare that is long enough, and outlives the call.
        unsafe { self.framework.process(&raw mut data) }
    }
}
