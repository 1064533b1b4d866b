//! A small VST3 host for the built bundles, which panics if it is called on a wrong thread.

// The interfaces keep their C++ names.
#![allow(non_snake_case)]

mod callbacks;
#[cfg(not(target_os = "macos"))]
mod editor;

use std::ffi::{CStr, c_void};
use std::{mem, ptr};

use periphon_dsp::Signal;
use vst3::Steinberg::{Vst::*, *};
use vst3::{ComPtr, ComWrapper, Interface};
use xtask::{Plugin, System};

use self::callbacks::{Host, Stream};
#[cfg(not(target_os = "macos"))]
pub use self::editor::Editor;

const BLOCK: usize = 512;

/// A plugin on a track, of which only the main buses are connected.
pub struct Instance {
    component: ComPtr<IComponent>,
    processor: ComPtr<IAudioProcessor>,
    controller: ComPtr<IEditController>,
    host: ComWrapper<Host>,
    frames_played: usize,
}

/// The factory of a bundle, which stays loaded.
fn factory(plugin: &Plugin) -> ComPtr<IPluginFactory> {
    let path = plugin.vst3().join(System::THIS.vst3_module(&plugin.name));
    // SAFETY: the library is our own, and the symbol has the type that VST3 gives it.
    unsafe {
        let library = mem::ManuallyDrop::new(libloading::Library::new(path).unwrap());
        let get = library.get::<extern "system" fn() -> *mut IPluginFactory>(b"GetPluginFactory");
        ComPtr::from_raw(get.unwrap()()).unwrap()
    }
}

impl Instance {
    /// A new, inactive instance of the class with this name.
    pub fn new(name: &str) -> Self {
        let plugin = Plugin::all().unwrap().into_iter().find(|it| name.starts_with(&it.name));
        let (factory, host) = (factory(&plugin.unwrap()), ComWrapper::new(Host::new()));
        // SAFETY: every object is alive, and each place has the type that its call writes.
        unsafe {
            let mut classes = (0..factory.countClasses()).map(|index| {
                let mut class: PClassInfo = mem::zeroed();
                assert_eq!(factory.getClassInfo(index, &mut class), kResultOk);
                class
            });
            let class = classes.find(|it| CStr::from_ptr(it.name.as_ptr()).to_str() == Ok(name));
            let (id, mut object) =
                (class.expect("there is no such class").cid, ptr::null_mut::<c_void>());
            factory.createInstance(id.as_ptr(), IComponent::IID.as_ptr().cast(), &mut object);
            let component = ComPtr::<IComponent>::from_raw(object.cast()).unwrap();
            let (processor, controller) =
                (component.cast().unwrap(), component.cast::<IEditController>().unwrap());
            let handler = host.to_com_ptr::<IComponentHandler>().unwrap();
            assert_eq!(component.initialize(handler.as_ptr().cast()), kResultOk);
            controller.setComponentHandler(handler.as_ptr());
            Self { component, processor, controller, host, frames_played: 0 }
        }
    }

    /// Asks for arrangements of the main input and output, and tells whether they were accepted.
    pub fn arrange(
        &mut self,
        mut input: SpeakerArrangement,
        mut output: SpeakerArrangement,
    ) -> bool {
        // SAFETY: each list has one item.
        unsafe { self.processor.setBusArrangements(&mut input, 1, &mut output, 1) == kResultOk }
    }

    /// Those of the main input and output, which must agree with the buses' numbers of channels.
    pub fn arrangements(&self) -> [SpeakerArrangement; 2] {
        // SAFETY: each place has the type that its call writes.
        [0, 1].map(|side| unsafe {
            let (mut arrangement, mut bus): (SpeakerArrangement, BusInfo) = (0, mem::zeroed());
            self.processor.getBusArrangement(side, 0, &mut arrangement);
            self.component.getBusInfo(MediaTypes_::kAudio as _, side, 0, &mut bus);
            assert_eq!(bus.channelCount, arrangement.count_ones() as i32);
            arrangement
        })
    }

    /// Loads what a CLAP host would have saved.
    pub fn load(&mut self, clap_state: &[u8]) {
        let stream = ComWrapper::new(Stream(std::io::Cursor::new(clap_state[8..].to_vec()).into()));
        let calls = self.host.calls();
        // SAFETY: the stream is alive.
        let outcome = unsafe { self.component.setState(stream.to_com_ptr().unwrap().as_ptr()) };
        assert_eq!(self.host.calls(), calls, "a call from within a load would hang Ardour");
        assert_eq!(outcome, kResultOk);
    }

