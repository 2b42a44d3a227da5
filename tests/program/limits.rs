//! A saved picture or mesh has the detail asked for, unless the user's own limit is in the way.

use std::path::Path;

use serde_json::Value;

use crate::meshes::open_edges;
use crate::run::{Obj, command};
use crate::{folder, refused};

/// The statistics and the notices.
fn run(folder: &Path, arguments: &str) -> (Value, String) {
    let output = command(folder, arguments).output().unwrap();
    let notices = String::from_utf8(output.stderr).unwrap();
    assert!(output.status.success(), "{arguments}: {notices}");
    (serde_json::from_slice(&output.stdout).unwrap(), notices)
}

fn assert_met((counts, notices): &(Value, String)) {
    let is_short = ["over_budget", "over_capacity", "at_split_limit"].iter().any(|&limit| counts[limit] == true);
    assert!(!is_short && counts["factor_scale"] == 1.0 && notices.is_empty(), "{counts} {notices}");
}

/// 5.4 million triangles, none of them from a stored pattern. With `grow=false` the default capacity is not lifted.
const FINE_WATER: &str =
    "--grid 29 --detail uniform --level 63 --partition integer --steps 60 --look plain --size 192x128";

#[test]
fn an_export_past_the_default_capacity_is_the_same_in_one_pass_and_in_several() {
    let folder = folder();
    let [at_once, in_parts] = ["true", "false"].map(|grow| {
        let made = run(folder.path(), &format!("export {FINE_WATER} --set grow={grow} --out a.stl"));
        assert_met(&made);
        assert_eq!(made.0["triangles"], 26 * 26 * 63 * 63 * 2);
        // Each triangle's corners, in any order of the triangles.
        let bytes = std::fs::read(folder.path().join("a.stl")).unwrap();
        let hash = |facet: &[u8]| {
            facet[12..48].iter().fold(0u64, |sum, &byte| (sum ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
        };
        (made.0["passes"].as_u64().unwrap(), bytes[84..].chunks(50).map(hash).fold(0, u64::wrapping_add))
    });
    assert!(at_once.0 == 1 && in_parts.0 > 1 && at_once.1 == in_parts.1, "{at_once:?} and {in_parts:?}");
}

#[test]
fn a_picture_past_the_default_capacity_is_the_same_in_one_pass_and_in_tiles() {
    let folder = folder();
    let [at_once, in_tiles] = ["true", "false"].map(|grow| {
        let made = run(folder.path(), &format!("render {FINE_WATER} --eye 0,7,3 --set grow={grow} --out a.png"));
        assert_met(&made);
        (made.0["passes"].as_u64().unwrap(), std::fs::read(folder.path().join("a.png")).unwrap())
    });
    assert!(at_once.0 == 1 && in_tiles.0 > 1 && at_once.1 == in_tiles.1, "{} passes", in_tiles.0);
}

#[test]
fn a_split_export_in_several_passes_is_closed() {
    let folder = folder();
    let made = run(folder.path(), "export --scene model --set model=stone --error 0.155 --set grow=false --out a.obj");
    assert_met(&made);
    assert!(made.0["passes"].as_u64() > Some(1), "{}", made.0);
    assert_eq!(open_edges(&Obj::read(&folder.path().join("a.obj"))).len(), 0);
}

#[test]
fn a_print_of_rough_land_keeps_every_sample_past_the_default_budget() {
    let (folder, mut random) = (folder(), fastrand::Rng::with_seed(3));
    let side = 45 * 64 + 1;
    image::GrayImage::from_fn(side, side, |_, _| [random.u8(..)].into()).save(folder.path().join("a.bmp")).unwrap();
    let (counts, _) = run(folder.path(), "export a.bmp --set print_size=200 --out a.ply");
    assert!(counts["factor_scale"] == 1.0 && counts["triangles"].as_u64() > Some(2 * 2880 * 2880), "{counts}");
}

#[test]
fn only_a_limit_that_the_user_set_coarsens_and_it_says_so() {
    let folder = folder();
    let stone = "--scene model --set model=stone --look plain --size 320x180 --error 1";
    for (limit, named) in [("--budget 9000", "budget=9000"), ("--set max_pieces=8", "max_pieces=8")] {
        for command in ["export --out a.ply", "render --out a.png"] {
            let (_, notices) = run(folder.path(), &format!("{command} {stone} {limit}"));
            assert!(notices.contains("coarser") && notices.contains(named), "{command} {limit}: {notices}");
        }
    }
    assert!(run(folder.path(), &format!("render {FINE_WATER} --set capacity=1 --out a.png")).1.contains("capacity=1"));

    // A saved file lists the default budget too, which is then no choice of the user's.
    std::fs::write(folder.path().join("view.toml"), "version = 1\nscene = 'water'\nbudget = 16000000").unwrap();
    for saved in ["", "--settings view.toml"] {
        let arguments = format!("export {saved} --grid 80 --detail uniform --level 64 --out b.ply");
        refused(folder.path(), &arguments, 1, &["limit of 20000000", "--budget"]);
    }
    refused(
        folder.path(),
        "render --grid 300 --detail uniform --level 64 --set cull=false --out b.png",
        1,
        &["--budget"],
    );
}

#[test]
fn an_export_of_split_quads_has_no_face_with_a_vertex_twice() {
    let mesh = crate::run::export("--scene model --set model=rook --steps 0").0;
    assert!(mesh.triangles.iter().all(|[a, b, c]| a != b && b != c && c != a) && open_edges(&mesh).is_empty());
    // Where an edge was just within the bound, no inside passed, and a few pieces took 56,000 more.
    assert!(mesh.triangles.len() < 30_000, "{}", mesh.triangles.len());
    // As other programs judge it: each edge has exactly two faces.
    let mut edges: Vec<_> = mesh.triangles.iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]).collect();
    edges.sort_unstable();
    assert!(edges.windows(2).all(|pair| pair[0] != pair[1]));
}
