//! The scale of the screen, and the keys that belong to the host.
//!
//! The library takes every key for its window out of the thread's queue with a hook. Ours is set
//! later and so runs first. It addresses the keys that no control wants to the host's window.

use std::sync::{Arc, Mutex, Weak};

use nice_plug_egui::baseview::WindowContext;
use periphon_widgets::keyboard::Claim;
use raw_window_handle::{HasWindowHandle, RawWindowHandle};
use windows_sys::Win32::Foundation::{LPARAM, LRESULT, WPARAM};
use windows_sys::Win32::System::Threading::GetCurrentThreadId;
use windows_sys::Win32::UI::HiDpi::GetDpiForSystem;
use windows_sys::Win32::UI::Input::KeyboardAndMouse::*;
use windows_sys::Win32::UI::WindowsAndMessaging::*;

use super::{lock, redraw::WindowState};

/// Each open window, by its handle.
static WINDOWS: Mutex<Vec<(isize, Weak<WindowState>)>> = Mutex::new(Vec::new());

/// In pixels to the point. It is 1 in a host that leaves the scaling to Windows.
pub(super) fn system_scale() -> f64 {
    // SAFETY: it takes nothing, and cannot fail.
    f64::from(unsafe { GetDpiForSystem() }) / 96.0
}

/// Hands keys on for as long as it lives.
pub(super) struct Hook(isize);

impl Hook {
    pub fn new(window: &WindowContext, window_state: &Arc<WindowState>) -> Option<Self> {
        let RawWindowHandle::Win32(handle) = window.window_handle().ok()?.as_raw() else {
            return None;
        };
        let mut windows = lock(&WINDOWS);
        windows.retain(|(other, window_state)| {
            *other != handle.hwnd.get() && window_state.strong_count() > 0
        });
        windows.push((handle.hwnd.get(), Arc::downgrade(window_state)));
        // SAFETY: the hook is removed on drop, with the window, and so before the bundle is
        // unloaded.
        let hook = unsafe {
            SetWindowsHookExW(
                WH_GETMESSAGE,
                Some(hand_on),
                std::ptr::null_mut(),
                GetCurrentThreadId(),
            )
        };
        (!hook.is_null()).then_some(Self(hook as isize))
    }
}

impl Drop for Hook {
    fn drop(&mut self) {
        // SAFETY: it is our hook.
        unsafe { UnhookWindowsHookEx(self.0 as HHOOK) };
    }
}

unsafe extern "system" fn hand_on(code: i32, removal: WPARAM, message: LPARAM) -> LRESULT {
    // SAFETY: for `HC_ACTION` Windows passes a message, which a hook may change.
    unsafe {
        if code == HC_ACTION as i32
            && let Some(message) = (message as *mut MSG).as_mut()
            && matches!(message.message, WM_KEYDOWN | WM_KEYUP | WM_SYSKEYDOWN | WM_SYSKEYUP)
            && claim_of(message.hwnd as isize)
                .is_some_and(|claim| !wants(claim, message.wParam as VIRTUAL_KEY))
        {
            message.hwnd = GetParent(message.hwnd);
        }
        CallNextHookEx(std::ptr::null_mut(), code, removal, message)
    }
}

fn claim_of(window: isize) -> Option<Claim> {
    let window_state = lock(&WINDOWS).iter().find(|(ours, _)| *ours == window)?.1.upgrade()?;
    Some(*lock(&window_state.keys))
}

fn wants(claim: Claim, key: VIRTUAL_KEY) -> bool {
    let starts_a_number = matches!(
        key,
        VK_0..=VK_9 | VK_NUMPAD0..=VK_NUMPAD9 | VK_ADD | VK_SUBTRACT | VK_DECIMAL | VK_OEM_PLUS..=VK_OEM_PERIOD
    );
    let works_a_control =
        matches!(key, VK_RETURN | VK_ESCAPE | VK_HOME..=VK_DOWN | VK_DELETE | VK_BACK);
    // SAFETY: it takes any key. The sign says that it is down.
    let is_undo = matches!(key, VK_Y | VK_Z) && unsafe { GetKeyState(VK_CONTROL.into()) } < 0;
    match claim {
        _ if is_undo => true,
        Claim::Text => true,
        Claim::Control if starts_a_number || works_a_control => true,
        Claim::Control | Claim::Nothing => matches!(key, VK_TAB | VK_SHIFT),
    }
}
