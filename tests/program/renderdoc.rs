//! Real captures, replayed with RenderDoc's Python module.

use std::path::Path;
use std::process::Command;

use serde_json::Value;

use crate::desktop::Desktop;
use crate::folder;

fn under_renderdoc(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new("renderdoccmd");
    command
        .args(["capture", "-w", "-d", ".", "-c", "capture", env!("CARGO_BIN_EXE_patchwave")])
        .args(arguments.split(' '));
    command.current_dir(folder).env("WGPU_BACKEND", "vulkan").env("XDG_RUNTIME_DIR", folder);
    command
}

fn replay(folder: &Path) -> Vec<Value> {
    let captures = folder
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|e| e == "rdc"));
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/describe_capture.py");
    let describe = |capture| {
        // Debian's module is for Debian's own Python.
        let output = Command::new("/usr/bin/python3").arg(script).arg(capture).output().unwrap();
        serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{}", String::from_utf8_lossy(&output.stderr)))
    };
    captures.map(describe).collect()
}

#[test]
fn a_captured_frame_has_named_passes_draws_and_source() {
    let folder = folder();
    let output = under_renderdoc(folder.path(), "render --out a.png --size 320x180 --capture-frame 2")
        .output()
        .expect("renderdoccmd is installed");
    let statistics: Value =
        serde_json::from_slice(output.stdout.split(|&byte| byte == b'\n').find(|line| line.starts_with(b"{")).unwrap())
            .unwrap();
    let [capture] = &replay(folder.path())[..] else { panic!("one capture") };
    let groups: Vec<_> = capture["groups"].as_array().unwrap().iter().filter_map(Value::as_str).collect();
    assert_eq!(groups, ["simulate", "update", "factors", "tessellate", "draw"]);

    let actions = capture["actions"].as_array().unwrap();
    let within = |path: &'static str| actions.iter().filter(move |action| action["path"] == path);
    assert_eq!(within("simulate/wave step").count(), 2);
    assert_eq!(within("tessellate").count(), 6);
    // The statistics are of the frame before, when the water was one step younger.
    let drawn: u64 = within("draw/pool/water")
        .map(|draw| draw["indices"].as_u64().unwrap() * draw["instances"].as_u64().unwrap() / 3)
        .sum();
    assert!(drawn.abs_diff(statistics["triangles"].as_u64().unwrap()) < 200, "{drawn} triangles");
    assert!(
        within("draw/pool/water").all(|draw| draw["pipeline"] == "water surface"
            && draw["source"].as_str().unwrap().contains("fn patchwave_vertex"))
    );
    let step = within("simulate/wave step").next().unwrap()["source"].as_str().unwrap();
    assert!(
        step.contains(include_str!("../../shaders/scenes/water/wave.wgsl")) && step.lines().count() < 200,
        "{step}"
    );
    assert_eq!(capture["unnamed"], serde_json::json!([]));
}

#[test]
fn the_window_captures_on_f12_and_the_button_and_picks_x11_on_a_wayland_desktop() {
    let folder = folder();
    let mut command = under_renderdoc(folder.path(), "--size 640x480 --look plain --capture-frame 30");
    command.env("WAYLAND_DISPLAY", "wayland-0");
    let mut desktop = Desktop::run(command);
    desktop.program.wait_for("captured frame 30");
    desktop.xdotool("key F12");
    desktop.program.wait_for("captured frame");
    desktop.xdotool("mousemove 50 279 sleep 0.5 click 1");
    desktop.program.wait_for("captured frame");
    desktop.xdotool("windowclose WINDOW");
    let captures = replay(folder.path());
    assert_eq!(captures.len(), 3);
    assert!(captures[0]["actions"].as_array().unwrap().iter().any(|action| action["path"] == "panel/window"));
}
