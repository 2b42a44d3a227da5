//! The faults that wgpu programs are known for. The window must draw on after each.

use crate::desktop::{Desktop, triangles};
use crate::run::command;
use crate::{folder, scene_names};

#[test]
fn it_survives_surface_faults_with_its_settings() {
    let folder = folder();
    let mut command = command(folder.path(), "--size 400x300 --look plain --factor 7 --eye 1,2,3");
    command.env("PATCHWAVE_TEST_FAULTS", "20:lost,24:outdated,28:occluded,32:timeout,33:lost,34:outdated");
    let mut desktop = Desktop::run(command);
    while desktop.program.messages.iter().filter(|line| line.contains("fault: ")).count() < 6 {
        desktop.program.wait_for("fault: ");
    }
    let frame = desktop.program.frames(10);
    assert!(triangles(&frame) > 0 && frame.contains("--factor 7") && frame.contains("--eye 1,2,3"), "{frame}");
}

#[test]
fn a_suboptimal_surface_is_configured_again() {
    let folder = folder();
    let mut command = command(folder.path(), "--size 200x150 --look plain");
    command.env("PATCHWAVE_TEST_FAULTS", "40:suboptimal,44:occluded");
    let mut desktop = Desktop::run(command);
    desktop.program.wait_for("fault: ");
    let next =
        desktop.program.wait_until("more", |line| line.contains("fault: ") || line.contains("configured the surface"));
    assert!(next.contains("configured the surface"), "{next}");
}

#[test]
fn it_survives_a_storm_of_resizes_and_sizes_at_both_extremes() {
    let folder = folder();
    let mut desktop = Desktop::open(folder.path(), "--size 400x300");
    let mut random = fastrand::Rng::with_seed(1);
    let storm: Vec<_> = (0..150)
        .map(|_| format!("windowsize WINDOW {} {} sleep 0.01", random.u32(1..900), random.u32(1..700)))
        .collect();
    desktop.xdotool(&storm.join(" "));
    // X11 has no size of zero; a minimised window is unmapped.
    for size in ["1 1", "17000 40", "30 17000", "500 400"] {
        desktop.xdotool(&format!("windowunmap WINDOW windowsize WINDOW {size} windowmap WINDOW"));
        desktop.program.frames(4);
    }
    assert!(triangles(&desktop.program.frames(4)) > 0);
}

#[test]
fn it_survives_a_new_scene_or_grid_on_every_frame() {
    let folder = folder();
    let mut desktop = Desktop::open(folder.path(), "--size 400x300 --steps 0");
    desktop.xdotool("mousemove 165 154 mousedown 1");
    let grids: std::collections::HashSet<_> = (0..20)
        .map(|step| {
            desktop.xdotool(&format!("mousemove {} 154", 115 + 4 * step));
            desktop.program.frames(1).split("--grid ").nth(1).map(|rest| rest.split(' ').next().unwrap().to_owned())
        })
        .collect();
    assert!(grids.len() > 5, "{grids:?}");
    desktop.xdotool("mouseup 1");
    for _ in 0..2 * scene_names().len() {
        desktop.xdotool("key Next");
        desktop.program.frames(1);
    }
    desktop.program.wait_until("the water again", |line| {
        line.contains("--scene water") && !line.contains("--grid") && triangles(line) > 0
    });
}

fn validated(folder: &std::path::Path, arguments: &str) -> std::process::Command {
    let mut command = command(folder, arguments);
    command.env("WGPU_BACKEND", "vulkan").env("WGPU_VALIDATION", "1");
    command
}

#[test]
fn a_monkey_cannot_stop_it_or_upset_the_validation_layers() {
    let folder = folder();
    let mut desktop = Desktop::run(validated(folder.path(), "--size 640x600 --budget 60000"));
    let loaded = std::fs::read_to_string(format!("/proc/{}/maps", desktop.program.process.0.id())).unwrap();
    assert!(loaded.contains("libVkLayer_khronos_validation"), "the validation layers are installed");

    let mut random = fastrand::Rng::with_seed(2);
    let keys = [
        "t", "l", "f", "space", "n", "r", "Home", "Next", "v", "h", "g", "Escape", "w", "Tab", "Return", "7", "F11",
        "F12", "c",
    ];
    // It can find settings at which a frame takes seconds, so it gets a limit in time too.
    let started = std::time::Instant::now();
    for _ in (0..150).take_while(|_| started.elapsed().as_secs() < 100) {
        // Mostly on the panel, where the sliders are.
        let width = if random.u8(..4) > 0 { 310 } else { 640 };
        let place = format!("mousemove {} {}", random.u32(..width), random.u32(..600));
        desktop.xdotool(&match random.u8(..8) {
            0 | 1 => format!("{place} key {}", random.choice(keys).unwrap()),
            2 => format!("{place} click {}", random.u8(2..6)),
            3 | 4 => format!("{place} mouseup 1 mousedown 1"),
            _ => format!("{place} mouseup 1 click 1"),
        });
        desktop.xdotool("mousemove_relative 1 1");
        desktop.program.wait_for("] frame: ");
    }
    desktop.xdotool("mousemove 600 300 mousemove 500 300");
    desktop.program.wait_for("] frame: ");
    let complaints: Vec<_> = desktop
        .program
        .messages
        .iter()
        .filter(|line| line.contains("Validation") || line.contains("panicked"))
        .collect();
    assert!(complaints.is_empty(), "{:#?}", desktop.program.messages);
}

#[test]
fn no_scene_upsets_the_validation_layers() {
    let folder = folder();
    for (scene, wireframe) in
        scene_names().iter().flat_map(|scene| [(scene, ""), (scene, "--wireframe --detail error")])
    {
        let arguments = format!("bench --frames 1 --size 64x64 --steps 2 --scene {scene} {wireframe}");
        let output = validated(folder.path(), &arguments).env("RUST_LOG", "wgpu_hal=warn").output().unwrap();
        let log = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(output.status.success() && !log.contains("Validation"), "{arguments}: {log}");
    }
}

#[test]
fn memory_is_flat_over_ten_thousand_frames() {
    const RESIDENT_PAGES: usize = 24;
    let folder = folder();
    let mut desktop = Desktop::open(folder.path(), "--size 64x64 --look plain --grid 8 --set vsync=false");
    desktop.program.frames(500);
    let before = desktop.program.stat(RESIDENT_PAGES);
    desktop.program.frames(10_000);
    let grown = desktop.program.stat(RESIDENT_PAGES).saturating_sub(before) * 4096;
    assert!(grown < 4 << 20, "it grew by {grown} bytes");
}
