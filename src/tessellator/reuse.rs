//! Leaving vertices where they lay a frame ago: see `shaders/tessellator/reuse/`.

use super::layout::Task;
use super::{Patterns, Tessellator, buffers};

/// The sizes of `Ring` without its notes, and of a `Note`.
const HEAD_BYTES: u64 = 16;
const NOTE_BYTES: u64 = 16;

pub(super) struct Ring {
    pub notes: wgpu::Buffer,
    pub groups: [wgpu::BindGroup; 2],
    /// As in `Params`. It changes whenever a frame does not use the ring, and so overwrites it.
    epoch: u32,
}

impl Ring {
    pub fn forget(&mut self) {
        self.epoch = self.epoch.checked_add(1).unwrap_or(1);
    }
}

impl Tessellator {
    /// The notes in each of the two hash tables.
    fn notes(&self) -> u32 {
        (4 * self.piece_room()).next_power_of_two()
    }

    /// Noting every patch pays for the large ones of a split frame, and not for a dense mesh's many small ones.
    fn gains_from_reuse(&self) -> bool {
        self.mailbox.latest.is_some_and(|last| last.pieces > 0 && 2 * last.levels.iter().sum::<u32>() <= self.notes())
    }

    /// The epoch for a frame whose vertices still hold if they are left where they lie; or zero, to lay them out anew.
    pub(super) fn epoch_for(&mut self, patterns: Patterns) -> u32 {
        if patterns == Patterns::Usual || !self.gains_from_reuse() {
            return 0;
        }
        if self.ring.is_none() {
            let size = HEAD_BYTES + 2 * NOTE_BYTES * u64::from(self.notes());
            let notes = buffers::create(&self.device, "ring", size, wgpu::BufferUsages::STORAGE);
            let groups = self.kernels_for(patterns).bind_ring(&self.device, &self.buffers, &notes);
            self.ring = groups.map(|groups| Ring { notes, groups, epoch: 1 });
        }
        self.ring.as_ref().map_or(0, |ring| ring.epoch)
    }
}

/// A ring's vertices in the order of their patches, as any other frame has them; and `indices` are changed to match.
/// The ring begins at `first_vertex`. A frame that made no use of it is left as it was.
pub(super) fn unwound(ring: &[[u32; 2]], first_vertex: u32, tasks: &[Task], indices: &mut [u32]) -> Vec<[u32; 2]> {
    let (mut vertices, size) = (Vec::new(), ring.len() as u32);
    let mut patches = tasks.iter().filter(|task| task.patch_and_share & 0xff == 0).peekable();
    while let Some(patch) = patches.next() {
        let end = patches.peek().map_or(indices.len(), |next| 3 * next.first_primitive as usize);
        let (base, mut count) = (first_vertex + vertices.len() as u32, 0);
        for index in &mut indices[3 * patch.first_primitive as usize..end] {
            let within = (*index - first_vertex + size - patch.first_vertex) % size;
            (*index, count) = (base + within, count.max(within + 1));
        }
        vertices.extend((0..count).map(|within| ring[((patch.first_vertex + within) % size) as usize]));
    }
    vertices
}
