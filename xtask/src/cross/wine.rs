//! The Windows build under Wine: the command, the host tests, and an editor.

use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};
use xtask::programs::{printed, run};
use xtask::screen::{Running, Screen};
use xtask::{Plugin, System};

use super::{Compiler, need};
use crate::{WORKSPACE, bundle};

const LINKER: &str = "x86_64-w64-mingw32-gcc-posix";
const WINDOWS: System = System { os: "windows", arch: "x86_64" };

/// Rust takes its random numbers from a library that Wine 8 lacks.
const RANDOM_NUMBERS: &str =
    "LIBRARY bcryptprimitives\nEXPORTS\nProcessPrng = advapi32.SystemFunction036\n";

pub fn check(folder: &Path) -> Result<()> {
    need(&["wine", "wine64", "gcc-mingw-w64-x86-64-posix", "xvfb", "xdotool", "imagemagick"])?;
    let compiler = Compiler::unpack(folder, "x86_64-pc-windows-gnu", LINKER, "wine")?;
    let (bundles, prefix) = (folder.join("bundles"), folder.join("wine"));
    run(compiler.cargo("build").args(WORKSPACE).args(["--lib", "--bins", "--test=hosts"]))?;
    bundle::gather(&compiler.built(), &bundles, WINDOWS, &Plugin::all()?)?;

    let screen = Screen::start()?;
    let in_wine = |mut command: Command| {
        command.env("WINEPREFIX", &prefix).env("WINEDEBUG", "-all").env("DISPLAY", &screen.display);
        command.env("PERIPHON_BUNDLES", &bundles);
        command
    };
    let wine = || in_wine(Command::new("wine"));
    let scale = [
        "reg",
        "add",
        r"HKCU\Control Panel\Desktop",
        "/f",
        "/v",
        "LogPixels",
        "/t",
        "REG_DWORD",
        "/d",
        "144",
    ];
    run(wine().args(scale))?;
    run(in_wine(Command::new("wineserver")).arg("--wait"))?;
    let definition = folder.join("bcryptprimitives.def");
    fs::write(&definition, RANDOM_NUMBERS)?;
    let library = prefix.join("drive_c/windows/system32/bcryptprimitives.dll");
    run(Command::new(LINKER).args(["-shared", "-o"]).args([library, definition]))?;

    let mut show = wine();
    show.arg(compiler.built().join("tools.exe")).args(["show", "Periphon Convolver", "--vst3"]);
    check_editor(&screen, &mut show, &folder.join("editor.png"))?;
    run(in_wine(compiler.cargo("test")).args(WORKSPACE).arg("--test=hosts"))
}

fn check_editor(screen: &Screen, show: &mut Command, picture: &Path) -> Result<()> {
    const SPACE: &str = "key 32";
    let mut host = Running::start(show.stdin(Stdio::piped()).stdout(Stdio::piped()))?;
    let opened = host.line()?;
    ensure!(opened == "open [1680, 1080]", "the first size at 150% is wrong: {opened}");
    screen.act("sleep 3")?;
    screen.click([30, 30])?;
    screen.act("key space sleep 0.5")?;
    // Wine 8 draws a child's OpenGL into a window of its own, the newest, and fails to copy that to the screen.
    let windows = screen.act("search --onlyvisible --name ^$")?;
    let mut grab = screen.command("import");
    run(grab.args(["-silent", "-window", windows.lines().last().unwrap_or("root")]).arg(picture))?;
    let colours = printed(Command::new("identify").args(["-format", "%k"]).arg(picture))?;
    ensure!(colours.trim().parse::<usize>()? > 50, "nothing was drawn");
    ensure!(host.finish()?.contains(SPACE), "the editor kept Space from its host");
    println!("The editor is pictured in {}", picture.display());
    Ok(())
}
