//! A cage that has been checked, and how its faces meet.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use super::{Borders, SubdivisionCage};
use crate::{Data, Error};

pub const MOST_SIDES: usize = 256;
pub const MOST_VALENCE: usize = 512;
/// This sharpness, or any more, lasts for ever.
pub const INFINITELY_SHARP: f32 = 10.0;

/// A face's corner, and the edge that leaves it.
#[derive(Clone, Copy)]
pub struct Corner {
    pub vertex: u32,
    pub uv: u32,
    pub face: u32,
}

pub struct Face {
    pub corners: Range<usize>,
    /// The user's number for it. One with a repeated vertex becomes several faces, or none.
    pub given: u32,
    pub is_drawn: bool,
}

pub struct Topology {
    pub faces: Vec<Face>,
    pub corners: Vec<Corner>,
    /// The corners at each vertex, as stretches of `around`.
    starts: Vec<u32>,
    around: Vec<u32>,
    creases: HashMap<[u32; 2], f32>,
    pub vertex_sharpness: Vec<f32>,
}

fn invalid<T>(problem: String) -> Result<T, Error> {
    Err(Error::InvalidCage(problem))
}

fn check_indices(what: &str, indices: impl Iterator<Item = u32>, count: usize, of: &str) -> Result<(), Error> {
    match indices.enumerate().find(|&(_, index)| index as usize >= count) {
        Some((item, index)) => invalid(format!("{what}: item {item} is {index}, but there are only {count} {of}")),
        None => Ok(()),
    }
}

fn check_sharpness(what: &str, mut all: impl Iterator<Item = f32>) -> Result<(), Error> {
    match all.position(|sharpness| sharpness.is_nan() || sharpness < 0.0) {
        Some(item) => invalid(format!("{what}: the sharpness of item {item} must be zero or more")),
        None => Ok(()),
    }
}

impl SubdivisionCage<'_> {
    fn check(&self) -> Result<(), Error> {
        let (vertices, corners) = (Data::Slice(self.positions).count("positions")?, self.indices.len());
        let expected = self.face_sizes.iter().map(|&size| size as usize).fold(0, usize::saturating_add);
        if vertices == 0 || self.face_sizes.is_empty() {
            return Err(Error::Empty { what: if vertices == 0 { "positions" } else { "faces" } });
        } else if corners != expected {
            return Err(Error::WrongCount { what: "indices", found: corners, expected });
        } else if let Some(face) = self.face_sizes.iter().position(|&size| size as usize > MOST_SIDES) {
            let size = self.face_sizes[face];
            return invalid(format!("face {face} has {size} sides, and the limit is {MOST_SIDES}"));
        }
        check_indices("indices", self.indices.iter().copied(), vertices, "vertices")?;
        if let Some((uvs, indices)) = self.uvs {
            if indices.len() != corners {
                return Err(Error::WrongCount { what: "uv_indices", found: indices.len(), expected: corners });
            }
            check_indices("uv_indices", indices.iter().copied(), Data::Slice(uvs).count("uvs")?, "uvs")?;
        }
        check_indices("creases", self.creases.iter().map(|([a, b], _)| *a.max(b)), vertices, "vertices")?;
        check_indices("corners", self.corners.iter().map(|corner| corner.0), vertices, "vertices")?;
        check_indices("holes", self.holes.iter().copied(), self.face_sizes.len(), "faces")?;
        check_sharpness("creases", self.creases.iter().map(|crease| crease.1))?;
        check_sharpness("corners", self.corners.iter().map(|corner| corner.1))
    }
}

impl Topology {
    pub fn new(cage: &SubdivisionCage) -> Result<Self, Error> {
        cage.check()?;
        let mut topology = Self {
            faces: Vec::with_capacity(cage.face_sizes.len()),
            corners: Vec::with_capacity(cage.indices.len()),
            starts: vec![0; cage.positions.len() + 1],
            around: Vec::new(),
            creases: HashMap::new(),
            vertex_sharpness: vec![0.0; cage.positions.len()],
        };
        topology.add_faces(cage);
        topology.gather_corners()?;
        for (item, &([a, b], sharpness)) in cage.creases.iter().enumerate() {
            if topology.along(a, b).next().is_none() {
                return invalid(format!("creases: item {item} joins vertices {a} and {b}, but no edge does"));
            }
            topology.creases.insert([a.min(b), a.max(b)], sharpness.min(INFINITELY_SHARP));
        }
        for &(vertex, sharpness) in cage.corners {
            topology.vertex_sharpness[vertex as usize] = sharpness.min(INFINITELY_SHARP);
        }
        topology.sharpen_doubled_vertices(cage);
        topology.sharpen_flipped_edges();
        if cage.rules.borders == Borders::None {
            topology.hide_faces_at_borders();
        }
        Ok(topology)
    }

