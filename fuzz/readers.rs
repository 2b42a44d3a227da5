//! Feeds the program's file readers whatever libFuzzer makes. `FUZZ_EXTENSION` says which kind of file it is.

#![no_main]

#[allow(dead_code, unused_imports, reason = "shared with the program")]
#[path = "../src/app/formats/mod.rs"]
mod formats;

/// What `formats` takes from the rest of the program.
mod output {
    use std::{fs::File, io::Write, path::Path};

    pub fn extension(path: &Path) -> String {
        path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
    }

    pub fn write_file(path: &Path, contents: impl FnOnce(&mut dyn Write) -> anyhow::Result<()>) -> anyhow::Result<()> {
        contents(&mut File::create(path)?)
    }
}

use formats::{Progress, height_map, model};

fn read(path: &std::path::Path, bytes: &[u8]) -> anyhow::Result<()> {
    let progress = Progress::default();
    let beside =
        |name: &str, clean: &str| std::fs::write(path.with_file_name(name), clean).map(|()| path.with_file_name(name));
    let path = match output::extension(path).as_str() {
        "mtl" => beside("b.obj", "mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")?,
        "prj" => beside("a.asc", "ncols 2\nnrows 2\nxllcorner 8\nyllcorner 46\ncellsize 0.1\n1 2\n3 4")?,
        _ => path.to_owned(),
    };
    let wishes = model::Wishes { subdividing: model::Subdividing::IfTheFileSays, near: None };
    if !model::is_model(&path, bytes) {
        let map = height_map::read(&path, Default::default(), &progress)?;
        assert!(map.samples.len() == map.width * map.height && map.samples.iter().all(|sample| sample.is_finite()));
    } else if let model::Model::Mesh(mut mesh) = model::read(&path, wishes, &progress)? {
        model::mending::settle_normals(&mut mesh, &progress);
        model::assert_sound(&mesh);
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let extension = std::env::var("FUZZ_EXTENSION").unwrap();
    let path = std::env::temp_dir().join(format!("a.{extension}"));
    std::fs::write(&path, bytes).unwrap();
    // Another crate's decoder may panic under guard. Our own readers may not.
    let is_ours = ["obj", "mtl", "gltf", "bpt", "asc", "prj", "raw"].contains(&extension.as_str());
    if let Err(error) = read(&path, bytes) {
        assert!(!(is_ours && error.is::<formats::guard::Panicked>()), "{error:#}");
    }
});
