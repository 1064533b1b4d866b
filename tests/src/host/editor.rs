//! An instance's editor in a real window.

use anyhow::{Context, Result};
use clack_extensions::gui::{self, GuiApiType, GuiConfiguration, PluginGui};

use super::Instance;
use crate::window::Window;

/// A busy host takes this long to show a window that it has made, and the editor must still draw.
const DAWDLING: std::time::Duration = std::time::Duration::from_millis(60);

/// An open editor, at the top left of the screen. Dropping it closes it.
pub struct Editor<'a> {
    /// The plugin, which goes on playing while its editor is open.
    pub instance: &'a mut Instance,
    window: Window,
}

impl<'a> Editor<'a> {
    /// Opens the editor.
    pub fn open(instance: &'a mut Instance) -> Result<Self> {
        let (gui, window): (PluginGui, _) = (instance.extension(), Window::open(1, 1)?);
        let api_type =
            GuiApiType::default_for_current_platform().context("there are no windows")?;
        gui.create(
            &instance.plugin.plugin_handle(),
            GuiConfiguration { api_type, is_floating: false },
        )?;
        let editor = Self { instance, window };

        let plugin = editor.instance.plugin.plugin_handle();
        let size = gui.get_size(&plugin).context("the editor has no size")?;
        editor.window.resize(size.width, size.height)?;
        // SAFETY: the window is dropped after the editor.
        unsafe {
            let parent = match editor.window.handle() {
                handle if cfg!(windows) => gui::Window::from_win32_hwnd(handle as _),
                id => gui::Window::from_x11_handle(id as _),
            };
            gui.set_parent(&plugin, parent)?;
        }
        std::thread::sleep(DAWDLING);
        gui.show(&plugin)?;
        Ok(editor)
    }

    /// What the system knows the host's window by.
    pub fn window(&self) -> usize {
        self.window.handle()
    }

    /// Serves the editor's requests for the main thread and for another size. Call it often.
    pub fn idle(&mut self) -> Result<()> {
        Window::serve();
        self.instance.idle();
        let size =
            self.instance.plugin.access_shared_handler(|asked| asked.size.lock().unwrap().take());
        size.map_or(Ok(()), |size| self.window.resize(size.width, size.height))
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        let gui: PluginGui = self.instance.extension();
        gui.destroy(&self.instance.plugin.plugin_handle());
    }
}
