//! What saves time or memory must not change the picture.

use crate::run::{command, export};
use crate::{difference, folder, render};

#[test]
fn memory_follows_use_and_commands_wait_for_it() {
    assert!(render("--look plain").1["tessellator_bytes"].as_u64().unwrap() < 2 << 20);
    for options in [
        "--look plain --size 320x180 --partition integer --factor 2",
        "--look plain --size 320x180 --scene model --set model=stone --error 1",
        "--size 320x180 --scene model --set model=vessel --set isolines=true --partition integer --factor 4",
    ] {
        let ((grown, mut found), (fixed, mut expected)) =
            (render(options), render(&format!("{options} --set grow=false")));
        let [used, taken] =
            [&mut found, &mut expected].map(|counted| counted["tessellator_bytes"].take().as_u64().unwrap());
        assert!(grown == fixed && found == expected, "{options}: {found} against {expected}");
        assert!((2 << 20..taken / 2).contains(&used), "{options}: {used} of {taken} bytes");
    }
    let options = "--partition integer --factor 4";
    let (grown, fixed) = (export(options).0, export(&format!("{options} --set grow=false")).0);
    assert!(grown.triangles.len() > 30_000 && grown.positions == fixed.positions && grown.triangles == fixed.triangles);
}

#[test]
fn a_frame_too_large_to_evaluate_once_is_drawn_whole_all_the_same() {
    for scene in ["terrain", "model", "model --set model=vessel"] {
        let options = format!("--scene {scene} --size 320x180 --detail uniform --level 16 --partition pow2");
        let [(once, roomy), (each_draw, tight)] =
            [56, 1].map(|mebibytes| render(&format!("{options} --set capacity={mebibytes}")));
        assert_eq!((&tight["triangles"], &tight["over_capacity"]), (&roomy["triangles"], &false.into()), "{scene}");
        assert!(tight["tessellator_bytes"].as_u64() < roomy["tessellator_bytes"].as_u64(), "{scene}");
        assert!(difference(&once, &each_draw) < 0.01, "{scene}: {}", difference(&once, &each_draw));
    }
}

#[test]
fn the_faces_that_are_skipped_could_not_be_seen() {
    let folder = folder();
    let tetrahedron = |name: &str, faces: &str| {
        std::fs::write(folder.path().join(name), format!("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\n{faces}")).unwrap();
        format!("{} --eye 2,1.5,1 --set roundness=0", folder.path().join(name).display())
    };
    for options in [
        "--scene model",
        "--scene terrain",
        "--scene terrain --set sun_elevation=6 --set sun_azimuth=100",
        // From beside the map, and from under it.
        "--scene terrain --eye 0,300,14000 --target 0,600,0",
        "--scene terrain --eye 0,-3000,4000 --target 0,0,0",
        &tetrahedron("open.obj", "f 1 3 2\nf 1 2 4\nf 3 1 4\n"),
        &tetrahedron("inside_out.obj", "f 1 2 3\nf 1 4 2\nf 2 4 3\nf 3 4 1\n"),
    ] {
        let [some, all] = [true, false].map(|cull| render(&format!("{options} --size 320x180 --set cull={cull}")).0);
        assert!(difference(&some, &all) < 0.02, "{options}: {}", difference(&some, &all));
    }
}

#[test]
fn a_gpus_shape_of_the_kernels_exports_the_same_bytes() {
    let folder = folder();
    let [many, few] = ["many", "few"].map(|threads| {
        let mut export = command(folder.path(), "export --scene model --detail error --error 2 --out mesh.ply");
        assert!(export.env("PATCHWAVE_THREADS", threads).output().unwrap().status.success());
        std::fs::read(folder.path().join("mesh.ply")).unwrap()
    });
    assert!(many == few);
}
