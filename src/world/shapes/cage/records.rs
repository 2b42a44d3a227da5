//! All that never changes about a cage, as one array: see `shaders/world/shapes/cage/shape.wgsl`.

use std::cmp::Reverse;
use std::collections::HashMap;

use super::SubdivisionCage;
use super::joints::{Patch, join, patches};
use super::ring::{Ring, Walker};
use super::template::{Leaf, Rectangle, leaves};
use super::topology::Topology;
use super::tree::tree;
use crate::Error;
use crate::world::shapes::patch_count;

type Item = [u32; 4];

const ITEMS_A_PATCH: usize = 7;
/// A quarter of the least device's pool.
const MOST_ITEMS: usize = 2048 * 8192;
const MOST_LEAVES: usize = MOST_ITEMS / 16;

/// Steps of subdivision toward an extraordinary vertex: the most that OpenSubdiv takes, and as many as put every
/// eighth of a face on the limit surface itself.
const BEST_STEPS: usize = 10;
const FAIR_STEPS: usize = 3;

pub struct Records {
    pub items: Vec<Item>,
    pub patches: u32,
    /// The item of the first leaf's record.
    pub first_leaf: u32,
    /// Those for positions come first, and then those for texture coordinates.
    pub leaves: [u32; 2],
}

/// The leaves of the last cage's rings, by their steps. A change to one crease leaves most as they are.
pub type Templates = HashMap<(Ring, usize), Vec<Leaf>>;

/// The different rings of a cage, and for each drawn face, which it has and what that is made of.
#[derive(Default)]
struct Rings {
    numbers: HashMap<Ring, usize>,
    uses: Vec<(usize, Vec<u32>)>,
}

/// Where a ring's template is among the records.
struct Placed {
    parts: Vec<Part>,
    /// For each leaf, the item that it starts at, and how many leaves its quarter has from it on.
    leaves: Vec<[u32; 2]>,
}

struct Part {
    root: u32,
    leaves: std::ops::Range<u32>,
}

fn too_intricate() -> Error {
    Error::InvalidCage(format!(
        "it takes more than the limit of {MOST_LEAVES} leaves, or of {} MiB to describe them; it has too many faces, \
         extraordinary vertices or different creases",
        MOST_ITEMS >> 16
    ))
}

impl Rings {
    fn add(&mut self, (ring, sources): (Ring, Vec<u32>)) {
        let next = self.numbers.len();
        self.uses.push((*self.numbers.entry(ring).or_insert(next), sources));
    }

    fn in_order(&self) -> Vec<&Ring> {
        let mut rings: Vec<_> = self.numbers.iter().collect();
        rings.sort_unstable_by_key(|entry| entry.1);
        rings.into_iter().map(|entry| entry.0).collect()
    }
}

/// How far to subdivide each ring. A cage with many extraordinary vertices has small faces, and needs less.
fn choose_steps(rings: &[&Ring], uses: &[(usize, Vec<u32>)]) -> Result<Vec<usize>, Error> {
    let growth: Vec<_> = rings.iter().map(|ring| ring.leaves_a_step()).collect();
    let leaves_after =
        |ring: usize, steps: usize| 1 + growth[ring] * steps - growth[ring].min(rings[ring].face_sizes[0]);
    let items = |ring: usize, steps| leaves_after(ring, steps) * 4 * rings[ring].sources();
    let steps_within = |most: usize| -> Vec<_> {
        let affordable = |ring| (FAIR_STEPS..=most).rfind(|&steps| items(ring, steps) <= 1 << 19);
        let steps = |ring| affordable(ring).unwrap_or(most.min(FAIR_STEPS)).max(rings[ring].sharp_steps() + 1);
        (0..rings.len()).map(steps).collect()
    };
    let fits = |steps: &[usize], share: usize| {
        uses.iter().map(|&(ring, _)| leaves_after(ring, steps[ring]) - 1).sum::<usize>() <= MOST_LEAVES / share
            && (0..rings.len()).map(|ring| items(ring, steps[ring])).sum::<usize>() <= MOST_ITEMS / share
    };
    let tries = [(BEST_STEPS, 128), (8, 64), (6, 16), (4, 8), (FAIR_STEPS, 2), (2, 2), (1, 1)];
    let mut tried = tries.into_iter().map(|(most, share)| (steps_within(most), share));
    tried.find(|(steps, share)| fits(steps, *share)).map(|found| found.0).ok_or_else(too_intricate)
}