    /// A face that comes back to one of its vertices is cut there, into loops that do not.
    fn add_faces(&mut self, cage: &SubdivisionCage) {
        let mut is_hole = vec![false; cage.face_sizes.len()];
        cage.holes.iter().for_each(|&face| is_hole[face as usize] = true);
        let (mut items, mut path) = (0..cage.indices.len(), Vec::<(u32, u32)>::new());
        for (given, &size) in (0..).zip(cage.face_sizes) {
            let mut close = |corners: &[(u32, u32)]| {
                if corners.len() >= 3 {
                    let (first, face) = (self.corners.len(), self.faces.len() as u32);
                    self.corners.extend(corners.iter().map(|&(vertex, uv)| Corner { vertex, uv, face }));
                    let is_drawn = !is_hole[given as usize];
                    self.faces.push(Face { corners: first..self.corners.len(), given, is_drawn });
                }
            };
            path.clear();
            for item in items.by_ref().take(size as usize) {
                let vertex = cage.indices[item];
                if let Some(earlier) = path.iter().position(|corner| corner.0 == vertex) {
                    close(&path[earlier..]);
                    path.truncate(earlier);
                }
                path.push((vertex, cage.uvs.map_or(0, |uvs| uvs.1[item])));
            }
            close(&path);
        }
    }

    fn gather_corners(&mut self) -> Result<(), Error> {
        self.corners.iter().for_each(|corner| self.starts[corner.vertex as usize] += 1);
        if let Some(vertex) = self.starts.iter().position(|&count| count as usize > MOST_VALENCE) {
            return invalid(format!(
                "{} faces meet at vertex {vertex}, and the limit is {MOST_VALENCE}",
                self.starts[vertex]
            ));
        }
        (1..self.starts.len()).for_each(|vertex| self.starts[vertex] += self.starts[vertex - 1]);
        self.around = vec![0; self.corners.len()];
        for (index, corner) in self.corners.iter().enumerate().rev() {
            self.starts[corner.vertex as usize] -= 1;
            self.around[self.starts[corner.vertex as usize] as usize] = index as u32;
        }
        Ok(())
    }

    /// An edge from a vertex to itself is no manifold. Modellers close a pole with such quads.
    fn sharpen_doubled_vertices(&mut self, cage: &SubdivisionCage) {
        let mut rest = cage.indices;
        for face in
            cage.face_sizes.iter().filter_map(|&size| rest.split_off(..size as usize)).filter(|own| own.len() > 3)
        {
            for (&vertex, _) in face.iter().zip(face.iter().cycle().skip(1)).filter(|(a, b)| a == b) {
                self.vertex_sharpness[vertex as usize] = INFINITELY_SHARP;
            }
        }
    }

    /// Two faces that walk their edge the same way are no manifold either, and `opensubdiv-rs` does not notice.
    fn sharpen_flipped_edges(&mut self) {
        for corner in 0..self.corners.len() {
            let [a, b] = self.ends(corner);
            let same_way = self.along(a, b).filter(|&other| self.corners[other].vertex == a).count();
            if same_way == 2 && self.along(a, b).count() == 2 {
                self.creases.insert([a.min(b), a.max(b)], INFINITELY_SHARP);
                [a, b].into_iter().for_each(|end| self.vertex_sharpness[end as usize] = INFINITELY_SHARP);
            }
        }
    }

    fn hide_faces_at_borders(&mut self) {
        for corner in 0..self.corners.len() {
            let [a, b] = self.ends(corner);
            if self.along(a, b).count() == 1 && self.crease(a, b) < INFINITELY_SHARP {
                let touching: Vec<_> = self.at(a).chain(self.at(b)).map(|other| self.corners[other].face).collect();
                touching.into_iter().for_each(|face| self.faces[face as usize].is_drawn = false);
            }
        }
    }

