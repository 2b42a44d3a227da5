//! An OBJ's polygons and OpenSubdiv's tags, as a cage.

use std::collections::{BTreeSet, HashSet};

use anyhow::{Context, Result, bail, ensure};

use super::contents::{ABSENT, Contents};
use super::point;
use crate::formats::model::cage_writer::{BORDERS, LINEAR_UVS};
use crate::formats::model::{Cage, Placement, coordinate};
use crate::formats::{Progress, text};

const TAGS: [&str; 7] = [
    "crease",
    "corner",
    "hole",
    "interpolateboundary",
    "facevaryinginterpolateboundary",
    "creasemethod",
    "smoothtriangles",
];

/// Each tag's line, its name, and the words after that.
fn tag_lines(contents: &Contents) -> impl Iterator<Item = (usize, &str, std::str::SplitWhitespace<'_>)> {
    contents.tags.iter().filter_map(|(line, tag)| {
        let mut words = tag.split_whitespace();
        Some((*line, words.next()?, words))
    })
}

pub fn has_tags(contents: &Contents) -> bool {
    tag_lines(contents).any(|(_, name, _)| TAGS.contains(&name))
}

pub fn read(contents: &Contents, placement: &Placement) -> Result<Cage> {
    let mut cage = polygons(contents, placement);
    let edges: HashSet<_> = cage.edges().take(if has_tags(contents) { usize::MAX } else { 0 }).collect();
    for (line, name, words) in tag_lines(contents).filter(|(_, name, _)| TAGS.contains(name)) {
        let tag = Tag::parse(words.collect(), line)?;
        tag.apply(name, &mut cage, &edges).with_context(|| format!("line {line}"))?;
    }
    Ok(cage)
}

pub fn mention_unused_tags(contents: &Contents, is_subdivided: bool, progress: &Progress) {
    let unknown: BTreeSet<_> =
        tag_lines(contents).map(|(_, name, _)| name).filter(|name| !TAGS.contains(name)).collect();
    unknown.iter().take(8).for_each(|name| progress.notice(format!("leaving out the tag {}", text::quote(name))));
    if !is_subdivided && has_tags(contents) {
        progress.notice("leaving out the creases, holes and other tags, since it is not subdivided");
    }
}

fn polygons(contents: &Contents, placement: &Placement) -> Cage {
    let mut cage = Cage {
        points: (0..contents.positions.len()).map(|index| point(contents, placement, index)).collect(),
        exact: contents.positions.clone(),
        face_sizes: contents.faces.iter().map(|face| face.size).collect(),
        face_materials: contents.faces.iter().map(|face| face.material).collect(),
        indices: contents.corners.iter().map(|corner| corner[0]).collect(),
        ..Cage::default()
    };
    if contents.corners.iter().any(|corner| corner[1] != ABSENT) {
        // The last stands in for corners that have none.
        cage.uvs = contents.uvs.iter().map(|uv| uv.to_array()).chain([[0.0, 1.0]]).collect();
        cage.uv_indices = contents.corners.iter().map(|corner| corner[1].min(contents.uvs.len() as u32)).collect();
    }
    cage
}

/// `WHOLES/REALS/WORDS`, and then so many of each.
struct Tag<'a> {
    wholes: Vec<u32>,
    reals: Vec<f32>,
    words: Vec<&'a str>,
}

impl<'a> Tag<'a> {
    fn parse(words: Vec<&'a str>, line: usize) -> Result<Self> {
        let (counts, values) = words.split_first().unwrap_or((&"", &[]));
        let counts: Option<Vec<u32>> = counts.split('/').map(|count| count.parse().ok()).collect();
        let counts = counts.filter(|counts| (2..=3).contains(&counts.len()));
        let counts =
            counts.with_context(|| format!("line {line}: a tag needs its counts, as in t crease 2/1/0 A B S"))?;
        let [wholes, reals, names] = [0, 1, 2].map(|k| counts.get(k).map_or(0, |&count| count as usize));
        let promised = wholes + reals + names;
        ensure!(values.len() == promised, "line {line}: the tag promises {promised} values, and has {}", values.len());
        let whole = |word: &&str| {
            word.parse()
                .ok()
                .with_context(|| format!("line {line}: {} is not a whole number from 0", text::quote(word)))
        };
        Ok(Self {
            wholes: values[..wholes].iter().map(whole).collect::<Result<_>>()?,
            reals: values[wholes..][..reals]
                .iter()
                .map(|word| Ok(coordinate(word, line)? as f32))
                .collect::<Result<_>>()?,
            words: values[wholes + reals..].to_vec(),
        })
    }

    /// One for each of so many items. A single one serves them all, and one below zero is none.
    fn sharpness(&self, items: usize) -> Result<impl Iterator<Item = f32>> {
        let found = self.reals.len();
        ensure!(found == 1 || found >= items, "the tag needs one sharpness, or {items}, and has {found}");
        Ok(self.reals.iter().cycle().map(|sharpness| sharpness.max(0.0)))
    }

    fn check_below(&self, count: usize, one: &str) -> Result<()> {
        match self.wholes.iter().find(|&&index| index as usize >= count) {
            Some(index) => bail!("the tag names {one} {index}, but there are only {count}; tags count from 0"),
            None => Ok(()),
        }
    }

    fn one_of<T: Copy>(&self, choices: &[T]) -> Result<T> {
        let chosen = self.wholes.first().and_then(|&number| choices.get(number as usize));
        chosen.copied().with_context(|| format!("the tag needs a number from 0 to {}", choices.len() - 1))
    }

    fn apply(&self, name: &str, cage: &mut Cage, edges: &HashSet<[u32; 2]>) -> Result<()> {
        match name {
            "crease" => {
                self.check_below(cage.points.len(), "vertex")?;
                let (pairs, odd) = self.wholes.as_chunks::<2>();
                ensure!(odd.is_empty(), "a crease needs two vertices for each edge");
                for (&[a, b], sharpness) in pairs.iter().zip(self.sharpness(pairs.len())?) {
                    let ends = [a.min(b), a.max(b)];
                    ensure!(
                        edges.contains(&ends),
                        "the crease names no edge: none joins vertices {a} and {b}, counting from 0"
                    );
                    cage.creases.push((ends, sharpness));
                }
            }
            "corner" => {
                self.check_below(cage.points.len(), "vertex")?;
                cage.corners.extend(self.wholes.iter().copied().zip(self.sharpness(self.wholes.len())?));
            }
            "hole" => {
                self.check_below(cage.face_sizes.len(), "face")?;
                cage.holes.extend(&self.wholes);
            }
            "interpolateboundary" => {
                cage.rules.borders = self.one_of(&BORDERS)?;
            }
            "facevaryinginterpolateboundary" => {
                cage.rules.linear_uvs = self.one_of(&LINEAR_UVS)?;
            }
            "smoothtriangles" => match self.words[..] {
                [rule @ ("catmark" | "smooth")] => cage.rules.smooth_triangles = rule == "smooth",
                _ => bail!("the rule for triangles must be smooth or catmark"),
            },
            _ => match self.words[..] {
                [method @ ("normal" | "uniform" | "chaikin")] => cage.rules.chaikin_creases = method == "chaikin",
                _ => bail!("the crease method must be chaikin or normal"),
            },
        }
        Ok(())
    }
}
