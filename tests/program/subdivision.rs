//! Subdivision cages from OBJ, USD and glTF.

use std::path::Path;

use glam::Vec3;

use crate::meshes::open_edges;
use crate::run::{Obj, command, export, json};
use crate::{folder, refused, render};

const EIGHTHS: &str = "--detail uniform --level 8 --partition pow2";
const CUBE_FACES: &str = "f 1 2 4 3\nf 5 7 8 6\nf 1 5 6 2\nf 3 4 8 7\nf 1 3 7 5\nf 2 6 8 4\n";

pub fn cube(folder: &Path, name: &str, place: impl Fn(Vec3) -> Vec3, tags: &str) -> String {
    let corner = |k: u32| place(Vec3::from([k / 4, k / 2 % 2, k % 2].map(|bit| 2.0 * bit as f32 - 1.0)));
    let points: String = (0..8).map(corner).map(|point| format!("v {} {} {}\n", point.x, point.y, point.z)).collect();
    std::fs::write(folder.join(name), [&points, CUBE_FACES, tags].concat()).unwrap();
    folder.join(name).display().to_string()
}

fn has(mesh: &Obj, point: Vec3) -> bool {
    mesh.positions.iter().any(|own| own.distance(point) < 1e-5)
}

fn volume(mesh: &Obj) -> f32 {
    mesh.corners().map(|[a, b, c]| a.dot(b.cross(c)) / 6.0).sum()
}

#[test]
fn tags_or_the_setting_choose_the_surface() {
    let folder = folder();
    let bare = cube(folder.path(), "bare.obj", |point| point, "");
    let tagged = cube(folder.path(), "tagged.obj", |point| point, "t corner 1/1/0 7 10\nt hole 1/0/0 0\n");
    let shape = |options: &str| export(&format!("{options} {EIGHTHS}")).0;

    // A cube's corners end up halfway to its middle.
    let smooth = shape(&format!("{bare} --set surface=catmull_clark"));
    assert!(has(&smooth, Vec3::splat(0.5)) && smooth.triangles.len() == 6 * 128 && open_edges(&smooth).is_empty());
    let pinned = shape(&tagged);
    assert!(has(&pinned, Vec3::ONE) && pinned.triangles.len() == 5 * 128 && open_edges(&pinned).len() == 32);
    assert_eq!(shape(&format!("{tagged} --set surface=pn")).positions, shape(&bare).positions);
    assert!((volume(&shape(&format!("{tagged} --set surface=flat"))) - 8.0).abs() < 1e-4);
    assert_eq!(json(folder.path(), "info tagged.obj")["surface"], "catmull_clark");
}

#[test]
fn an_exported_obj_has_the_normals_of_both_sides_of_a_crease() {
    let folder = folder();
    let edges = (0..8).flat_map(|a| [1, 2, 4].map(|bit| (a, a | bit))).filter(|(a, b)| a != b);
    let tags: String = edges.map(|(a, b)| format!("t crease 2/1/0 {a} {b} 10\n")).collect();
    let sharp = export(&format!("{} {EIGHTHS}", cube(folder.path(), "sharp.obj", |point| point, &tags))).0;
    assert!(sharp.positions.len() == 6 * 64 + 2 && open_edges(&sharp).is_empty());
    for ([a, b, c], named) in sharp.corners().zip(&sharp.corner_normals) {
        let flat = (b - a).cross(c - a).normalize();
        assert!(named.iter().all(|&index| sharp.normals[index].distance(flat) < 1e-3), "{a}, {b}, {c}");
    }

    let smooth = cube(folder.path(), "smooth.obj", |point| point, "t crease 2/1/0 0 1 2\n");
    let smooth = export(&format!("{smooth} {EIGHTHS}")).0;
    assert!(smooth.normals.len() == smooth.positions.len() && smooth.corner_normals == smooth.triangles);
}

#[test]
fn a_tag_that_makes_no_sense_is_refused_by_its_line() {
    let folder = folder();
    for (tag, words) in [
        ("t crease 2/1/0 0 7 2", "names no edge"),
        ("t crease 2/1/0 0 8 2", "vertex 8"),
        ("t crease 2/1/0 0 1", "promises 3 values"),
        ("t crease 2/0/0 0 1", "needs one sharpness"),
        ("t crease 0 1 2", "needs its counts"),
        ("t crease 2 3 5", "needs its counts"),
        ("t hole 1/0/0 -1", "not a whole number"),
        ("t interpolateboundary 1/0/0 3", "from 0 to 2"),
    ] {
        cube(folder.path(), "bad.obj", |point| point, tag);
        refused(folder.path(), "info bad.obj", 1, &["line 15", words]);
    }
}

