//! Keeping the bundle's code in memory until the host exits.
//!
//! Rust's standard library leaves a destructor on every host thread that has joined one of ours or
//! waited on a channel. On Linux nothing holds the bundle for that destructor, so a thread that ends
//! after the bundle was unloaded jumps into unmapped memory. macOS never unloads a library with
//! thread-local data, and Windows does not call into one that it has unloaded.

/// Makes unloading this bundle do nothing from now on.
#[cfg(target_os = "linux")]
pub(crate) fn stay() {
    use libc::{Dl_info, RTLD_LAZY, RTLD_NODELETE, RTLD_NOLOAD};

    // SAFETY: `Dl_info` is pointers, for which null is valid. `dladdr` names the library that holds
    // this function, which is loaded, and with `RTLD_NOLOAD` opening it again runs no code.
    unsafe {
        let mut library: Dl_info = std::mem::zeroed();
        if libc::dladdr(stay as *const _, &mut library) != 0 {
            libc::dlopen(library.dli_fname, RTLD_LAZY | RTLD_NOLOAD | RTLD_NODELETE);
        }
    }
}

#[cfg(not(target_os = "linux"))]
pub(crate) fn stay() {}
