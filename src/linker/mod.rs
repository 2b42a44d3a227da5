//! Joining WGSL files into a module, since WGSL has no imports of its own.
//!
//! A file names what it takes from each other file, in lines such as
//!
//! ```text
//! // use maths/box.wgsl: Box, box_of_row
//! ```
//!
//! and a module is its root files and what those lines lead to. Files are kept whole, so comments,
//! names and line numbers survive into captures and error messages.
//!
//! Shared code that needs something from its user takes it from a file with a plain example. Another
//! file stands in for that one, in any module that holds it, by a line such as
//!
//! ```text
//! // replaces world/rule.wgsl
//! ```
//!
//! A line that ends in `// if NAME` is left out of a module that sets the constant `NAME` to zero.

mod files;
mod prefix;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

pub use files::built_in;
pub use prefix::declared_name;

/// What to join.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Module {
    /// The files with the entry points, and those that are there to replace others.
    pub roots: Vec<&'static str>,
    /// New values for `const NAME = …;` lines.
    pub constants: Vec<(&'static str, u32)>,
    /// Whether every name gets `patchwave` in front, to stay clear of a user's.
    pub prefixed: bool,
    /// A user's displacement, which takes the place of [`FUNCTION_FILE`] in a module that is `prefixed`.
    pub function: Option<Arc<str>>,
}

/// The stand-in for a user's displacement.
pub const FUNCTION_FILE: &str = "world/shapes/function.wgsl";

/// One file of a module. It has the same lines as the file.
#[derive(Clone, Debug)]
pub struct Piece {
    /// The file's path within the shader folder.
    pub name: String,
    /// Its text.
    pub text: String,
}

/// One `// use` line.
#[derive(Clone, Debug)]
pub struct Import<'a> {
    /// Counting from 1.
    pub line: usize,
    /// The file that is used.
    pub file: &'a str,
    /// What is taken from it.
    pub names: Vec<&'a str>,
}

/// A `// use` line that names no file.
#[derive(Clone, Debug)]
pub struct Missing {
    /// The file that has the line.
    pub user: String,
    /// Counting from 1.
    pub line: usize,
    /// What it names.
    pub file: String,
}

/// The `// use` lines of a file.
pub fn imports(text: &str) -> impl Iterator<Item = Import<'_>> {
    (1..).zip(text.lines()).filter_map(|(line, text)| {
        let (file, names) = text.trim_start().strip_prefix("// use ")?.split_once(':')?;
        let names = names.split("//").next()?.split(',').map(str::trim).filter(|name| !name.is_empty()).collect();
        file.trim().ends_with(".wgsl").then(|| Import { line, file: file.trim(), names })
    })
}

fn replaced_by(text: &str) -> impl Iterator<Item = &str> {
    text.lines().filter_map(|line| line.strip_prefix("// replaces ")).map(str::trim)
}

/// The pieces end to end, each under one line that names it and above one that is empty.
pub fn join(pieces: &[Piece]) -> String {
    pieces.iter().flat_map(|piece| ["// ==== ", &piece.name, " ====\n", &piece.text, "\n"]).collect()
}

impl Module {
    /// A module of one root.
    pub fn of(root: &'static str) -> Self {
        Self { roots: vec![root], ..Self::default() }
    }

    /// The same, with one more root.
    #[must_use]
    pub fn and(mut self, root: &'static str) -> Self {
        self.roots.push(root);
        self
    }

    /// The same, with another value for a constant.
    #[must_use]
    pub fn with(mut self, constant: &'static str, value: impl Into<u32>) -> Self {
        self.constants.push((constant, value.into()));
        self
    }

    /// The module's files, each after those that it uses. Imports that are not `followed` are left
    /// to the caller to supply.
    ///
    /// # Errors
    /// If `read` has no text for a file.
    pub fn pieces<'a>(
        &self,
        read: &dyn Fn(&str) -> Option<&'a str>,
        followed: &dyn Fn(&Import) -> bool,
    ) -> Result<Vec<Piece>, Missing> {
        let walk = |replaced| {
            let mut walk = Walk { module: self, read, followed, replaced, seen: HashSet::new(), pieces: Vec::new() };
            self.roots.iter().try_for_each(|root| walk.visit(root, root, 0)).map(|()| walk.pieces)
        };
        // Once to find what replaces what, and again with that known.
        let found = walk(HashMap::new())?;
        let replacing = |piece: &Piece| {
            replaced_by(&piece.text).map(|file| (file.to_owned(), piece.name.clone())).collect::<Vec<_>>()
        };
        let mut pieces = walk(found.iter().flat_map(replacing).collect())?;
        if self.prefixed {
            prefix::apply(&mut pieces, "impl");
            for (piece, text) in pieces.iter_mut().filter(|piece| piece.name == FUNCTION_FILE).zip(&self.function) {
                piece.text = text.to_string();
                prefix::apply(std::slice::from_mut(piece), "user");
            }
        }
        Ok(pieces)
    }

    /// What a function of its files is called once they are joined.
    pub fn function(&self, name: &str) -> String {
        format!("{}{name}", if self.prefixed { "patchwave_impl_" } else { "" })
    }

    /// The module, from the library's own files.
    pub(crate) fn text(&self) -> String {
        join(&self.pieces(&built_in, &|_| true).expect("the library's files use only each other"))
    }

    fn constant(&self, name: &str) -> Option<u32> {
        self.constants.iter().rfind(|constant| constant.0 == name).map(|constant| constant.1)
    }

    fn with_constants(&self, line: &str) -> String {
        if line.rsplit_once(" // if ").is_some_and(|(_, name)| self.constant(name) == Some(0)) {
            return "\n".to_owned();
        }
        let changed = line.strip_prefix("const ").and_then(|rest| rest.split_once(" = ")).and_then(|(name, old)| {
            let value = self.constant(name)?;
            let value = if old.starts_with(['t', 'f']) { (value != 0).to_string() } else { format!("{value}u") };
            Some(format!("const {name} = {value};\n"))
        });
        changed.unwrap_or_else(|| format!("{line}\n"))
    }
}

struct Walk<'a, 'b> {
    module: &'b Module,
    read: &'b dyn Fn(&str) -> Option<&'a str>,
    followed: &'b dyn Fn(&Import) -> bool,
    replaced: HashMap<String, String>,
    seen: HashSet<String>,
    pieces: Vec<Piece>,
}

impl Walk<'_, '_> {
    fn visit(&mut self, file: &str, user: &str, line: usize) -> Result<(), Missing> {
        let name = &self.replaced.get(file).map_or(file, String::as_str).to_owned();
        if !self.seen.insert(name.to_owned()) {
            return Ok(());
        }
        let text = (self.read)(name).ok_or_else(|| Missing { user: user.to_owned(), line, file: name.to_owned() })?;
        let text: String = text.lines().map(|line| self.module.with_constants(line)).collect();
        for import in imports(&text).filter(self.followed) {
            self.visit(import.file, name, import.line)?;
        }
        self.pieces.push(Piece { name: name.to_owned(), text });
        Ok(())
    }
}
