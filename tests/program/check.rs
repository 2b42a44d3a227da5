//! `patchwave check` passes, and each of its checks fails when a shader is broken.

use serde_json::Value;

use crate::folder;
use crate::run::command;

#[test]
fn the_checks_pass_and_print_a_table() {
    let output = command(folder().path(), "check patterns closed bound culling").output().unwrap();
    let table = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success() && table.matches("| passed |").count() == 4, "{table}");
}

#[test]
fn each_check_fails_when_a_shader_is_broken() {
    for (check, file, sound, broken, says) in [
        ("patterns", "tessellator/partition.wgsl", "ceil(factor)", "round(factor)", "not the driver's"),
        (
            "closed",
            "world/shapes/mesh/lod.wgsl",
            "    return segments;",
            "    return segments + f32(owner.index % 2u);",
            "open edges",
        ),
        ("bound", "world/shapes/height_field/lod.wgsl", "0.9 * view.amount", "9.0 * view.amount", "px off"),
        ("culling", "maths/detail.wgsl", "0.5 * (high - low)", "0.1 * (high - low)", "pixels"),
        ("culling", "world/measure/triangles.wgsl", "facing > -", "facing > 30.0 * ", "drop_backs=true changes"),
        ("speed", "render/plain.wgsl", "@fragment", "@fragmen", "plain.wgsl"),
    ] {
        let (folder, text) =
            (folder(), std::fs::read_to_string(format!("{}/shaders/{file}", env!("CARGO_MANIFEST_DIR"))).unwrap());
        let path = folder.path().join("shaders").join(file);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        assert!(text.contains(sound), "{file}");
        std::fs::write(path, text.replace(sound, broken)).unwrap();
        let output = command(folder.path(), &format!("check {check} --json --shaders shaders")).output().unwrap();
        let found = &serde_json::from_slice::<Value>(&output.stdout).unwrap()["checks"][0];
        assert!(found["passed"] == false && found["found"].as_str().unwrap().contains(says), "{found}");
        assert_eq!(output.status.code(), Some(1));
    }
}
