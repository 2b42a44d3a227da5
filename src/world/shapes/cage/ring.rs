//! The faces around one face, which alone decide the surface over it.

use super::LinearUvs;
use super::topology::{INFINITELY_SHARP, Topology};

/// A small cage whose first face is the one that matters. Its numbers follow a walk from that face, so the faces
/// of a model that lie alike, which is nearly all of them, have equal rings.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Ring {
    pub face_sizes: Vec<usize>,
    pub indices: Vec<u32>,
    /// Empty in a ring for positions.
    pub uv_indices: Vec<u32>,
    /// Sharpness is by its bits.
    pub creases: Vec<([u32; 2], u32)>,
    pub corners: Vec<(u32, u32)>,
}

/// Gives small numbers to large ones, in the order that they are met.
struct Numbering {
    met: Vec<u32>,
    numbers: Vec<u32>,
}

impl Numbering {
    const UNMET: u32 = u32::MAX;

    fn new(count: usize) -> Self {
        Self { met: Vec::new(), numbers: vec![Self::UNMET; count] }
    }

    fn has(&self, item: u32) -> bool {
        self.numbers[item as usize] != Self::UNMET
    }

    fn number(&mut self, item: u32) -> u32 {
        if !self.has(item) {
            self.numbers[item as usize] = self.met.len() as u32;
            self.met.push(item);
        }
        self.numbers[item as usize]
    }

    fn clear(&mut self) {
        self.met.drain(..).for_each(|item| self.numbers[item as usize] = Self::UNMET);
    }
}

pub struct Walker<'a> {
    topology: &'a Topology,
    faces: Numbering,
    vertices: Numbering,
    uvs: Numbering,
    /// The ring's corners, face by face.
    corners: Vec<usize>,
}

impl<'a> Walker<'a> {
    pub fn new(topology: &'a Topology, vertices: usize, uvs: usize) -> Self {
        let [faces, vertices, uvs] = [topology.faces.len(), vertices, uvs].map(Numbering::new);
        Self { topology, faces, vertices, uvs, corners: Vec::new() }
    }

    /// The ring of `face`, and the cage's vertices that its numbers stand for.
    pub fn ring(&mut self, face: usize, is_chaikin: bool) -> (Ring, Vec<u32>) {
        let (topology, mut ring) = (self.topology, Ring::default());
        let own = topology.faces[face].corners.clone();
        [&mut self.faces, &mut self.vertices].into_iter().for_each(Numbering::clear);
        self.corners.clear();
        self.enter(own.start, &mut ring);

        let mut inner: Vec<_> = own.clone().map(|corner| topology.corners[corner].vertex).collect();
        if is_chaikin {
            // How a crease softens then depends on those that meet its far end.
            let edges = inner.iter().flat_map(|&vertex| topology.at(vertex)).flat_map(|at| [at, topology.previous(at)]);
            let is_semi_sharp = |&[a, b]: &[u32; 2]| topology.crease(a, b) % INFINITELY_SHARP > 0.0;
            inner.extend(edges.map(|corner| topology.ends(corner)).filter(is_semi_sharp).flatten().collect::<Vec<_>>());
        }

        let mut walked = 0;
        while let Some(&corner) = self.corners.get(walked) {
            let [a, b] = topology.ends(corner);
            let ends = [a, b].map(|end| self.vertices.number(end));
            if inner.contains(&a) || inner.contains(&b) {
                topology.along(a, b).for_each(|other| self.enter(other, &mut ring));
                let sharpness = topology.crease(a, b);
                ring.creases.extend((sharpness > 0.0).then_some((ends, sharpness.to_bits())));
            }
            walked += 1;
            if walked == self.corners.len() {
                // Faces that share only a vertex with all the rest.
                inner.iter().flat_map(|&vertex| topology.at(vertex)).for_each(|other| self.enter(other, &mut ring));
            }
        }
        // The first face's vertices have the first numbers.
        for (number, corner) in (0..).zip(own) {
            let sharpness = topology.vertex_sharpness[topology.corners[corner].vertex as usize];
            ring.corners.extend((sharpness > 0.0).then_some((number, sharpness.to_bits())));
        }
        (ring, self.vertices.met.clone())
    }

    /// The last ring again, for its texture coordinates; and those that its numbers stand for.
    pub fn with_uvs(&mut self, ring: &Ring, linear: LinearUvs) -> (Ring, Vec<u32>) {
        self.uvs.clear();
        let uv_indices = self.corners.iter().map(|&corner| self.uvs.number(self.topology.corners[corner].uv)).collect();
        let mut ring = Ring { uv_indices, ..ring.clone() };
        if matches!(linear, LinearUvs::CornersPlus1 | LinearUvs::CornersPlus2) {
            for (number, &vertex) in (0..).zip(&self.vertices.met[..ring.face_sizes[0]]) {
                let sharpness = self.topology.sharpness_across_seam(vertex);
                let is_sharper = sharpness > self.topology.vertex_sharpness[vertex as usize];
                ring.corners.extend(is_sharper.then_some((number, sharpness.to_bits())));
            }
        }
        (ring, self.uvs.met.clone())
    }

    /// Adds the face of `first`, starting there, unless it is in.
    fn enter(&mut self, first: usize, ring: &mut Ring) {
        let face = self.topology.corners[first].face;
        if !self.faces.has(face) {
            self.faces.number(face);
            let corners = self.topology.face_of(first).corners.clone();
            ring.face_sizes.push(corners.len());
            for corner in (first..corners.end).chain(corners.start..first) {
                self.corners.push(corner);
                ring.indices.push(self.vertices.number(self.topology.corners[corner].vertex));
            }
        }
    }
}

impl Ring {
    pub fn vertices(&self) -> usize {
        self.indices.iter().max().map_or(0, |&last| last as usize + 1)
    }

    /// How many vertices or texture coordinates the surface is a blend of.
    pub fn sources(&self) -> usize {
        self.uv_indices.iter().max().map_or(self.vertices(), |&last| last as usize + 1)
    }

    /// The steps of subdivision after which only infinite sharpness is left.
    pub fn sharp_steps(&self) -> usize {
        let all = self.creases.iter().map(|crease| crease.1).chain(self.corners.iter().map(|corner| corner.1));
        all.map(f32::from_bits).filter(|&sharpness| sharpness < INFINITELY_SHARP).fold(0.0, f32::max).ceil() as usize
    }

    /// About how many leaves each step of subdivision adds.
    pub fn leaves_a_step(&self) -> usize {
        let sides = self.face_sizes[0];
        let is_regular = |&vertex: &u32| self.indices.iter().filter(|&&index| index == vertex).count() == 4;
        let irregular = sides - (0..sides as u32).filter(is_regular).count();
        3 * (irregular + if sides == 4 { 0 } else { sides })
    }
}
