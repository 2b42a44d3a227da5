//! Each WGSL file names what it uses, and each Rust module imports only from those below it.

use std::collections::{BTreeSet, HashMap};
use std::path::Path;

use patchwave::live::{Import, Module, declared_name, imports};

use super::translate::Parsed;
use crate::render::{Sources, built_in_names};

/// The words of the code that are not members, with whether each is being declared there.
fn words(text: &str) -> Vec<(String, bool)> {
    let code: Vec<_> = text.lines().filter_map(|line| line.split("//").next()).collect();
    let code = code.join(" ");
    let (mut words, mut last) = (Vec::new(), "");
    for token in code.split_inclusive(|letter: char| !letter.is_alphanumeric() && letter != '_') {
        let word = token.trim_end_matches(|letter: char| !letter.is_alphanumeric() && letter != '_');
        if !last.ends_with(['.', '@']) && last != "builtin(" {
            words.push((word.to_owned(), token.ends_with(':') || ["let ", "var ", "const "].contains(&last)));
        }
        last = token;
    }
    words
}

#[test]
fn every_shader_is_valid_with_only_its_own_imports_and_lists_just_what_it_uses() {
    let sources: &Sources = Box::leak(Box::default());
    let declared =
        |file: &str| -> BTreeSet<_> { sources.read(file).unwrap().lines().filter_map(declared_name).collect() };
    for file in built_in_names() {
        let text = sources.read(file).unwrap();
        // As in the program, one of the library's surfaces supplies the names that begin with `patchwave`.
        let is_library = file.starts_with("ocean/");
        let is_supplied = |import: &Import| !is_library && import.names[0].to_lowercase().starts_with("patchwave");
        let own = Module::of(file).pieces(&|name| sources.read(name), &|import| !is_supplied(import)).unwrap();
        let supplied = own.iter().flat_map(|piece| imports(sources.read(&piece.name).unwrap())).filter(is_supplied);
        let roots: Vec<_> = supplied.map(|import| import.file).collect();
        let calls_surface = !roots.is_empty() && !file.starts_with("world/");
        let is_split = roots.contains(&"world/inputs/places.wgsl");
        let surface = Module { roots, prefixed: true, ..Module::default() }.with("GROUP", 2u32);
        let surface = if is_split { surface } else { surface.and("world/inputs/patterns.wgsl") };
        let joined = sources.join(&Module::of(file), calls_surface.then_some(&surface)).unwrap().text;
        if let Err(error) = Parsed::new(&joined) {
            panic!("{file}: {error}");
        }

        let words = words(text);
        let local: BTreeSet<_> =
            words.iter().filter(|word| word.1).map(|word| word.0.as_str()).chain(declared(file)).collect();
        let listed: BTreeSet<_> = imports(text).flat_map(|import| import.names).collect();
        for import in imports(text) {
            for name in import.names {
                assert!(declared(import.file).contains(name), "{file}: {} has no {name}", import.file);
                assert!(words.iter().any(|word| word.0 == name), "{file} does not use {name}");
            }
        }
        let in_reach: BTreeSet<_> = joined.lines().filter_map(declared_name).collect();
        for word in words.iter().map(|word| word.0.as_str()).filter(|word| in_reach.contains(word)) {
            assert!(local.contains(word) || listed.contains(word), "{file} uses {word} without naming it");
        }
    }
}

fn rust_files(path: &Path) -> Vec<std::path::PathBuf> {
    match path.read_dir() {
        Ok(entries) => entries.flat_map(|entry| rust_files(&entry.unwrap().path())).collect(),
        Err(_) => vec![path.to_owned()],
    }
}

#[test]
fn modules_import_only_from_those_below() {
    let program =
        ["settings", "output", "formats", "render", "scenes", "stage", "options", "commands", "window", "cli"];
    assert_layered("src/app", "crate::", &program);
    assert_layered("src", "crate::", &["linker", "gpu", "tessellator", "world", "surface", "splitter"]);
    for prefix in ["crate::world::", "use super::"] {
        assert_layered("src/world", prefix, &["store", "view", "shapes", "roster", "frame", "encode", "output"]);
    }
}

/// Each of the modules in `folder` names, after `prefix`, only those before it in `order`.
fn assert_layered(folder: &str, prefix: &str, order: &[&str]) {
    let rank: HashMap<_, _> = order.iter().copied().zip(0..).collect();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(folder);
    for (module, own) in &rank {
        let path =
            Some(root.join(module)).filter(|folder| folder.is_dir()).unwrap_or(root.join(format!("{module}.rs")));
        for file in rust_files(&path) {
            let text = std::fs::read_to_string(&file).unwrap();
            for after in text.split(prefix).skip(1) {
                let named = after
                    .strip_prefix('{')
                    .map_or(after.split(|letter: char| !letter.is_alphabetic()).next(), |list| list.split('}').next());
                for other in named.unwrap().split(',').map(str::trim) {
                    assert!(rank.get(other).is_none_or(|theirs| theirs <= own), "{} imports {other}", file.display());
                }
            }
        }
    }
}
