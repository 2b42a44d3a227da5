//! Writing a file whole or not at all, and never over what was read.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use atomic_write_file::AtomicWriteFile;

use super::signals::Postponed;
use crate::settings::Usage;

/// Where a write to `path` lands: through a link, rather than in its place.
fn resolved(path: &Path) -> PathBuf {
    let in_real_folder =
        || Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

/// Opening a pipe to compare it would wait for ever.
fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// Whether two outputs would land on each other.
pub fn is_same_place(a: &Path, b: &Path) -> bool {
    resolved(a) == resolved(b) || is_same_file(a, b)
}

/// Fails if `path` is one of `inputs`, by whatever name or link.
pub fn check_not_input(path: &Path, inputs: &[PathBuf]) -> Result<()> {
    if let Some(input) = inputs.iter().find(|input| is_same_file(path, input)) {
        let what = if input == path { "an input".to_owned() } else { format!("the input {}", input.display()) };
        bail!(Usage(format!("cannot write {}: it is {what}, which would be lost; give another name", path.display())));
    }
    Ok(())
}

/// Fails now, rather than after a long render, if `path` cannot be written.
pub fn check_writable(path: &Path) -> Result<()> {
    Draft::of(path).map(drop).with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a file whole or not at all.
pub fn write_file(path: &Path, contents: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let write = || -> Result<()> {
        let mut writer = BufWriter::new(Draft::of(path)?);
        contents(&mut writer)?;
        let Draft { file, signals: _until_committed } = writer.into_inner().map_err(io::IntoInnerError::into_error)?;
        Ok(file.commit()?)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// Writes `folder/stem-0001.extension`, or the first such name that is free.
pub fn write_new_file(
    folder: &Path,
    stem: &str,
    extension: &str,
    contents: impl FnOnce(&mut dyn Write) -> Result<()>,
) -> Result<PathBuf> {
    let mut bytes = Vec::new();
    contents(&mut bytes)?;
    let claim = |number: u64| {
        let path = folder.join(format!("{stem}-{number:04}.{extension}"));
        match std::fs::File::create_new(&path) {
            Err(taken) if taken.kind() == io::ErrorKind::AlreadyExists => None,
            claimed => Some(claimed.map(|_| path)),
        }
    };
    let claimed = (1..).find_map(claim).context("every name is taken")?;
    let path = claimed.with_context(|| format!("cannot write in {}", folder.display()))?;
    write_file(&path, |file| Ok(file.write_all(&bytes)?)).inspect_err(|_| _ = std::fs::remove_file(&path))?;
    Ok(path)
}

/// On Linux it has no name until it is whole, so not even a kill leaves it behind. Elsewhere, dropping it removes it.
struct Draft {
    file: AtomicWriteFile,
    /// Dropped last, since that may end the program.
    signals: Postponed,
}

impl Draft {
    fn of(path: &Path) -> Result<Self> {
        ensure!(!path.is_dir(), "it is a folder");
        ensure!(path.is_file() || !path.exists(), "it is not an ordinary file");
        let signals = Postponed::begin();
        Ok(Self { file: AtomicWriteFile::open(resolved(path))?, signals })
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.signals.has_arrived() { Err(io::Error::other("it was stopped")) } else { self.file.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failed_write_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("kept.txt");
        std::fs::write(&path, "old").unwrap();
        let failed = write_file(&path, |file| {
            file.write_all(&[0; 100_000])?;
            anyhow::bail!("disk full")
        });
        assert!(format!("{:#}", failed.unwrap_err()).contains("disk full"));
        assert_eq!(std::fs::read_to_string(&path).unwrap(), "old");
        assert_eq!(folder.path().read_dir().unwrap().count(), 1);
    }

    #[test]
    #[cfg(unix)]
    fn a_file_is_written_through_its_link_and_keeps_its_permissions() {
        use std::os::unix::fs::PermissionsExt;
        let folder = tempfile::tempdir().unwrap();
        let [real, link] = ["real", "link"].map(|name| folder.path().join(name));
        std::fs::write(&real, "old").unwrap();
        std::fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
        std::os::unix::fs::symlink(&real, &link).unwrap();
        write_file(&link, |file| Ok(file.write_all(b"new")?)).unwrap();
        assert!(link.is_symlink() && std::fs::read(&real).unwrap() == b"new");
        assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn a_new_file_never_replaces_another() {
        let folder = tempfile::tempdir().unwrap();
        let write =
            |text: &str| write_new_file(folder.path(), "shot", "txt", |file| Ok(file.write_all(text.as_bytes())?));
        let paths = ["first", "second"].map(|text| write(text).unwrap());
        assert_eq!(paths.map(|path| std::fs::read_to_string(path).unwrap()), ["first", "second"]);
    }
}
