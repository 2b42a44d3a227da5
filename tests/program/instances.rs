//! A file's instances stay instances, and each of its meshes has its own scheme and rules.

use std::f32::consts::TAU;
use std::path::Path;

use bytemuck::cast_slice;
use glam::{Mat4, Quat, Vec3, vec3};
use serde_json::json;

use crate::meshes::{area, open_edges, volume};
use crate::run::{Obj, export, json};
use crate::{AWKWARD, difference, folder, refused, render};

/// Tori of 2 × `side`² triangles, in two colours by turns. Unless they `share` two meshes, each has one of its own. The
/// first slides along x in a clip.
fn write_tori(path: &Path, side: u32, places: &[Mat4], share: bool) -> String {
    let angles = (0..side * side).map(|n| [n / side, n % side].map(|k| TAU * k as f32 / side as f32));
    let vertex = |[round, tube]: [f32; 2]| {
        let (turn, normal) = (Quat::from_rotation_y(-round), vec3(tube.cos(), tube.sin(), 0.0));
        [turn * (Vec3::X + 0.4 * normal), turn * normal]
    };
    let (positions, normals): (Vec<_>, Vec<_>) = angles.map(vertex).map(<(_, _)>::from).unzip();
    let corner = |n: u32, [a, b]: [u32; 2]| (n / side + a) % side * side + (n + b) % side;
    let quad = |n| [[0, 0], [0, 1], [1, 1], [0, 0], [1, 1], [1, 0]].map(|step| corner(n, step));
    let indices: Vec<_> = (0..side * side).flat_map(quad).collect();
    let keys = [0.0f32, 1.0, 0.0, 0.0, 0.0, -6.0, 0.0, 0.0];
    let bytes =
        [cast_slice::<_, u8>(&keys), cast_slice(&positions), cast_slice(&normals), cast_slice(&indices)].concat();
    let accessor = |words: usize, count: usize, kind: &str, component: u32| json!({"bufferView": 0, "byteOffset": 4 * words, "count": count, "type": kind, "componentType": component});
    let (count, meshes) = (positions.len(), if share { 2 } else { places.len() });
    let mesh = |k: usize| json!({"primitives": [{"attributes": {"POSITION": 2, "NORMAL": 3}, "indices": 4, "material": k % 2}]});
    let node = |(k, place): (usize, &Mat4)| json!({"mesh": k % meshes, "matrix": place.to_cols_array()});
    let material = |colour| json!({"pbrMetallicRoughness": {"baseColorFactor": colour, "metallicFactor": 0}});
    let document = json!({
        "asset": {"version": "2.0"},
        "nodes": places.iter().enumerate().map(node).collect::<Vec<_>>(),
        "meshes": (0..meshes).map(mesh).collect::<Vec<_>>(),
        "materials": [material([1, 0, 0, 1]), material([0, 0, 1, 1])],
        "animations": [{
            "samplers": [{"input": 0, "output": 1}],
            "channels": [{"sampler": 0, "target": {"node": 0, "path": "translation"}}],
        }],
        "accessors": [
            accessor(0, 2, "SCALAR", 5126), accessor(2, 2, "VEC3", 5126), accessor(8, count, "VEC3", 5126),
            accessor(8 + 3 * count, count, "VEC3", 5126), accessor(8 + 6 * count, indices.len(), "SCALAR", 5125),
        ],
        "bufferViews": [{"buffer": 0, "byteLength": bytes.len()}],
        "buffers": [{"uri": "tori.bin", "byteLength": bytes.len()}],
    });
    std::fs::write(path.with_file_name("tori.bin"), bytes).unwrap();
    std::fs::write(path, document.to_string()).unwrap();
    path.display().to_string()
}

/// In rows, each turned another way, and every third one mirrored.
fn places(count: u32) -> Vec<Mat4> {
    let place = |k: u32| {
        let (scale, row) = (vec3(1.0, 1.0, if k % 3 == 2 { -1.0 } else { 1.0 }), count.isqrt());
        let at = 3.0 * vec3((k % row) as f32, 0.0, (k / row) as f32);
        Mat4::from_scale_rotation_translation(scale, Quat::from_rotation_x(k as f32), at)
    };
    (0..count).map(place).collect()
}

