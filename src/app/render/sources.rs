//! The program's WGSL: built in, or read from `--shaders DIR`, and joined into modules.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use include_dir::{Dir, include_dir};

static BUILT_IN: Dir = include_dir!("$CARGO_MANIFEST_DIR/shaders");

/// In front of every module: the library's public WGSL, then what all scenes share.
const PRELUDE: &[&str] = &[
    "tessellator/factors.wgsl",
    "tessellator/vertex.wgsl",
    "surface/bases.wgsl",
    "surface/detail.wgsl",
    "tessellator/spacing.wgsl",
    "surface/error.wgsl",
    "surface/bspline_error.wgsl",
    "render/frame.wgsl",
    "render/colour.wgsl",
    "render/noise.wgsl",
    "render/light.wgsl",
];

#[derive(Clone, Default, PartialEq)]
pub struct Sources {
    folder: PathBuf,
    /// The files of `folder` that differ from the built-in ones.
    edited: HashMap<&'static str, String>,
}

/// Files joined end to end, since WGSL has no includes.
pub struct Joined {
    pub text: String,
    /// Each file's path and the line of `text` that it starts on, counting from 1.
    starts: Vec<(PathBuf, usize)>,
}

impl Sources {
    /// A file that `folder` lacks keeps its built-in text.
    pub fn from_folder(folder: &Path) -> Result<Self> {
        ensure!(folder.is_dir(), "--shaders {}: there is no such folder", folder.display());
        let mut sources = Self { folder: folder.to_owned(), edited: HashMap::new() };
        let mut found = false;
        for (name, built_in) in built_in_files(&BUILT_IN).into_iter().filter(|(name, _)| folder.join(name).exists()) {
            let path = folder.join(name);
            let text = crate::formats::text::read(&path, 1 << 20).with_context(|| path.display().to_string())?;
            found = true;
            if !text.lines().eq(built_in.lines()) {
                sources.edited.insert(name, text);
            }
        }
        ensure!(
            found,
            "--shaders {}: it holds none of our shaders; give a copy of the shaders folder",
            folder.display()
        );
        Ok(sources)
    }

    pub fn is_built_in(&self) -> bool {
        self.edited.is_empty()
    }

    /// Says so if one of the library's private kernels was edited, since that has no effect.
    pub fn warning(&self) -> Option<String> {
        let name =
            self.edited.keys().filter(|name| name.starts_with("tessellator/") && !PRELUDE[..2].contains(name)).min()?;
        Some(format!("{name} is compiled into the library; rebuild the program to see your change"))
    }

    pub fn join(&self, files: &[&str]) -> Joined {
        let mut joined = Joined { text: String::new(), starts: Vec::new() };
        let mut line = 1;
        for name in PRELUDE.iter().chain(files) {
            let built_in = || BUILT_IN.get_file(name).and_then(|file| file.contents_utf8());
            let text =
                self.edited.get(name).map(String::as_str).or_else(built_in).expect("modules list only built-in files");
            joined.starts.push((self.folder.join(name), line));
            joined.text.extend(["// ==== ", name, " ====\n", text, "\n"]);
            line += text.matches('\n').count() + 2;
        }
        joined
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

fn built_in_files(folder: &'static Dir) -> Vec<(&'static str, &'static str)> {
    let here = folder.files().filter_map(|file| Some((file.path().to_str()?, file.contents_utf8()?)));
    here.chain(folder.dirs().flat_map(built_in_files)).collect()
}
