//! Models of kinds that are easy to misread. Most are in tests/models/awkward.

use glam::{Vec3, Vec3Swizzles};
use image::RgbImage;
use serde_json::{Value, json};

use crate::meshes::{area, bounds, open_edges, volume};
use crate::run::{self, Obj, export, export_with};
use crate::{AWKWARD, folder, render};

const EVENLY: &str = "--steps 0 --detail uniform --level 4";

fn shape(file: &str) -> Obj {
    export(&format!("{AWKWARD}/{file} {EVENLY}")).0
}

fn assert_near(found: f32, expected: f32, case: &str) {
    assert!((found - expected).abs() <= 0.002 * expected.abs().max(1.0), "{case}: {found}, not {expected}");
}

#[test]
fn each_has_its_true_area_and_volume() {
    for (file, expected) in [
        ("polygon_with_hole.obj", 12.0),
        ("polygon_202.obj", 7.92),
        ("far_node.gltf", 12.51),
        ("skin_touching.gltf", 12.0),
    ] {
        assert_near(area(&export_with(Obj::read_moved, &format!("{AWKWARD}/{file} {EVENLY}")).0), expected, file);
    }
    for (file, expected) in [
        ("cube_s_off.obj", 1.0),
        ("skin_touching.gltf", 2.0),
        ("mirror_animated.gltf", 1.0),
        ("mirror_fixed.gltf", 1.0),
    ] {
        assert_near(volume(&shape(file)), expected, file);
    }
    for (file, expected) in
        [("cube_s_off.obj", [0.0, 1.0]), ("skin_eight.gltf", [1.0, 2.0]), ("skin_touching.gltf", [0.0, 3.0])]
    {
        let ends = bounds(&shape(file).positions);
        (0..2).for_each(|end| assert_near(ends[end].x, expected[end], file));
    }
    let can = export(&format!("{AWKWARD}/long_cylinder.obj --detail uniform --level 8")).0;
    let radius = can.positions.iter().map(|point| point.xz().length()).fold(0.0, f32::max);
    assert!(radius < 1.02 && (volume(&can) - 31.4).abs() < 0.5, "{radius}, {}", volume(&can));
    for options in [String::new(), format!("--set displacement={AWKWARD}/quarters.png")] {
        assert!(open_edges(&shape(&format!("sphere_seam.gltf {options}"))).is_empty());
    }
}

/// The unit square, filling the picture. It is seen from afar, so that the sun's glint is the same all over.
fn card(path: &str) -> RgbImage {
    render(&format!("{path} --size 64x64 --fov 5.725 --eye 0.5,0.5,10 --target 0.5,0.5,0")).0
}

/// A letter for the hue at each of so many places a side, in rows.
fn hues(picture: &RgbImage, side: u32) -> String {
    let hue = |k: u32| {
        let [x, y] = [k % side, k / side].map(|at| (2 * at + 1) * picture.width() / (2 * side));
        let pixel = picture.get_pixel(x, y).0.map(f32::from);
        let brightest = pixel.into_iter().fold(0.0, f32::max);
        let bits = (0..3).map(|channel| usize::from(brightest > 60.0 && pixel[channel] > 0.8 * brightest) << channel);
        char::from(b"krgybmcw"[bits.sum::<usize>()])
    };
    (0..side * side).map(hue).collect()
}

