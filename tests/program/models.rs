//! Models: read as they come, and watertight to the bit.

use std::f32::consts::PI;
use std::fmt::Write;
use std::path::Path;

use glam::Vec3;

use crate::meshes::{bounds, open_edges, volume};
use crate::run::{export, json};
use crate::{PARTITIONS, difference, folder, refused, render};

const TUBE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/bending-tube.gltf");

/// Six quads with a normal each, by negative indices, naming a material file that is not there.
fn hard_cube() -> String {
    let mut text = "mtllib gone.mtl\nusemtl steel\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n".to_owned();
    for normal in [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z] {
        let a = Vec3::new(normal.y, normal.z, normal.x);
        for corner in [
            normal - a - normal.cross(a),
            normal + a - normal.cross(a),
            normal + a + normal.cross(a),
            normal - a + normal.cross(a),
        ] {
            writeln!(text, "v {} {} {}", 0.7 * corner.x, 0.7 * corner.y, 0.7 * corner.z).unwrap();
        }
        writeln!(text, "vn {} {} {}\nf -4/1/-1 -3/2/-1 -2/3/-1 -1/4/-1", normal.x, normal.y, normal.z).unwrap();
    }
    text
}

/// A unit sphere of 8 × 5 faces with no normals, whose texture coordinates jump at one meridian.
fn seamed_sphere() -> String {
    let mut text = String::new();
    for (ring, side) in (0..=5).flat_map(|ring| (0..=8).map(move |side| (ring, side))) {
        let (across, around) = (ring as f32 * PI / 5.0, (side % 8) as f32 * PI / 4.0);
        let radius = if ring % 5 == 0 { 0.0 } else { across.sin() };
        writeln!(
            text,
            "v {} {} {}\nvt {} {}",
            radius * around.cos(),
            across.cos(),
            radius * around.sin(),
            side as f32 / 9.0,
            ring as f32 / 5.0
        )
        .unwrap();
    }
    for (ring, side) in (0..5).flat_map(|ring| (0..8).map(move |side| (ring, side))) {
        let corners = [1, 2, 11, 10].map(|offset| 9 * ring + side + offset);
        let kept = corners.iter().enumerate().filter(|&(k, _)| (ring, k) != (0, 0) && (ring, k) != (4, 2));
        writeln!(text, "f {}", kept.map(|(_, index)| format!("{index}/{index}")).collect::<Vec<_>>().join(" "))
            .unwrap();
    }
    text
}

/// A bulging cube of six biquadratic patches, each turned or mirrored in its own way.
fn bezier_solid() -> String {
    let mut text = "6\n".to_owned();
    for (face, normal) in [Vec3::X, Vec3::Y, Vec3::Z, Vec3::NEG_X, Vec3::NEG_Y, Vec3::NEG_Z].into_iter().enumerate() {
        let a = Vec3::new(normal.y, normal.z, normal.x) * if face % 2 == 0 { 1.0 } else { -1.0 };
        let b = normal.cross(a) * if face % 3 == 0 { -1.0 } else { 1.0 };
        text += "2 2\n";
        for on_cube in (0..9).map(|k| normal + a * (k % 3 - 1) as f32 + b * (k / 3 - 1) as f32) {
            let point = on_cube * 1.3 / on_cube.length().powf(1.4) + Vec3::new(0.31, 0.17, -0.23);
            writeln!(text, "{} {} {}", point.x, point.y, point.z).unwrap();
        }
    }
    text
}

fn write(folder: &Path, name: &str, text: &str) -> String {
    std::fs::write(folder.join(name), text).unwrap();
    folder.join(name).display().to_string()
}

#[test]
fn closed_models_stay_closed_in_every_partition_and_rule() {
    let folder = folder();
    let bumps = folder.path().join("bumps.png");
    image::GrayImage::from_fn(32, 32, |x, y| image::Luma([(x * 37 + y * y * 11) as u8])).save(&bumps).unwrap();
    let displaced = format!("--set displacement={}", bumps.display());
    let models = [
        format!("{} {displaced}", write(folder.path(), "cube.obj", &hard_cube())),
        format!("{} {displaced}", write(folder.path(), "sphere.obj", &seamed_sphere())),
        write(folder.path(), "solid", &bezier_solid()),
        format!("{TUBE} {displaced} --steps 47"),
    ];
    let rules = ["distance --factor 17", "error --error 3", "uniform --level 4.3"];
    let cases = models.iter().flat_map(|model| {
        PARTITIONS
            .iter()
            .flat_map(move |partition| rules.map(|rule| format!("{model} --partition {partition} --detail {rule}")))
    });
    for case in
        cases.chain(["--scene model --steps 31 --set blend=0.4 --partition fractional_odd --factor 30".to_owned()])
    {
        let mesh = export(&case).0;
        assert!(
            open_edges(&mesh).is_empty() && volume(&mesh) > 0.2 && mesh.triangles.len() > 40,
            "{case}: {} open edges",
            open_edges(&mesh).len()
        );
    }
}

