//! One view's frame, step by step: fit the buffers, cull, choose factors and split, tessellate, evaluate.

mod buffers;
mod drawing;
mod kernels;
mod patterns;
mod pyramids;
mod readback;
mod room;
mod rounds;

use std::mem::offset_of;
use std::sync::Arc;

pub use buffers::Uniforms;
use bytemuck::{Zeroable, bytes_of, cast, cast_slice};
pub use drawing::{BakedBuffers, ClusterPattern, EVALUATED_LAYOUT, MOTION_LAYOUT, SurfaceVertex};
pub use kernels::compile_custom;
pub use patterns::Dicing;
pub use pyramids::Pyramids;
pub use readback::SurfaceMesh;
pub use room::Sizing;

use self::buffers::{BatchRow, Buffers, Groups, Tessellation, WorkHead};
use self::room::{Room, TRIANGLES_A_PIECE};
use self::rounds::{MOST_LEFT_OVER, MOST_ROUNDS, Rounds};
use super::roster::{Batch, Member, Past, Roster};
use super::store::Store;
use super::view::Request;
use crate::gpu::{Group, Growth, SurfaceContext};
use crate::tessellator::{self, Budget, Notes, Stored, Workload};
use crate::{Detail, Error, Output, Partition, PatchFactors, Tessellator};

/// Enough to fill a GPU.
const MOST_CULLING_THREADS: u32 = 1 << 14;

/// A frame's part in occlusion culling.
#[derive(Clone, Copy)]
pub enum Pass<'a> {
    Only,
    First(&'a Pyramids),
    /// With the first.
    Second(&'a Pyramids, &'a Frame),
}

/// As in `view.wgsl`.
const FIRST_PASS: u32 = 1;
const SECOND_PASS: u32 = 2;

impl<'a> Pass<'a> {
    fn parts(self) -> (u32, Option<&'a Pyramids>) {
        match self {
            Self::Only => (0, None),
            Self::First(pyramids) => (FIRST_PASS, Some(pyramids)),
            Self::Second(pyramids, _) => (SECOND_PASS, Some(pyramids)),
        }
    }
}

/// What the views of one encode share.
pub struct Encoding<'a> {
    pub store: &'a Store,
    pub roster: &'a Arc<Roster>,
    pub budget: &'a Budget,
    pub sizing: Sizing<'a>,
    pub dicing: Dicing,
    /// The world's one shape, if it is lone.
    pub lone: Option<&'a Member>,
    pub has_one_sided_cage: bool,
    pub frame_number: u32,
    /// Once any view has had occlusion, all run the same kernels, and those with none bind this.
    pub no_pyramids: Option<&'a wgpu::Buffer>,
    /// `None` unless the world keeps its past.
    pub past: Option<&'a Arc<Past>>,
}

pub struct Frame {
    context: SurfaceContext,
    pub tessellator: Tessellator,
    pub roster: Arc<Roster>,
    pub output: Output,
    dicing: Dicing,
    buffers: Buffers,
    groups: Groups,
    pool: wgpu::TextureView,
    is_instanced: bool,
    growth: Growth<8>,
    room: Room,
    most: Room,
    /// The most triangles that any of its encodes may have asked for.
    most_asked: f64,
    rounds: Rounds,
    drops_backs: bool,
    pass: u32,
    pyramids: Option<wgpu::Buffer>,
    past: Option<Arc<Past>>,
    /// Whether its buffer of motion holds an earlier frame's, which nothing will overwrite.
    has_stale_motion: bool,
}

fn tessellator_room(room: &Room, most: &Room, roster: &Roster, is_instanced: bool) -> tessellator::Room {
    let stored = match is_instanced {
        false => Stored::None,
        true if roster.batches.iter().any(Batch::is_rule) => Stored::Usual,
        true => Stored::UsualAndEven,
    };
    tessellator::Room { stored, patches: room.slots(), output: room.output, most: most.output }
}

fn culling_threads(roster: &Roster) -> u32 {
    if roster.is_lone { 0 } else { roster.clusters.max(64).next_power_of_two().min(MOST_CULLING_THREADS) }
}

pub fn drawing_layout(store: &Store) -> wgpu::BindGroupLayout {
    Buffers::blank_groups(&store.context, &store.pool.view).drawing.layout
}

impl Frame {
    /// What the device cannot hold is refused before anything changes.
    pub fn check(context: &SurfaceContext, roster: &Roster) -> Result<(), Error> {
        context.check_storage(u64::from(roster.grid_patches()) * size_of::<PatchFactors>() as u64)
    }