#[test]
fn each_has_its_true_colours() {
    let tiled = ["rg".repeat(4), "by".repeat(4)].concat().repeat(4);
    for (file, expected) in [
        ("mtl_hash_name.obj", "g"),
        ("mtl_one_number.obj", "g"),
        ("mtl_two_libs.obj", "g"),
        ("mtl_empty_map.obj", "g"),
        ("mtl_maya_black.obj", "rgby"),
        ("mtl_case.obj", "rgby"),
        ("mtl_lower.obj", "kgkg"),
        ("mtl_scale_option.obj", &tiled),
        ("transform_texcoord.gltf", "rgby"),
    ] {
        assert_eq!(hues(&card(&format!("{AWKWARD}/{file}")), (expected.len() as u32).isqrt()), expected, "{file}");
    }
    let [bytes, plain, crisp, unlit] = ["colours_255.obj", "colours_unused_mtl.obj", "nearest.gltf", "unlit.gltf"]
        .map(|file| card(&format!("{AWKWARD}/{file}")));
    let ends = |picture| hues(picture, 16).chars().step_by(255).collect::<String>();
    assert_eq!([ends(&bytes), ends(&plain)], ["br", "cw"]);
    assert_eq!(
        hues(&crisp, 32),
        [["r".repeat(16), "g".repeat(16)], ["b".repeat(16), "y".repeat(16)]]
            .map(|row| row.concat().repeat(16))
            .concat()
    );
    let own = image::open(format!("{AWKWARD}/quarters.png")).unwrap().into_rgb8();
    let (own, shown) = (own.get_pixel(own.width() / 4, own.height() / 4), unlit.get_pixel(16, 16));
    assert!((0..3).all(|k| own[k].abs_diff(shown[k]) <= 3), "{own:?} is shown as {shown:?}");

    for file in ["two_sided_sheet.obj", "mixed_winding.obj", "occlusion_strength.gltf"] {
        let picture = image::imageops::crop_imm(&card(&format!("{AWKWARD}/{file}")), 2, 2, 60, 60).to_image();
        let reds = || picture.pixels().map(|pixel| pixel[0]);
        assert!(reds().max().unwrap() - reds().min().unwrap() <= 3, "{file}");
    }
    let ball = render(&format!("{AWKWARD}/outline_hull.gltf --size 64x64 --fov 24 --eye 0,1,5 --target 0,0,0")).0;
    let row = &hues(&ball, 64)[32 * 64..][..64];
    assert!(row.contains("kyy") && row.matches('y').count() > 30, "{row}");
}

#[test]
fn the_first_view_shows_three_faces_of_a_whole_cube() {
    for options in ["cube_s_off.obj", "grows_from_nothing.gltf --steps 50"] {
        let picture = render(&format!("{AWKWARD}/{options} --size 80x60 --look plain")).0;
        let is_cube = |(_, y, pixel): &(u32, u32, &image::Rgb<u8>)| *pixel != picture.get_pixel(0, *y);
        let cube: Vec<_> = picture.enumerate_pixels().filter(is_cube).collect();
        assert!(
            cube.len() > 300 && cube.iter().all(|&(x, y, _)| x < 79 && (1..59).contains(&y)),
            "{options}: {}",
            cube.len()
        );
    }
}

#[test]
fn smoothing_groups_and_angles_decide_what_is_round() {
    let folder = folder();
    let prism = |name: &str, sides: usize, [around, ends]: [&str; 2]| {
        let corner = |k: usize| glam::Vec2::from_angle((k % sides) as f32 * std::f32::consts::TAU / sides as f32);
        let points = (0..2 * sides).map(|k| format!("v {} {} {}\n", corner(k).x, corner(k).y, k / sides));
        let walls = (0..sides).map(|k| {
            format!("f {} {} {} {}\n", k + 1, (k + 1) % sides + 1, (k + 1) % sides + 1 + sides, k + 1 + sides)
        });
        let caps = [(1..=sides).rev().collect::<Vec<_>>(), (sides + 1..=2 * sides).collect()];
        let caps = caps.map(|cap| format!("f {}\n", cap.iter().map(usize::to_string).collect::<Vec<_>>().join(" ")));
        let text =
            format!("{}{around}\n{}{ends}\n{}", points.collect::<String>(), walls.collect::<String>(), caps.concat());
        std::fs::write(folder.path().join(name), text).unwrap();
        let mesh = export(&format!("{} --detail uniform --level 8", folder.path().join(name).display())).0;
        let [low, high] = bounds(&mesh.positions);
        assert!(open_edges(&mesh).is_empty() && low.z.abs() < 1e-4 && (high.z - 1.0).abs() < 1e-4, "{name}");
        volume(&mesh)
    };
    let flat = |sides: f32| 0.5 * sides * (std::f32::consts::TAU / sides).sin();
    assert_near(prism("six.obj", 6, ["", ""]), flat(6.0), "six sides");
    assert_near(prism("off.obj", 12, ["s off", ""]), flat(12.0), "s off");
    assert!(prism("twelve.obj", 12, ["", ""]) > 3.1 && prism("grouped.obj", 6, ["s 1", "s 2"]) > 2.95);
}