    /// The corners at a vertex.
    pub fn at(&self, vertex: u32) -> impl ExactSizeIterator<Item = usize> + use<'_> {
        let stretch = self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize;
        self.around[stretch].iter().map(|&corner| corner as usize)
    }

    pub fn face_of(&self, corner: usize) -> &Face {
        &self.faces[self.corners[corner].face as usize]
    }

    pub fn next(&self, corner: usize) -> usize {
        let corners = &self.face_of(corner).corners;
        if corner + 1 == corners.end { corners.start } else { corner + 1 }
    }

    pub fn previous(&self, corner: usize) -> usize {
        let corners = &self.face_of(corner).corners;
        if corner == corners.start { corners.end - 1 } else { corner - 1 }
    }

    /// The vertices of the edge that leaves `corner`.
    pub fn ends(&self, corner: usize) -> [u32; 2] {
        [corner, self.next(corner)].map(|end| self.corners[end].vertex)
    }

    /// The corners whose edges join two vertices, either way.
    pub fn along(&self, a: u32, b: u32) -> impl Iterator<Item = usize> + use<'_> {
        let (from, to) = if self.at(a).len() <= self.at(b).len() { (a, b) } else { (b, a) };
        let edges = self.at(from).flat_map(|corner| [corner, self.previous(corner)]);
        edges.filter(move |&corner| self.ends(corner).contains(&to) && from != to)
    }

    pub fn crease(&self, a: u32, b: u32) -> f32 {
        self.creases.get(&[a.min(b), a.max(b)]).copied().unwrap_or(0.0)
    }

    /// Whether the faces on the edge that leaves `corner` may differ there in their normals or texture coordinates.
    pub fn is_split(&self, corner: usize) -> bool {
        let [a, b] = self.ends(corner);
        let uvs = |corner: usize| [corner, self.next(corner)].map(|end| self.corners[end].uv);
        let mut others = self.along(a, b).filter(|&other| other != corner);
        let is_smooth = |other: usize| self.ends(other) == [b, a] && uvs(other) == [uvs(corner)[1], uvs(corner)[0]];
        !others.next().is_some_and(is_smooth) || others.next().is_some() || self.crease(a, b) == INFINITELY_SHARP
    }

    /// Where a crease runs into a seam from one side, `CornersPlus1` and `CornersPlus2` make both sides as sharp.
    /// `opensubdiv-rs` does not, so this gives the sharpness to add to the vertex.
    pub fn sharpness_across_seam(&self, vertex: u32) -> f32 {
        let uv = |corner: usize| self.corners[corner].uv;
        let (mut charts, mut ends_seam) = (BTreeMap::new(), false);
        for corner in self.at(vertex) {
            let [a, b] = self.ends(corner);
            let within_chart = self.along(a, b).find(|&other| other != corner && uv(self.next(other)) == uv(corner));
            ends_seam |= within_chart.is_some_and(|other| uv(other) != uv(self.next(corner)));
            let sharpness = within_chart.map_or(0.0, |_| self.crease(a, b));
            charts.entry(uv(corner)).and_modify(|most: &mut f32| *most = most.max(sharpness)).or_insert(sharpness);
        }
        match charts.into_values().collect::<Vec<_>>()[..] {
            [_, _] if ends_seam => INFINITELY_SHARP,
            [a, b] if a.min(b) == 0.0 => a.max(b),
            _ => 0.0,
        }
    }

    /// Whether the faces at a vertex may differ there in their normals or texture coordinates.
    pub fn is_split_at(&self, vertex: u32) -> bool {
        let Some(first) = self.at(vertex).next() else { return false };
        if self.vertex_sharpness[vertex as usize] == INFINITELY_SHARP || self.at(vertex).any(|c| self.is_split(c)) {
            return true;
        }
        // Two closed fans may share no more than this vertex.
        let turn = |&corner: &usize| {
            let [a, b] = self.ends(corner);
            self.along(a, b).find(|&other| other != corner).map(|other| self.next(other)).filter(|&next| next != first)
        };
        std::iter::successors(Some(first), turn).count() < self.at(vertex).len()
    }
}
