//! Finding the files that belong with another.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The file of that `name`, counting from the folder of `file`. The name may come from a system with other slashes,
/// or one that ignores letter case.
pub fn find(file: &Path, name: &str) -> Option<PathBuf> {
    let (folder, name) = (file.parent().unwrap_or(Path::new("")), name.replace('\\', "/"));
    let exact = folder.join(&name);
    if exact.is_file() {
        return Some(exact);
    }
    let step = |folder: PathBuf, part: &str| {
        let folder = if folder.as_os_str().is_empty() { PathBuf::from(".") } else { folder };
        if folder.join(part).exists() {
            return Some(folder.join(part));
        }
        let wanted = part.to_lowercase();
        let entries = folder.read_dir().ok()?.flatten();
        entries
            .filter(|entry| entry.file_name().to_string_lossy().to_lowercase() == wanted)
            .map(|entry| entry.path())
            .min()
    };
    name.split('/').try_fold(folder.to_owned(), step).filter(|path| path.is_file())
}

/// The file with the same name but another extension.
pub fn with_extension(file: &Path, extension: &str) -> Option<PathBuf> {
    Listing::around(file).with_extension(file, extension)
}

/// A folder's entries by their names in lower case, so that thousands of files can each look for their own.
pub struct Listing(pub BTreeMap<String, PathBuf>);

impl Listing {
    pub fn of(folder: &Path) -> std::io::Result<Self> {
        let named = |entry: std::fs::DirEntry| (entry.file_name().to_string_lossy().to_lowercase(), entry.path());
        Ok(Self(folder.read_dir()?.map(|entry| entry.map(named)).collect::<Result<_, _>>()?))
    }

    /// Of the folder that holds `file`.
    pub fn around(file: &Path) -> Self {
        let folder = file.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        Self::of(folder).unwrap_or(Self(BTreeMap::new()))
    }

    fn find(&self, file: &Path, name: String) -> Option<PathBuf> {
        let in_any_case = self.0.get(&name.to_lowercase()).cloned();
        [file.with_file_name(name)].into_iter().chain(in_any_case).find(|path| path.is_file())
    }

    pub fn with_extension(&self, file: &Path, extension: &str) -> Option<PathBuf> {
        self.find(file, format!("{}.{extension}", file.file_stem()?.to_str()?))
    }

    /// The file with the same name and one more extension.
    pub fn with_ending(&self, file: &Path, ending: &str) -> Option<PathBuf> {
        self.find(file, format!("{}.{ending}", file.file_name()?.to_str()?))
    }
}