/// A glTF of one square, with `change` made to it. Its accessors are: the corners, two sets of texture coordinates,
/// a step toward +z for each corner, two times, and two weights.
fn square(change: impl Fn(&mut Value)) -> (tempfile::TempDir, String) {
    let lists: [(&str, &[f32]); 6] = [
        ("VEC3", &[0., 0., 0., 1., 0., 0., 1., 1., 0., 0., 1., 0.]),
        ("VEC2", &[0., 2., 2., 2., 2., 0., 0., 0.]),
        ("VEC2", &[1., 1., 0., 1., 0., 0., 1., 0.]),
        ("VEC3", &[0., 0., 2., 0., 0., 2., 0., 0., 2., 0., 0., 2.]),
        ("SCALAR", &[0., 1.]),
        ("SCALAR", &[0., 1.]),
    ];
    let (folder, mut bytes, mut accessors) = (folder(), Vec::new(), Vec::new());
    for (kind, numbers) in lists {
        let count = if kind == "SCALAR" { 2 } else { 4 };
        accessors.push(
            json!({"bufferView": 0, "byteOffset": bytes.len(), "componentType": 5126, "type": kind, "count": count}),
        );
        bytes.extend(numbers.iter().flat_map(|number| number.to_le_bytes()));
    }
    let mut document = json!({
        "asset": {"version": "2.0"}, "nodes": [{"mesh": 0}], "accessors": accessors,
        "meshes": [{"primitives": [{"mode": 6, "material": 0, "attributes": {"POSITION": 0, "TEXCOORD_0": 1, "TEXCOORD_1": 2}}]}],
        "materials": [{"pbrMetallicRoughness": {"metallicFactor": 0, "baseColorTexture": {"index": 0}}}],
        "textures": [{"source": 0, "sampler": 0}], "samplers": [{}], "images": [{"uri": "quarters.png"}],
        "buffers": [{"uri": "a.bin", "byteLength": bytes.len()}], "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
    });
    change(&mut document);
    let path = folder.path().join("a.gltf");
    std::fs::write(&path, document.to_string()).unwrap();
    std::fs::write(folder.path().join("a.bin"), bytes).unwrap();
    std::fs::copy(format!("{AWKWARD}/quarters.png"), folder.path().join("quarters.png")).unwrap();
    (folder, path.display().to_string())
}

#[test]
fn each_picture_has_its_own_wrap_modes_and_coordinates() {
    let (_kept, wrapped) = square(|gltf| gltf["samplers"][0] = json!({"wrapS": 33071, "wrapT": 33648}));
    assert_eq!(hues(&card(&wrapped), 4), "rgggbyyybyyyrggg");
    let (_kept, glowing) = square(|gltf| {
        gltf["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] = json!([0, 0, 0, 1]);
        gltf["materials"][0]["emissiveFactor"] = json!([0.3, 0.3, 0.3]);
        gltf["materials"][0]["emissiveTexture"] = json!({"index": 0, "texCoord": 1});
    });
    assert_eq!(hues(&card(&glowing), 2), "gryb");
}

#[test]
fn morph_targets_follow_their_weights_and_their_clip() {
    let (_kept, path) = square(|gltf| {
        gltf["meshes"][0]["primitives"][0]["targets"] = json!([{"POSITION": 3}]);
        gltf["meshes"][0]["weights"] = json!([0.1]);
        let channels = json!([{"sampler": 0, "target": {"node": 0, "path": "weights"}}, {"sampler": 0, "target": {"path": "pointer"}}]);
        gltf["animations"] = json!([{"samplers": [{"input": 4, "output": 5}], "channels": channels}]);
    });
    for (options, rise) in
        [("--set clip=none", 0.2), ("--steps 30", 1.0), ("--steps 45 --set surface=catmull_clark", 1.5)]
    {
        export(&format!("{path} {options}")).0.positions.iter().for_each(|point| assert_near(point.z, rise, options));
    }
}

#[test]
fn instances_are_placed_and_a_far_scene_keeps_its_spacing() {
    let (kept, path) = square(|gltf| {
        let copies = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 0}}});
        gltf["nodes"] = json!([
            {"mesh": 0, "translation": [5e6, 0, 0], "extensions": copies},
            {"mesh": 0, "translation": [5e6 + 2.1, 0, 0]},
        ]);
    });
    assert_eq!(run::json(kept.path(), "info a.gltf")["patches"], 10);
    run::json(kept.path(), &format!("export {path} --out mesh.obj --cage cage.obj"));
    let [low, high] = bounds(&Obj::read_from(glam::DVec3::X * 5e6, &kept.path().join("cage.obj")).positions);
    assert!(high.distance(Vec3::new(3.1, 2.0, 0.0)) < 1e-5 && low.length() < 1e-5, "{low} to {high}");
}

