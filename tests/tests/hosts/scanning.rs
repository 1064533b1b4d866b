//! What a host finds when it scans the bundles, and what happens when it unloads them.

use std::collections::BTreeSet;

use periphon_tests::host::Class;
use xtask::Plugin;

#[test]
fn classes_are_named_after_their_bundle_and_have_distinct_ids() {
    let mut ids = BTreeSet::new();
    for plugin in Plugin::all().unwrap() {
        let classes = Class::in_bundle(&plugin);
        assert_eq!(classes[0].name, plugin.name);
        assert_eq!(classes[0].id, format!("org.periphon.{}", plugin.folder));
        for class in &classes {
            assert!(class.name.starts_with(&plugin.name), "{class} is in {}", plugin.name);
            assert!(ids.insert(class.id.clone()), "{} is used twice", class.id);
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn scanning_starts_no_thread_of_ours_and_loads_no_display_library() {
    use std::fs;

    if has_passed_alone() {
        return;
    }
    let threads = || fs::read_dir("/proc/self/task").unwrap().count();
    let before = threads();
    let classes = Class::all();
    assert_eq!(threads(), before, "listing the classes started a thread");
    let mut instances = Vec::new();
    for class in classes {
        let before = threads();
        let instance = instances.push_mut(class.instantiate());
        instance.parameters();
        instance.save();
        // nice-plug starts one idle worker with the first instance of a class, needed or not.
        assert_eq!(threads(), before + 1, "{class} started a thread");
        let mapped = fs::read_to_string("/proc/self/maps").unwrap();
        for library in ["libX11", "libxcb", "libGL", "libEGL", "libgtk", "libasound", "libjack"] {
            assert!(!mapped.contains(library), "{class} needs {library} to be scanned");
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_thread_that_has_used_a_bundle_can_end_while_the_bundle_is_unloaded() {
    use periphon_tests::host::Setup;

    extern "C" fn unload(class: *mut libc::c_void) {
        // SAFETY: the key's only value is the box below.
        drop(unsafe { Box::from_raw(class.cast::<Class>()) });
    }

    if has_passed_alone() {
        return;
    }
    // Destructors run in the order of their keys, so this one precedes any of a bundle's.
    let mut key = 0;
    // SAFETY: `key` is a valid place for the result.
    assert_eq!(unsafe { libc::pthread_key_create(&mut key, Some(unload)) }, 0);
    for plugin in Plugin::all().unwrap() {
        let host = std::thread::spawn(move || {
            let class = Class::in_bundle(&plugin).remove(0);
            let state = class.instantiate().save();
            class.open(&state, Setup::offline(48_000.0)).load(&state);
            // SAFETY: the key exists, and its destructor takes the box.
            unsafe { libc::pthread_setspecific(key, Box::into_raw(Box::new(class)).cast()) }
        });
        assert_eq!(host.join().unwrap(), 0);
    }
}

/// Other tests start threads and hold bundles, so this runs the calling one again in a process by
/// itself. In that process it returns false.
#[cfg(target_os = "linux")]
fn has_passed_alone() -> bool {
    use std::{env, process::Command, thread};

    if env::var_os("PERIPHON_ALONE").is_some() {
        return false;
    }
    let mut alone = Command::new(env::current_exe().unwrap());
    alone.env("PERIPHON_ALONE", "1").args(["--exact", "--nocapture"]);
    let report = periphon_tests::succeed(alone.arg(thread::current().name().unwrap()));
    assert!(report.contains("1 passed"), "{report}");
    true
}
