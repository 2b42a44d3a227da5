//! Everything that leaves the program: results, notices and files.

use std::fmt::Display;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

#[derive(Debug, thiserror::Error)]
#[error("standard output was closed")]
pub struct ClosedPipe;

/// One line of results on standard output.
pub fn result(line: impl Display) -> Result<()> {
    match io::stdout().lock().write_all(format!("{line}\n").as_bytes()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(ClosedPipe.into()),
        written => written.context("cannot write to standard output"),
    }
}

/// One line on standard error. Unlike `eprintln!`, it survives a closed pipe.
pub fn notice(line: impl Display) {
    _ = writeln!(io::stderr(), "patchwave: {line}");
}

pub fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Fails now, rather than after a long render, if `path` cannot be written.
pub fn check_writable(path: &Path) -> Result<()> {
    anyhow::ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
    draft_beside(path).map(drop).with_context(|| format!("cannot write {}", path.display()))
}

/// Writes a file whole or not at all.
pub fn write_file(path: &Path, contents: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
    let write = || -> Result<()> {
        // Write through a link rather than replacing it.
        let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        let existing = path.metadata().ok();
        anyhow::ensure!(existing.as_ref().is_none_or(|file| file.is_file()), "it is not an ordinary file");
        let draft = filled_draft(&path, contents)?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.persist(path).map_err(|failure| failure.error)?;
        Ok(())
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
    let write = || -> Result<PathBuf> {
        let mut draft = filled_draft(&folder.join(stem), contents)?;
        let mut number = 0u64;
        loop {
            number += 1;
            let path = folder.join(format!("{stem}-{number:04}.{extension}"));
            match draft.persist_noclobber(&path) {
                Ok(_) => return Ok(path),
                Err(taken) if taken.error.kind() == io::ErrorKind::AlreadyExists => draft = taken.file,
                Err(failure) => return Err(failure.error.into()),
            }
        }
    };
    write().with_context(|| format!("cannot write in {}", folder.display()))
}

fn filled_draft(path: &Path, contents: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<NamedTempFile> {
    let draft = draft_beside(path)?;
    let mut writer = BufWriter::new(draft.as_file());
    contents(&mut writer)?;
    writer.into_inner().map_err(io::IntoInnerError::into_error)?.sync_all()?;
    Ok(draft)
}

/// In the same folder, because only there is renaming atomic.
fn draft_beside(path: &Path) -> io::Result<NamedTempFile> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened by hand, to get ordinary permissions and an error without the draft's name in it.
    tempfile::Builder::new().prefix(".patchwave-").make_in(folder, |draft| std::fs::File::create_new(draft))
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
    fn a_new_file_never_replaces_another() {
        let folder = tempfile::tempdir().unwrap();
        let write =
            |text: &str| write_new_file(folder.path(), "shot", "txt", |file| Ok(file.write_all(text.as_bytes())?));
        let paths = ["first", "second"].map(|text| write(text).unwrap());
        assert_eq!(paths.map(|path| std::fs::read_to_string(path).unwrap()), ["first", "second"]);
    }
}
