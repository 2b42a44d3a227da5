//! For tests of the readers: what `patchwave info` does, up to where it needs a device.

use std::path::Path;

use anyhow::{Error, Result};
use serde_json::Value;

use super::open::{Pictures, settings_for};
use crate::formats::Progress;
use crate::settings::Settings;

/// `arguments` are a file in `folder`, and then any number of ` --set NAME=VALUE`.
pub fn settings(folder: impl AsRef<Path>, arguments: &str) -> Result<Settings> {
    let mut parts = arguments.split(" --set ");
    let path = folder.as_ref().join(parts.next().unwrap());
    let mut settings = settings_for(&path, &super::SCENES[0].defaults(), Pictures::Heights)?;
    for (name, text) in parts.map(|assignment| assignment.split_once('=').unwrap()) {
        settings.set_text(name, text, name).map_err(Error::msg)?;
    }
    Ok(settings)
}

fn describe(folder: impl AsRef<Path>, arguments: &str) -> Result<(Value, Vec<String>)> {
    let (settings, progress) = (settings(folder, arguments)?, Progress::default());
    let (description, _) = (super::info(&settings).file.as_ref().unwrap().describe)(&settings, &progress)?;
    Ok((description, progress.take_notices()))
}

pub fn info(folder: impl AsRef<Path>, arguments: &str) -> Value {
    describe(folder, arguments).unwrap().0
}

pub fn notices(folder: impl AsRef<Path>, arguments: &str) -> String {
    describe(folder, arguments).unwrap().1.join("\n")
}

pub fn assert_refused(folder: impl AsRef<Path>, arguments: &str, words: &[&str]) {
    let message = format!("{:#}", describe(folder, arguments).unwrap_err());
    assert!(message.lines().count() == 1 && words.iter().all(|word| message.contains(word)), "{arguments}: {message}");
}