#[test]
fn instances_look_and_export_as_copies_do() {
    let folder = folder();
    let [shared, copied] = [("a.gltf", true), ("b.gltf", false)]
        .map(|(name, share)| write_tori(&folder.path().join(name), 8, &places(6), share));
    let info = json(folder.path(), "info a.gltf");
    assert_eq!([&info["shapes"], &info["instances"], &info["patches"]], [2, 6, 6 * 128]);
    for options in ["", "--set surface=catmull_clark", "--set control_points=true"] {
        let [ours, theirs] =
            [&shared, &copied].map(|file| render(&format!("{file} --size 320x180 --steps 20 {options}")).0);
        assert!(difference(&ours, &theirs) < 0.1, "{options}: {}", difference(&ours, &theirs));
    }
    let [(ours, our_points), (theirs, their_points)] =
        [&shared, &copied].map(|file| export(&format!("{file} --steps 20 --detail uniform --level 3")));
    assert!(open_edges(&ours).is_empty() && (volume(&ours) / volume(&theirs) - 1.0).abs() < 1e-4);
    let is_among = |point: &Vec3| their_points.iter().any(|other| other.distance(*point) < 1e-4);
    assert!(our_points.len() == their_points.len() && our_points.iter().all(is_among));
}

#[test]
fn ten_thousand_instances_take_little_memory() {
    let folder = folder();
    let file = write_tori(&folder.path().join("a.gltf"), 24, &places(10_000), true);
    let (picture, counted) = render(&format!("{file} --size 320x180 --look plain"));
    let all = counted["triangles"].as_u64().unwrap() + counted["occluded"].as_u64().unwrap();
    assert!(all == 11_520_000 && counted["tessellator_bytes"].as_u64() < Some(32 << 20), "{counted}");
    assert!(picture.pixels().filter(|pixel| pixel[2] > 50).count() > 3000);
}

#[test]
fn more_than_a_million_instances_are_refused() {
    let folder = folder();
    write_tori(&folder.path().join("a.gltf"), 3, &places(1), true);
    let mut document: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("a.gltf")).unwrap()).unwrap();
    // An accessor with no view is all zeros.
    document["accessors"]
        .as_array_mut()
        .unwrap()
        .push(json!({"count": 1_000_001, "type": "VEC3", "componentType": 5126}));
    document["nodes"][0]["extensions"] = json!({"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 5}}});
    std::fs::write(folder.path().join("a.gltf"), document.to_string()).unwrap();
    refused(folder.path(), "info a.gltf", 1, &["limit of 1000000 instances"]);
}

#[test]
fn each_usd_mesh_has_its_own_scheme_and_rules() {
    let below = |mut mesh: Obj, height: f32| {
        let positions = mesh.positions.clone();
        mesh.triangles.retain(|corners| positions[corners[0]].y < height);
        mesh
    };
    let floor = below(export(&format!("{AWKWARD}/concave_beside_cage.usda --detail uniform --level 4")).0, 1.0);
    assert!((area(&floor) - 7.0).abs() < 1e-4, "{}", area(&floor));
    let ground = below(export(&format!("{AWKWARD}/rules_per_mesh.usda --detail uniform --level 4")).0, -0.5);
    assert!(
        (area(&ground) - 12.0).abs() < 1e-3
            && ground.corners().flatten().any(|at| at.distance(vec3(4.0, -1.0, -3.0)) < 1e-5)
    );
}

#[test]
fn usd_instances_share_their_prototype() {
    let folder = folder();
    let tetrahedron = "def Mesh \"m\" {\n int[] faceVertexCounts = [3, 3, 3, 3]
        int[] faceVertexIndices = [0, 2, 1, 0, 1, 3, 1, 2, 3, 2, 0, 3]
        point3f[] points = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]\n uniform token subdivisionScheme = \"none\"\n}";
    let instance = |k: i32| {
        format!(
            "def Xform \"i{k}\" (\n instanceable = true\n references = </P>\n) {{
                double3 xformOp:translate = ({}, 0, 5000000)\n float3 xformOp:scale = ({}, 1, 1)
                uniform token[] xformOpOrder = [\"xformOp:translate\", \"xformOp:scale\"]\n}}\n",
            9 * k,
            2 * k - 3
        )
    };
    let text =
        format!("#usda 1.0\nclass Xform \"P\" {{\n{tetrahedron}\n}}\n{}", (0..4).map(instance).collect::<String>());
    std::fs::write(folder.path().join("a.usda"), text).unwrap();
    let info = json(folder.path(), "info a.usda");
    assert_eq!([&info["shapes"], &info["instances"]], [1, 4]);
    json(folder.path(), "export a.usda --out a.obj");
    let mesh = Obj::read_from(5e6 * glam::DVec3::Z, &folder.path().join("a.obj"));
    assert!((volume(&mesh) - 8.0 / 6.0).abs() < 1e-3, "{}", volume(&mesh));
}
