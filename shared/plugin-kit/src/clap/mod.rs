//! The CLAP entry of a bundle, in place of the framework's, and every work-around for that format.
//!
//! | The framework | So here | Tested in `hosts` by |
//! |---|---|---|
//! | Cannot call `mark_dirty` | [`host`] does | `notices::` |
//! | Gives a tail of 0 until it has played, and never announces a change | [`plugin`] answers for it | `notices::` |
//! | Asks for a second restart after an activation with another latency | [`plugin`] answers for it | `stress::` |
//! | Passes the dry input on if a port is null | [`plugin`] completes the ports | `notices::` |
//! | Does not read the track's width | [`host`] does | `notices::` |
//!
//! Ports are not typed as Ambisonic. A type can change only while a plugin is inactive, but whether
//! a port carries ambiX, FuMa or loudspeakers is a setting that changes as it plays.

mod host;
mod plugin;

use std::ffi::{CStr, c_char, c_void};
use std::ptr;
use std::sync::OnceLock;

pub use clap_sys::entry::clap_plugin_entry;
use clap_sys::factory::plugin_factory::{CLAP_PLUGIN_FACTORY_ID, clap_plugin_factory};
use clap_sys::host::clap_host;
use clap_sys::plugin::{clap_plugin, clap_plugin_descriptor};
use nice_plug::wrapper::clap::{ClapPlugin, PluginDescriptor};

/// One class in a [`Factory`].
pub struct Entry {
    descriptor: PluginDescriptor,
    create: unsafe fn(*const clap_host) -> *const clap_plugin,
}

impl Entry {
    /// The entry for `P`.
    pub fn of<P: ClapPlugin>() -> Self {
        nice_plug::wrapper::setup_logger::<P>();
        Self { descriptor: PluginDescriptor::for_plugin::<P>(), create: plugin::create::<P> }
    }
}

/// Lists a bundle's classes and makes their instances.
#[repr(C)]
pub struct Factory {
    /// First, so that the host's pointer to it is one to the whole.
    functions: clap_plugin_factory,
    entries: Vec<Entry>,
}

impl Factory {
    /// The entry point of a bundle, whose `get_factory` calls [`get`](Self::get).
    pub const fn entry(
        get_factory: unsafe extern "C" fn(*const c_char) -> *const c_void,
    ) -> clap_plugin_entry {
        extern "C" fn init(_: *const c_char) -> bool {
            true
        }
        extern "C" fn deinit() {}
        let clap_version = clap_sys::version::CLAP_VERSION;
        clap_plugin_entry {
            clap_version,
            init: Some(init),
            deinit: Some(deinit),
            get_factory: Some(get_factory),
        }
    }

    /// The bundle's one factory, if `id` names it.
    ///
    /// # Safety
    ///
    /// `id` is null or a C string.
    pub unsafe fn get(id: *const c_char, entries: fn() -> Vec<Entry>) -> *const c_void {
        static FACTORY: OnceLock<Factory> = OnceLock::new();
        // SAFETY: the caller vouches for `id`.
        if unsafe { text(id) } != CLAP_PLUGIN_FACTORY_ID {
            return ptr::null();
        }
        let functions = clap_plugin_factory {
            get_plugin_count: Some(count),
            get_plugin_descriptor: Some(describe),
            create_plugin: Some(create),
        };
        ptr::from_ref(FACTORY.get_or_init(|| Self { functions, entries: entries() })).cast()
    }
}

/// A string from the host, which must be null or a C string.
unsafe fn text<'a>(string: *const c_char) -> &'a CStr {
    // SAFETY: the caller vouches for it.
    if string.is_null() { c"" } else { unsafe { CStr::from_ptr(string) } }
}

/// The classes of a `factory` that came from [`Factory::get`].
unsafe fn entries<'a>(factory: *const clap_plugin_factory) -> &'a [Entry] {
    // SAFETY: the caller vouches for it, and it is never freed.
    unsafe { factory.cast::<Factory>().as_ref() }.map_or(&[], |factory| &factory.entries)
}

unsafe extern "C" fn count(factory: *const clap_plugin_factory) -> u32 {
    // SAFETY: the host passes our factory.
    unsafe { entries(factory) }.len() as u32
}

unsafe extern "C" fn describe(
    factory: *const clap_plugin_factory,
    index: u32,
) -> *const clap_plugin_descriptor {
    // SAFETY: the host passes our factory.
    let entry = unsafe { entries(factory) }.get(index as usize);
    entry.map_or(ptr::null(), |entry| entry.descriptor.clap_plugin_descriptor())
}

unsafe extern "C" fn create(
    factory: *const clap_plugin_factory,
    host: *const clap_host,
    id: *const c_char,
) -> *const clap_plugin {
    // SAFETY: the host passes our factory, a string, and itself, which outlives the instance.
    unsafe {
        let entry = entries(factory).iter().find(|entry| entry.descriptor.clap_id() == text(id));
        entry.filter(|_| !host.is_null()).map_or(ptr::null(), |entry| (entry.create)(host))
    }
}

/// Defines the symbol that a CLAP host looks for, for these classes.
#[doc(hidden)]
#[macro_export]
macro_rules! export_clap {
    ($($class:ty),+) => {
        #[unsafe(no_mangle)]
        #[allow(non_upper_case_globals)]
        static clap_entry: $crate::clap::clap_plugin_entry = {
            unsafe extern "C" fn factory(id: *const ::std::ffi::c_char) -> *const ::std::ffi::c_void {
                let entries = || vec![$($crate::clap::Entry::of::<$crate::Plugin<$class>>()),+];
                // SAFETY: the host passes a string.
                unsafe { $crate::clap::Factory::get(id, entries) }
            }
            $crate::clap::Factory::entry(factory)
        };
    };
}
