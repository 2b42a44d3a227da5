//! The command line: its results, and its refusals.

use std::io::Write;
use std::process::Stdio;

use serde_json::{Value, json};

use crate::run::{command, json};
use crate::{folder, refusal_of, refused, render, scene_names};

#[test]
fn a_bad_option_gets_one_line_with_its_range() {
    let folder = folder();
    for (options, words) in [
        ("--factor 0", &["--factor", "0.1 to 100"][..]),
        ("--factor nan", &["--factor", "0.1 to 100"]),
        ("--intensity -1", &["--intensity", "0 to 100"]),
        ("--grid 1025", &["--grid", "4 to 1024"]),
        ("--grid 7.5", &["--grid", "whole"]),
        ("--size 99999x2", &["--size", "8192"]),
        ("--size 0x0", &["--size", "1 to"]),
        ("--steps 99999999999", &["--steps", "100000"]),
        ("--frames 0", &["--frames", "1 to"]),
        ("--partition odd", &["--partition", "fractional_odd"]),
        ("--eye 1,2", &["--eye", "X,Y,Z"]),
        ("--eye 1,2,3 --target 1,2,3", &["--eye", "different"]),
        ("--drop 40,0,1", &["--drop", "0 to 39"]),
        ("--scene sea", &["--scene", "water"]),
        ("--scene lab --grid 9", &["--grid", "lab"]),
        ("--set factr=2", &["\"factr\"", "\"factor\""]),
        ("--set factor", &["NAME=VALUE"]),
        ("--factr 2", &["--factr", "--factor"]),
    ] {
        refused(folder.path(), &format!("render --out a.png {options}"), 2, words);
    }
    refused(folder.path(), "render", 2, &["--out"]);
    refused(folder.path(), "render --out a.bmp", 2, &[".png"]);
    refused(folder.path(), "export --out a.fbx", 2, &[".obj"]);
    refused(folder.path(), "pattern quad pow2 1 2 3", 2, &["eight"]);
    refused(folder.path(), "pattern quad pow2 1 x 1 1 1 1", 2, &["e1"]);
    refused(folder.path(), "render --out missing/a.png", 1, &["missing/a.png"]);
    refused(
        folder.path(),
        "render --out a.png --capture-frame 1",
        1,
        &[if cfg!(target_vendor = "apple") { "Xcode" } else { "renderdoccmd" }],
    );
    refused(
        folder.path(),
        "export --out a.obj --grid 80 --detail uniform --level 64 --budget 99000000",
        1,
        &["limit of 20000000"],
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn no_adapter_says_what_to_do() {
    let folder = folder();
    for (variable, value, words) in
        [("WGPU_BACKEND", "noop", "mesa-vulkan-drivers"), ("WGPU_ADAPTER_NAME", "no such card", "unset it")]
    {
        let mut command = command(folder.path(), "render --out a.png");
        command.env(variable, value);
        refusal_of(command, 1, &[words]);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn no_display_says_what_to_do() {
    refused(folder().path(), "", 1, &["display", "patchwave render"]);
}

#[test]
fn pattern_prints_one_line_for_each_case_and_draws_svg() {
    let folder = folder();
    let mut batch =
        command(folder.path(), "pattern --batch").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    batch
        .stdin
        .take()
        .unwrap()
        .write_all(b"\xef\xbb\xbftri pow2 1 1 1 1 1 1\r\nquad integer nan 1 1 1 1 1\nisoline integer 1 2 0 0 0 0")
        .unwrap();
    let lines: Vec<Value> = String::from_utf8(batch.wait_with_output().unwrap().stdout)
        .unwrap()
        .lines()
        .map(|line| line.parse().unwrap())
        .collect();
    let expected = [
        json!({"points": [[0.0, 1.0], [0.0, 0.0], [1.0, 0.0]], "primitives": [[0, 1, 2]]}),
        json!({"points": [], "primitives": []}),
        json!({"points": [[0.0, 0.0], [0.5, 0.0], [1.0, 0.0]], "primitives": [[0, 1], [1, 2]]}),
    ];
    assert_eq!(lines, expected);

    assert_eq!(json(folder.path(), "pattern quad pow2 -inf 1 -1 1 1 1"), expected[1]);
    json(folder.path(), "pattern quad pow2 3 3 3 3 3 3 --out grid.svg");
    assert_eq!(std::fs::read_to_string(folder.path().join("grid.svg")).unwrap().matches("<polygon").count(), 32);
}

#[test]
fn the_lab_draws_the_pattern_that_was_set() {
    let folder = folder();
    for (domain, key) in [("quad", "triangles"), ("tri", "triangles"), ("isoline", "lines")] {
        let pattern = json(folder.path(), &format!("pattern {domain} fractional_even 3 6.2 13 9 8.4 7"));
        let drawn = render(&format!("--scene lab --set domain={domain} --partition fractional_even --size 64x64")).1;
        assert_eq!(drawn[key], pattern["primitives"].as_array().unwrap().len());
    }
}

#[test]
fn bench_times_the_frame_its_passes_and_the_floor() {
    let statistics = json(folder().path(), "bench --frames 3 --size 64x64 --look plain --floor");
    for key in ["/frame_ms", "/floor_ms", "/pass_ms/draw", "/triangles"] {
        assert!(
            statistics.pointer(key).and_then(Value::as_f64).is_some_and(|value| value > 0.0),
            "{key} in {statistics}"
        );
    }
}

#[test]
fn bench_can_orbit_and_then_reports_the_last_view() {
    let folder = folder();
    let triangles = |options: &str| {
        let still = "bench --scene model --set model=vessel --frames 2 --size 64x64 --look plain --target 0,0,0";
        // With occlusion, what the last frame showed is drawn once more.
        json(folder.path(), &format!("{still} --set occlusion=false {options}"))["triangles"].as_u64().unwrap()
    };
    let turned = triangles("--eye 0,1,3 --orbit 45 --floor");
    assert!(turned == triangles("--eye 3,1,0") && turned != triangles("--eye 0,1,3"));
    refused(folder.path(), "bench --orbit nan", 2, &["--orbit", "-180 to 180"]);
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = folder();
    for arguments in ["scenes", "--help", "render --out a.png --size 8x8 --look plain --frames 2"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let status =
            command(folder.path(), arguments).stdout(writer.try_clone().unwrap()).stderr(writer).status().unwrap();
        assert_eq!(status.code(), Some(0), "{arguments}");
    }
}

#[test]
fn every_setting_works_at_either_end_of_its_range() {
    // These only multiply the work, and have tests of their own.
    let costly = ["steps", "grid", "budget", "rocks"];
    let scenes = json(folder().path(), "scenes");
    assert_eq!(scene_names()[0], "water");
    for scene in scenes.as_array().unwrap() {
        for pick in [|_| 0, |count| count - 1, |count| count / 2] as [fn(usize) -> usize; 3] {
            let mut options =
                format!("--scene {} --size 48x32 --steps 20 --budget 30000", scene["name"].as_str().unwrap());
            for setting in scene["settings"].as_array().unwrap() {
                let name = setting["name"].as_str().unwrap();
                if let Some(range) = setting["range"].as_array().filter(|_| !costly.contains(&name)) {
                    let end = if range.len() == 2 && pick(3) == 1 { name.len() % 2 } else { pick(range.len()) };
                    options += &format!(" --set {name}={}", range[end].to_string().replace('"', ""));
                }
            }
            if scene["name"] == "valley" {
                options += " --set rocks=300";
            }
            assert_eq!(render(&options).0.dimensions(), (48, 32));
        }
    }
    for options in [
        "--grid 4 --budget 1",
        "--grid 1024 --steps 1",
        "--eye 0,0,0 --target 0,1,0",
        "--eye 0,-0.5,0 --target 1,0,0",
        "--eye 1e9,1e9,1e9",
    ] {
        assert_eq!(render(&format!("--size 1x1 {options}")).0.dimensions(), (1, 1));
    }
}
