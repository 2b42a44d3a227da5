//! What a model keeps on its way in through compression, and on its way out.

use std::path::Path;

use serde_json::Value;

use crate::run::{export, json};
use crate::{AWKWARD, MODELS, difference, folder, render};

fn document(glb: &Path) -> Value {
    let bytes = std::fs::read(glb).unwrap();
    serde_json::from_slice(&bytes[20..][..u32::from_le_bytes(bytes[12..16].try_into().unwrap()) as usize]).unwrap()
}

#[test]
fn draco_and_meshopt_give_the_plain_files_mesh_as_it_moves() {
    let posed = |name: &str| {
        export(&format!("{MODELS}/{name} --steps 25 --set surface=flat --detail uniform --level 1 --partition pow2")).0
    };
    let plain = posed("bending-tube.gltf");
    for name in ["tube-draco.glb", "tube-meshopt.glb"] {
        let mesh = posed(name);
        assert_eq!(mesh.triangles.len(), plain.triangles.len(), "{name}");
        assert!(plain.positions.iter().all(|at| mesh.positions.iter().any(|own| own.distance(*at) < 0.01)), "{name}");
    }
}

#[test]
fn a_blended_material_shows_what_is_behind_it_by_its_opacity() {
    let folder = folder();
    let square = |z: i32| format!("v -1 -1 {z}\nv 1 -1 {z}\nv 1 1 {z}\nv -1 1 {z}\nf -4 -3 -2 -1\n");
    std::fs::write(
        folder.path().join("a.obj"),
        format!("mtllib a.mtl\nusemtl near\n{}usemtl far\n{}", square(1), square(0)),
    )
    .unwrap();
    let middle = |opacity: f32| {
        let library = format!("newmtl near\nKd 0 0 0\nKe 0.2 0 0\nd {opacity}\nnewmtl far\nKd 0 0 0\nKe 0 0.2 0\n");
        std::fs::write(folder.path().join("a.mtl"), library).unwrap();
        // By way of glTF, which says it with `alphaMode`.
        json(folder.path(), "export a.obj --out b.glb");
        render(&format!("{}/b.glb --size 32x32 --eye 0,0,4 --target 0,0,0", folder.path().display())).0[(16, 16)].0
    };
    let [faint, half, solid] = [0.1, 0.5, 1.0].map(middle);
    assert!(faint[0] + 20 < half[0] && half[0] + 20 < solid[0], "{faint:?} {half:?} {solid:?}");
    assert!(
        faint[1] > half[1] + 20 && half[1] > solid[1] + 20 && half[0].abs_diff(half[1]) < 25,
        "{faint:?} {half:?} {solid:?}"
    );
}

#[test]
fn a_glb_keeps_instances_as_instances() {
    let folder = folder();
    json(folder.path(), &format!("export {AWKWARD}/point_instancer.usda --detail uniform --level 2 --out a.glb"));
    let written = document(&folder.path().join("a.glb"));
    let placed = written["nodes"].as_array().unwrap().iter().filter(|node| node["mesh"] == 0).count();
    assert_eq!((written["meshes"].as_array().unwrap().len(), placed), (1, 3));
    let [ours, theirs] = [format!("{AWKWARD}/point_instancer.usda"), format!("{}/a.glb", folder.path().display())]
        .map(|file| crate::meshes::bounds(&export(&format!("{file} --detail uniform --level 2")).0.positions));
    // From centimetres to metres.
    assert!(
        ours[0].distance(100.0 * theirs[0]) < 1e-4 && ours[1].distance(100.0 * theirs[1]) < 1e-4,
        "{ours:?} {theirs:?}"
    );
}

#[test]
fn a_displaced_sculpt_looks_the_same_once_exported() {
    let (folder, view) = (folder(), "--size 240x160 --steps 0 --eye 2,2.5,3 --target 0,0.5,0");
    let sculpt = format!("--scene model --set model=sculpt {view}");
    let ours = render(&sculpt).0;
    for name in ["a.glb", "a.obj"] {
        json(folder.path(), &format!("export {sculpt} --out {name}"));
        let theirs =
            render(&format!("{}/{name} --set surface=flat --detail uniform --level 1 {view}", folder.path().display()))
                .0;
        assert!(difference(&ours, &theirs) < 4.0, "{name}: {}", difference(&ours, &theirs));
    }
}

#[test]
fn a_tolerance_needs_no_camera_and_a_cage_prints_closed_at_its_size() {
    let rook = |more: &str| crate::run::export(&format!("--scene model --set model=rook {more}")).0;
    let [near, far, fine] =
        ["0.004 --eye 0,1,1", "0.004 --eye 90,9,0", "0.001"].map(|more| rook(&format!("--tolerance {more}")));
    assert!(near.positions == far.positions && fine.triangles.len() > 2 * near.triangles.len());
    let print = rook("--set print_size=60");
    let [low, high] = crate::meshes::bounds(&print.positions);
    assert!(low.length() < 1e-4 && (high.z - 60.0).abs() < 1e-3 && high.x < 50.0, "{low} to {high}");
    assert!(crate::meshes::open_edges(&print).is_empty() && crate::meshes::volume(&print) > 0.0);
    crate::refused(crate::folder().path(), "export --scene swarm --tolerance 1 --out a.obj", 1, &["own patches"]);
}
