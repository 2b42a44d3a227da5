//! The program's WGSL: built in, or read from `--shaders DIR`, and joined into modules.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use include_dir::{Dir, include_dir};
use patchwave::live::{Import, Missing, Module, imports, join};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/shaders");

/// The tessellator's files that other shaders use too.
const SHARED_WITH_TESSELLATOR: [&str; 2] = ["tessellator/factors.wgsl", "tessellator/vertex.wgsl"];

#[derive(Clone, Default, PartialEq)]
pub struct Sources {
    folder: PathBuf,
    /// The files of `folder` that differ from the built-in ones.
    edited: HashMap<String, String>,
}

/// A module's text.
pub struct Joined {
    pub text: String,
    /// Each file's path and the line of `text` that names it, counting from 1.
    starts: Vec<(PathBuf, usize)>,
}

impl Sources {
    /// A file that `folder` lacks keeps its built-in text.
    pub fn from_folder(folder: &Path) -> Result<Self> {
        ensure!(folder.is_dir(), "--shaders {}: there is no such folder", folder.display());
        let mut sources = Self { folder: folder.to_owned(), edited: HashMap::new() };
        let is_there = |name: &String| folder.join(name).is_file();
        let mut unread: Vec<_> = built_in_names().into_iter().map(str::to_owned).filter(is_there).collect();
        ensure!(
            !unread.is_empty(),
            "--shaders {}: it holds none of our shaders; give a copy of the shaders folder",
            folder.display()
        );
        while let Some(name) = unread.pop() {
            let path = folder.join(&name);
            let text = crate::formats::text::read(&path, 1 << 20).with_context(|| path.display().to_string())?;
            if sources.read(&name).is_none_or(|known| !text.lines().eq(known.lines())) {
                // An edit may use files of the user's own.
                let unknown = imports(&text).filter(|import| sources.read(import.file).is_none());
                unread.extend(unknown.map(|import| import.file.to_owned()).filter(is_there));
                sources.edited.insert(name, text);
            }
        }
        Ok(sources)
    }

    pub fn read(&self, name: &str) -> Option<&str> {
        self.edited.get(name).map(String::as_str).or_else(|| BUILT_IN.get_file(name)?.contents_utf8())
    }

    /// Those that the user's folder may have.
    pub fn files(&self) -> Vec<PathBuf> {
        let names = built_in_names().into_iter().chain(self.edited.keys().map(String::as_str));
        names.filter(|_| self.folder.is_dir()).map(|name| self.folder.join(name)).collect()
    }

    pub fn is_built_in(&self) -> bool {
        self.edited.is_empty()
    }

    /// Says so if one of the tessellator's private kernels was edited, since its stored patterns are not made again.
    pub fn warning(&self) -> Option<String> {
        let is_private =
            |name: &&String| name.starts_with("tessellator/") && !SHARED_WITH_TESSELLATOR.contains(&name.as_str());
        let name = self.edited.keys().filter(is_private).min()?;
        Some(format!("{name} also makes the stored patterns, which change only when the scene is reset"))
    }

    /// `module`, after the WGSL of the library's `surface` if it draws one. That supplies every name
    /// that begins with `patchwave`.
    pub fn join(&self, module: &Module, surface: Option<&Module>) -> Result<Joined, String> {
        let read = |name: &str| self.read(name);
        let is_ours = |import: &Import| {
            surface.is_none() || !import.names.iter().any(|name| name.to_lowercase().starts_with("patchwave"))
        };
        let missing =
            |Missing { user, line, file }| format!("{}:{line}: there is no {file}", self.folder.join(user).display());
        let mut pieces =
            surface.map(|surface| surface.pieces(&read, &|_| true)).transpose().map_err(missing)?.unwrap_or_default();
        pieces.extend(module.pieces(&read, &is_ours).map_err(missing)?);
        let starts = pieces.iter().scan(1, |line, piece| {
            Some((self.folder.join(&piece.name), std::mem::replace(line, *line + piece.text.lines().count() + 2)))
        });
        Ok(Joined { starts: starts.collect(), text: join(&pieces) })
    }

    pub fn edited_names(&self) -> String {
        let mut names: Vec<_> = self.edited.keys().map(|name| self.folder.join(name).display().to_string()).collect();
        names.sort();
        names.join(", ")
    }
}

impl Joined {
    /// The compiler's report as one line that begins with the real file and line. The report
    /// quotes source lines as `12 │ text` and marks the culprit under one; the last is the innermost.
    pub fn explain(&self, report: &str) -> String {
        let (mut quoted, mut culprit, mut words) = (None, None, Vec::new());
        for line in report.lines().map(str::trim) {
            match line.split_once('│') {
                Some((number, _)) if !number.trim().is_empty() => quoted = number.trim().parse().ok().or(quoted),
                Some((_, marks)) if marks.contains('^') && !marks.contains(['╭', '╰']) => {
                    culprit = quoted;
                    words.extend(marks.rsplit('^').next().map(str::trim).filter(|label| !label.contains("naga::")));
                }
                Some(_) => {}
                None => words.extend(line.split_once("error: ").map(|parts| parts.1).or(line.strip_prefix("= "))),
            }
        }
        words.retain(|word| !word.is_empty());
        words.dedup();
        match culprit.or(quoted) {
            Some(line) => format!("{}: {}", self.locate(line), words.join(": ")),
            None => report.split_whitespace().collect::<Vec<_>>().join(" "),
        }
    }

    fn locate(&self, line: usize) -> String {
        let (path, start) = self.starts.iter().rfind(|(_, start)| *start < line).unwrap_or(&self.starts[0]);
        format!("{}:{}", path.display(), line.saturating_sub(*start))
    }
}

/// The same for the library's report of a user's displacement, which is the start of its module.
pub fn explain_in(file: &Path, report: &str) -> String {
    if report.contains("`patchwave_displacement`") || report.contains("patchwave_displacement(base") {
        return format!(
            "{} must declare fn patchwave_displacement(position: vec3f, normal: vec3f, uv: vec2f) -> vec3f",
            file.display()
        );
    }
    Joined { text: String::new(), starts: vec![(file.to_owned(), 0)] }.explain(report)
}

pub fn built_in_names() -> Vec<&'static str> {
    fn within(folder: &'static Dir) -> Vec<&'static str> {
        folder.files().filter_map(|file| file.path().to_str()).chain(folder.dirs().flat_map(within)).collect()
    }
    within(&BUILT_IN)
}
