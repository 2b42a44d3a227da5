//! Displaced models, split past 64.

use std::collections::HashSet;

use crate::meshes::open_edges;
use crate::run::{self, Obj, export};
use crate::{difference, folder, render};

/// A folder with a wall of two triangles, and a map of bumps for it.
fn wall() -> tempfile::TempDir {
    let folder = folder();
    let mesh = "v -1 0 0\nv 1 0 0\nv 1 2 0\nv -1 2 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4";
    std::fs::write(folder.path().join("wall.obj"), mesh).unwrap();
    let wave = |texel: u32| (std::f32::consts::TAU * texel as f32 / 32.0).sin();
    let bump = |x, y| image::Luma([(32767.0 * (1.0 + wave(x) * wave(y))) as u16]);
    image::ImageBuffer::from_fn(512, 512, bump).save(folder.path().join("bumps.png")).unwrap();
    folder
}

#[test]
fn a_displaced_model_goes_by_error_unless_the_user_says_otherwise() {
    let folder = wall();
    let counted = |options: &str| {
        let counts =
            run::json(folder.path(), &format!("render wall.obj --look plain --size 320x180 --out a.png {options}"));
        (counts["pieces"].as_u64().unwrap(), counts["at_split_limit"].as_bool().unwrap())
    };
    assert_eq!(counted(""), (0, false));
    assert!(matches!(counted("--set displacement=bumps.png"), (16.., false)));
    assert_eq!(counted("--detail distance --set displacement=bumps.png"), (0, false));
    assert_eq!(counted("--set displacement=bumps.png --set detail=distance"), (0, false));
    assert_eq!(counted("--set displacement=bumps.png --error 0.1 --set max_pieces=0"), (0, true));
}

#[test]
fn an_export_has_the_pictures_triangles_and_keeps_the_rest_coarse() {
    let folder = wall();
    let close =
        "wall.obj --set displacement=bumps.png --look plain --size 320x180 --eye 0.5,0.5,0.2 --target 0.55,0.5,0";
    let drawn = run::json(folder.path(), &format!("render --out a.png {close}"))["triangles"].as_u64().unwrap();
    run::json(folder.path(), &format!("export --out a.obj {close}"));
    let mesh = Obj::read(&folder.path().join("a.obj"));
    // The camera sees about a fiftieth of the wall.
    assert!((drawn..4 * drawn).contains(&(mesh.triangles.len() as u64)), "{drawn} and {}", mesh.triangles.len());
    let area: f32 = mesh.corners().map(|[a, b, c]| 0.5 * (b - a).cross(c - a).z).sum();
    assert!((area - 4.0).abs() < 1e-2, "it covers {area}");
    assert!(open_edges(&mesh).as_flattened().iter().all(|end| end.x.abs() == 1.0 || end.y % 2.0 == 0.0));
}

#[test]
fn split_models_stay_closed_while_skinned_and_over_budget() {
    let folder = wall();
    let map = format!("--set displacement={} --size 320x180 --error 1", folder.path().join("bumps.png").display());
    for (model, limit) in [("stone", "--budget 30000"), ("creature", "--steps 33"), ("creature", "--budget 20000")] {
        let mesh = export(&format!("--scene model --set model={model} {map} {limit}")).0;
        assert_eq!(open_edges(&mesh).len(), 0, "{model} {limit}");
        let distinct: HashSet<_> = mesh.triangles.iter().collect();
        assert!(distinct.len() > 5000, "{model} {limit}: {}", distinct.len());
    }
}

#[test]
fn the_picture_does_not_depend_on_the_triangles() {
    let folder = wall();
    let path = |name| folder.path().join(name).display().to_string();
    let picture = |error: f32| {
        let model = format!("{} --set displacement={}", path("wall.obj"), path("bumps.png"));
        render(&format!("{model} --size 320x180 --eye 0.3,1.1,0.7 --target 0,1,0 --error {error}"))
    };
    let ((usual, few), (fine, many)) = (picture(0.5), picture(0.05));
    assert!(many["triangles"].as_u64() > few["triangles"].as_u64().map(|count| 5 * count));
    assert!(difference(&usual, &fine) < 2.0, "{}", difference(&usual, &fine));
}

#[test]
fn the_statistics_name_the_limit_that_coarsened_a_frame() {
    for (limit, expected) in [("--budget 20000", [true, false]), ("--set capacity=1", [false, true])] {
        let counts =
            render(&format!("--scene model --set model=stone --look plain --size 640x360 --error 0.25 {limit}")).1;
        assert_eq!([&counts["over_budget"], &counts["over_capacity"]], expected, "{limit}");
    }
}
