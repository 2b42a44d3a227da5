//! The real window, worked with the pointer and the keyboard.

use std::process::Command;

use crate::desktop::{Desktop, Program, Running, triangles};
use crate::files::edit_shader;
use crate::run::{command, json};
use crate::{difference, folder};

const QUICK: &str = "--look plain --size 800x600";

fn camera(frame: &str) -> String {
    frame.split_once("--eye").unwrap().1.split(' ').take(4).collect()
}

fn screenshot(desktop: &mut Desktop) -> image::RgbImage {
    desktop.xdotool("key p");
    image::open(desktop.program.wait_for("saved ").split_once("saved ").unwrap().1).unwrap().into_rgb8()
}

#[test]
fn dragging_factor_changes_the_triangles_and_not_the_camera() {
    let folder = folder();
    let mut desktop = Desktop::open(folder.path(), QUICK);
    let before = desktop.program.frames(2);
    // It ends well outside the panel.
    desktop.drag(1, [192, 68], [165, 590]);
    desktop.xdotool("mousemove 100 68 click 4");
    desktop.program.wait_until("more triangles", |line| triangles(line) > 5 * triangles(&before));
    let after = desktop.program.frames(6);
    assert!(after.contains("--factor"), "{after}");
    assert_eq!(camera(&after), camera(&before));
}

#[test]
fn the_pointer_ripples_orbits_pans_and_zooms() {
    let folder = folder();
    let mut desktop = Desktop::open(folder.path(), &format!("{QUICK} --intensity 0"));
    let still = screenshot(&mut desktop);
    let mut last = camera(&desktop.program.frames(1));
    desktop.xdotool("mousemove 500 400");
    desktop.program.frames(3);
    desktop.xdotool("click 1");
    assert_eq!(camera(&desktop.program.frames(4)), last);
    assert!(difference(&screenshot(&mut desktop), &still) > 0.005, "a click made no ripple");

    for (button, from) in [(1, [600, 130]), (3, [500, 400]), (2, [500, 400]), (4, [500, 400])] {
        let now = camera(&desktop.drag(button, from, [from[0] + 40, from[1] + 10]));
        assert_ne!(std::mem::replace(&mut last, now), last, "button {button}");
    }
    desktop.xdotool("mousedown 3");
    let held = camera(&desktop.program.frames(20));
    desktop.xdotool("mouseup 3 mousemove 700 100");
    assert_eq!(camera(&desktop.program.frames(20)), held, "it turned after the release");
}

#[test]
fn saved_settings_the_command_line_and_a_screenshot_all_give_one_picture() {
    let folder = folder();
    let mut desktop = Desktop::open(folder.path(), &format!("{QUICK} --intensity 0 --steps 0 --factor 20"));
    desktop.drag(3, [600, 400], [650, 430]);
    desktop.xdotool("key t key l key c");
    let copied = desktop.program.wait_for("copied: ");
    let shot = screenshot(&mut desktop);
    // Open "Save and share", and press Save.
    for place in [[80, 451], [225, 476]] {
        desktop.click(place);
        desktop.program.frames(20);
    }
    for options in ["--settings patchwave.toml", copied.split_once("copied: patchwave ").unwrap().1] {
        json(folder.path(), &format!("render --out again.png {options}"));
        assert!(image::open(folder.path().join("again.png")).unwrap().into_rgb8() == shot, "{options}");
    }
}

#[test]
fn shaders_reload_on_save_and_a_mistake_keeps_the_last_good_one() {
    let folder = folder();
    let paint = |colour| edit_shader(folder.path(), "render/plain.wgsl", "0.529, 0.808, 0.922", colour);
    paint("0.0, 9.0, 0.0");
    let mut desktop = Desktop::open(folder.path(), &format!("{QUICK} --shaders shaders --set paused=true"));
    paint("9.0, 0.0, 0.0");
    desktop.program.wait_for("reloaded");
    let line = paint("9.0, oops, 0.0");
    desktop.program.wait_for(&format!("plain.wgsl:{line}:"));
    assert_eq!(screenshot(&mut desktop).get_pixel(400, 400).0, [255, 0, 0]);
}

