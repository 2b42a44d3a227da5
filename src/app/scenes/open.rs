//! Which scene shows a file that was named on the command line or dropped on the window.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};

use super::{SCENES, defaults, info, outlives_scene};
use crate::formats::{height_map, text};
use crate::settings::{Settings, file};

/// What a picture is taken for, where the current scene could also use it.
#[derive(Clone, Copy, PartialEq)]
pub enum Pictures {
    Heights,
    ForThisScene,
    /// A colour picture is a photo; a grey or encoded one holds heights.
    ByContent,
}

pub fn load_settings(path: &Path) -> Result<Settings> {
    let folder = path.parent().unwrap_or(Path::new(""));
    text::read(path, 1 << 20)
        .and_then(|text| file::from_toml(&text, folder, defaults))
        .with_context(|| format!("cannot read {}", path.display()))
}

pub fn settings_for(path: &Path, current: &Settings, pictures: Pictures) -> Result<Settings> {
    if crate::output::extension(path) == "toml" {
        return load_settings(path);
    }
    ensure!(
        !path.is_dir() || height_map::holds_sheets(path),
        "cannot read {}: it is a folder with no .tif, .hgt or .asc file in it",
        path.display()
    );
    let head = if path.is_dir() { Ok(Vec::new()) } else { text::head(path) };
    let head = head.with_context(|| format!("cannot read {}", path.display()))?;
    if let Some(setting) =
        info(current).picture.filter(|_| pictures != Pictures::Heights && image::guess_format(&head).is_ok())
    {
        // A backdrop is a photo; a flag can fly any picture.
        if pictures == Pictures::ForThisScene
            || setting.name != super::backdrop::PHOTO.name
            || height_map::is_photo(path, &head)
        {
            let mut settings = current.clone();
            settings.set_path(&setting, path)?;
            return Ok(settings);
        }
    }

    ensure!(
        !matches!(head[..], [0x1f, 0x8b, 8, ..] | [b'P', b'K', 3, 4, ..]) || crate::output::extension(path) == "usdz",
        "cannot read {}: it is an archive; unpack it first",
        path.display()
    );
    let found =
        SCENES.iter().find_map(|info| Some((info, info.file.as_ref().filter(|kind| (kind.recognises)(path, &head))?)));
    let Some((info, kind)) = found else {
        bail!(
            "cannot read {}: it is not a height map (PNG, JPEG, EXR, TIFF, .hgt, .asc, .r16, .r32, .raw), \
             a model (.obj, .gltf, .glb, .usd, Bézier patches) or a settings file (.toml)",
            path.display()
        )
    };
    let mut settings = info.defaults();
    settings.adopt(current, outlives_scene);
    settings.set_path(&kind.setting, path)?;
    Ok(settings)
}
