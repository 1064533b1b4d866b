//! Lists the recipe of every folder in `plugins/`, so that a new plugin's presets are tested unasked.
//!
//! The recipe of `plugins/name` is `periphon_name_recipe::Name`.

use std::{env, fs, io, path::Path};

fn main() -> io::Result<()> {
    // A new plugin changes this file. Watching the folder would rebuild after every edit in it.
    println!("cargo::rerun-if-changed=../Cargo.lock");
    let mut rows = String::new();
    for entry in fs::read_dir("../plugins")? {
        let entry = entry?;
        if entry.path().is_dir() {
            let name = entry.file_name().display().to_string();
            let recipe =
                format!("periphon_{name}_recipe::{}{}", name[..1].to_uppercase(), &name[1..]);
            rows += &format!("({name:?}, Recipes::of::<{recipe}>()),");
        }
    }
    let folder = env::var_os("OUT_DIR").expect("Cargo sets it");
    fs::write(Path::new(&folder).join("recipes.rs"), format!("&[{rows}]"))
}
