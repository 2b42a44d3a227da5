//! What the window can save, and the names that it may save under.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use crate::output;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Saved {
    Settings,
    Picture,
    Mesh,
}

impl Saved {
    pub const ALL: [Self; 3] = [Self::Settings, Self::Picture, Self::Mesh];

    pub fn title(self) -> &'static str {
        match self {
            Self::Settings => "Save settings",
            Self::Picture => "Save picture",
            Self::Mesh => "Export mesh",
        }
    }

    /// The first is the default.
    pub fn extensions(self) -> &'static [&'static str] {
        match self {
            Self::Settings => &["toml"],
            Self::Picture => &["png"],
            Self::Mesh => &["obj", "glb", "ply", "stl"],
        }
    }

    fn suits(self, path: &Path) -> bool {
        self.extensions().contains(&output::extension(path).as_str())
    }

    /// What a typed name asks for. Nobody has confirmed it, and a slip must not cost a picture or a model.
    pub fn typed(path: &Path) -> Result<Self> {
        let saved = Self::ALL.into_iter().find(|saved| saved.suits(path)).with_context(|| {
            format!(
                "{path:?} must end in .toml for settings, .png for a picture, or .obj, .glb, .ply or .stl for a mesh"
            )
        })?;
        ensure!(saved == Self::Settings || !path.exists(), "{} exists already; type another name", path.display());
        Ok(saved)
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
        ["old.obj", "old.toml"].into_iter().for_each(|name| std::fs::write(named(name), "").unwrap());
        assert_eq!(Saved::typed(&named("new.STL")).unwrap(), Saved::Mesh);
        assert_eq!(Saved::typed(&named("old.toml")).unwrap(), Saved::Settings);
        assert!(Saved::typed(&named("old.obj")).is_err() && Saved::typed(&named("new.txt")).is_err());

        assert_eq!(Saved::Mesh.complete(named("old.obj")).unwrap(), named("old.obj"));
        assert_eq!(Saved::Picture.complete(named("take.2")).unwrap(), named("take.2.png"));
        assert!(Saved::Mesh.complete(named("old")).is_err());
    }
}
