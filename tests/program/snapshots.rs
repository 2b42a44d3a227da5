//! Every scene against a stored picture. `UPDATE_SNAPSHOTS=1` rewrites them; look before committing.

use std::path::Path;

use crate::{difference, render, scene_names};

/// The mean difference allowed, out of 255: room for back ends to round differently.
const TOLERANCE: f64 = 1.5;

#[test]
fn every_scene_matches_its_snapshot() {
    let views = [
        ("water-wireframe", "--wireframe --factor 30"),
        ("lab-surface", "--scene lab --set show=surface"),
        ("lab-splitting", "--scene lab --set show=splitting"),
        ("model-stone", "--scene model --set model=stone"),
        ("lab-basis", "--scene lab --set show=basis"),
    ];
    let scenes = scene_names().into_iter().map(|name| (name.clone(), format!("--scene {name}")));
    for (name, options) in scenes.chain(views.map(|(name, options)| (name.to_owned(), options.to_owned()))) {
        let picture = image::imageops::thumbnail(&render(&format!("--size 640x360 {options}")).0, 320, 180);
        // A scene's own snapshot is its thumbnail in the gallery.
        let folder = if name.contains('-') { "tests/snapshots" } else { "assets/thumbnails" };
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder).join(format!("{name}.png"));
        if std::env::var_os("UPDATE_SNAPSHOTS").is_some() {
            picture.save(&path).unwrap();
        }
        let difference = difference(&picture, &image::open(&path).unwrap().into_rgb8());
        assert!(difference < TOLERANCE, "{name} differs by {difference}");
    }
}
