//! The leaves of the tree over a world's instances: see `shaders/world/queries/tree.wgsl`.

use std::collections::BTreeMap;
use std::ops::Range;

use bytemuck::{Pod, Zeroable};

use crate::ShapeId;
use crate::world::roster::{Entry, Member, Roster};

/// `Node` in `bindings.wgsl`.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Node {
    low: [f32; 3],
    entry: u32,
    high: [f32; 3],
    instance: u32,
}

/// As `top_level` in `cast.wgsl`.
pub fn top_level(leaves: u32) -> u32 {
    leaves.saturating_sub(1).max(1).ilog2() / 3 + 1
}

/// Room for every level.
pub fn node_count(leaves: u32) -> u64 {
    u64::from(leaves) * 8 / 7 + 32
}

fn interleaved(cell: [u32; 3]) -> u32 {
    let spread = |bits: u32| {
        [(16, 0x0300_00ff), (8, 0x0300_f00f), (4, 0x030c_30c3), (2, 0x0924_9249)]
            .into_iter()
            .fold(bits, |bits, (shift, mask)| (bits | bits << shift) & mask)
    };
    spread(cell[0]) | spread(cell[1]) << 1 | spread(cell[2]) << 2
}

/// Every instance, by batch and then along a Morton curve; and each batch's run of them. Any order gives the same hits,
/// so it may be an old one, and transforms that only the GPU has stay as they come.
pub fn leaves(roster: &Roster, members: &BTreeMap<ShapeId, Member>) -> (Vec<Node>, BTreeMap<u32, Range<u32>>) {
    let (mut all, mut runs) = (Vec::new(), BTreeMap::new());
    let own: Vec<_> = (0..).zip(&roster.entries[..roster.shapes.len()]).collect();
    for batch in own.chunk_by(|a, b| a.1.record.batch == b.1.record.batch) {
        let instances = |&(number, entry): &(u32, &Entry)| {
            let address = roster.block.start() + 1 + number * size_of::<Entry>() as u32 / 16;
            let places = (0..).zip(members[&entry.shape].instances.places());
            places.map(move |(instance, at)| (at, Node { entry: address, instance, ..Node::zeroed() }))
        };
        let mut placed: Vec<_> = batch.iter().flat_map(instances).collect();
        let end = |k: usize, pick: fn(f32, f32) -> f32| placed.iter().map(|own| own.0[k]).reduce(pick).unwrap_or(0.0);
        let low = [0, 1, 2].map(|k| end(k, f32::min));
        let width = (0..3).map(|k| end(k, f32::max) - low[k]).fold(f32::MIN_POSITIVE, f32::max);
        placed.sort_by_cached_key(|own| interleaved([0, 1, 2].map(|k| ((own.0[k] - low[k]) / width * 1023.0) as u32)));
        runs.insert(batch[0].1.record.batch, all.len() as u32..(all.len() + placed.len()) as u32);
        all.extend(placed.into_iter().map(|own| own.1));
    }
    (all, runs)
}
