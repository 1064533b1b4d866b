//! An instance's editor in a real X11 window.

use anyhow::{Context, Result};
use clack_extensions::gui::{GuiApiType, GuiConfiguration, PluginGui, Window};
use x11rb::protocol::xproto::{ConfigureWindowAux, ConnectionExt, CreateWindowAux, WindowClass};
use x11rb::{connection::Connection, rust_connection::RustConnection};

use super::Instance;

/// A busy host takes this long to show a window that it has made, and the editor must still draw.
const DAWDLING: std::time::Duration = std::time::Duration::from_millis(60);

/// An open editor, at the top left of the screen. Dropping it closes it.
pub struct Editor<'a> {
    /// The plugin, which goes on playing while its editor is open.
    pub instance: &'a mut Instance,
    display: RustConnection,
    window: u32,
}

impl<'a> Editor<'a> {
    /// Opens the editor on the display that `DISPLAY` names.
    pub fn open(instance: &'a mut Instance) -> Result<Self> {
        let (display, screen) = x11rb::connect(None).context("there is no X display")?;
        let window = display.generate_id()?;
        let gui: PluginGui = instance.extension();
        let embedded = GuiConfiguration { api_type: GuiApiType::X11, is_floating: false };
        gui.create(&instance.plugin.plugin_handle(), embedded)?;
        let editor = Self { instance, display, window };

        let plugin = editor.instance.plugin.plugin_handle();
        let size = gui.get_size(&plugin).context("the editor has no size")?;
        editor.display.create_window(
            x11rb::COPY_DEPTH_FROM_PARENT,
            window,
            editor.display.setup().roots[screen].root,
            0,
            0,
            size.width.try_into()?,
            size.height.try_into()?,
            0,
            WindowClass::INPUT_OUTPUT,
            x11rb::COPY_FROM_PARENT,
            &CreateWindowAux::new(),
        )?;
        editor.display.map_window(window)?.check()?;
        // SAFETY: the window lasts as long as the connection, which is dropped after the editor.
        unsafe { gui.set_parent(&plugin, Window::from_x11_handle(window.into())) }?;
        std::thread::sleep(DAWDLING);
        gui.show(&plugin)?;
        Ok(editor)
    }

    /// The X11 id of the host's window.
    pub fn window(&self) -> u32 {
        self.window
    }

    /// Serves the editor's requests for the main thread and for another size. Call it often.
    pub fn idle(&mut self) -> Result<()> {
        self.instance.idle();
        let plugin = &self.instance.plugin;
        if let Some(size) = plugin.access_shared_handler(|asked| asked.size.lock().unwrap().take())
        {
            let size = ConfigureWindowAux::new().width(size.width).height(size.height);
            self.display.configure_window(self.window, &size)?.check()?;
        }
        Ok(())
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        let gui: PluginGui = self.instance.extension();
        gui.destroy(&self.instance.plugin.plugin_handle());
    }
}