#[test]
fn culling_changes_no_pixel_of_a_model() {
    for model in ["creature", "vessel"] {
        let close =
            format!("--scene model --set model={model} --size 200x200 --eye 0.5,1.2,0.9 --target 0.3,1,0 --fov 30");
        for look in ["plain", "full"] {
            let ((culled, counts), (whole, _)) =
                (render(&format!("{close} --look {look}")), render(&format!("{close} --look {look} --set cull=false")));
            assert!(
                difference(&culled, &whole) < 0.02 && counts["visible_patches"].as_u64() < counts["patches"].as_u64(),
                "{model}, {look}"
            );
        }
    }
}

#[test]
fn roundness_curves_a_sphere_and_leaves_hard_edges_hard() {
    let folder = folder();
    let sphere = write(folder.path(), "sphere.obj", &seamed_sphere());
    let innermost = |roundness| {
        export(&format!("{sphere} --set roundness={roundness}"))
            .0
            .positions
            .iter()
            .map(|point| point.length())
            .fold(1.0, f32::min)
    };
    assert!(innermost(0) < 0.9 && innermost(1) > 0.96, "{} {}", innermost(0), innermost(1));
    let cube = write(folder.path(), "cube.obj", &hard_cube());
    assert!((volume(&export(&cube).0) - 1.4f32.powi(3)).abs() < 1e-3);
    assert!(volume(&export(&format!("{cube} --set normals=smooth")).0) > 4.0);

    let concave = write(folder.path(), "arrow.obj", "v 0 0 0\nv 2 1 0\nv 4 0 0\nv 2 3 0\nf 1 2 3 4");
    assert!(
        (export(&concave).0.corners().map(|[a, b, c]| 0.5 * (b - a).cross(c - a).length()).sum::<f32>() - 4.0).abs()
            < 1e-3
    );
}

#[test]
fn skinning_follows_the_clips_their_speed_and_their_blend() {
    // The top ring's middle hangs on the second joint alone, one unit above it.
    let top = |options: &str| export(&format!("{TUBE} {options}")).1[8..12].iter().sum::<Vec3>() / 4.0;
    let bent =
        |degrees: f32, rise: f32| Vec3::new(-degrees.to_radians().sin(), 1.0 + rise + degrees.to_radians().cos(), 0.0);
    for (options, expected) in [
        ("--steps 60", bent(45.0, 0.0)),
        ("--steps 20 --set speed=2", bent(30.0, 0.0)),
        ("--steps 30 --set clip=rise", bent(0.0, 0.5)),
        ("--steps 60 --set blend=0.5", bent(22.5, 0.5)),
        ("--steps 60 --set clip=none", bent(0.0, 0.0)),
    ] {
        assert!(top(options).distance(expected) < 1e-3, "{options}: {}", top(options));
    }
    refused(folder().path(), &format!("render {TUBE} --set clip=Run --out a.png"), 2, &["Bend, Rise"]);
}

#[test]
fn patches_of_any_degree_match_bernstein_and_have_normals_at_a_pole() {
    let folder = folder();
    // Linear one way and quadratic the other: y = x (2 - x) / 2 over x in 0..2.
    let arch = write(folder.path(), "arch.bpt", "1\n1 2\n0 0 0\n1 1 0\n2 0 0\n0 0 3\n1 1 3\n2 0 3\n");
    let mesh = export(&arch).0;
    assert!(
        mesh.positions.len() > 50
            && mesh.positions.iter().all(|point| (point.y - point.x * (2.0 - point.x) / 2.0).abs() < 1e-5)
    );

    // The vessel's foot closes to a point, where it is flat and faces down.
    let vessel = export("--scene model --set model=vessel").0;
    let pole = vessel.positions.iter().position(|point| *point == Vec3::ZERO).unwrap();
    assert!(
        vessel.normals[pole].distance(Vec3::NEG_Y) < 0.01 && vessel.normals.iter().all(|normal| normal.is_normalized())
    );

    // The same vessel in Newell's format with z up is stood on its foot again.
    let cage = export("--scene model --set model=vessel").1;
    let indices = (0..cage.len() / 16)
        .map(|patch| (1..=16).map(|k| (16 * patch + k).to_string()).collect::<Vec<_>>().join(",") + "\n");
    let points = cage.iter().map(|point| format!("{},{},{}\n", point.x, -point.z, point.y));
    let newell =
        format!("{}\n{}{}\n{}", cage.len() / 16, indices.collect::<String>(), cage.len(), points.collect::<String>());
    assert_eq!(bounds(&export(&write(folder.path(), "vessel", &newell)).1), bounds(&cage));
}

