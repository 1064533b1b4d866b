//! The way to a Linux host's main thread while there is no editor: a socket that its run loop
//! watches. Only some hosts offer their run loop without one.

use std::io::{Read, Write};
use std::os::fd::AsRawFd;
use std::os::unix::net::UnixStream;
use std::sync::{Arc, Mutex, PoisonError};

use nice_plug::wrapper::vst3::vst3::Steinberg::{FUnknown, Linux::*, kResultOk};
use nice_plug::wrapper::vst3::vst3::{Class, ComPtr, ComWrapper};

use crate::link::Link;

#[derive(Default)]
pub(super) struct RunLoop(Mutex<Option<Watch>>);

struct Watch {
    run_loop: ComPtr<IRunLoop>,
    reader: ComPtr<IEventHandler>,
    socket: UnixStream,
}

struct Reader {
    socket: UnixStream,
    link: Arc<Link>,
}

impl RunLoop {
    /// Has the run loop of the host's `context` watched, if there is one and none is yet.
    pub fn join(&self, context: &ComPtr<FUnknown>, link: &Arc<Link>) {
        let mut watch = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if watch.is_none() {
            *watch = Watch::new(context, link);
        }
    }

    /// For the main thread.
    pub fn leave(&self) {
        let watch = self.0.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let Some(Watch { run_loop, reader, .. }) = watch {
            // SAFETY: both objects are alive.
            unsafe { run_loop.unregisterEventHandler(reader.as_ptr()) };
        }
    }

    pub fn wake(&self) {
        if let Some(watch) = &mut *self.0.lock().unwrap_or_else(PoisonError::into_inner) {
            // A socket that is full wakes the host as well.
            watch.socket.write_all(&[0]).ok();
        }
    }
}

impl Watch {
    fn new(context: &ComPtr<FUnknown>, link: &Arc<Link>) -> Option<Self> {
        let (run_loop, (socket, other)) = (context.cast::<IRunLoop>()?, UnixStream::pair().ok()?);
        socket.set_nonblocking(true).and(other.set_nonblocking(true)).ok()?;
        let descriptor = other.as_raw_fd();
        let reader = ComWrapper::new(Reader { socket: other, link: link.clone() }).to_com_ptr()?;
        // SAFETY: the reader keeps its socket open, and is kept until it is unregistered.
        let outcome = unsafe { run_loop.registerEventHandler(reader.as_ptr(), descriptor) };
        (outcome == kResultOk).then_some(Self { run_loop, reader, socket })
    }
}

impl Class for Reader {
    type Interfaces = (IEventHandler,);
}

impl IEventHandlerTrait for Reader {
    unsafe fn onFDIsSet(&self, _: FileDescriptor) {
        while (&self.socket).read(&mut [0; 64]).is_ok_and(|bytes| bytes > 0) {}
        self.link.tell();
    }
}
