//! A frame's counts, and how they reach the CPU without a wait.

use std::collections::VecDeque;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::sync::{Mutex, PoisonError};

use super::layout::{Notes, Plan};
use crate::gpu::SurfaceContext;

/// What one [`encode`](crate::Tessellator::encode) made.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The patches that were not dropped.
    pub visible_patches: u32,
    /// Triangles, or line segments in the isoline domain.
    pub primitives: u32,
    /// How many of the primitives were written to memory; the rest are instances of stored patterns.
    pub generated_primitives: u32,
    /// What every factor was multiplied by to make the frame fit: 1 unless it was coarsened.
    pub scale: f32,
    /// Whether the factors as given would have passed [`Config::budget`](crate::Config::budget).
    pub over_budget: bool,
    /// Whether they would have passed [`Config::capacity`](crate::Config::capacity).
    pub over_capacity: bool,
    /// Visible patches by the segments on their finest side: 1, 2, up to 4, up to 8, … up to 64. A patch
    /// that was split counts once for each piece.
    pub levels: [u32; 7],
    /// The pieces that patches were split into. A plain [`Tessellator`](crate::Tessellator) makes none.
    pub pieces: u32,
    /// Whether splitting stopped short of the detail asked for: it ran out of pieces, or of `f32`'s precision.
    pub at_split_limit: bool,
    /// Whether the frame outgrew buffers that are about to grow: see [`Config::grows`](crate::Config::grows). To
    /// get the final mesh, encode, submit and read the statistics until this is false.
    pub is_growing: bool,
    /// Whether a [`World`](crate::World) left patches out, because even at their coarsest there was no room for all
    /// that were in view. Unless it `is_growing`, that is past the device's limits.
    pub is_incomplete: bool,
    /// The patches and pieces that a [`World`](crate::World) dropped because they are outside the view.
    pub outside_view: u32,
    /// Those that it dropped because they face away.
    pub facing_away: u32,
    /// Those that [occlusion culling](crate::View::occlusion) dropped. A first pass counts all that it defers.
    pub occluded: u32,
}

impl Statistics {
    pub(super) fn from_plan(plan: &Plan) -> Self {
        let Notes {
            pieces, split_patches, whole_patches, flags, culled: [outside_view, facing_away, occluded], ..
        } = plan.notes;
        let [at_split_limit, is_out_of_room, is_incomplete, is_growing] = [1, 2, 4, 8].map(|bit| flags & bit != 0);
        let mut levels = plan.levels;
        levels[0] += whole_patches;
        Self {
            visible_patches: plan.patches + split_patches + whole_patches - pieces,
            primitives: plan.primitives,
            generated_primitives: plan.generated_primitives,
            // Only a tessellator that has not run yet holds a zero.
            scale: if plan.scale == 0.0 { 1.0 } else { plan.scale },
            over_budget: plan.exceeded & 1 != 0,
            over_capacity: plan.exceeded & 2 != 0 || is_out_of_room,
            levels,
            pieces,
            at_split_limit,
            is_growing: plan.is_growing != 0 || is_growing,
            is_incomplete,
            outside_view,
            facing_away,
            occluded,
        }
    }
}

/// A few small buffers that take turns carrying the plan back.
pub(super) struct Mailbox {
    idle: Vec<wgpu::Buffer>,
    /// The mutex only makes the tessellator `Sync`, as engines ask of what they store.
    in_flight: VecDeque<(wgpu::Buffer, Mutex<Receiver<bool>>)>,
    latest: Option<Statistics>,
    /// The most output that frames have wanted since this was last taken, and the latest one's notes.
    pub news: Option<([u32; 2], Notes)>,
}

impl Mailbox {
    pub fn new(context: &SurfaceContext) -> Self {
        let usage = wgpu::BufferUsages::MAP_READ;
        let idle = (0..4).map(|_| context.buffer("tessellator statistics", size_of::<Plan>() as u64, usage)).collect();
        Self { idle, in_flight: VecDeque::new(), latest: None, news: None }
    }

    /// Returns false, and skips the frame, if every buffer is still on its way.
    pub fn post(&mut self, encoder: &mut wgpu::CommandEncoder, plan: &wgpu::Buffer) -> bool {
        self.collect();
        let Some(buffer) = self.idle.pop() else { return false };
        encoder.copy_buffer_to_buffer(plan, 0, &buffer, 0, None);
        let (sender, mapped) = mpsc::channel();
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |result| _ = sender.send(result.is_ok()));
        self.in_flight.push_back((buffer, Mutex::new(mapped)));
        true
    }

    pub fn collect(&mut self) -> Option<Statistics> {
        self.in_flight.retain_mut(|(buffer, mapped)| {
            match mapped.get_mut().unwrap_or_else(PoisonError::into_inner).try_recv() {
                Err(TryRecvError::Empty) => return true,
                // The encoder was dropped, or the device lost.
                Err(TryRecvError::Disconnected) | Ok(false) => {}
                Ok(true) => {
                    if let Ok(bytes) = buffer.get_mapped_range(..) {
                        let plan: Plan = bytemuck::pod_read_unaligned(&bytes);
                        let before = self.news.unwrap_or_default().0;
                        self.news = Some(([0, 1].map(|k| plan.wanted[k].max(before[k])), plan.notes));
                        self.latest = Some(Statistics::from_plan(&plan));
                        drop(bytes);
                        buffer.unmap();
                    }
                }
            }
            self.idle.push(buffer.clone());
            false
        });
        self.latest
    }
}