impl Records {
    pub fn new(cage: &SubdivisionCage, known: &mut Templates) -> Result<Self, Error> {
        if cage.face_sizes.len() > MOST_LEAVES {
            return Err(too_intricate());
        }
        let topology = Topology::new(cage)?;
        let patches = patches(&topology);
        if patches.is_empty() {
            return Err(Error::Empty { what: "faces to draw" });
        }
        let mut records = Self {
            patches: patch_count(patches.len())?,
            items: vec![[0; 4]; ITEMS_A_PATCH * patches.len()],
            first_leaf: 0,
            leaves: [0; 2],
        };

        let faces = || patches.chunk_by(|a, b| a.face == b.face);
        let mut walker = Walker::new(&topology, cage.positions.len(), cage.uvs.map_or(0, |uvs| uvs.0.len()));
        let mut rings = Rings::default();
        let mut uv_rings = Vec::new();
        for face in faces() {
            let (ring, vertices) = walker.ring(face[0].face, cage.rules.chaikin_creases);
            uv_rings.extend(cage.uvs.map(|_| walker.with_uvs(&ring, cage.rules.linear_uvs)));
            rings.add((ring, vertices));
        }
        // Texture coordinates are more points, after the cage's own.
        let after_points = |uvs: Vec<u32>| uvs.into_iter().map(|uv| uv + cage.positions.len() as u32).collect();
        uv_rings.into_iter().for_each(|(ring, uvs)| rings.add((ring, after_points(uvs))));

        let distinct = rings.in_order();
        let steps = choose_steps(&distinct, &rings.uses)?;
        let mut earlier = std::mem::take(known);
        let place = |(ring, steps): (&Ring, usize)| {
            let key = (ring.clone(), steps);
            let leaves = earlier.remove(&key).map_or_else(|| leaves(ring, cage.rules, steps), Ok);
            let leaves = leaves.map_err(|error| Error::InvalidCage(error.to_string()))?;
            records.add_template(known.entry(key).or_insert(leaves))
        };
        let templates = distinct.into_iter().zip(steps).map(place).collect::<Result<Vec<_>, _>>()?;
        if rings.uses.iter().map(|&(ring, _)| templates[ring].leaves.len()).sum::<usize>() > MOST_LEAVES {
            return Err(too_intricate());
        }

        let (mut uses, mut leaves) = (rings.uses.iter(), Vec::new());
        for channel in 0..1 + usize::from(cage.uvs.is_some()) {
            let mut patch = 0;
            for (face, (ring, sources)) in faces().zip(uses.by_ref()) {
                let (template, first_leaf) = (&templates[*ring], leaves.len() as u32);
                let listed = records.add_list(sources);
                leaves.extend(template.leaves.iter().map(|&[leaf, rest]| [leaf, listed, sources.len() as u32, rest]));
                for corner in 0..face.len() {
                    let part = &template.parts[corner % template.parts.len()];
                    let sheet = [part.root, first_leaf + part.leaves.start, part.leaves.len() as u32, 0];
                    records.items[ITEMS_A_PATCH * patch + channel] = sheet;
                    patch += 1;
                }
            }
            records.leaves[channel] = leaves.len() as u32 - records.leaves[0];
        }
        records.first_leaf = records.items.len() as u32;
        records.items.extend(leaves);
        records.describe_patches(&topology, &patches);
        if records.items.len() > MOST_ITEMS { Err(too_intricate()) } else { Ok(records) }
    }

    fn add_list(&mut self, numbers: &[u32]) -> u32 {
        let first = self.items.len() as u32;
        self.items.extend(numbers.chunks(4).map(|four| std::array::from_fn(|k| four.get(k).copied().unwrap_or(0))));
        first
    }

    fn add_template(&mut self, leaves: &mut [Leaf]) -> Result<Placed, Error> {
        // Within each quarter the largest come first, so a search can stop where the rest lie elsewhere.
        let quarter = |leaf: &Leaf| leaf.within[0].map(|low| low >= 0.5);
        let area = |[low, high]: Rectangle| (high[0] - low[0]) * (high[1] - low[1]);
        leaves.sort_by_key(|leaf| (leaf.part, quarter(leaf), Reverse(area(leaf.within).to_bits())));
        let mut placed = Placed { parts: Vec::new(), leaves: Vec::new() };
        for part in leaves.chunk_by(|a, b| a.part == b.part) {
            let (root, first) = (self.items.len() as u32, placed.leaves.len() as u32);
            placed.parts.push(Part { root, leaves: first..first + part.len() as u32 });
            let rectangles: Vec<_> = part.iter().map(|leaf| leaf.within).collect();
            self.items.extend(tree(&rectangles).iter().map(|node| node.packed(root)));
            let tails =
                part.chunk_by(|a, b| quarter(a) == quarter(b)).flat_map(|all| (0..all.len()).map(|k| &all[k..]));
            for rest in tails {
                let leaf = &rest[0];
                let around = rest.iter().fold(leaf.within, |[low, high], other| {
                    [[0, 1].map(|k| low[k].min(other.within[0][k])), [0, 1].map(|k| high[k].max(other.within[1][k]))]
                });
                placed.leaves.push([self.items.len() as u32, rest.len() as u32]);
                self.items.extend([leaf.within, around].map(bytemuck::cast::<_, Item>));
                for row in leaf.points.as_chunks::<4>().0 {
                    let weights = |source: usize| row.each_ref().map(|point| point[source].to_bits());
                    self.items.extend((0..row[0].len()).map(weights));
                }
            }
        }
        if self.items.len() > MOST_ITEMS { Err(too_intricate()) } else { Ok(placed) }
    }

    /// The rest of each patch's record, after its two sheets.
    fn describe_patches(&mut self, topology: &Topology, patches: &[Patch]) {
        let records = self.items.chunks_mut(ITEMS_A_PATCH);
        for ((record, patch), joints) in records.zip(patches).zip(join(topology, patches)) {
            let face = &topology.faces[patch.face];
            let (sides, turn) = (face.corners.len(), patch.corner.unwrap_or(0));
            let sources = if sides == 4 { [0, 1, 3, 2] } else { [turn, turn + 1, turn + sides - 1, 0] };
            let sources = sources.map(|corner| topology.corners[face.corners.start + corner % sides].vertex);
            let quarter = patch.corner.filter(|_| sides == 4).map_or(0, |corner| [4, 5, 7, 6][corner]);
            (record[0][3], record[1][3]) = (quarter, quarter);
            let placing = [patch.corner.is_some().into(), 0, sides as u32, face.given];
            record[2..].copy_from_slice(&[placing, sources, joints.first, joints.last, joints.corners]);
        }
    }
}
