//! The list of a world's shapes as one encode saw it: see `shaders/world/roster.wgsl`. It is made anew when a shape or
//! the count of its instances changes, and a view keeps the one that its output refers to.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};

use super::shapes::{Body, ShapeId};
use super::store::{Block, Instances, KINDS, Kind, Program, Record, Role, Store};
use crate::gpu::{Group, Kernel, SurfaceContext};
use crate::{Domain, Error};

/// As in `work.wgsl`.
pub const MOST_BATCHES: usize = 256;
/// Of meshes that have far levels, about this many triangles are taken to be near enough to need their own.
const NEAR_TRIANGLES: u64 = 1 << 16;
/// Pieces are numbered after the patches.
const MOST_PATCHES: u32 = u32::MAX - (1 << 23);

pub struct Member {
    pub body: Body,
    pub instances: Instances,
}

impl Member {
    /// An ocean's patches lie around its centre.
    pub fn follow_ocean(&mut self) {
        if let Some(centre) = self.body.ocean().map(|ocean| ocean.centre()) {
            self.instances.shift_by(centre);
        }
    }
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct Entry {
    pub first_patch: u32,
    first_cluster: u32,
    pub first_copy: u32,
    pub instances: u32,
    pub record: Record,
    /// `FarLevels`: how many entries on they start, and their count; or a level's own error.
    far_levels: [u32; 2],
    error: f32,
    pub shape: ShapeId,
}

impl Entry {
    /// Its like in the list of the [`Past`].
    pub fn with(self, flags: u32, instances: u32, record: Record) -> Self {
        Self { first_patch: flags, instances, record, ..self }
    }
}

/// The roster again, as its shapes were when the frame began.
#[derive(Default)]
pub struct Past {
    /// Zero if nothing has moved.
    pub address: u32,
    /// The batches in which a shape has changed.
    pub deforming: BTreeSet<u32>,
    pub kept: Vec<Block>,
}

/// Shapes that run the same kernels: all of a kind and a form, or of a kind and one text of the user's WGSL.
pub struct Batch {
    pub kind: Kind,
    /// Those of its kind and its form.
    pub bits: u32,
    pub id: u32,
    pub patches: Range<u32>,
    pub program: Option<Arc<Program>>,
}

impl Batch {
    pub fn domain(&self) -> Domain {
        self.program.as_ref().filter(|_| self.is_rule()).map_or(self.kind.domain(), |program| program.domain)
    }

    /// Whether it has a rule and no points, as a `Splitter` does.
    pub fn is_rule(&self) -> bool {
        self.role() == Some(Role::Rule)
    }

    pub fn role(&self) -> Option<Role> {
        self.program.as_ref().map(|program| program.role)
    }

    /// Sets the pipeline and the bind groups. It returns false if a live shader has a mistake.
    pub fn select(
        &self,
        context: &SurfaceContext,
        pass: &mut wgpu::ComputePass,
        kernel: &Kernel,
        groups: &[&Group],
    ) -> bool {
        match &self.program {
            Some(program) => program.select(context, pass, kernel, groups),
            None => context.select(pass, kernel, groups),
        }
    }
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

impl Demand {
    fn add_whole(&mut self, copies: u64, record: &Record, vertices: u32) {
        self.triangles += copies * u64::from(record.patches);
        self.vertices += copies * u64::from(vertices);
    }

    /// `copies` of a shape, of which all but those that are `near` may be at their coarsest level.
    fn add(&mut self, body: &Body, copies: u64, near: u64) {
        let patches = u64::from(body.record.patches);
        if body.kind.is_plain_mesh() {
            self.add_whole(near, &body.record, body.cluster_vertices());
        } else {
            self.slotted += near * patches;
        }
        self.curved += patches
            * match body.kind {
                Kind::Mesh => copies,
                Kind::DisplacedMesh => copies - near,
                _ => 0,
            };
        if let Some(coarsest) = body.far_levels().last() {
            self.add_whole(copies - near, &coarsest.record, coarsest.cluster_vertices);
        }
        if body.kinds() & KINDS >= Kind::Mesh.bit() {
            self.clusters += copies * u64::from(body.record.cluster_count());
        }
    }
}

pub struct Roster {
    pub block: Block,
    pub shapes: Vec<ShapeId>,
    pub entries: Vec<Entry>,
    pub batches: Vec<Batch>,
    pub patches: u32,
    pub clusters: u32,
    pub demand: Demand,
    /// The same if far meshes are simplified.
    pub simplified_demand: Demand,
    /// Whether it is one instance that needs no list of clusters.
    pub is_lone: bool,
    _kept: Vec<Block>,
}

impl Roster {
    pub fn new<'a>(store: &mut Store, members: impl Iterator<Item = (&'a ShapeId, &'a Member)>) -> Result<Self, Error> {
        let mut sorted: Vec<_> = members.collect();
        sorted.sort_by_key(|(_, member)| (member.body.kind, member.body.record.batch));
        let (shapes, members): (Vec<ShapeId>, Vec<&Member>) =
            sorted.into_iter().map(|(id, member)| (*id, member)).unzip();
        let all = |member: &Member, each: u32| u64::from(each) * member.instances.room as u64;
        let total: u64 = members.iter().map(|member| all(member, member.body.record.patches)).sum();
        if total > MOST_PATCHES.into() {
            return Err(Error::TooManyPatches { patches: total.try_into().unwrap_or(u32::MAX), limit: MOST_PATCHES });
        }
        let levels =
            || members.iter().flat_map(|&member| member.body.far_levels().iter().map(move |level| (member, level)));
        let has_numbers = total + levels().map(|(member, level)| all(member, level.record.patches)).sum::<u64>()
            <= MOST_PATCHES.into();

