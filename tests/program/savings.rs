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

#[test]
fn occlusion_changes_no_pixel_and_only_an_opaque_wall_hides() {
    let folder = folder();
    let path = |name: &str| folder.path().join(name);
    image::RgbaImage::from_fn(8, 8, |x, y| image::Rgba([255 * ((x + y) % 2) as u8; 4]))
        .save(path("holes.png"))
        .unwrap();
    let point = |k: u32| format!("v {} {} {}\n", k % 33, k / 33, (k * k % 7) as f32 / 7.0 - 70.0);
    let face = |k: u32| format!("f {k} {} {} {}\n", k + 1, k + 34, k + 33);
    let behind: String = (0..33 * 33).map(point).chain((0..32 * 32).map(|k| face(5 + k + k / 32))).collect();
    let wall = "v -20 -20 0\nv 52 -20 0\nv 52 52 0\nv -20 52 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1";
    let model = format!("mtllib a.mtl\n{wall}\nusemtl wall\nf 1/1 2/2 3/3 4/4\nusemtl red\n{behind}");
    std::fs::write(path("a.obj"), model).unwrap();
    let both = |options: &str| {
        let [(with, counted), (without, all)] =
            [true, false].map(|occlusion| render(&format!("{options} --size 320x180 --set occlusion={occlusion}")));
        assert!(with == without, "{options}: {}", difference(&with, &without));
        counted["triangles"].as_f64().unwrap() / all["triangles"].as_f64().unwrap()
    };
    for (material, hides) in [("", true), ("map_d holes.png", false)] {
        std::fs::write(path("a.mtl"), format!("newmtl red\nKd 1 0 0\nnewmtl wall\nKd 1 1 1\n{material}")).unwrap();
        let share = both(&format!(
            "{} --eye 16,30,90 --target 16,16,0 --set sun_elevation=85 --set roundness=0 --detail uniform --level 1",
            path("a.obj").display()
        ));
        assert!(if hides { share < 0.25 } else { share > 0.9 }, "{material}: {share}");
    }
    let share = both("--scene valley --set rocks=20000 --set start=column");
    assert!(share < 0.7, "{share}");
}

#[test]
fn the_far_side_of_the_stone_is_not_drawn() {
    let options = "--scene model --set model=stone --look plain --error 2";
    let (drawn, whole) = (render(options).1["triangles"].as_f64().unwrap(), export(options).0.triangles.len() as f64);
    assert!(drawn < 0.65 * whole, "{drawn} of {whole}");
}