    /// `old`, or a new one, with buffers that suit this encode. `pixels` are its own, and all the views'.
    pub fn fitted(old: Option<Self>, encoding: &Encoding, [pixels, all_pixels]: [f64; 2], pass: Pass) -> Self {
        let Encoding { store, roster, budget, sizing, dicing, .. } = encoding;
        let (context, is_instanced, output) = (&store.context, sizing.is_instanced, sizing.config.output);
        let suits = |old: &Self| {
            (old.is_instanced, old.output) == (is_instanced, output)
                && (!is_instanced || old.dicing.config.domain == dicing.config.domain)
        };
        let mut old = old.filter(suits);
        let moves = |past: Option<&Arc<Past>>| past.is_some_and(|past| past.address != 0);
        let has_stale_motion = !moves(encoding.past) && old.as_ref().is_some_and(|old| moves(old.past.as_ref()));
        let (mut growth, mut most_asked, mut rounds) = (Growth::new(), 0.0, Rounds::default());
        if let Some(old) = &mut old {
            old.take_news();
            (growth, most_asked, rounds) = (old.growth, old.most_asked, old.rounds);
        }
        most_asked = sizing.triangles_for(pixels, dicing.detail).max(most_asked);
        let [least, most] = sizing.limits(most_asked, pixels / all_pixels);
        let mut room: Room = cast(growth.room(cast(least), cast(most)));
        // Any part of what the first pass can hold may fall to the second.
        let first_room = if let Pass::Second(_, first) = pass { first.room } else { room };
        room = room.at_least(first_room);
        let pyramids = pass.parts().1.map(|pyramids| &pyramids.buffer).or(encoding.no_pyramids).cloned();
        let for_tessellator = tessellator_room(&room, &most, roster, is_instanced);

        let (mut tessellator, mut buffers, groups) = match old {
            Some(old) => {
                let is_bound = old.pool == store.pool.view && old.pyramids == pyramids;
                (old.tessellator, old.buffers, is_bound.then_some(old.groups))
            }
            None => {
                (Tessellator::with_room(context, dicing.config, for_tessellator, budget), Buffers::new(context), None)
            }
        };
        tessellator.set_config(dicing.config);
        // Both passes must give a grid's edges the same factors, and neither need measure what the other has.
        let is_shared_anew = match pass {
            Pass::Second(_, Self { buffers: first, .. }) => {
                (std::mem::replace(&mut buffers.history, first.history.clone()) != first.history)
                    | (std::mem::replace(&mut buffers.measured, first.measured.clone()) != first.measured)
            }
            _ => false,
        };
        let is_resized = is_shared_anew
            | tessellator.set_room(for_tessellator)
            | buffers.resize(
                context,
                &room,
                (output, encoding.past.is_some()),
                culling_threads(roster),
                roster,
                &first_room,
            );
        let groups = groups.filter(|_| !is_resized).unwrap_or_else(|| {
            let (factors, vertices) = (tessellator.factor_buffer(), tessellator.vertex_buffer());
            let (indices, commands, attempts) = (tessellator.index_buffer(), tessellator.commands(), &budget.attempts);
            let tessellation = Tessellation { factors, vertices, indices, commands, attempts };
            buffers.bind(context, &store.pool.view, &tessellation, pyramids.as_ref())
        });
        Self {
            context: context.clone(),
            tessellator,
            roster: Arc::clone(roster),
            output,
            dicing: *dicing,
            buffers,
            groups,
            pool: store.pool.view.clone(),
            is_instanced,
            growth,
            room,
            most,
            most_asked,
            rounds,
            drops_backs: false,
            pass: pass.parts().0,
            pyramids,
            past: encoding.past.cloned(),
            has_stale_motion,
        }
    }

    /// So that the next encode sizes its buffers as the first would.
    pub fn forget_growth(&mut self) {
        self.growth = Growth::new();
    }

    fn take_news(&mut self) {
        if let Some((output, notes)) = self.tessellator.take_news() {
            let mut wanted = bytemuck::pod_read_unaligned::<Room>(cast_slice(&notes.rest[..8]));
            wanted.output = [0, 1].map(|k| wanted.output[k].max(output[k]));
            // Splitting stops at the first round that does not fit, so it has yet to learn all that it needs.
            // What it left whole asks for far more triangles than its pieces will.
            if wanted.pieces > self.room.pieces {
                wanted.pieces *= 2;
                if self.room.pieces < self.most.pieces {
                    wanted.output = [0, 1].map(|k| wanted.output[k].min(self.room.output[k]));
                }
            }
            self.growth.report(cast(wanted));
            self.rounds.report(&notes);
        }
    }

    /// Whether the CPU knows how many slots there are, so that no small kernel need count them.
    fn is_counted(&self) -> bool {
        self.roster.is_lone && !self.dicing.splits() && self.output == Output::Patterns && self.pass != SECOND_PASS
    }

