//! What an OBJ file lists, checked but not yet made into a mesh.

use std::collections::{BTreeSet, HashMap};

use anyhow::{Context, Result, bail, ensure};
use glam::{DVec3, Vec2, Vec3};

use super::statements::{name, statements, words};
use crate::formats::model::{MAX_COORDINATE, MAX_TRIANGLES, Smoothing};
use crate::formats::text;

const MAX_POINTS: usize = 10_000_000;

/// The index of a texture coordinate or a normal that a corner lacks.
pub const ABSENT: u32 = u32::MAX;

pub struct Face {
    pub line: usize,
    pub size: u32,
    /// From 1, among `material_names`; 0 for none.
    pub material: u32,
    pub smoothing: Smoothing,
}

#[derive(Default)]
pub struct Contents {
    /// NaN where the file's number is of no use.
    pub positions: Vec<DVec3>,
    /// As far as the last position that has one.
    pub colours: Vec<Vec3>,
    pub uvs: Vec<Vec2>,
    pub normals: Vec<Vec3>,
    pub faces: Vec<Face>,
    /// Indices from 0: a position, a texture coordinate and a normal.
    pub corners: Vec<[u32; 3]>,
    pub libraries: Vec<String>,
    pub material_names: HashMap<String, u32>,
    /// The `t` lines, with their numbers.
    pub tags: Vec<(usize, String)>,
    pub left_out: BTreeSet<String>,
    /// The line of each position that is NaN. It is a mistake only if a face uses it.
    unusable: HashMap<u32, usize>,
    triangles: usize,
}

/// Up to six numbers, and how many there were.
fn numbers(keyword: &str, rest: &str, least: usize) -> Result<([f64; 6], usize)> {
    let (mut numbers, mut count) = ([0.0; 6], 0);
    for (slot, word) in numbers.iter_mut().zip(words(rest)) {
        let number = text::number(word).with_context(|| format!("{} is not a number", text::quote(word)))?;
        *slot = if number.abs() <= MAX_COORDINATE.into() { number } else { f64::NAN };
        count += 1;
    }
    ensure!(count >= least, "{keyword} needs {least} numbers, and has {count}");
    Ok((numbers, count))
}

fn not_finite(line: usize) -> anyhow::Error {
    anyhow::anyhow!("line {line}: a coordinate is not a finite number below {MAX_COORDINATE:e}")
}

impl Contents {
    pub fn parse(text: &str) -> Result<Self> {
        let mut contents = Self::default();
        let mut next = Face { line: 0, size: 0, material: 0, smoothing: Smoothing::ByAngle };
        for statement in statements(text) {
            let (keyword, rest) = statement.split();
            next.line = statement.line;
            contents.add(&keyword, rest, &mut next).with_context(|| format!("line {}", statement.line))?;
        }
        contents.check_indices()?;
        // Scanners write colours as bytes.
        if contents.colours.iter().any(|colour| colour.max_element() >= 2.0) {
            contents.colours.iter_mut().for_each(|colour| *colour /= 255.0);
        }
        Ok(contents)
    }

    /// `next` is what the next face will be like.
    fn add(&mut self, keyword: &str, rest: &str, next: &mut Face) -> Result<()> {
        match keyword {
            "v" => self.add_position(numbers(keyword, rest, 3)?, next.line),
            "vt" => {
                let [u, v, ..] = numbers(keyword, rest, 1)?.0;
                self.uvs.push(Some(Vec2::new(u as f32, 1.0 - v as f32)).filter(|uv| uv.is_finite()).unwrap_or(Vec2::Y));
            }
            "vn" => self.normals.push(DVec3::from_slice(&numbers(keyword, rest, 3)?.0).normalize_or_zero().as_vec3()),
            "f" | "fo" => self.add_face(rest, next)?,
            "s" => {
                next.smoothing = match words(rest).next().unwrap_or("off").to_ascii_lowercase().as_str() {
                    "off" | "0" | "null" => Smoothing::Flat,
                    group => Smoothing::Group(group.parse().unwrap_or(1)),
                }
            }
            "usemtl" => {
                let new = self.material_names.len() as u32 + 1;
                next.material = *self.material_names.entry(name(rest).to_owned()).or_insert(new);
            }
            "mtllib" => self.libraries.push(rest.to_owned()),
            "t" => self.tags.push((next.line, text::without_comment(rest).to_owned())),
            "l" | "p" => self.leave_out("points and lines"),
            "curv" | "curv2" | "surf" => self.leave_out("free-form curves and surfaces"),
            _ => {}
        }
        let most = self.positions.len().max(self.uvs.len()).max(self.normals.len()).max(self.tags.len());
        ensure!(most <= MAX_POINTS, "it has more than the limit of {MAX_POINTS} {keyword} lines");
        Ok(())
    }

