//! What is said of a model as it is read. The files are in tests/models/awkward.

use crate::scenes::trying::{info, notices};

const MODELS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/models/awkward");

#[test]
fn what_is_left_out_or_assumed_is_said() {
    for (file, patches, words) in [
        ("lights_required.gltf", 12, "KHR_lights_punctual"),
        ("mtl_unknown_name.obj", 2, "not defined"),
        ("obj_lines.obj", 2, "points and lines"),
        ("far_node.gltf", 0, "far from the origin"),
        ("long_cylinder.obj", 60, "bulge"),
        ("empty_scene.gltf", 12, ""),
        ("nan_normal.obj", 2, ""),
        ("mtl_one_number.obj", 2, ""),
    ] {
        let (read, notices) = (info(MODELS, file), notices(MODELS, file));
        assert!(patches == 0 || read["patches"] == patches, "{file}: {read}");
        assert!(notices.contains(words) && notices.is_empty() == words.is_empty(), "{file}: {notices}");
    }
}

#[test]
fn a_cage_that_will_not_be_smooth_says_why() {
    for (file, words) in [("mixed_winding.obj", "wound against"), ("polygon_200.obj", ""), ("cube_s_off.obj", "")] {
        let notices = notices(MODELS, &format!("{file} --set surface=catmull_clark"));
        assert!(notices.contains(words) && notices.is_empty() == words.is_empty(), "{file}: {notices}");
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a.obj"), "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 0\nv 1 1 0\nf 1 2 3\nf 4 5 3")
        .unwrap();
    assert!(notices(&folder, "a.obj --set surface=catmull_clark").contains("in one place"));
}
