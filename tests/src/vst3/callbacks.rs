//! What a VST3 plugin can ask of the host. All of it belongs to the main thread.

use std::ffi::c_void;
use std::sync::Mutex;
use std::thread::{self, ThreadId};

use vst3::Steinberg::{Linux::*, Vst::*, *};
use vst3::{Class, ComPtr, ComRef};

/// The host's context, its component handler and the frame of its editor.
pub struct Host {
    main_thread: ThreadId,
    /// Each call by its name, and whether it came on the main thread.
    calls: Mutex<Vec<(&'static str, bool)>>,
    watched: Mutex<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
    /// What the editor has asked for.
    pub size: Mutex<Option<ViewRect>>,
}

impl Host {
    pub fn new() -> Self {
        let (calls, watched, size) = Default::default();
        Self { main_thread: thread::current().id(), calls, watched, size }
    }

    fn note(&self, call: &'static str) -> tresult {
        self.calls.lock().unwrap().push((call, thread::current().id() == self.main_thread));
        kResultOk
    }

    /// The calls so far, none of which may have come on another thread.
    pub fn calls(&self) -> Vec<&'static str> {
        let calls = self.calls.lock().unwrap().clone();
        calls.iter().for_each(|(call, is_main)| assert!(is_main, "{call} came on a wrong thread"));
        calls.into_iter().map(|(call, _)| call).collect()
    }

    /// One turn of the main thread's loop.
    pub fn serve(&self) {
        #[cfg(unix)]
        let watched = self.watched.lock().unwrap().clone();
        #[cfg(unix)]
        for (handler, fd) in watched {
            let mut wanted = libc::pollfd { fd, events: libc::POLLIN, revents: 0 };
            // SAFETY: there is one entry, and the handler is alive.
            unsafe { (libc::poll(&mut wanted, 1, 0) > 0).then(|| handler.onFDIsSet(fd)) };
        }
        #[cfg(windows)]
        crate::window::Window::serve();
    }
}

impl Class for Host {
    type Interfaces = (IComponentHandler, IComponentHandler2, IPlugFrame, IRunLoop);
}

impl IComponentHandlerTrait for Host {
    unsafe fn beginEdit(&self, _: ParamID) -> tresult {
        self.note("beginEdit")
    }

    unsafe fn performEdit(&self, _: ParamID, _: ParamValue) -> tresult {
        self.note("performEdit")
    }

    unsafe fn endEdit(&self, _: ParamID) -> tresult {
        self.note("endEdit")
    }

    unsafe fn restartComponent(&self, _: int32) -> tresult {
        self.note("restartComponent")
    }
}

impl IComponentHandler2Trait for Host {
    unsafe fn setDirty(&self, _: TBool) -> tresult {
        self.note("setDirty")
    }

    unsafe fn requestOpenEditor(&self, _: FIDString) -> tresult {
        self.note("requestOpenEditor")
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        self.note("startGroupEdit")
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        self.note("finishGroupEdit")
    }
}

impl IPlugFrameTrait for Host {
    unsafe fn resizeView(&self, _: *mut IPlugView, size: *mut ViewRect) -> tresult {
        // SAFETY: the plugin passes a size or null.
        *self.size.lock().unwrap() = unsafe { size.as_ref() }.copied();
        self.note("resizeView")
    }
}

impl IRunLoopTrait for Host {
    unsafe fn registerEventHandler(
        &self,
        handler: *mut IEventHandler,
        fd: FileDescriptor,
    ) -> tresult {
        // SAFETY: the plugin passes a handler or null.
        let handler = unsafe { ComRef::from_raw(handler) };
        self.watched.lock().unwrap().extend(handler.map(|handler| (handler.to_com_ptr(), fd)));
        self.note("registerEventHandler")
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        // Releasing a handler may call back.
        let gone = Vec::from_iter(
            self.watched.lock().unwrap().extract_if(.., |(it, _)| it.as_ptr() == handler),
        );
        drop(gone);
        self.note("unregisterEventHandler")
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

/// A state on its way into or out of a plugin.
pub struct Stream(pub Mutex<std::io::Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

/// Passes `value` back to `place`, which must be null or writable.
unsafe fn answer<T>(place: *mut T, value: T) -> tresult {
    // SAFETY: the caller vouches for it.
    unsafe { place.as_mut() }.map(|place| *place = value).unwrap_or_default();
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, bytes: int32, done: *mut int32) -> tresult {
        // SAFETY: the plugin passes room for so many bytes, and a place or null.
        unsafe {
            let buffer = std::slice::from_raw_parts_mut(buffer.cast(), bytes as usize);
            answer(
                done,
                std::io::Read::read(&mut *self.0.lock().unwrap(), buffer).unwrap() as int32,
            )
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, bytes: int32, done: *mut int32) -> tresult {
        // SAFETY: the plugin passes so many bytes, and a place or null.
        unsafe {
            let buffer = std::slice::from_raw_parts(buffer.cast(), bytes as usize);
            answer(
                done,
                std::io::Write::write(&mut *self.0.lock().unwrap(), buffer).unwrap() as int32,
            )
        }
    }

    unsafe fn seek(&self, offset: int64, mode: int32, place: *mut int64) -> tresult {
        let mut cursor = self.0.lock().unwrap();
        let origin = [0, cursor.position(), cursor.get_ref().len() as u64][mode as usize];
        cursor.set_position(origin.saturating_add_signed(offset));
        // SAFETY: the plugin passes a place or null.
        unsafe { answer(place, cursor.position() as int64) }
    }

    unsafe fn tell(&self, place: *mut int64) -> tresult {
        // SAFETY: the plugin passes a place or null.
        unsafe { answer(place, self.0.lock().unwrap().position() as int64) }
    }
}
