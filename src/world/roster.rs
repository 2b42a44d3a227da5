//! The list of a world's shapes as one encode saw it: see `shaders/world/roster.wgsl`. It is made anew when a shape or
//! the count of its instances changes, and a view keeps the one that its output refers to.

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::shapes::{Body, Program, ShapeId};
use super::store::{Block, Instances, Kind, Record, Store};
use crate::Error;

/// As in `work.wgsl`.
pub const MOST_BATCHES: usize = 256;
/// Pieces are numbered after the patches.
const MOST_PATCHES: u32 = u32::MAX - (1 << 23);

pub struct Member {
    pub body: Body,
    pub instances: Instances,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Entry {
    pub first_patch: u32,
    first_cluster: u32,
    pub first_copy: u32,
    pub instances: u32,
    pub record: Record,
}

/// Shapes that run the same kernels: all of a kind, or one that is written in WGSL.
pub struct Batch {
    pub kind: Kind,
    pub id: u32,
    pub patches: Range<u32>,
    pub program: Option<Arc<Program>>,
}

/// What the world would take if all were in view, with every instance that there is room for.
#[derive(Clone, Copy, Default)]
pub struct Demand {
    /// The patches that always need a slot, and those of curved meshes, which need one only if they are divided.
    pub slotted: u64,
    pub curved: u64,
    /// The clusters of meshes that can be drawn whole, their triangles, and their vertices if those are shared.
    pub clusters: u64,
    pub triangles: u64,
    pub vertices: u64,
}

pub struct Roster {
    pub block: Block,
    pub shapes: Vec<ShapeId>,
    pub entries: Vec<Entry>,
    pub batches: Vec<Batch>,
    pub patches: u32,
    pub clusters: u32,
    pub demand: Demand,
    /// Whether it is one instance that needs no list of clusters.
    pub is_lone: bool,
    _kept: Vec<Block>,
}

impl Roster {
    pub fn new<'a>(store: &mut Store, members: impl Iterator<Item = (&'a ShapeId, &'a Member)>) -> Result<Self, Error> {
        let mut sorted: Vec<_> = members.collect();
        sorted.sort_by_key(|(_, member)| member.body.kind);
        let (shapes, members): (Vec<ShapeId>, Vec<&Member>) =
            sorted.into_iter().map(|(id, member)| (*id, member)).unzip();
        let total: u64 =
            members.iter().map(|member| u64::from(member.body.record.patches) * member.instances.room as u64).sum();
        if total > MOST_PATCHES.into() {
            return Err(Error::TooManyPatches { patches: total.try_into().unwrap_or(u32::MAX), limit: MOST_PATCHES });
        }

        let (mut entries, mut batches, mut demand) = (Vec::new(), Vec::<Batch>::new(), Demand::default());
        let [mut patches, mut clusters, mut copies] = [0; 3];
        for Member { body, instances } in &members {
            let (record, count, room) = (body.record, instances.all.len() as u32, instances.room as u64);
            let (first_patch, first_cluster, first_copy) = (patches, clusters, copies);
            entries.push(Entry { first_patch, first_cluster, first_copy, instances: instances.block.start(), record });
            (patches, clusters, copies) =
                (patches + count * record.patches, clusters + count * record.cluster_count(), copies + count);
            match batches.last_mut().filter(|batch| batch.id == record.batch) {
                Some(batch) => batch.patches.end = patches,
                None => batches.push(Batch {
                    kind: body.kind,
                    id: record.batch,
                    patches: first_patch..patches,
                    program: body.program().cloned(),
                }),
            }

            let all = |each: u32| room * u64::from(each);
            if body.kind.is_plain_mesh() {
                demand.curved += if body.kind == Kind::Mesh { all(record.patches) } else { 0 };
                demand.clusters += all(record.cluster_count());
                demand.triangles += all(record.patches);
                demand.vertices += all(body.cluster_vertices());
            } else {
                demand.slotted += all(record.patches);
            }
        }

        let (block, [head, list]) = store.allocate([1, size_of_val(&entries[..]) / 16])?;
        store.pool.write(head, &[entries.len() as u32]);
        store.pool.write(list, &entries);
        let kept = members.iter().flat_map(|member| member.body.blocks().chain([member.instances.block.clone()]));
        let is_lone = members.iter().any(|member| !member.body.is_culled());
        Ok(Self { block, shapes, entries, batches, patches, clusters, demand, is_lone, _kept: kept.collect() })
    }

    /// The batches that have slots.
    pub fn divided(&self) -> impl Iterator<Item = &Batch> + Clone {
        self.batches.iter().filter(|batch| batch.kind != Kind::FlatMesh)
    }

    /// The patches of grids, which come first.
    pub fn grid_patches(&self) -> u32 {
        self.batches.iter().rfind(|batch| batch.kind.is_grid()).map_or(0, |batch| batch.patches.end)
    }

    /// How many patches of its instance there are from this one on.
    pub fn patches_from(&self, number: u32) -> u32 {
        let entry = &self.entries[self.entries.partition_point(|entry| entry.first_patch <= number) - 1];
        entry.record.patches - (number - entry.first_patch) % entry.record.patches
    }
}
