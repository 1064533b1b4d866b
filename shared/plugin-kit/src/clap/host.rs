//! The calls to a CLAP host that the framework does not make.

use std::ffi::CStr;

use clap_sys::ext::latency::{CLAP_EXT_LATENCY, clap_host_latency};
use clap_sys::ext::state::{CLAP_EXT_STATE, clap_host_state};
use clap_sys::ext::tail::{CLAP_EXT_TAIL, clap_host_tail};
use clap_sys::ext::track_info::*;
use clap_sys::host::clap_host;

use crate::link::{self, Link};

pub(super) struct Host {
    host: *const clap_host,
    latency: Option<clap_host_latency>,
    state: Option<clap_host_state>,
    tail: Option<clap_host_tail>,
    track: Option<clap_host_track_info>,
}

// SAFETY: each method says on which thread it may be called, as CLAP does.
unsafe impl Send for Host {}
// SAFETY: as above, and nothing here changes.
unsafe impl Sync for Host {}

impl Host {
    /// # Safety
    ///
    /// `host` is valid for as long as this is used, and the plugin is being initialised.
    pub unsafe fn new(host: *const clap_host) -> Self {
        unsafe fn extension<T: Copy>(host: *const clap_host, id: &CStr) -> Option<T> {
            // SAFETY: the host is valid, and the caller names the type that goes with the id.
            unsafe { (*host).get_extension?(host, id.as_ptr()).cast::<T>().as_ref().copied() }
        }
        // SAFETY: the caller vouches for the host, and each id goes with its type.
        unsafe {
            Self {
                host,
                latency: extension(host, CLAP_EXT_LATENCY),
                state: extension(host, CLAP_EXT_STATE),
                tail: extension(host, CLAP_EXT_TAIL),
                track: extension(host, CLAP_EXT_TRACK_INFO)
                    .or_else(|| extension(host, CLAP_EXT_TRACK_INFO_COMPAT)),
            }
        }
    }

    /// For the main thread, during an activation.
    pub fn latency_changed(&self) {
        if let Some(changed) = self.latency.and_then(|latency| latency.changed) {
            // SAFETY: the host is valid.
            unsafe { changed(self.host) };
        }
    }

    /// For the audio thread.
    pub fn tail_changed(&self) {
        if let Some(changed) = self.tail.and_then(|tail| tail.changed) {
            // SAFETY: the host is valid.
            unsafe { changed(self.host) };
        }
    }

    /// For the main thread.
    pub fn track_channels(&self) -> Option<usize> {
        // SAFETY: the host is valid, and the information is numbers and pointers, which may be 0.
        let track = unsafe {
            let mut track: clap_track_info = std::mem::zeroed();
            self.track?.get?(self.host, &raw mut track).then_some(track)?
        };
        let is_given = track.flags & CLAP_TRACK_INFO_HAS_AUDIO_CHANNEL != 0;
        track.audio_channel_count.try_into().ok().filter(|_| is_given)
    }
}

impl link::Host for Host {
    fn request_main_thread(&self) {
        // SAFETY: the host is valid, and any thread may ask.
        unsafe { (*self.host).request_callback.inspect(|request| request(self.host)) };
    }

    fn tell(&self, link: &Link) {
        if link.take_dirty()
            && let Some(mark_dirty) = self.state.and_then(|state| state.mark_dirty)
        {
            // SAFETY: the host is valid.
            unsafe { mark_dirty(self.host) };
        }
    }
}
