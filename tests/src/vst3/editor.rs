//! A VST3 editor in a real window.

use anyhow::{Context, Result, ensure};
use vst3::ComPtr;
use vst3::Steinberg::{Vst::*, *};

use super::Instance;
use crate::window::Window;

/// An open editor, at the top left of the screen. Dropping it closes it.
pub struct Editor<'a> {
    /// The plugin, which goes on playing while its editor is open.
    pub instance: &'a mut Instance,
    view: ComPtr<IPlugView>,
    window: Window,
    /// The width and height that the editor gave before it had a window.
    pub first_size: [u32; 2],
}

fn extent(rect: ViewRect) -> [u32; 2] {
    [rect.right - rect.left, rect.bottom - rect.top].map(|length| length as u32)
}

impl<'a> Editor<'a> {
    /// Opens the editor.
    pub fn open(instance: &'a mut Instance) -> Result<Self> {
        let kind = if cfg!(windows) { kPlatformTypeHWND } else { kPlatformTypeX11EmbedWindowID };
        let frame = instance.host.to_com_ptr::<IPlugFrame>().context("the host has no frame")?;
        let mut size = ViewRect { left: 0, top: 0, right: 0, bottom: 0 };
        // SAFETY: the objects are alive, and the window is dropped after the view is removed.
        unsafe {
            let view = ComPtr::from_raw(instance.controller.createView(ViewType::kEditor));
            let view = view.context("there is no editor")?;
            view.setFrame(frame.as_ptr());
            view.getSize(&mut size);
            let first_size @ [width, height] = extent(size);
            let window = Window::open(width, height)?;
            ensure!(
                view.attached(window.handle() as _, kind) == kResultOk,
                "the editor did not open"
            );
            Ok(Self { instance, view, window, first_size })
        }
    }

    /// Serves the editor's requests for the main thread and for another size. Call it often.
    pub fn idle(&mut self) -> Result<()> {
        self.instance.idle();
        let Some(mut size) = self.instance.host.size.lock().unwrap().take() else { return Ok(()) };
        let [width, height] = extent(size);
        self.window.resize(width, height)?;
        // SAFETY: the view and the size are alive.
        unsafe { self.view.onSize(&mut size) };
        Ok(())
    }
}

impl Drop for Editor<'_> {
    fn drop(&mut self) {
        // SAFETY: the view is alive.
        unsafe {
            self.view.removed();
            self.view.setFrame(std::ptr::null_mut());
        }
    }
}