#[test]
fn text_reads_the_same_however_it_was_saved() {
    let folder = folder();
    for (name, clean) in [("a.obj", seamed_sphere()), ("a", bezier_solid())] {
        let path = write(folder.path(), name, &clean);
        let expected = export(&path).1;
        let messy = format!("\u{feff}# exported\n\n{}", clean.replace(' ', "\t ").replace('\n', " # note\n\n"))
            .replace('\n', "\r\n");
        for bytes in [messy.clone().into_bytes(), messy.encode_utf16().flat_map(u16::to_be_bytes).collect()] {
            std::fs::write(&path, bytes).unwrap();
            assert_eq!(export(&path).1, expected);
        }
    }
    assert_eq!(json(folder.path(), "info a")["patches"], 6);
}

#[test]
fn textures_and_normal_maps_are_used_the_right_way_up() {
    let folder = folder();
    image::RgbImage::from_fn(16, 16, |_, y| image::Rgb(if y < 8 { [220, 0, 0] } else { [0, 0, 220] }))
        .save(folder.path().join("halves.png"))
        .unwrap();
    let brightness = |tilt: [u8; 3]| {
        image::RgbImage::from_pixel(2, 2, image::Rgb(tilt)).save(folder.path().join("a tilt.png")).unwrap();
        write(
            folder.path(),
            "card.mtl",
            "newmtl card\nKd 1 1 1\nNs 1\nmap_Kd C:\\stale\\halves.png\nnorm -bm 1.0 a tilt.png\n",
        );
        let card = write(
            folder.path(),
            "card.obj",
            "mtllib card.mtl\nusemtl card\nv -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4",
        );
        let picture = render(&format!("{card} --eye 0,0,2 --target 0,0,0 --size 40x40")).0;
        let (top, bottom) = (picture.get_pixel(20, 10), picture.get_pixel(20, 30));
        assert!(top[0] > top[2] + 60 && bottom[2] > bottom[0] + 60);
        top[0]
    };
    // The sun is up and to the left.
    assert!(
        brightness([50, 128, 228]) > brightness([205, 128, 228]) + 20
            && brightness([128, 205, 228]) > brightness([128, 50, 228]) + 20
    );
}

#[test]
fn mistakes_are_refused_with_their_line_or_name() {
    let folder = folder();
    let tube = std::fs::read_to_string(TUBE).unwrap();
    let indices = "1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16";
    for (name, text, words) in [
        ("a.obj", "v 0 0 0\nv 1 0 0\n\nf 1 2 3", &["line 4", "out of range"][..]),
        ("a.obj", "v 0 0 0\nv 1 nan 0", &["line 2", "finite"]),
        ("a.obj", "v 0 0 0\nv 1 0 0\nl 1 2", &["no triangles"]),
        ("a.bpt", "2\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 1e39", &["line 6", "finite"]),
        ("a.bpt", "2\n1 1\n0 0 0\n1 0 0\n0 1 0\n1 1 1", &["line 6", "count"]),
        ("a.bpt", "99999999999\n3 3", &["line 1", "200000"]),
        ("a.bpt", "1\n4 3", &["line 2", "1 to 3"]),
        ("teacup", &format!("1\n{indices}\n1\n0,0,0"), &["line 2", "out of range"]),
        ("a.gltf", &tube.replacen('{', r#"{"extensionsRequired": ["EXT_mesh_squeezed"],"#, 1), &["squeezed"]),
        ("a.gltf", &tube.replacen(r#""count": 12"#, r#""count": 4000000000"#, 1), &["accessor 0", "count"]),
        ("a.glb", "glTF\x02\0\0\0\x04\0\0\0", &["cut off"]),
    ] {
        write(folder.path(), name, text);
        refused(folder.path(), &format!("info {name}"), 1, words);
    }
}

#[test]
fn our_own_glb_opens_again() {
    let folder = folder();
    let written = json(folder.path(), "export --scene model --factor 50 --out creature.glb");
    assert_eq!(json(folder.path(), "info creature.glb")["patches"], written["triangles"]);
}

#[test]
fn a_surveyed_model_far_from_the_origin_keeps_its_shape() {
    let folder = folder();
    let far = write(
        folder.path(),
        "far.obj",
        "v 500000 4000000 100\nv 500000.1 4000000 100\nv 500000 4000000.1 100\nf 1 2 3",
    );
    let [low, high] = bounds(&crate::run::export_with(crate::run::Obj::read_moved, &far).1);
    assert!((high - low).distance(Vec3::new(0.1, 0.1, 0.0)) < 1e-6);
}
