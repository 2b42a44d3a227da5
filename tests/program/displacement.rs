//! Displacement as artists' files have it: zero levels, materials, UDIM tiles, vectors and functions.

use std::path::Path;

use glam::{Vec3, vec3};

use crate::meshes::{bounds, open_edges};
use crate::run::{Obj, export, json};
use crate::subdivision::cube;
use crate::{AWKWARD, folder, notices, quarters, refused};

const FINE: &str = "--steps 0 --detail uniform --level 32 --partition pow2";

fn displaced(model: &str, map: &str, more: &str) -> Obj {
    export(&format!("{AWKWARD}/{model} {FINE} --set displacement={AWKWARD}/{map} {more}")).0
}

/// The middle of all that is nearly as high as the highest.
fn top(mesh: &Obj) -> Vec3 {
    let height = bounds(&mesh.positions)[1].y;
    let [low, high] = bounds(&mesh.positions.iter().copied().filter(|at| at.y > 0.5 * height).collect::<Vec<_>>());
    low.midpoint(high).with_y(height)
}

fn assert_near(found: Vec3, wanted: Vec3, within: f32) {
    assert!(found.distance(wanted) < within, "{found} is not {wanted}");
}

#[test]
fn a_float_maps_zero_stays_on_the_surface_and_a_scale_is_in_the_models_units() {
    let heights = |mesh: &Obj| vec3(bounds(&mesh.positions)[0].y, mesh.positions[0].y, top(mesh).y);
    let signed = displaced("sheet.obj", "signed.exr", "--set displacement_height=0.1");
    assert_near(heights(&signed), vec3(-0.375, 0.0, 0.125), 5e-3);
    let scaled = displaced("sheet.obj", "bump.png", "--set displacement_scale=2 --set displacement_midlevel=0.25");
    assert_near(heights(&scaled), vec3(-0.5, -0.5, 1.5), 0.03);
}

#[test]
fn a_material_displaces_as_its_file_says_and_the_users_map_lies_by_any_uvs() {
    let own = |name: &str| top(&export(&format!("{AWKWARD}/{name} {FINE}")).0);
    assert_near(own("usd_displacement.usda"), vec3(3.0, 0.5, -1.5), 0.05);
    assert_near(own("mtl_disp.obj").with_y(0.0), vec3(3.0, 0.0, -1.5), 0.05);
    assert_near(
        top(&displaced("uv_name.usda", "bump.png", "--set displacement_height=0.1")),
        vec3(3.0, 0.5, -1.5),
        0.05,
    );
}

#[test]
fn a_mesh_stays_closed_where_two_materials_meet() {
    let folder = folder();
    let box_ = std::fs::read_to_string(cube(folder.path(), "a.obj", |point| point, "")).unwrap();
    let with_uvs =
        |line: &str| line.split(' ').skip(1).zip(1..).map(|(at, uv)| format!(" {at}/{uv}")).collect::<String>();
    let face = |(k, line): (usize, &str)| format!("usemtl m{}\nf{}\n", k % 3, with_uvs(line));
    let (points, faces) = box_.split_at(box_.find('f').unwrap());
    let faces: String = faces.lines().enumerate().map(face).collect();
    std::fs::write(
        folder.path().join("a.obj"),
        format!("mtllib a.mtl\n{points}vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n{faces}"),
    )
    .unwrap();
    let library = format!(
        "newmtl m0\ndisp -mm 0.25 0.5 {AWKWARD}/bump.png\nnewmtl m1\nmap_Disp -mm -0.1 0 {AWKWARD}/bump.png\nnewmtl m2\n"
    );
    std::fs::write(folder.path().join("a.mtl"), library).unwrap();
    for surface in ["flat", "catmull_clark"] {
        let mesh = export(&format!("{}/a.obj --set surface={surface} --size 320x240", folder.path().display())).0;
        assert!(open_edges(&mesh).is_empty() && mesh.triangles.len() > 500, "{surface}");
        assert!(bounds(&mesh.positions)[0].x < -1.3, "{surface}: {:?}", bounds(&mesh.positions));
    }
}

#[test]
fn a_tile_or_a_pattern_names_a_udim_set() {
    for name in ["tile.1001.png", "tile.<UDIM>.png"] {
        let mesh = displaced("udim.obj", name, "--set displacement_height=0.1");
        assert!(top(&mesh).y > 0.45 && mesh.positions.iter().all(|at| at.x < 2.01 || at.y.abs() < 1e-6), "{name}");
    }
}