    /// Writes the uniforms, and the head of the work list.
    pub fn upload(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        encoding: &Encoding,
        (request, origin): (Request, [f64; 3]),
        pass: Pass,
    ) {
        let (Encoding { sizing, dicing, lone, .. }, roster) = (encoding, &self.roster);
        let [room, most] =
            [self.room, self.most].map(|room| room.with_pieces_up_to(dicing.config.budget / TRIANGLES_A_PIECE));
        let is_pow2 = dicing.config.partition == Partition::Pow2;
        let mut uniforms = Uniforms {
            morphs: (sizing.config.morph && is_pow2 && !matches!(dicing.detail, Detail::Uniform(_))).into(),
            first_outline: self.room.slots(),
            request,
            occlusion_pass: self.pass,
            partition: dicing.config.partition as u32,
            pyramids: pass.parts().1.map_or(Zeroable::zeroed(), |pyramids| pyramids.both),
            simplifies: sizing.config.simplifies.into(),
            frame_number: encoding.frame_number,
            revisions: encoding.store.updates.revisions.map(|count| count.wrapping_add(self.context.reloads())),
            clusters: roster.clusters,
            clusters_a_thread: roster.clusters.div_ceil(culling_threads(roster).max(1)),
            ..Uniforms::of(roster, self.past.as_deref(), origin)
        };
        if let Some(Member { body, instances }) = lone {
            (uniforms.lone_shape, uniforms.lone_instance) =
                (body.record, *instances.all.first().unwrap_or(&Zeroable::zeroed()));
        }

        let count = roster.divided().count() as u32;
        let row = |(before, batch): (u32, &Batch)| BatchRow {
            patches: [batch.patches.start, batch.patches.end],
            id: batch.id,
            most_segments: dicing.most_segments(batch),
            mode: dicing.mode(batch),
            usual_rounds: Rounds::usual(batch, roster.is_lone),
            piece_limit: room.pieces - room.pieces / (2 * count) * (count - 1 - before),
            most_rounds: MOST_ROUNDS,
            ..BatchRow::default()
        };
        let rows: Vec<_> = (0..).zip(roster.divided()).map(row).collect();
        let roots = if roster.is_lone { roster.patches } else { 0 };
        let (batch, level, listed) = (rows.first().copied().unwrap_or_default(), [0, roots, 0, 0], [roots, 0, 0, 0]);
        let head = WorkHead {
            batch,
            level,
            notes: Notes { flags: self.rounds.begin(&request, origin, roster.patches), ..Notes::default() },
            listed,
            batch_count: count,
            extra_rounds: self.rounds.extra(),
            left_over: if dicing.config.grows { MOST_LEFT_OVER } else { u32::MAX },
            room,
            most,
            coarsest: sizing.coarsest(),
            writes_clusters: (self.output == Output::Buffers).into(),
            shares_vertices: sizing.config.shares_vertices.into(),
            ..Zeroable::zeroed()
        };
        let work = [bytes_of(&head), cast_slice(&rows)].concat();
        self.context.upload(encoder, &[(&self.buffers.uniforms, bytes_of(&uniforms)), (&self.buffers.work, &work)]);
        self.drops_backs = request.drops_backs > u32::from(!encoding.has_one_sided_cage);

        if let Some(Member { instances, .. }) = lone.filter(|member| member.instances.is_on_gpu) {
            let layout = wgpu::TexelCopyBufferLayout {
                offset: offset_of!(Uniforms, lone_instance) as u64,
                ..Default::default()
            };
            let into = wgpu::TexelCopyBufferInfo { buffer: &self.buffers.uniforms, layout };
            let size = wgpu::Extent3d { width: 4, height: 1, depth_or_array_layers: 1 };
            encoder.copy_texture_to_buffer(encoding.store.pool.at(instances.block.start()), into, size);
        }
    }

    pub fn begin_tessellating(&mut self, encoder: &mut wgpu::CommandEncoder) {
        let written = Workload::Written(&self.buffers.work, offset_of!(WorkHead, workload) as u64);
        let workload = if self.is_counted() { Workload::Patches(self.roster.patches) } else { written };
        let patterns = self.dicing.common(&self.roster).1;
        if self.has_stale_motion {
            encoder.clear_buffer(&self.buffers.motion, 0, None);
        }
        self.tessellator.begin(encoder, patterns, workload);
    }

    pub fn end(&mut self, encoder: &mut wgpu::CommandEncoder) {
        self.tessellator.end(encoder, Some((&self.buffers.work, offset_of!(WorkHead, notes) as u64)));
    }

    pub fn drawing_group(&self) -> &Group {
        &self.groups.drawing
    }

    pub fn bytes(&self) -> u64 {
        self.tessellator.memory_bytes() + self.buffers.bytes()
    }
}
