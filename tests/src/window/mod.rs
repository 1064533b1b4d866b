//! A host's window for an editor, at the top left of the screen.

#[cfg_attr(windows, path = "win32.rs")]
#[cfg_attr(not(windows), path = "x11.rs")]
mod system;

pub use system::Window;
