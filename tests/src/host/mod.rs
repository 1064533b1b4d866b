//! A small CLAP host for the built bundles.
//!
//! Unless asked for a race, it calls the plugin from one thread, so that every run is the same. It
//! panics on whatever a working plugin never does, such as calling it on a wrong thread.
//!
//! ```no_run
//! use periphon_tests::host::{Blocks, Class, Setup};
//!
//! let mut plugin = Class::named("Periphon Convolver").instantiate();
//! plugin.set("Gain", "-6");
//! plugin.activate(Setup::live(48_000.0));
//! let output = plugin.process(&periphon_tests::noise(48_000.0, 2, 4800, 1), Blocks::Of(64));
//! ```

mod allocation;
mod audio;
mod blocks;
mod callbacks;
mod class;
#[cfg(not(target_os = "macos"))]
mod editor;
mod instance;
mod parameters;
mod state;
mod stream;
mod transport;
mod venue;

pub use allocation::allocator_calls;
pub use audio::Setup;
pub use blocks::Blocks;
pub use class::Class;
#[cfg(not(target_os = "macos"))]
pub use editor::Editor;
pub use instance::Instance;
pub use parameters::{Change, Parameter};
pub use state::State;
pub use stream::Stream;
pub use transport::Transport;
pub use venue::{Route, Venue};
