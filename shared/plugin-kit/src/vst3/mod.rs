//! The VST3 entry of a bundle, in place of the framework's, and every work-around for that format.
//!
//! | The framework | So here | Tested by |
//! |---|---|---|
//! | Calls the host from the editor's thread on Linux, and from one of its own | [`handler`] stands between, and waits for the main thread | `hosts::vst3`, `conformance::editors` |
//! | Cannot call `setDirty` | [`handler`] does | `hosts::vst3` |
//! | Takes one width, reports it as loudspeakers, and overflows at 64 channels | [`arrangements`] answers for it | `hosts::vst3` |
//! | Gives a tail of 0 until it has played | [`component`] answers for it | `hosts::vst3` |
//! | Passes the dry input on if an output is unconnected | [`component`] completes the buses | `hosts::vst3` |
//! | Applies the offline mode one set-up late | [`component`] sets it up twice | `conformance::pedalboard` |
//!
//! VST3 has no call that announces a new tail, so a host learns of one when it next asks.

// The interfaces keep their C++ names.
#![allow(non_snake_case)]

mod arrangements;
mod component;
mod handler;
#[cfg(target_os = "linux")]
mod run_loop;

use std::ffi::c_void;
use std::sync::{Mutex, PoisonError};

use nice_plug::wrapper::vst3::{
    PluginInfo, Vst3Plugin,
    vst3::{Class, ComPtr, ComRef, ComWrapper, Steinberg::*},
};

use self::component::Component;

/// One class in a [`Factory`].
pub struct Entry {
    info: PluginInfo,
    create: fn(Option<ComPtr<FUnknown>>) -> Option<ComPtr<FUnknown>>,
}

impl Entry {
    /// The entry for `P`.
    pub fn of<P: Vst3Plugin>() -> Self {
        nice_plug::wrapper::setup_logger::<P>();
        let create = |context| ComWrapper::new(Component::<P>::new(context)).to_com_ptr();
        Self { info: PluginInfo::for_plugin::<P>(), create }
    }
}

/// Lists a bundle's classes and makes their instances.
pub struct Factory {
    entries: Vec<Entry>,
    /// What the host has given to all of them.
    context: Mutex<Option<ComPtr<FUnknown>>>,
}

impl Factory {
    /// A new one, for the host to own.
    pub fn export(entries: Vec<Entry>) -> *mut c_void {
        let factory = ComWrapper::new(Self { entries, context: Mutex::default() })
            .to_com_ptr::<IPluginFactory>();
        factory.map_or(std::ptr::null_mut(), |factory| factory.into_raw().cast())
    }

    /// Writes a description of the class at `index` to `place`, which must be null or writable.
    unsafe fn describe<T>(
        &self,
        index: int32,
        place: *mut T,
        how: fn(&PluginInfo) -> T,
    ) -> tresult {
        let entry = usize::try_from(index).ok().and_then(|index| self.entries.get(index));
        let Some(entry) = entry.filter(|_| !place.is_null()) else { return kInvalidArgument };
        // SAFETY: the caller vouches for `place`, which is not null.
        unsafe { place.write(how(&entry.info)) };
        kResultOk
    }
}

impl Class for Factory {
    type Interfaces = (IPluginFactory, IPluginFactory2, IPluginFactory3);
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, info: *mut PFactoryInfo) -> tresult {
        // SAFETY: the host passes a place for the answer.
        unsafe { self.describe(0, info, PluginInfo::create_factory_info) }
    }

    unsafe fn countClasses(&self) -> int32 {
        self.entries.len() as int32
    }

    unsafe fn getClassInfo(&self, index: int32, info: *mut PClassInfo) -> tresult {
        // SAFETY: the host passes a place for the answer.
        unsafe { self.describe(index, info, PluginInfo::create_class_info) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        interface: FIDString,
        object: *mut *mut c_void,
    ) -> tresult {
        if class.is_null() || interface.is_null() || object.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: a class id has 16 bytes.
        let class = unsafe { class.cast::<[u8; 16]>().read() };
        let entry = self.entries.iter().find(|entry| *entry.info.cid == class);
        let context = self.context.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let Some(instance) = entry.and_then(|entry| (entry.create)(context)) else {
            return kInvalidArgument;
        };
        let unknown = instance.as_ptr();
        // SAFETY: `instance` keeps the object alive, and the query gives the host its own reference.
        unsafe { ((*(*unknown).vtbl).queryInterface)(unknown, interface.cast(), object) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: int32, info: *mut PClassInfo2) -> tresult {
        // SAFETY: the host passes a place for the answer.
        unsafe { self.describe(index, info, PluginInfo::create_class_info_2) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: int32, info: *mut PClassInfoW) -> tresult {
        // SAFETY: the host passes a place for the answer.
        unsafe { self.describe(index, info, PluginInfo::create_class_info_unicode) }
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        // SAFETY: the host passes an object or null.
        let context = unsafe { ComRef::from_raw(context) }.map(|it| it.to_com_ptr());
        *self.context.lock().unwrap_or_else(PoisonError::into_inner) = context;
        kResultOk
    }
}

/// Defines the functions that a VST3 host looks for, for these classes.
#[doc(hidden)]
#[macro_export]
macro_rules! export_vst3 {
    // Each system has its own names for the hooks of loading and unloading, which have nothing to do.
    (@hooks $system:meta, $load:ident($($handle:ty)?), $unload:ident) => {
        #[cfg($system)]
        #[unsafe(no_mangle)]
        extern "system" fn $load($(_: *mut $handle)?) -> bool {
            true
        }

        #[cfg($system)]
        #[unsafe(no_mangle)]
        extern "system" fn $unload() -> bool {
            true
        }
    };
    ($($class:ty),+) => {
        #[unsafe(no_mangle)]
        extern "system" fn GetPluginFactory() -> *mut ::std::ffi::c_void {
            $crate::vst3::Factory::export(vec![$($crate::vst3::Entry::of::<$crate::Plugin<$class>>()),+])
        }

        $crate::export_vst3!(@hooks all(unix, not(target_os = "macos")), ModuleEntry(::std::ffi::c_void), ModuleExit);
        $crate::export_vst3!(@hooks target_os = "macos", bundleEntry(::std::ffi::c_void), bundleExit);
        $crate::export_vst3!(@hooks windows, InitDll(), ExitDll);
    };
}
