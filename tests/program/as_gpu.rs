//! What the program turns on for a device that is not software.

use image::RgbImage;

use crate::run::{command, json};
use crate::{difference, folder, render};

fn render_as_gpu(options: &str) -> RgbImage {
    let folder = folder();
    let mut command = command(folder.path(), &format!("render --out picture.png {options}"));
    let output = command.env("PATCHWAVE_TEST_AS_GPU", "1").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    image::open(folder.path().join("picture.png")).unwrap().into_rgb8()
}

#[test]
fn multiview_fills_the_same_faces_as_six_passes() {
    let [together, apart] = ["auto", "off"]
        .map(|multiview| render_as_gpu(&format!("--scene lanterns --size 200x120 --set multiview={multiview}")));
    let changed = together.pixels().zip(apart.pixels()).filter(|(a, b)| a != b).count();
    // That driver puts some triangles in the wrong face, so `scripts/test` runs this on SwiftShader too.
    let is_flawed =
        json(folder().path(), "check patterns --json")["driver"].as_str().unwrap().starts_with("llvmpipe Mesa 22");
    assert!(changed <= if is_flawed { 200 * 120 * 6 / 100 } else { 0 }, "{changed}");
}

#[test]
fn anisotropic_filtering_is_nearer_to_sixteen_times_the_pixels() {
    let folder = folder();
    let path = |name: &str| folder.path().join(name);
    image::GrayImage::from_fn(256, 256, |x, _| image::Luma([40 + 200 * (x / 4 % 2) as u8]))
        .save(path("lanes.png"))
        .unwrap();
    std::fs::write(path("a.mtl"), "newmtl floor\nKd 1 1 1\nmap_Kd lanes.png").unwrap();
    let floor =
        "v -1 0 9\nv 1 0 9\nv 1 0 -9\nv -1 0 -9\nvt 0 0\nvt 1 0\nvt 1 9\nvt 0 9\nusemtl floor\nf 1/1 2/2 3/3 4/4";
    std::fs::write(path("a.obj"), format!("mtllib a.mtl\n{floor}")).unwrap();
    let view = format!("{} --eye 0,0.5,5 --target 0,0,2 --fov 8", path("a.obj").display());
    let truth = image::imageops::thumbnail(&render(&format!("{view} --size 384x256")).0, 96, 64);
    let small = format!("{view} --size 96x64");
    let [anisotropic, trilinear] =
        [render_as_gpu(&small), render(&small).0].map(|picture| difference(&picture, &truth));
    assert!(anisotropic < 0.6 * trilinear, "{anisotropic} against {trilinear}");
}

#[test]
fn larger_maps_draw_the_same_scenes() {
    // Sharper skies, caustics and shadows account for two thirds of each.
    for (scene, most) in [("water", 1.5), ("pond", 4.4), ("flag", 0.2), ("terrain", 1.9)] {
        let options = format!("--scene {scene} --size 320x180 --steps 30");
        let apart = difference(&render_as_gpu(&options), &render(&options).0);
        assert!(apart > 0.0 && apart < most, "{scene}: {apart}");
    }
}
