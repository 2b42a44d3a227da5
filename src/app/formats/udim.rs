//! UDIM: one picture for each unit square of texture coordinates, numbered from 1001 in rows of ten.

use std::path::{Path, PathBuf};

pub const NUMBERS: std::ops::RangeInclusive<u32> = 1001..=1100;
const MARKS: [&str; 2] = ["<UDIM>", "<udim>"];

/// Each name that a pattern with `<UDIM>` stands for, with its number. `None` if it is no pattern.
pub fn names(pattern: &str) -> Option<Vec<(u32, String)>> {
    let mark = MARKS.into_iter().find(|mark| pattern.contains(mark))?;
    Some(NUMBERS.map(|number| (number, pattern.replace(mark, &number.to_string()))).collect())
}

/// The files that `name` stands for, as `find` finds them: the tiles of a set, or else one file with no number.
/// The name of one tile stands for its set, but `rock_1024.png` alone is only a size.
pub fn files<T>(name: &str, find: impl Fn(&str) -> Option<T>) -> Vec<(Option<u32>, T)> {
    let tiles = |pattern: &str| -> Vec<_> {
        names(pattern).into_iter().flatten().filter_map(|(number, name)| Some((Some(number), find(&name)?))).collect()
    };
    if names(name).is_some() {
        return tiles(name);
    }
    let stem = name.rsplit_once('.').map_or(name, |parts| parts.0);
    let before = stem.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_numbered =
        stem.len() == before.len() + 4 && stem[before.len()..].parse().is_ok_and(|n| NUMBERS.contains(&n));
    let set = if is_numbered { tiles(&format!("{before}{}{}", MARKS[0], &name[stem.len()..])) } else { Vec::new() };
    match find(name) {
        Some(_) if set.len() > 1 || (set.len() == 1 && before.ends_with('.')) => set,
        alone => alone.map(|file| (None, file)).into_iter().collect(),
    }
}

/// The same for a path that the user gave. One that is not there is returned as it is, for its reader to say so.
pub fn paths(path: &Path) -> Vec<(Option<u32>, PathBuf)> {
    let find = |name: &str| Some(path.with_file_name(name)).filter(|path| path.is_file());
    let found = path.file_name().and_then(|name| name.to_str()).map(|name| files(name, find)).unwrap_or_default();
    if found.is_empty() { vec![(None, path.to_owned())] } else { found }
}

#[test]
fn a_tile_stands_for_its_set_and_a_size_does_not() {
    let there = ["a.1001.exr", "a.1012.exr", "b_1024.png", "c.1002.png", "d_1001.png", "d_1002.png", "e11001.png"];
    let numbers = |name| -> Vec<_> {
        files(name, |name| there.contains(&name).then_some(())).into_iter().map(|found| found.0).collect()
    };
    assert_eq!([numbers("a.<UDIM>.exr"), numbers("a.1012.exr")], [[Some(1001), Some(1012)]; 2]);
    assert_eq!([numbers("b_1024.png"), numbers("e11001.png"), numbers("c.1002.png")], [[None], [None], [Some(1002)]]);
    assert_eq!((numbers("d_1002.png").len(), numbers("a.1003.exr").len(), numbers("f.<UDIM>.png").len()), (2, 0, 0));
}