    /// The state, as a CLAP host would have it.
    pub fn save(&mut self) -> Vec<u8> {
        let stream = ComWrapper::new(Stream(Default::default()));
        // SAFETY: the stream is alive.
        let outcome = unsafe { self.component.getState(stream.to_com_ptr().unwrap().as_ptr()) };
        assert_eq!(outcome, kResultOk);
        periphon_formats::preset::clap_state(stream.0.lock().unwrap().get_ref())
    }

    /// Says at what rate the plugin is going to play.
    pub fn set_up(&mut self, sampleRate: f64) {
        let maxSamplesPerBlock = BLOCK as i32;
        let mut setup =
            ProcessSetup { processMode: 0, symbolicSampleSize: 0, maxSamplesPerBlock, sampleRate };
        // SAFETY: the set-up is alive.
        assert_eq!(unsafe { self.processor.setupProcessing(&mut setup) }, kResultOk);
    }

    /// Sets up, activates and starts processing.
    pub fn activate(&mut self, rate: f64) {
        self.set_up(rate);
        // SAFETY: the objects are alive.
        let outcomes = unsafe { [self.component.setActive(1), self.processor.setProcessing(1)] };
        assert_eq!(outcomes, [kResultOk; 2]);
    }

    /// The latency and the tail, in frames.
    pub fn latency_and_tail(&self) -> [usize; 2] {
        // SAFETY: the object is alive.
        unsafe { [self.processor.getLatencySamples(), self.processor.getTailSamples()] }
            .map(|it| it as usize)
    }

    /// Plays `input` on a thread of its own, with the transport rolling, and returns the main output.
    pub fn process(&mut self, input: &Signal) -> Signal {
        let widths = self.arrangements().map(|it| it.count_ones() as usize);
        let narrow = |channel: &[f64]| Vec::from_iter(channel.iter().map(|&x| x as f32));
        let mut inputs = Vec::from_iter(input.iter().map(narrow));
        inputs.resize(widths[0], vec![0.0; input.frames()]);
        let mut outputs = vec![vec![f32::NAN; input.frames()]; widths[1]];
        let play = || {
            for start in (0..input.frames()).step_by(BLOCK) {
                self.process_block(
                    [&mut inputs, &mut outputs],
                    start,
                    BLOCK.min(input.frames() - start),
                );
            }
        };
        std::thread::scope(|scope| scope.spawn(play).join().unwrap());
        self.frames_played += input.frames();
        Signal::new(
            input.rate(),
            outputs.iter().map(|it| it.iter().map(|&x| x.into()).collect()).collect(),
        )
    }

    fn process_block(&self, sides: [&mut Vec<Vec<f32>>; 2], start: usize, frames: usize) {
        let mut channels =
            sides.map(|side| Vec::from_iter(side.iter_mut().map(|it| it[start..].as_mut_ptr())));
        let [mut inputs, mut outputs] = channels.each_mut().map(|side| AudioBusBuffers {
            numChannels: side.len() as i32,
            silenceFlags: 0,
            __field0: AudioBusBuffers__type0 { channelBuffers32: side.as_mut_ptr() },
        });
        // SAFETY: both structures are numbers and pointers, which may be 0, and the buses are alive.
        unsafe {
            let mut processContext = ProcessContext {
                state: ProcessContext_::StatesAndFlags_::kPlaying as _,
                projectTimeSamples: (self.frames_played + start) as i64,
                ..mem::zeroed()
            };
            let mut block = ProcessData {
                numSamples: frames as i32,
                numInputs: 1,
                numOutputs: 1,
                inputs: &mut inputs,
                outputs: &mut outputs,
                processContext: &mut processContext,
                ..mem::zeroed()
            };
            assert_eq!(self.processor.process(&mut block), kResultOk);
        }
    }

    /// Gives the plugin the main thread, and returns the names of all its calls so far.
    pub fn idle(&self) -> Vec<&'static str> {
        self.host.serve();
        self.host.calls()
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        // SAFETY: the objects are alive.
        unsafe {
            self.component.setActive(0);
            self.component.terminate();
        }
        if !std::thread::panicking() {
            self.host.calls();
        }
    }
}
