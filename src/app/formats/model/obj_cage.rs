//! An OBJ's polygons and OpenSubdiv's tags, as a cage.

use std::collections::HashSet;

use anyhow::{Context, Result, bail, ensure};
use glam::Vec3;
use patchwave::{Borders, LinearUvs};

use super::cage::Cage;
use super::{Vertex, coordinate};
use crate::formats::{Progress, text};

const TAGS: [&str; 6] =
    ["crease", "corner", "hole", "interpolateboundary", "facevaryinginterpolateboundary", "creasemethod"];

/// The `t` lines: each one's number, its name, and the words after that.
fn tag_lines(text: &str) -> impl Iterator<Item = (usize, &str, std::str::SplitWhitespace<'_>)> {
    text::content_lines(text).filter_map(|(line, content)| {
        let mut words = content.strip_prefix('t')?.strip_prefix(char::is_whitespace)?.split_whitespace();
        Some((line, words.next()?, words))
    })
}

pub fn has_tags(text: &str) -> bool {
    tag_lines(text).any(|(_, name, _)| TAGS.contains(&name))
}

/// `tidied` is the same file from `obj::tidy`. `material` finds a name's number.
pub fn parse(text: &str, tidied: &str, material: impl Fn(&str) -> u32, progress: &Progress) -> Result<Cage> {
    let mut cage = polygons(tidied, material);
    let edges: HashSet<_> = cage.edges().collect();
    let mut unknown = std::collections::BTreeSet::new();
    for (line, name, words) in tag_lines(text) {
        if TAGS.contains(&name) {
            let tag = Tag::parse(words.collect(), line)?;
            tag.apply(name, &mut cage, &edges, progress).with_context(|| format!("line {line}"))?;
        } else {
            unknown.insert(text::quote(name));
        }
    }
    unknown.iter().take(8).for_each(|name| progress.notice(format!("leaving out the tag {name}")));
    Ok(cage)
}

fn polygons(tidied: &str, material: impl Fn(&str) -> u32) -> Cage {
    let (mut cage, mut in_use) = (Cage::default(), 0);
    for (keyword, rest) in tidied.lines().filter_map(|line| line.split_once(' ')) {
        let numbers = || rest.split(' ').map(|word| word.parse().unwrap_or(0.0)).collect::<Vec<f32>>();
        match keyword {
            "v" => {
                let numbers = numbers();
                let colour = Vec3::from_slice(&numbers[3..]).extend(1.0);
                cage.points.push(Vertex { colour, ..Vertex::at(Vec3::from_slice(&numbers)) });
            }
            "vt" => cage.uvs.extend(numbers().first_chunk().map(|&[u, v]| [u, 1.0 - v])),
            "usemtl" => in_use = material(rest),
            "f" => {
                for corner in rest.split(' ') {
                    let mut indices = corner.split('/').map(|index| index.parse().unwrap_or(1) - 1);
                    cage.indices.extend(indices.next());
                    cage.uv_indices.extend(indices.next());
                }
                cage.face_sizes.push(rest.split(' ').count() as u32);
                cage.face_materials.push(in_use);
            }
            _ => {}
        }
    }
    // The first stands in for corners that have none.
    if cage.uv_indices.iter().all(|&index| index == 0) {
        (cage.uvs, cage.uv_indices) = Default::default();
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
        let counts = counts.filter(|counts| counts.len() <= 3);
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
            reals: values[wholes..][..reals].iter().map(|word| coordinate(word, line)).collect::<Result<_>>()?,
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

    fn apply(&self, name: &str, cage: &mut Cage, edges: &HashSet<[u32; 2]>, progress: &Progress) -> Result<()> {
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
                cage.rules.borders = self.one_of(&[Borders::None, Borders::EdgeAndCorner, Borders::EdgeOnly])?;
            }
            "facevaryinginterpolateboundary" => {
                use LinearUvs::{All, Boundaries, CornersOnly, CornersPlus1, CornersPlus2};
                let choices = [LinearUvs::None, CornersOnly, CornersPlus1, CornersPlus2, Boundaries, All];
                cage.rules.linear_uvs = self.one_of(&choices)?;
            }
            _ => match self.words[..] {
                ["normal" | "uniform"] => {}
                ["chaikin"] => {
                    progress.notice("leaving out the chaikin crease method; creases soften evenly".to_owned())
                }
                _ => bail!("the crease method must be chaikin or normal"),
            },
        }
        Ok(())
    }
}
