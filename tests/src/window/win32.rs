//! The window on Windows, in a host that does its own scaling. It prints the keys that it gets.

use std::ptr::{null, null_mut};

use anyhow::{Result, ensure};
use windows_sys::Win32::Foundation::{HWND, LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::UI::WindowsAndMessaging::*;

/// It is destroyed when dropped.
pub struct Window(HWND);

impl Window {
    /// Opens one of `width` by `height` pixels.
    pub fn open(width: u32, height: u32) -> Result<Self> {
        let (name, style) = (windows_sys::w!("Host"), WS_POPUP | WS_VISIBLE | WS_CLIPCHILDREN);
        let class =
            WNDCLASSW { lpfnWndProc: Some(receive), lpszClassName: name, ..Default::default() };
        let (width, height, none) = (width.try_into()?, height.try_into()?, null_mut());
        // SAFETY: the class and its name are valid, and the other pointers may be null.
        let window = unsafe {
            RegisterClassW(&class);
            CreateWindowExW(0, name, name, style, 0, 0, width, height, none, none, none, null())
        };
        ensure!(!window.is_null(), "cannot open a window");
        Ok(Self(window))
    }

    /// Takes the scaling over from Windows. It must come before any window.
    pub fn use_true_pixels() {
        // SAFETY: it takes nothing.
        unsafe { SetProcessDPIAware() };
    }

    /// What the system knows it by.
    pub fn handle(&self) -> usize {
        self.0 as usize
    }

    /// Gives it another size.
    pub fn resize(&self, width: u32, height: u32) -> Result<()> {
        // SAFETY: the window is ours.
        ensure!(unsafe { MoveWindow(self.0, 0, 0, width.try_into()?, height.try_into()?, 1) } != 0);
        Ok(())
    }

    /// Delivers the messages that wait for this thread's windows, the editor's among them.
    pub fn serve() {
        let mut message = MSG::default();
        // SAFETY: there is room for the message.
        unsafe {
            while PeekMessageW(&mut message, null_mut(), 0, 0, PM_REMOVE) != 0 {
                TranslateMessage(&message);
                DispatchMessageW(&message);
            }
        }
    }
}

impl Drop for Window {
    fn drop(&mut self) {
        // SAFETY: the window is ours.
        unsafe { DestroyWindow(self.0) };
    }
}

unsafe extern "system" fn receive(
    window: HWND,
    message: u32,
    first: WPARAM,
    second: LPARAM,
) -> LRESULT {
    if message == WM_KEYDOWN {
        println!("key {first}");
    }
    // SAFETY: it is the same message.
    unsafe { DefWindowProcW(window, message, first, second) }
}