#[test]
fn notices_name_what_is_left_out_and_nothing_else() {
    let folder = folder();
    cube(folder.path(), "typo.obj", |point| point, "t creese 2/1/0 0 1 2\n");
    cube(folder.path(), "holed.obj", |point| point, "t hole 1/0/0 0\n");
    let square = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";
    std::fs::write(folder.path().join("mapped.obj"), square).unwrap();
    image::GrayImage::from_fn(4, 4, |x, _| [x as u8 * 60].into()).save(folder.path().join("map.png")).unwrap();
    let displaced = "--set surface=catmull_clark --set displacement=map.png --detail uniform --out a.obj";
    let usd = format!("{}/tests/models/two-cubes.usda", env!("CARGO_MANIFEST_DIR"));
    for (arguments, words, is_said) in [
        ("info typo.obj".to_owned(), "creese", true),
        ("info holed.obj --set surface=flat".to_owned(), "not subdivided", true),
        ("info holed.obj".to_owned(), "leaving out", false),
        (format!("export holed.obj {displaced}"), "no texture coordinates", true),
        (format!("export mapped.obj {displaced}"), "no texture coordinates", false),
        (format!("info {usd}"), "the normals", false),
    ] {
        let output = command(folder.path(), &arguments).output().unwrap();
        let notices = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && notices.contains(words) == is_said, "{arguments}: {notices}");
    }
}

#[test]
fn colouring_by_error_shows_no_red_where_triangles_are_smaller_than_pixels() {
    let folder = folder();
    let ring = |y: i32| {
        (0..64u8)
            .map(move |k| (f32::from(k) * std::f32::consts::TAU / 64.0).sin_cos())
            .map(move |(x, z)| format!("v {x} {y} {z}\n"))
    };
    let sides = (0..64).map(|k| format!("f {} {} {} {}\n", k + 1, (k + 1) % 64 + 1, (k + 1) % 64 + 65, k + 65));
    let cap = format!("f{}\n", (65..=128).map(|index| format!(" {index}")).collect::<String>());
    let file = folder.path().join("drum.obj");
    std::fs::write(&file, ring(0).chain(ring(1)).chain(sides).chain([cap]).collect::<String>()).unwrap();
    let options =
        format!("{} --set surface=catmull_clark --detail error --set colour=error --size 240x160", file.display());
    let red = |more: &str| render(&format!("{options} {more}")).0.pixels().filter(|p| p[0] > 150 && p[1] < 70).count();
    assert_eq!(red(""), 0);
    assert!(red("--set samples=4") > 0, "multisampling no longer misleads, so auto could keep it");
}

#[test]
fn usd_reads_the_same_in_every_encoding_and_as_the_same_cage_in_an_obj() {
    let folder = folder();
    let tags = "t crease 6/3/0 0 1 1 3 6 7 10 2.5 0.5\nt corner 1/1/0 4 3\n";
    // Mirrored and stretched, turned about z and lifted, and then stood up so that z becomes y.
    let place = |point: Vec3| Vec3::new(-point.y, point.z + 5.0, 2.0 * point.x);
    let expected = export(&format!("{} {EIGHTHS}", cube(folder.path(), "same.obj", place, tags))).0;

    let files =
        ["usda", "usdc", "usdz"].map(|kind| format!("{}/tests/models/two-cubes.{kind}", env!("CARGO_MANIFEST_DIR")));
    let [text, binary, zipped] = files.each_ref().map(|file| export(&format!("{file} {EIGHTHS}")).0);
    assert!(text.positions == binary.positions && text.positions == zipped.positions);
    assert!(expected.positions.iter().all(|&point| has(&text, point)) && has(&text, Vec3::new(5.0, 6.0, 1.0)));
    assert!((volume(&text) - volume(&expected).abs() - 8.0).abs() < 1e-2 && open_edges(&text).is_empty());

    for surface in ["auto", "pn"] {
        let picture = render(&format!("{} --size 160x90 --set surface={surface}", files[2])).0;
        let count =
            |main: usize| picture.pixels().filter(|p| p[main] > 80 && p[main] / 2 > p[2 - main].max(p[1])).count();
        assert!(count(0) > 100 && count(2) > 100, "{surface}: {} red and {} blue pixels", count(0), count(2));
    }
    let wrong = std::fs::read_to_string(&files[0]).unwrap();
    std::fs::write(folder.path().join("cut.usda"), &wrong[..wrong.len() / 2]).unwrap();
    refused(folder.path(), "info cut.usda", 1, &["cut.usda"]);
}

