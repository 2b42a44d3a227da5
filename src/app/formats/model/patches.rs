//! Bézier patches, from `.bpt` or from Newell's indexed format. Both begin with the number of patches.

use std::collections::{HashMap, HashSet};

use anyhow::{Context, Result, bail, ensure};
use glam::{DVec3, Vec3};

use super::placement::bounds_of;
use super::{Placement, coordinate};
use crate::formats::{mesh::position_key, text};

/// Sixteen bicubic control points, at `4j + i`.
pub type Patch = [Vec3; 16];
type Exact = [DVec3; 16];

const MAX_PATCHES: usize = 200_000;
/// Each edge's control points, counter-clockwise round the patch.
const EDGES: [[usize; 4]; 4] = [[0, 1, 2, 3], [3, 7, 11, 15], [15, 14, 13, 12], [12, 8, 4, 0]];

struct Lines<'a, I: Iterator<Item = (usize, &'a str)>> {
    lines: std::iter::Peekable<I>,
    last: usize,
}

fn words(line: &str) -> Vec<&str> {
    line.split(|c: char| c == ',' || c.is_whitespace()).filter(|word| !word.is_empty()).collect()
}

impl<'a, I: Iterator<Item = (usize, &'a str)>> Lines<'a, I> {
    fn next<const N: usize>(&mut self, what: &str) -> Result<[&'a str; N]> {
        let (line, content) = self
            .lines
            .next()
            .with_context(|| format!("line {}: the file ends before {what}; is a count wrong?", self.last))?;
        self.last = line;
        words(content)
            .try_into()
            .ok()
            .with_context(|| format!("line {line}: expected {what}, not {}; is a count wrong?", text::quote(content)))
    }

    fn wholes<const N: usize>(&mut self, what: &str, most: usize) -> Result<[usize; N]> {
        let mut numbers = [0; N];
        for (number, word) in numbers.iter_mut().zip(self.next::<N>(what)?) {
            let parsed = word.parse().ok().filter(|number| (1..=most).contains(number));
            *number = parsed.with_context(|| {
                format!("line {}: {what} must be from 1 to {most}, not {}", self.last, text::quote(word))
            })?;
        }
        Ok(numbers)
    }

    fn point(&mut self) -> Result<DVec3> {
        let [x, y, z] = self.next("a point's three coordinates")?.map(|word| coordinate(word, self.last));
        Ok(DVec3::new(x?, y?, z?))
    }

    fn bpt_patch(&mut self) -> Result<Exact> {
        let [along_v, along_u] = self.wholes("a patch's two degrees", 3)?;
        let mut rows = Vec::new();
        for _ in 0..=along_v {
            rows.push(to_cubic(&(0..=along_u).map(|_| self.point()).collect::<Result<Vec<_>>>()?));
        }
        let columns = [0, 1, 2, 3].map(|i| to_cubic(&rows.iter().map(|row| row[i]).collect::<Vec<_>>()));
        Ok(std::array::from_fn(|k| columns[k % 4][k / 4]))
    }

    fn newell_patches(&mut self, count: usize) -> Result<Vec<Exact>> {
        let most = 16 * MAX_PATCHES;
        let indices = (0..count)
            .map(|_| Ok((self.wholes::<16>("a patch's 16 indices", most)?, self.last)))
            .collect::<Result<Vec<_>>>()?;
        let [point_count] = self.wholes("the number of points", most)?;
        let points = (0..point_count).map(|_| self.point()).collect::<Result<Vec<_>>>()?;
        let look_up = |(patch, line): ([usize; 16], usize)| match patch.iter().find(|&&index| index > point_count) {
            Some(index) => bail!("line {line}: index {index} is out of range, as there are {point_count} points"),
            None => Ok(patch.map(|index| points[index - 1])),
        };
        indices.into_iter().map(look_up).collect()
    }
}

