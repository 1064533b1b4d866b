//! The fuzz targets of Periphon.

pub mod readers;

/// Has libFuzzer call the function of this name in [`readers`].
#[macro_export]
macro_rules! target {
    ($reader:ident) => {
        libfuzzer_sys::fuzz_target!(
            // libFuzzer's hook would stop at a library's panic that we catch and report as damage.
            init: drop(std::panic::take_hook()),
            |bytes: &[u8]| {
                $crate::readers::$reader(bytes);
            }
        );
    };
}
