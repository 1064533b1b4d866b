//! How large the screen is, so that a window can fit on it.

use egui::{Vec2, vec2};

/// All monitors together, in points, at a `scale` of so many pixels to the point.
#[cfg(target_os = "linux")]
pub(super) fn size(scale: f64) -> Option<Vec2> {
    use x11rb::connection::Connection;
    let (display, index) = x11rb::connect(None).ok()?;
    let root = display.setup().roots.get(index)?;
    Some(vec2(root.width_in_pixels.into(), root.height_in_pixels.into()) / scale as f32)
}

/// All monitors together, in points, at a `scale` of so many pixels to the point.
#[cfg(windows)]
pub(super) fn size(scale: f64) -> Option<Vec2> {
    use windows_sys::Win32::UI::WindowsAndMessaging::*;
    // SAFETY: it takes any index, and gives 0 for one that it does not know.
    let [x, y] = [SM_CXVIRTUALSCREEN, SM_CYVIRTUALSCREEN].map(|it| unsafe { GetSystemMetrics(it) });
    (x > 0 && y > 0).then(|| vec2(x as f32, y as f32) / scale as f32)
}

/// The main monitor, which macOS measures in points.
#[cfg(target_os = "macos")]
pub(super) fn size(_: f64) -> Option<Vec2> {
    #[link(name = "CoreGraphics", kind = "framework")]
    unsafe extern "C" {
        safe fn CGMainDisplayID() -> u32;
        safe fn CGDisplayPixelsWide(display: u32) -> usize;
        safe fn CGDisplayPixelsHigh(display: u32) -> usize;
    }
    let display = CGMainDisplayID();
    let (x, y) = (CGDisplayPixelsWide(display), CGDisplayPixelsHigh(display));
    (x > 0 && y > 0).then(|| vec2(x as f32, y as f32))
}