#[test]
fn a_skinned_gltf_has_its_quads_joined_and_stays_closed_as_it_moves() {
    let tube = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/bending-tube.gltf");
    let [plain, joined] =
        ["pn", "catmull_clark"].map(|kind| json(folder().path(), &format!("info {tube} --set surface={kind}")));
    assert!(joined["faces"].as_f64().unwrap() < 0.7 * plain["patches"].as_f64().unwrap(), "{joined} from {plain}");
    let creature = |steps| {
        export(&format!("--scene model --set surface=catmull_clark --detail error --error 2 --steps {steps}")).0
    };
    let (first, later) = (creature(0), creature(20));
    assert!(first.positions != later.positions && open_edges(&first).is_empty() && open_edges(&later).is_empty());
}

#[test]
fn the_rook_is_closed_with_and_without_a_map() {
    let folder = folder();
    let map = folder.path().join("map.png");
    image::GrayImage::from_fn(32, 32, |x, y| [((x * y) % 7 * 30) as u8].into()).save(&map).unwrap();
    for more in [String::new(), format!("--set displacement={} --error 4", map.display())] {
        let mesh = export(&format!("--scene model --set model=rook --size 640x360 {more}")).0;
        assert!(open_edges(&mesh).is_empty() && volume(&mesh) > 1.0, "{more}");
    }
}

#[test]
fn no_damage_to_a_binary_usd_file_takes_the_program_down() {
    let (folder, mut random) = (folder(), fastrand::Rng::with_seed(41));
    let mut survived = 0;
    for _ in 0..120 {
        let mut bytes = include_bytes!("../models/two-cubes.usdc").to_vec();
        let at = random.usize(..bytes.len());
        bytes[at] = random.u8(..);
        std::fs::write(folder.path().join("a.usdc"), bytes).unwrap();
        let output = command(folder.path(), "info a.usdc").output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(matches!(output.status.code(), Some(0 | 1)), "byte {at}: {message}");
        survived += usize::from(message.contains("it is damaged"));
    }
    assert!(survived > 0, "nothing upset the crate");
}

#[test]
fn cages_lie_on_the_limit_that_opensubdiv_gives_them() {
    for name in ["chaikin", "smooth_triangles"] {
        let (folder, cage) = (folder(), format!("{}/limits/{name}.obj", crate::MODELS));
        let truth = Obj::read(Path::new(&cage.replace(".obj", "_limit.obj"))).positions;
        json(folder.path(), &format!("export {cage} {EIGHTHS} --out a.obj --cage saved.obj"));
        let [mesh, again] =
            [cage, format!("{}/saved.obj", folder.path().display())].map(|file| export(&format!("{file} {EIGHTHS}")).0);
        assert!(truth.len() > 100 && mesh.positions == again.positions && open_edges(&mesh).is_empty());
        // In the last step of a crease that is not even, `opensubdiv-rs` blends an edge otherwise than OpenSubdiv does.
        let astray: Vec<_> = truth.iter().filter(|&&point| !has(&mesh, point)).collect();
        assert!(astray.len() <= if name == "chaikin" { 5 } else { 0 }, "{name}: {astray:?}");
        assert!(astray.iter().all(|point| mesh.positions.iter().any(|own| own.distance(**point) < 1e-3)));
    }
    assert!(has(&export(&format!("{}/quad_pole.obj {EIGHTHS}", crate::AWKWARD)).0, 2.0 * Vec3::Y));
}

#[test]
fn a_flat_cage_has_one_normal_even_at_its_rounded_corners() {
    for (name, normal) in [("round_corner", Vec3::new(-0.3, 1.0, -0.2).normalize()), ("round_quad", Vec3::Z)] {
        for level in [8, 64] {
            let mesh = export(&format!("{}/{name}.obj --detail uniform --level {level}", crate::AWKWARD)).0;
            assert_eq!(mesh.normals.iter().find(|own| own.angle_between(normal).to_degrees() > 0.5), None, "{name}");
        }
    }
}

#[test]
fn dropping_the_far_side_changes_neither_the_picture_nor_the_shadows() {
    for model in ["rook", "creature --steps 40"] {
        let options = format!("--scene model --set surface=catmull_clark --size 200x150 --set model={model}");
        let [(some, fewer), (all, more)] = [true, false].map(|on| render(&format!("{options} --set drop_backs={on}")));
        assert!(fewer["triangles"].as_u64() < more["triangles"].as_u64(), "{model}");
        assert!(crate::difference(&some, &all) < 0.002, "{model}: {}", crate::difference(&some, &all));
    }
}
