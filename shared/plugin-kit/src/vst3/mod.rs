//! The VST3 entry of a bundle, in place of the framework's.
//!
//! The framework stops processing, and so passes the dry input on, as soon as a host leaves one
//! output unconnected. Its instances are therefore wrapped in a [`Component`], which needs a
//! factory of our own.

// The interfaces keep their C++ names.
#![allow(non_snake_case)]

mod buses;
mod component;

use std::ffi::c_void;

use nice_plug::wrapper::vst3::{
    PluginInfo, Vst3Plugin,
    vst3::{Class, ComPtr, ComWrapper, Steinberg::*},
};

use self::component::Component;

/// One class in a [`Factory`].
pub struct Entry {
    info: PluginInfo,
    create: fn() -> Option<ComPtr<FUnknown>>,
}

impl Entry {
    /// The entry for `P`.
    pub fn of<P: Vst3Plugin>() -> Self {
        nice_plug::wrapper::setup_logger::<P>();
        let create = || ComWrapper::new(Component::<P>::default()).to_com_ptr();
        Self { info: PluginInfo::for_plugin::<P>(), create }
    }
}

/// Lists a bundle's classes and makes their instances.
pub struct Factory(pub Vec<Entry>);

impl Factory {
    /// Hands it over to the host.
    pub fn into_raw(self) -> *mut c_void {
        let factory = ComWrapper::new(self).to_com_ptr::<IPluginFactory>();
        factory.map_or(std::ptr::null_mut(), |factory| factory.into_raw().cast())
    }

    /// Writes a description of the class at `index` to `place`, which must be null or writable.
    unsafe fn describe<T>(
        &self,
        index: int32,
        place: *mut T,
        how: fn(&PluginInfo) -> T,
    ) -> tresult {
        let entry = usize::try_from(index).ok().and_then(|index| self.0.get(index));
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
        self.0.len() as int32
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
        let entry = self.0.iter().find(|entry| *entry.info.cid == class);
        let Some(instance) = entry.and_then(|entry| (entry.create)()) else {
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

    unsafe fn setHostContext(&self, _: *mut FUnknown) -> tresult {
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
            $crate::vst3::Factory(vec![$($crate::vst3::Entry::of::<$crate::Plugin<$class>>()),+]).into_raw()
        }

        $crate::export_vst3!(@hooks all(unix, not(target_os = "macos")), ModuleEntry(::std::ffi::c_void), ModuleExit);
        $crate::export_vst3!(@hooks target_os = "macos", bundleEntry(::std::ffi::c_void), bundleExit);
        $crate::export_vst3!(@hooks windows, InitDll(), ExitDll);
    };
}
