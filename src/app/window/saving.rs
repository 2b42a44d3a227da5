//! What the window can save, and the names that it may save under.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::formats::text;
use crate::output;
use crate::scenes::open::load_settings;
use crate::settings::file::is_saved_settings;

const CAGE_ENDING: &str = "cage.obj";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Saved {
    Settings,
    Picture,
    Mesh,
    Cage,
}

impl Saved {
    pub fn title(self) -> &'static str {
        match self {
            Self::Settings => "Save settings",
            Self::Picture => "Save picture",
            Self::Mesh => "Export mesh",
            Self::Cage => "Save cage",
        }
    }

    /// The first is the default.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Settings => &["toml"],
            Self::Picture => &["png"],
            Self::Mesh => &["obj", "glb", "ply", "stl"],
            Self::Cage => &["obj"],
        }
    }

    pub fn suggested_name(self, scene: &str) -> String {
        format!("{scene}.{}", if self == Self::Cage { CAGE_ENDING } else { self.extensions()[0] })
    }

    fn suits(self, path: &Path) -> bool {
        self.extensions().contains(&output::extension(path).as_str())
    }

    /// What a typed name asks for. Nobody has confirmed it, and a slip must cost nothing but older settings.
    pub fn typed(path: &Path) -> Result<Self> {
        let saved = [Self::Settings, Self::Picture, Self::Mesh]
            .into_iter()
            .find(|saved| saved.suits(path))
            .with_context(|| {
                format!(
                    "{path:?} must end in .toml for settings, .png for a picture, .obj, .glb, .ply or .stl for a mesh, \
                 or .{CAGE_ENDING} for a cage"
                )
            })?;
        let holds_settings = || {
            path.is_file()
                && text::read(path, 1 << 20).is_ok_and(|text| is_saved_settings(&text))
                && load_settings(path).is_ok()
        };
        let is_free = !path.exists() || (saved == Self::Settings && holds_settings());
        ensure!(is_free, "{} exists already; type another name", path.display());
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        Ok(if name.ends_with(&format!(".{CAGE_ENDING}")) { Self::Cage } else { saved })
    }

    /// A dialog's answer, with the extension that not every dialog adds.
    pub fn complete(self, chosen: PathBuf) -> Result<PathBuf> {
        if self.suits(&chosen) {
            return Ok(chosen);
        }
        // The dialog asked about replacing another name than this one.
        let path = chosen.with_added_extension(self.extensions()[0]);
        ensure!(!path.exists(), "{} exists already; choose it by its whole name to replace it", path.display());
        Ok(path)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_that_nobody_confirmed_replaces_only_settings() {
        let folder = tempfile::tempdir().unwrap();
        let named = |name| folder.path().join(name);
        let settings = crate::settings::file::to_toml(&crate::scenes::SCENES[0].defaults());
        std::fs::write(named("old.toml"), settings).unwrap();
        std::fs::write(named("old.obj"), "").unwrap();
        for other in
            ["[package]\nname = 'mine'", "", "# notes", "version = 1", "seed = 4", "version = 1\nscene = 'act 2'"]
        {
            std::fs::write(named("other.toml"), other).unwrap();
            assert!(Saved::typed(&named("other.toml")).is_err(), "{other}");
        }
        assert_eq!(Saved::typed(&named("rook.cage.obj")).unwrap(), Saved::Cage);
        assert_eq!(Saved::typed(&named("new.STL")).unwrap(), Saved::Mesh);
        assert_eq!(Saved::typed(&named("old.toml")).unwrap(), Saved::Settings);
        assert!(Saved::typed(&named("old.obj")).is_err() && Saved::typed(&named("new.txt")).is_err());

        assert_eq!(Saved::Mesh.complete(named("old.obj")).unwrap(), named("old.obj"));
        assert_eq!(Saved::Picture.complete(named("take.2")).unwrap(), named("take.2.png"));
        assert!(Saved::Mesh.complete(named("old")).is_err());
    }
}
