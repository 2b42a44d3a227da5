//! Finding an OBJ's material files, and the materials that it names in them.

use std::collections::{BTreeSet, HashMap};
use std::path::{Path, PathBuf};

use super::contents::Contents;
use super::mtl::{self, Definition, Painter};
use super::statements::name;
use crate::formats::model::{MAX_FILE_BYTES, MaterialNames, MeshModel, find_beside, note_named, pushed};
use crate::formats::{Progress, beside, text};

const MAX_LIBRARIES: usize = 1000;

/// What exporters write for no material.
const PLACEHOLDERS: [&str; 4] = ["", "(null)", "none", "default"];

/// One statement may name several files, and one name may hold spaces.
fn file_names<'a>(statement: &'a str, obj: &Path) -> Vec<&'a str> {
    let listed = if statement.starts_with('"') {
        statement.split('"').skip(1).step_by(2).collect()
    } else if find_beside(obj, name(statement)).is_some() {
        vec![name(statement)]
    } else {
        let lower = statement.to_ascii_lowercase();
        let ends = lower.match_indices(".mtl").map(|found| found.0 + 4);
        let named: Vec<_> =
            ends.scan(0, |start, end| Some(name(statement[std::mem::replace(start, end)..end].trim()))).collect();
        if named.is_empty() { text::without_comment(statement).split_whitespace().collect() } else { named }
    };
    listed.into_iter().take(MAX_LIBRARIES).collect()
}

/// The files, and whether any is missing.
fn find(contents: &Contents, obj: &Path, progress: &Progress) -> (Vec<PathBuf>, bool) {
    let (mut seen, mut found, mut missing) = (BTreeSet::new(), Vec::new(), Vec::new());
    let statements = contents.libraries.iter().filter(|statement| seen.insert(*statement)).take(MAX_LIBRARIES);
    for name in statements.flat_map(|statement| file_names(statement, obj)).take(MAX_LIBRARIES) {
        match find_beside(obj, name) {
            Some(path) if found.contains(&path) => {}
            Some(path) => found.push(path),
            None => missing.push(name),
        }
    }
    // People rename the pair of files, but not the name within.
    let namesake =
        beside::with_extension(obj, "mtl").filter(|_| found.is_empty() && !contents.material_names.is_empty());
    if let Some(namesake) = namesake {
        progress.notice(format!("it names no material file that is there, so {} is used", namesake.display()));
        return (vec![namesake], false);
    }
    for name in missing.iter().take(4) {
        progress.notice(format!("leaving out the materials in {}: there is no such file", text::quote(name)));
    }
    (found, !missing.is_empty())
}

/// A name as it is likely to be matched, if it is not matched exactly.
fn loosely(name: &str) -> String {
    name.to_lowercase().split_whitespace().collect::<Vec<_>>().join("_")
}

/// Adds the materials that are used to the model. The faces then have the model's numbers for them.
pub fn read(contents: &mut Contents, obj: &Path, model: &mut MeshModel, progress: &Progress) -> MaterialNames {
    let (files, mut is_incomplete) = find(contents, obj, progress);
    progress.note_inputs(&files);
    let mut definitions: Vec<(Definition, &Path)> = Vec::new();
    for file in &files {
        match text::read(file, MAX_FILE_BYTES >> 4) {
            Ok(text) => {
                for name in mtl::pictures_named(&text) {
                    [file, obj].into_iter().for_each(|beside| note_named(beside, &name, progress));
                }
                definitions.extend(mtl::parse(&text).into_iter().map(|definition| (definition, file.as_path())))
            }
            Err(error) => {
                is_incomplete = true;
                progress.notice(format!("leaving out the materials in {}: {error:#}", file.display()));
            }
        }
    }
    let spellings: [fn(&str) -> String; 3] = [str::to_owned, loosely, |name| loosely(text::without_comment(name))];
    let by_name =
        spellings.map(|spell| definitions.iter().map(|known| (spell(&known.0.name), known)).collect::<HashMap<_, _>>());

    let mut used: Vec<_> = contents.material_names.iter().collect();
    used.sort_by_key(|named| named.1);
    let (mut painter, mut numbers, mut undefined) = (Painter::new(obj, progress), vec![0], Vec::new());
    let mut names = vec![PLACEHOLDERS[3].to_owned()];
    for (name, _) in used {
        // Without its `#25`, a name is only taken for one that has no such ending.
        let found = by_name[0].get(name).or_else(|| by_name[1].get(&loosely(name)));
        let found = found.or_else(|| by_name[1].get(&spellings[2](name))).or_else(|| by_name[2].get(&loosely(name)));
        if found.is_none() && !PLACEHOLDERS.contains(&loosely(name).as_str()) {
            undefined.push(text::quote(name));
        }
        names.extend(found.map(|_| name.clone()));
        numbers.push(
            found.map_or(0, |(definition, file)| pushed(&mut model.materials, painter.material(definition, file))),
        );
    }
    if !is_incomplete && !undefined.is_empty() {
        undefined.truncate(8);
        progress.notice(format!("these materials are not defined, so they are plain: {}", undefined.join(", ")));
    }
    contents.faces.iter_mut().for_each(|face| face.material = numbers[face.material as usize]);
    contents.left_out.extend(painter.left_out);
    (model.pictures, model.reliefs) = (painter.pictures, painter.reliefs);
    MaterialNames { libraries: files.iter().flat_map(std::path::absolute).collect(), names }
}