#[test]
fn a_cone_keeps_its_tip() {
    let folder = folder();
    for (sides, height, smoothing) in [(16, 2.0, ""), (32, 6.0, "s 1"), (12, 0.5, "")] {
        let rim = (0..sides).map(|k| glam::Vec2::from_angle(k as f32 * std::f32::consts::TAU / sides as f32));
        let points: String = rim.map(|point| format!("v {} {} 0\n", point.x, point.y)).collect();
        let walls: String = (1..=sides).map(|k| format!("f {k} {} -1\n", k % sides + 1)).collect();
        let base: String = (1..=sides).rev().map(|k| format!(" {k}")).collect();
        let path = folder.path().join("cone.obj");
        std::fs::write(&path, format!("{points}v 0 0 {height}\n{smoothing}\n{walls}f{base}")).unwrap();
        let cone = export(&format!("{} {EVENLY}", path.display())).0;
        let share = volume(&cone) / (std::f32::consts::FRAC_PI_3 * height);
        assert!(open_edges(&cone).is_empty() && (0.97..1.03).contains(&share), "{sides} sides: {share}");
    }
}

#[test]
fn a_part_that_is_scaled_to_nothing_or_carried_far_does_not_spoil_the_rest() {
    let (_kept, hidden) = square(|gltf| {
        gltf["nodes"] = json!([{"mesh": 0}, {"mesh": 0, "scale": [0, 0, 0], "translation": [300, 0, 0]}]);
    });
    assert_eq!(bounds(&export(&hidden).0.positions), [Vec3::ZERO, Vec3::new(1.0, 1.0, 0.0)]);
    let (kept, carried) = square(|gltf| {
        gltf["buffers"].as_array_mut().unwrap().push(json!({"uri": "far.bin", "byteLength": 24}));
        gltf["bufferViews"].as_array_mut().unwrap().push(json!({"buffer": 1, "byteLength": 24}));
        gltf["accessors"][5] = json!({"bufferView": 1, "componentType": 5126, "type": "VEC3", "count": 2});
        gltf["nodes"][0]["scale"] = json!([0.3, 0.3, 0.3]);
        let channel = json!({"sampler": 0, "target": {"node": 0, "path": "translation"}});
        gltf["animations"] = json!([{"samplers": [{"input": 4, "output": 5}], "channels": [channel]}]);
    });
    std::fs::write(kept.path().join("far.bin"), bytemuck::cast_slice(&[5e6f32; 6])).unwrap();
    assert_near(100.0 * area(&export_with(Obj::read_moved, &carried).0), 9.0, "carried far");
}

#[test]
fn a_picture_is_found_by_the_end_of_a_stale_path_and_options_may_follow_it() {
    let folder = folder();
    std::fs::create_dir(folder.path().join("Maps")).unwrap();
    std::fs::copy(format!("{AWKWARD}/quarters.png"), folder.path().join("Maps/a b.png")).unwrap();
    std::fs::copy(format!("{AWKWARD}/mtl_case.obj"), folder.path().join("renamed.obj")).unwrap();
    std::fs::write(folder.path().join("renamed.mtl"), "newmtl A\nmap_Kd C:\\work\\maps\\a b.png -o 0.5 0").unwrap();
    assert_eq!(hues(&card(&folder.path().join("renamed.obj").display().to_string()), 2), "gryb");
}

#[test]
fn a_usd_header_may_end_in_a_space() {
    assert_eq!(run::json(folder().path(), &format!("info {AWKWARD}/header_space.usda"))["faces"], 6);
}