#[test]
fn paused_or_hidden_it_draws_nothing_and_uses_no_processor() {
    let folder = folder();
    let mut desktop = Desktop::open(folder.path(), QUICK);
    for (stop, resume) in
        [("windowunmap WINDOW", "windowmap --sync WINDOW windowfocus WINDOW"), ("key space", "key space")]
    {
        desktop.xdotool(stop);
        desktop.program.wait_for_silence();
        // User and system time, in hundredths of a second.
        let ticks = |program: &Program| program.stat(14) + program.stat(15);
        let before = ticks(&desktop.program);
        std::thread::sleep(std::time::Duration::from_secs(2));
        assert!(ticks(&desktop.program) - before <= 20, "after {stop}");
        desktop.xdotool(resume);
        desktop.program.frames(10);
    }
}

#[test]
fn it_runs_on_wayland() {
    let folder = folder();
    let mut weston = Command::new("weston");
    weston.args([
        "--backend=headless-backend.so",
        "--use-pixman",
        "--socket=test",
        "--idle-time=0",
        "--log=weston.log",
    ]);
    let _weston = Running(
        weston.env("XDG_RUNTIME_DIR", folder.path()).current_dir(&folder).spawn().expect("weston is installed"),
    );
    let listening = (0..600).any(|_| {
        std::thread::sleep(std::time::Duration::from_millis(100));
        std::os::unix::net::UnixStream::connect(folder.path().join("test")).is_ok()
    });
    assert!(listening);
    let mut command = command(folder.path(), QUICK);
    command.env("WAYLAND_DISPLAY", "test");
    assert!(triangles(&Program::start(command).frames(20)) > 5000);
}

#[test]
fn the_gallery_switches_scenes_and_switching_frees_the_old_one() {
    let folder = folder();
    let mut command = command(folder.path(), "--size 800x600 --set resolution=50");
    // Only this back end can report its allocations.
    command.env("WGPU_BACKEND", "vulkan");
    let mut desktop = Desktop::run(command);
    let bytes =
        |frame: String| frame.split(" bytes").next().unwrap().rsplit(' ').next().unwrap().parse::<u64>().unwrap();
    let at_first = bytes(desktop.program.frames(10));
    for (tile, name) in (0..).zip(crate::scene_names()).skip(1).chain([(0, "water".to_owned())]) {
        desktop.xdotool("key g");
        desktop.program.frames(4);
        let place = [122 + 185 * (tile % 4), 151 + 108 * (tile / 4)];
        desktop.xdotool(&format!("mousemove {} {}", place[0], place[1]));
        desktop.program.frames(3);
        desktop.xdotool("click 1");
        desktop.program.wait_for(&format!("--scene {name} "));
    }
    // The other domains' kernels and the thumbnails stay, and are small.
    let at_last = bytes(desktop.program.frames(10));
    assert!(at_first > 10 << 20 && at_last < at_first + (4 << 20), "{at_first} then {at_last}");
}

#[test]
fn the_pointer_pulls_the_duckling_and_the_flag_and_scatters_the_letters() {
    for (scene, from, to) in [
        ("pond", [390, 270], [620, 330]),
        ("flag --steps 900", [195, 380], [620, 250]),
        ("letters --set words=o", [440, 300], [480, 300]),
    ] {
        let folder = folder();
        let mut desktop = Desktop::open(folder.path(), &format!("{QUICK} --intensity 0 --scene {scene}"));
        desktop.xdotool("key u");
        let (still, home) = (screenshot(&mut desktop), camera(&desktop.program.frames(4)));
        let press = if scene.starts_with("letters") { "sleep 0" } else { "mousedown 1" };
        for part in [&format!("mousemove {} {}", from[0], from[1]), press, &format!("mousemove {} {}", to[0], to[1])] {
            desktop.xdotool(part);
            desktop.program.frames(4);
        }
        assert_eq!(camera(&desktop.program.frames(30)), home, "{scene}");
        assert!(difference(&screenshot(&mut desktop), &still) > 1.0, "{scene}");
    }
}