#[test]
fn colour_tiles_may_differ_in_size_or_be_missing_and_an_export_keeps_them() {
    let folder = folder();
    for (number, side, colour) in [(1011, 8, [255, 0, 0]), (1012, 200, [0, 255, 0]), (1001, 33, [0, 0, 255])] {
        image::RgbImage::from_pixel(side, side, colour.into())
            .save(folder.path().join(format!("c.{number}.png")))
            .unwrap();
    }
    let points = (0..9).map(|k| format!("v {} {} 0\nvt {} {}\n", k % 3 - 1, k / 3 - 1, k % 3, k / 3));
    let faces = [1, 2, 4, 5].map(|k| format!("f{}\n", [k, k + 1, k + 4, k + 3].map(|k| format!(" {k}/{k}")).concat()));
    std::fs::write(
        folder.path().join("a.obj"),
        format!("mtllib a.mtl\nusemtl m\n{}", points.chain(faces).collect::<String>()),
    )
    .unwrap();
    std::fs::write(folder.path().join("a.mtl"), "newmtl m\nmap_Kd c.<UDIM>.png\n").unwrap();
    for name in ["a.obj", "b.obj", "b.glb"] {
        (name != "a.obj").then(|| json(folder.path(), &format!("export a.obj --out {name}")));
        assert_eq!(quarters(&folder.path().join(name), ""), "rgb-", "{name}");
    }
}

#[test]
fn vectors_need_their_space_and_then_move_the_surface_sideways() {
    refused(
        Path::new(AWKWARD),
        "info sheet.obj --set displacement=vector.exr",
        1,
        &["channels", "differ", "displacement_space"],
    );
    let [flat, object] = ["--set displacement_scale=0", ""]
        .map(|more| displaced("sheet.obj", "vector.exr", &format!("--set displacement_space=object {more}")));
    let lifted = flat.positions.iter().zip(&object.positions).map(|(from, to)| from.with_y(to.y)).collect();
    assert_near(top(&Obj { positions: lifted, ..Obj::default() }).with_y(0.0), vec3(2.0, 0.0, -1.5), 0.07);
    let furthest =
        flat.positions.iter().zip(&object.positions).map(|(a, b)| (*b - *a).abs()).fold(Vec3::ZERO, Vec3::max);
    assert!(furthest.x > 0.02 && furthest.y > 0.05 && object.positions[0].y.abs() < 1e-3, "{furthest}");
    // On this sheet u runs along x, so these are the same axes, with z at zero.
    let tangent = displaced("sheet.obj", "vector.exr", "--set displacement_space=tangent_y_up");
    assert!(tangent.positions.iter().zip(&object.positions).all(|(a, b)| a.distance(*b) < 1e-3));
}

#[test]
fn a_function_needs_no_uvs_and_its_mistakes_are_told_with_their_line() {
    let folder = folder();
    let head = "fn patchwave_displacement(position: vec3f, normal: vec3f, uv: vec2f) -> vec3f {\n";
    std::fs::write(folder.path().join("wall.obj"), "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n").unwrap();
    let spike = "let d = position.xy - vec2f(0.3, -0.2);\nreturn normal * 0.4 * exp(-dot(d, d) / 0.0004);\n}";
    std::fs::write(folder.path().join("spike.wgsl"), [head, spike].concat()).unwrap();
    let said =
        notices(folder.path(), "export wall.obj --set displacement=spike.wgsl --size 640x480 --eye 2,0,2 --out a.obj");
    let mesh = Obj::read(&folder.path().join("a.obj"));
    assert!((bounds(&mesh.positions)[1].z - 0.4).abs() < 0.01 && !said.contains("coordinates"), "{said}");
    let far = mesh.positions.iter().filter(|at| at.with_z(0.0).distance(vec3(0.3, -0.2, 0.0)) > 0.3).count();
    assert!(far < 300, "{far} vertices on the flat");

    std::fs::write(folder.path().join("wrong.wgsl"), [head, "\nreturn nromal;\n}"].concat()).unwrap();
    let output = crate::run::command(folder.path(), "render wall.obj --set displacement=wrong.wgsl --out a.png")
        .output()
        .unwrap();
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(
        output.status.code() == Some(1) && message.contains("wrong.wgsl:3") && message.contains("nromal"),
        "{message}"
    );
}

#[test]
fn the_sculpt_is_closed_and_overhangs() {
    let sculpt = |more: &str| export(&format!("--scene model --set model=sculpt --size 320x180 --error 2 {more}")).0;
    // What faces down, well above the ground.
    let underside = |mesh: &Obj| {
        let [low, high] = bounds(&mesh.positions);
        let above = mesh.corners().filter(|[a, ..]| a.y > low.y + 0.6 * (high.y - low.y));
        above.filter(|[a, b, c]| (*b - *a).cross(*c - *a).normalize().y < -0.7).count()
    };
    let mesh = sculpt("");
    assert!(open_edges(&mesh).is_empty() && underside(&mesh) > 100, "{}", underside(&mesh));
}