    fn leave_out(&mut self, what: &str) {
        if !self.left_out.contains(what) {
            self.left_out.insert(what.to_owned());
        }
    }

    fn add_position(&mut self, (numbers, count): ([f64; 6], usize), line: usize) {
        let (position, colour) = (DVec3::from_slice(&numbers), DVec3::from_slice(&numbers[3..]).as_vec3());
        if count == 6 && colour.is_finite() {
            self.colours.resize(self.positions.len(), Vec3::NAN);
            self.colours.push(colour);
        }
        if position.is_nan() {
            self.unusable.insert(self.positions.len() as u32, line);
        }
        self.positions.push(position);
    }

    fn add_face(&mut self, rest: &str, next: &Face) -> Result<()> {
        let (first, counts) = (self.corners.len(), [self.positions.len(), self.uvs.len(), self.normals.len()]);
        for word in words(rest) {
            let mut corner = [ABSENT; 3];
            for (kind, part) in
                word.split('/').take(3).enumerate().filter(|(kind, part)| *kind == 0 || !part.is_empty())
            {
                let index: i64 = part.parse().ok().with_context(|| format!("{} is not an index", text::quote(part)))?;
                match u32::try_from(if index < 0 { counts[kind] as i64 + index } else { index - 1 }) {
                    Ok(index) => corner[kind] = index,
                    Err(_) if kind > 0 => {}
                    Err(_) => bail!("index {index} is out of range, as there are {} v lines so far", counts[0]),
                }
            }
            self.corners.push(corner);
            self.triangles += usize::from(self.corners.len() > first + 2);
            ensure!(self.triangles <= MAX_TRIANGLES, "it has more than the limit of {MAX_TRIANGLES} triangles");
        }
        match (self.corners.len() - first) as u32 {
            size @ 3.. => self.faces.push(Face { size, ..*next }),
            _ => {
                self.corners.truncate(first);
                self.leave_out("faces of fewer than 3 corners");
            }
        }
        Ok(())
    }

    /// Left to the end, since a face may come before its vertices.
    fn check_indices(&mut self) -> Result<()> {
        if let Some(&line) = self.unusable.values().min().filter(|_| self.faces.is_empty()) {
            return Err(not_finite(line));
        }
        let count = self.positions.len();
        for (face, corners) in self.faces() {
            for &[index, ..] in corners {
                let problem =
                    || format!("index {} is out of range, as there are {count} v lines", u64::from(index) + 1);
                if self
                    .positions
                    .get(index as usize)
                    .with_context(|| format!("line {}: {}", face.line, problem()))?
                    .is_nan()
                {
                    return Err(not_finite(self.unusable[&index]));
                }
            }
        }
        for (kind, count, what) in [(1, self.uvs.len(), "texture coordinates"), (2, self.normals.len(), "normals")] {
            let named = self.corners.iter_mut().map(|corner| &mut corner[kind]).filter(|index| **index != ABSENT);
            if named.filter(|index| **index as usize >= count).map(|index| *index = ABSENT).count() > 0 {
                self.leave_out(&format!("{what} that faces name but the file lacks"));
            }
        }
        Ok(())
    }

    pub fn faces(&self) -> impl Iterator<Item = (&Face, &[[u32; 3]])> + Clone {
        let mut rest = &self.corners[..];
        self.faces.iter().filter_map(move |face| Some((face, rest.split_off(..face.size as usize)?)))
    }
}