#[test]
fn a_file_that_cannot_be_read_is_reported_and_the_scene_goes_on() {
    let folder = folder();
    std::fs::write(folder.path().join("patchwave.toml"), "scene = 'terrain'\nfile = 'cut.tif'").unwrap();
    std::fs::write(folder.path().join("cut.tif"), b"II*\0\x08\0").unwrap();
    let mut desktop = Desktop::open(folder.path(), QUICK);
    // Open "Save and share", and press Load.
    for place in [[80, 451], [262, 476]] {
        desktop.click(place);
        desktop.program.frames(20);
    }
    let frame = desktop.program.frames(5);
    assert!(
        desktop.program.messages.iter().any(|line| line.contains("cut.tif") && line.contains("cut off")),
        "{:?}",
        desktop.program.messages
    );
    assert!(frame.contains("--scene water") && triangles(&frame) > 0);
}

#[test]
fn the_fly_camera_stays_above_the_land() {
    let folder = folder();
    let mut desktop = Desktop::open(
        folder.path(),
        &format!("{QUICK} --scene terrain --set camera=fly --eye 0,900,3000 --target 0,900,0"),
    );
    desktop.xdotool("keydown q");
    let frame = desktop.program.frames(60);
    let height: f32 = frame.split_once("--eye ").unwrap().1.split(',').nth(1).unwrap().parse().unwrap();
    // The lake is at 400.
    assert!((400.0..800.0).contains(&height), "{frame}");
}

#[test]
fn the_fly_camera_goes_down_between_peaks_to_the_true_ground() {
    let folder = folder();
    // Every fourth row is a wall, and the middle one lies between two.
    let wall = |_, row| image::Luma([if row % 4 == 2 { 100u16 } else { 0 }]);
    image::ImageBuffer::from_fn(2001, 2001, wall).save(folder.path().join("walls.png")).unwrap();
    let camera = "--set camera=fly --eye 0,130,0 --target 300,130,0";
    let mut desktop = Desktop::open(folder.path(), &format!("walls.png {QUICK} --set spacing=1 --factor 100 {camera}"));
    desktop.xdotool("keydown q");
    let mut height = || {
        let frame = desktop.program.frames(10);
        frame.split_once("--eye ").unwrap().1.split(',').nth(1).unwrap().parse::<f32>().unwrap()
    };
    assert!((0..30).any(|_| height() < 2.0), "it stopped at {}", height());
    assert!((height() - 1.0).abs() < 0.01);
}

