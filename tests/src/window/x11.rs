//! The window on the display that `DISPLAY` names.

use anyhow::{Context, Result};
use x11rb::protocol::xproto::{ConfigureWindowAux, ConnectionExt, CreateWindowAux, WindowClass};
use x11rb::{connection::Connection, rust_connection::RustConnection};

/// It lasts as long as its connection.
pub struct Window {
    display: RustConnection,
    id: u32,
}

impl Window {
    /// Opens one of `width` by `height` pixels.
    pub fn open(width: u32, height: u32) -> Result<Self> {
        let (display, screen) = x11rb::connect(None).context("there is no X display")?;
        let id = display.generate_id()?;
        display.create_window(
            x11rb::COPY_DEPTH_FROM_PARENT,
            id,
            display.setup().roots[screen].root,
            0,
            0,
            width.try_into()?,
            height.try_into()?,
            0,
            WindowClass::INPUT_OUTPUT,
            x11rb::COPY_FROM_PARENT,
            &CreateWindowAux::new(),
        )?;
        display.map_window(id)?.check()?;
        Ok(Self { display, id })
    }

    /// What the system knows it by.
    pub fn handle(&self) -> usize {
        self.id as usize
    }

    /// Gives it another size.
    pub fn resize(&self, width: u32, height: u32) -> Result<()> {
        let size = ConfigureWindowAux::new().width(width).height(height);
        Ok(self.display.configure_window(self.id, &size)?.check()?)
    }

    /// An editor on X11 takes its own events, so there are none to serve.
    pub fn serve() {}
}
