//! Everything that leaves the program: results, notices and files.

mod bar;
mod files;
mod signals;

pub use bar::with_bar;
pub use files::{check_not_input, check_writable, is_same_place, write_file, write_new_file};

use std::fmt::Display;
use std::io::{self, Write};
use std::path::Path;

use anyhow::{Context, Result};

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