pub fn parse(text: &str, near: Option<DVec3>) -> Result<(Vec<Patch>, Placement)> {
    let mut lines = Lines { lines: text::content_lines(text).peekable(), last: 1 };
    let [count] = lines.wholes("the number of patches", MAX_PATCHES)?;
    let is_indexed = lines.lines.peek().is_some_and(|line| words(line.1).len() > 3);
    let exact = if is_indexed {
        lines.newell_patches(count)?
    } else {
        (0..count).map(|_| lines.bpt_patch()).collect::<Result<_>>()?
    };
    let extra = lines.lines.next();
    ensure!(extra.is_none(), "line {}: there is more than the file's counts allow for", extra.unwrap_or_default().0);
    let placement = Placement::of(exact.iter().copied().map(bounds_of), near);
    let mut patches: Vec<_> = exact.iter().map(|patch| patch.map(|point| placement.local(point))).collect();
    face_outward(&mut patches);
    Ok((patches, placement))
}

/// The same curve as a cubic. A neighbour that lists it backward does the same sums, and gets the same bits.
fn to_cubic(points: &[DVec3]) -> [DVec3; 4] {
    let toward = |near: DVec3, far: DVec3| near + (far - near) / 3.0;
    match *points {
        [a, b] => [a, toward(a, b), toward(b, a), b],
        [a, b, c] => [a, toward(b, a), toward(b, c), c],
        _ => [0, 1, 2, 3].map(|k| points[k]),
    }
}

/// Turns patches over until neighbours agree, and each connected piece faces away from its middle.
fn face_outward(patches: &mut [Patch]) {
    let curve = |patch: &Patch, edge: [usize; 4]| edge.map(|k| position_key(patch[k]));
    let mut users: HashMap<_, Vec<usize>> = HashMap::new();
    for (index, patch) in patches.iter().enumerate() {
        EDGES.iter().for_each(|&edge| users.entry(curve(patch, edge)).or_default().push(index));
    }
    // Two patches agree when they walk their shared edge in opposite directions.
    let mut turned = vec![None; patches.len()];
    for start in 0..patches.len() {
        if turned[start].is_some() {
            continue;
        }
        turned[start] = Some(false);
        let (mut piece, mut done) = (vec![start], 0);
        while let Some(&index) = piece.get(done) {
            done += 1;
            for forward in EDGES
                .map(|edge| curve(&patches[index], edge))
                .into_iter()
                .filter(|curve| curve[0] != curve[3] || curve[1] != curve[2])
            {
                for (walk, same_way) in [(forward, true), ([3, 2, 1, 0].map(|k| forward[k]), false)] {
                    for other in users.remove(&walk).unwrap_or_default() {
                        if turned[other].is_none() {
                            turned[other] = turned[index].map(|this| this != same_way);
                            piece.push(other);
                        }
                    }
                }
            }
        }
        let middle =
            piece.iter().flat_map(|&index| patches[index]).map(DVec3::from).sum::<DVec3>() / (16 * piece.len()) as f64;
        let outward = |&index: &usize| {
            let p = patches[index].map(|point| DVec3::from(point) - middle);
            let flux: f64 = [0, 1, 2, 4, 5, 6, 8, 9, 10]
                .map(|k| p[k].dot((p[k + 5] - p[k]).cross(p[k + 4] - p[k + 1])))
                .iter()
                .sum();
            if turned[index] == Some(true) { -flux } else { flux }
        };
        let inside_out = piece.iter().map(outward).sum::<f64>() < 0.0;
        for index in piece.into_iter().filter(|&index| turned[index] != Some(inside_out)) {
            patches[index] = std::array::from_fn(|k| patches[index][k % 4 * 4 + k / 4]);
        }
    }
}

/// Neither format says which way is up. Things that stand are ringed by level edges at many
/// heights; failing that, a sheet is laid flat.
pub fn is_z_up(patches: &[Patch]) -> bool {
    let levels = |axis: usize| {
        let edges = patches.iter().flat_map(|patch| EDGES.map(|edge| edge.map(|k| patch[k])));
        let is_level_arc = |edge: &[Vec3; 4]| {
            edge.iter().all(|point| point[axis] == edge[0][axis])
                && (edge[3] - edge[0]).cmpne(Vec3::ZERO).bitmask().count_ones() == 2
        };
        edges.filter(is_level_arc).map(|edge| edge[0][axis].to_bits()).collect::<HashSet<_>>().len()
    };
    let [low, high] = crate::formats::mesh::bounds(patches.as_flattened().iter().copied());
    let (along_y, along_z, size) = (levels(1), levels(2), high - low);
    if along_y.abs_diff(along_z) > 2 { along_z > along_y } else { size.z < 0.6 * size.x.min(size.y) }
}