        let (mut entries, mut batches) = (Vec::new(), Vec::<Batch>::new());
        let [mut patches, mut clusters, mut copies, mut far_entries] = [0, 0, 0, members.len() as u32];
        let mut list = |Member { body, instances }: &Member, kind, record: Record| {
            let first_patch = patches;
            patches += instances.all.len() as u32 * record.patches;
            match batches.last_mut().filter(|batch| batch.id == record.batch) {
                Some(batch) => batch.patches.end = patches,
                None => batches.push(Batch {
                    kind,
                    bits: record.kind,
                    id: record.batch,
                    patches: first_patch..patches,
                    program: body.program.clone().filter(|_| kind != Kind::FlatMesh),
                }),
            }
            Entry { first_patch, instances: instances.block.start(), record, ..Zeroable::zeroed() }
        };
        for (member @ Member { body, instances }, &shape) in members.iter().zip(&shapes) {
            let (count, levels) = (instances.all.len() as u32, body.far_levels().len() as u32 * u32::from(has_numbers));
            let far_levels = [far_entries - entries.len() as u32, levels];
            entries.push(Entry {
                first_cluster: clusters,
                first_copy: copies,
                far_levels,
                shape,
                ..list(member, body.kind, body.record)
            });
            (clusters, copies, far_entries) =
                (clusters + count * body.record.cluster_count(), copies + count, far_entries + levels);
        }
        for (number, member) in members.iter().enumerate().filter(|_| has_numbers) {
            for level in member.body.far_levels() {
                let first_copy = entries[number].first_copy;
                entries.push(Entry {
                    first_copy,
                    error: level.error,
                    shape: shapes[number],
                    ..list(member, Kind::FlatMesh, level.record)
                });
            }
        }

        let [mut demand, mut simplified_demand] = [Demand::default(); 2];
        let is_simplified = |member: &&&Member| has_numbers && !member.body.far_levels().is_empty();
        let simplified: u64 =
            members.iter().filter(is_simplified).map(|member| all(member, member.body.record.patches)).sum();
        for member in &members {
            let room = member.instances.room as u64;
            let near = if is_simplified(&member) {
                (room * NEAR_TRIANGLES).div_ceil(simplified.max(1)).min(room)
            } else {
                room
            };
            demand.add(&member.body, room, room);
            simplified_demand.add(&member.body, room, near);
        }

        let (block, [head, list]) = store.allocate([1, size_of_val(&entries[..]) / 16])?;
        store.pool.write(head, &[entries.len(), members.len(), members.len()].map(|count| count as u32));
        store.pool.write(list, &entries);
        let kept = members.iter().flat_map(|member| member.body.blocks().chain([member.instances.block.clone()]));
        let is_lone = members.iter().any(|member| !member.body.is_culled());
        Ok(Self {
            block,
            shapes,
            entries,
            batches,
            patches,
            clusters,
            demand,
            simplified_demand,
            is_lone,
            _kept: kept.collect(),
        })
    }

    /// The batches that have slots.
    pub fn divided(&self) -> impl Iterator<Item = &Batch> + Clone {
        self.batches.iter().filter(|batch| batch.kind != Kind::FlatMesh)
    }

    pub fn is_measured(&self) -> bool {
        self.batches.iter().any(|batch| Kind::probe_of(batch.bits).is_some())
    }

    /// The patches of grids, which come first.
    pub fn grid_patches(&self) -> u32 {
        self.batches.iter().rfind(|batch| batch.kind.is_grid()).map_or(0, |batch| batch.patches.end)
    }

    /// A copy's shape, and its number there.
    pub fn instance_of(&self, copy: u32) -> (ShapeId, u32) {
        let at = self.entries[..self.shapes.len()].partition_point(|entry| entry.first_copy <= copy) - 1;
        (self.shapes[at], copy - self.entries[at].first_copy)
    }

    /// How many patches of its instance there are from this one on.
    pub fn patches_from(&self, number: u32) -> u32 {
        let entry = &self.entries[self.entries.partition_point(|entry| entry.first_patch <= number) - 1];
        entry.record.patches - (number - entry.first_patch) % entry.record.patches
    }
}
