//! Finding the classes in the built bundles.

use std::ffi::CString;
use std::fmt;
use std::path::Path;

use clack_host::prelude::*;
use xtask::Plugin;

use super::callbacks::{Calls, Requests};
use super::{Instance, Setup};

/// One entry in a host's list of plugins.
#[derive(Clone)]
pub struct Class {
    /// The name that a host shows, such as `Periphon Convolver Wide`.
    pub name: String,
    /// The CLAP id, such as `org.periphon.convolver.wide`.
    pub id: String,
    /// The plugin that it is a class of.
    pub plugin: Plugin,
    entry: PluginEntry,
}

impl Class {
    /// The classes of every plugin in `plugins/`.
    pub fn all() -> Vec<Self> {
        Plugin::all().unwrap().iter().flat_map(Self::in_bundle).collect()
    }

    /// The class with this name, from whichever bundle has it.
    pub fn named(name: &str) -> Self {
        let plugins = Plugin::all().unwrap();
        let candidates = plugins.iter().filter(|plugin| name.starts_with(&plugin.name));
        let found = candidates.flat_map(Self::in_bundle).find(|class| class.name == name);
        found.unwrap_or_else(|| panic!("no bundle has a class called {name}"))
    }

    /// The classes of one built CLAP bundle, in its own order.
    pub fn in_bundle(plugin: &Plugin) -> Vec<Self> {
        Self::in_file(plugin, &plugin.clap())
    }

    /// As [`in_bundle`](Self::in_bundle), from a copy at `path`.
    pub fn in_file(plugin: &Plugin, path: &Path) -> Vec<Self> {
        // SAFETY: loading runs the library's code, and the library is our own.
        let entry = unsafe { PluginEntry::load(path) }.unwrap_or_else(|error| {
            panic!("cannot load {}: {error}; run `cargo xtask bundle`", path.display())
        });
        // A MinGW library loses some of the process's thread-local slots each time that it is unloaded.
        #[cfg(all(windows, target_env = "gnu"))]
        std::mem::forget(entry.clone());
        let factory = entry.get_plugin_factory().expect("the bundle has no plugin factory");
        factory
            .plugin_descriptors()
            .map(|descriptor| Self {
                name: descriptor.name().expect("a class has no name").to_string_lossy().into(),
                id: descriptor.id().expect("a class has no id").to_string_lossy().into(),
                plugin: plugin.clone(),
                entry: entry.clone(),
            })
            .collect()
    }

    /// An instance as a host brings it back with a project: loaded, then activated.
    pub fn open(&self, state: &[u8], setup: Setup) -> Instance {
        let mut instance = self.instantiate();
        instance.load(state);
        instance.activate(setup);
        instance
    }

    /// A new, inactive instance.
    pub fn instantiate(&self) -> Instance {
        let host = HostInfo::new("Periphon tests", "Periphon", "", env!("CARGO_PKG_VERSION"));
        let id = CString::new(self.id.as_str()).unwrap();
        PluginInstance::new(
            |_| Requests::new(),
            |requests| Calls(requests),
            &self.entry,
            &id,
            &host.unwrap(),
        )
        .map(Instance::new)
        .unwrap_or_else(|error| panic!("cannot instantiate {self}: {error}"))
    }
}

impl fmt::Display for Class {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.name)
    }
}
