//! Settings as TOML: `version`, `scene`, and then a key for each setting.

use std::path::Path;

use anyhow::{Result, anyhow, bail, ensure};
use toml::Value as Toml;

use super::{Kind, Setting, Settings, Value};

const VERSION: i64 = 1;

pub fn to_toml(settings: &Settings) -> String {
    let mut text = format!("version = {VERSION}\nscene = {}\n\n", Toml::from(settings.scene));
    for (setting, value) in settings.entries() {
        let value = match (setting.kind, value) {
            (Kind::Number { whole: true, .. }, Value::Number(x)) => Toml::from(*x as i64),
            (Kind::Numbers { .. }, Value::Numbers(list)) => Toml::from(list.clone()),
            // So that the file opens from any folder.
            (Kind::Path, Value::Text(path)) => {
                Toml::from(std::path::absolute(path).map_or(path.clone(), |path| path.to_string_lossy().into_owned()))
            }
            (_, Value::Number(x)) => Toml::from(*x),
            (_, Value::Flag(on)) => Toml::from(*on),
            _ => Toml::from(setting.print(value)),
        };
        text += &format!("{} = {value}\n", setting.name);
    }
    text
}

/// `defaults` gives a named scene's default settings. Relative paths count from `folder`.
pub fn from_toml(
    text: &str,
    folder: &Path,
    defaults: impl Fn(Option<&str>) -> Result<Settings, String>,
) -> Result<Settings> {
    ensure!(!text.trim().is_empty(), "it is empty");
    let mut table: toml::Table = text.parse().map_err(|error: toml::de::Error| {
        let before = error.span().and_then(|span| text.get(..span.start)).unwrap_or_default();
        anyhow!("line {}: {}", before.matches('\n').count() + 1, error.message().replace('\n', "; "))
    })?;
    match table.remove("version") {
        None | Some(Toml::Integer(VERSION)) => {}
        Some(Toml::Integer(newer)) if newer > VERSION => {
            bail!("it is version {newer}, and this patchwave reads up to version {VERSION}; install a newer one")
        }
        Some(other) => bail!("version must be {VERSION}, not {other}"),
    }
    // Before the rest, since a misspelt `scene` would make every key of that scene look wrong.
    for own_key in ["scene", "version"] {
        if let Some(key) =
            table.keys().find(|key| *key != own_key && strsim::damerau_levenshtein(&key.to_lowercase(), own_key) <= 1)
        {
            bail!("there is no key {key:?}; the nearest is {own_key:?}");
        }
    }
    let scene = table.remove("scene").map(|scene| scene.as_str().map_or_else(|| scene.to_string(), str::to_owned));
    let mut settings = defaults(scene.as_deref()).map_err(|problem| anyhow!("scene {problem}"))?;
    for (key, value) in &table {
        let setting = settings.declared(key).map_err(|problem| anyhow!(problem))?;
        let mut text = as_typed(&setting, value);
        if matches!(setting.kind, Kind::Path) && !text.is_empty() {
            text = folder.join(text).to_string_lossy().into_owned();
        }
        settings.set_text(key, &text, key).map_err(|problem| anyhow!(problem))?;
        // A file lists every limit, so only one that differs from its default was the user's choice.
        settings.typed.pop_if(|_| setting.lifted.is_some());
    }
    Ok(settings)
}

/// Whether it names a version and a scene, as every saved file does. Any short TOML might read as settings without.
pub fn is_saved_settings(text: &str) -> bool {
    text.parse().is_ok_and(|table: toml::Table| table.contains_key("version") && table.contains_key("scene"))
}

/// A value as it would follow `--set NAME=`, so that files and options have one reader.
fn as_typed(setting: &Setting, value: &Toml) -> String {
    match value {
        Toml::String(text) => text.clone(),
        Toml::Array(items) => {
            let separator = if matches!(setting.kind, Kind::Size { .. }) { "x" } else { "," };
            items.iter().map(|item| as_typed(setting, item)).collect::<Vec<_>>().join(separator)
        }
        other => other.to_string(),
    }
}
