//! The files of a stage: opening its layers, and finding what they name.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::io::{self, Cursor};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use anyhow::{Context, Result};
use openusd::ar::{Asset, DefaultResolver, ResolvedPath, Resolver};
use openusd::sdf::Value;
use openusd::usd::Stage;
use openusd::usda::parser::Parser;

use super::trial;
use crate::formats::model::note_named;
use crate::formats::{Progress, text};

/// Gives the crate its text layers as clean UTF-8, and remembers which they were.
#[derive(Clone, Default)]
pub struct Layers(Rc<DefaultResolver>, Rc<RefCell<BTreeSet<PathBuf>>>);

impl Layers {
    pub fn open(&self, path: &Path) -> Result<Stage> {
        let path = path.to_str().context("a USD file's path must be Unicode")?;
        let stage = Stage::builder().resolver(self.clone()).open(path);
        stage.map_err(|error| self.unparsed().map_or(error, anyhow::Error::msg))
    }

    /// The first mistake in a text layer, with its line, which the crate's own errors lack.
    pub fn unparsed(&self) -> Option<String> {
        self.1.take().into_iter().find_map(|path| {
            let text = String::from_utf8(self.open_asset(&ResolvedPath::new(&path)).ok()?.read_all().ok()?).ok()?;
            let mut parser = Parser::new(&text);
            let (error, line) = (parser.parse().err()?, parser.last_error_highlight()?);
            Some(format!(
                "line {} of {}, at or just after {}: {}. If other programs open it, save it as .usdc, which opens",
                line.line,
                path.file_name()?.display(),
                text::quote(line.line_text.trim()),
                error.root_cause().to_string().replace("logos error: ()", "this is not understood"),
            ))
        })
    }
}

impl Resolver for Layers {
    fn create_identifier(&self, asset: &str, anchor: Option<&ResolvedPath>) -> String {
        self.0.create_identifier(asset, anchor)
    }

    fn resolve(&self, asset: &str) -> Option<ResolvedPath> {
        self.0.resolve(asset)
    }

    fn resolve_for_new_asset(&self, asset: &str) -> Option<ResolvedPath> {
        self.0.resolve_for_new_asset(asset)
    }

    fn open_asset(&self, path: &ResolvedPath) -> io::Result<Box<dyn Asset>> {
        let mut asset = self.0.open_asset(path)?;
        trial::allow(trial::A_BYTE * asset.size()? as usize);
        let mut bytes = asset.read_all()?;
        if text::decode(&bytes[..bytes.len().min(64)]).trim_start().starts_with("#usda") {
            self.1.borrow_mut().insert(path.to_path_buf());
            let text = text::decode(&bytes);
            let start = text.len() - text.trim_start().len();
            let (first, rest) = text[start..].split_once('\n').unwrap_or((&text[start..], ""));
            // The crate takes a first line with anything after the version for a comment.
            let version = first["#usda".len()..].split_whitespace().next().unwrap_or_default();
            bytes = format!("{}#usda {version}\n{rest}", &text[..start]).into_bytes();
        }
        Ok(Box::new(Cursor::new(bytes)))
    }
}

/// Notes every layer, and every file that one names, such as a texture.
pub fn note_files(stage: &Stage, progress: &Progress) {
    for identifier in stage.layer_identifiers() {
        let Some(layer) = stage.layer(&identifier) else { continue };
        let (data, mut names) = (layer.data(), BTreeSet::new());
        for spec in data.spec_paths() {
            let field = |name| data.try_field(&spec, name).ok().flatten().map(|value| value.into_owned());
            if field("typeName").and_then(super::values::word).is_some_and(|kind| kind.starts_with("asset")) {
                ["default", "timeSamples"].into_iter().filter_map(field).for_each(|value| gather(value, &mut names));
            }
        }
        names.iter().for_each(|name| note_named(Path::new(&identifier), name, progress));
        progress.note_inputs([&identifier]);
    }
}

fn gather(value: Value, names: &mut BTreeSet<String>) {
    match value {
        Value::AssetPath(asset) => _ = names.insert(asset.authored_path),
        Value::AssetPathVec(assets) => names.extend(assets.into_iter().map(|asset| asset.authored_path)),
        Value::TimeSamples(samples) => samples.into_iter().for_each(|sample| gather(sample.1, names)),
        _ => {}
    }
}