/// Stands in for the dialog that `rfd` opens where there is no portal. It answers with the file `answer`.
fn with_dialog(folder: &std::path::Path, arguments: &str, is_installed: bool) -> Desktop {
    use std::os::unix::fs::PermissionsExt;
    if is_installed {
        std::fs::write(folder.join("zenity"), "#!/bin/sh\nread -r path <answer\necho \"$path\"\n").unwrap();
        std::fs::set_permissions(folder.join("zenity"), std::fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut command = command(folder, arguments);
    command.env("PATH", folder).env("DBUS_SESSION_BUS_ADDRESS", format!("unix:path={}/no-bus", folder.display()));
    Desktop::run(command)
}

#[test]
fn dialogs_save_settings_pictures_and_meshes_and_open_files() {
    let folder = folder();
    let options = format!("{QUICK} --intensity 0 --steps 0 --factor 20");
    let mut desktop = with_dialog(folder.path(), &options, true);
    let answer =
        |name: &str| std::fs::write(folder.path().join("answer"), format!("{}/{name}\n", folder.path().display()));
    desktop.click([80, 451]);
    desktop.program.frames(20);
    for (x, name, saved) in [(70, "a b.toml", "a b.toml"), (140, "shot", "shot.png"), (230, "water.obj", "water.obj")] {
        answer(name).unwrap();
        desktop.xdotool(&format!("mousemove {x} 499"));
        desktop.program.frames(3);
        desktop.xdotool("click 1");
        assert!(desktop.program.wait_for("saved ").ends_with(saved));
    }
    json(folder.path(), &format!("export --out again.obj {options}"));
    json(folder.path(), &format!("render --out again.png {options}"));
    let read = |name| std::fs::read(folder.path().join(name)).unwrap();
    assert!(read("water.obj") == read("again.obj") && read("shot.png") == read("again.png"));

    for (name, shows) in [("water.obj", "--scene model"), ("a b.toml", "--factor 20")] {
        answer(name).unwrap();
        desktop.xdotool("key o");
        desktop.program.wait_for(shows);
    }
}

#[test]
fn with_no_dialog_a_typed_path_works_and_a_wrong_one_stays_in_its_field() {
    let folder = folder();
    image::RgbImage::new(4, 4).save(folder.path().join("photo.png")).unwrap();
    let mut desktop = with_dialog(folder.path(), QUICK, false);
    desktop.xdotool("key o");
    desktop.program.wait_for("no file dialog");
    for (typed, outcome) in [("photo.pn", "photo.pn: No such file"), ("g", "backdrop=photo.png")] {
        desktop.click([240, 200]);
        desktop.xdotool(&format!("type {typed}"));
        desktop.program.frames(3);
        desktop.xdotool("key Return");
        desktop.program.wait_for(outcome);
    }
}

#[test]
fn a_cages_point_is_dragged_and_its_edge_is_sharpened() {
    let folder = folder();
    crate::subdivision::cube(folder.path(), "cube.obj", |point| point, "");
    let options =
        "--set surface=catmull_clark --set control_points=true --detail error --error 0.1 --eye 0,0,6 --target 0,0,0";
    let mut desktop = Desktop::open(folder.path(), &format!("cube.obj {QUICK} {options}"));
    let at_first = camera(&desktop.program.frames(6));
    let surface_in = |picture: image::RgbImage| picture.pixels().filter(|p| p[2] > 40 && p[0] < p[1] / 4 * 3).count();
    let covered = |desktop: &mut Desktop| surface_in(screenshot(desktop));
    let smooth = covered(&mut desktop);
    // The middle of the near right edge, and then the slider.
    desktop.click([504, 300]);
    desktop.drag(1, [500, 28], [700, 28]);
    let sharpened = covered(&mut desktop);
    let last = desktop.drag(1, [504, 196], [760, 120]);
    let dragged = covered(&mut desktop);
    assert!(sharpened > smooth + 500 && dragged > sharpened + 500, "{smooth}, {sharpened} and {dragged} pixels");
    assert_eq!(camera(&last), at_first);

    // Though it was killed with nothing saved, the edits are there.
    drop(desktop);
    json(folder.path(), &format!("render patchwave-cage-0001.obj {QUICK} {options} --out again.png"));
    // The dots differ, since their size follows the model's.
    let again = surface_in(image::open(folder.path().join("again.png")).unwrap().into_rgb8());
    assert!(again.abs_diff(dragged) < (dragged - sharpened).min(sharpened - smooth) / 10, "{again}, not {dragged}");
}

#[test]
fn a_drag_on_the_near_sea_splashes_under_the_pointer_and_one_on_the_sky_orbits() {
    let folder = folder();
    let mut desktop = Desktop::open(folder.path(), "--scene ocean --size 480x360 --steps 2 --set paused=true");
    desktop.xdotool("key u");
    let home = camera(&desktop.program.frames(1));
    let still = screenshot(&mut desktop);
    for part in ["mousemove 100 290", "mousedown 1", "mousemove 380 290", "mouseup 1"] {
        desktop.xdotool(part);
        desktop.program.wait_for_silence();
    }
    let splashed = screenshot(&mut desktop);
    let change_at = |x: u32, y: u32| {
        let [before, after] = [&still, &splashed].map(|all| image::imageops::crop_imm(all, x - 10, y - 5, 20, 10));
        difference(&before.to_image(), &after.to_image())
    };
    let changes = [change_at(100, 290), change_at(380, 290), change_at(240, 170)];
    // Elsewhere the mesh changes a little, within its error.
    assert!(changes[0].min(changes[1]) > (10.0 * changes[2]).max(10.0), "{changes:?}");
    desktop.xdotool("key space");
    assert_eq!(camera(&desktop.program.frames(2)), home);
    assert_ne!(camera(&desktop.drag(1, [60, 105], [100, 115])), home);
}
