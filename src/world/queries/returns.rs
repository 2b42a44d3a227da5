//! Bringing hits back to the CPU with no stall.

use std::sync::{Arc, Mutex, PoisonError};

use super::{Answers, Hit};
use crate::gpu::{Receipt, SurfaceContext};

/// With more casts than this on their way, the next is not read back.
const MOST_COPIES: usize = 8;

struct Copy {
    buffer: wgpu::Buffer,
    /// The cast's number, and how many rays it had.
    cast: (u64, usize),
    receipt: Receipt,
    /// Whether the buffer could be mapped, once that is known. wgpu's callback holds it until then.
    outcome: Arc<Mutex<Option<bool>>>,
}

#[derive(Default)]
pub struct Returns {
    on_their_way: Vec<Copy>,
    idle: Vec<wgpu::Buffer>,
    newest: Option<Answers>,
}

impl Returns {
    pub fn send(
        &mut self,
        context: &SurfaceContext,
        encoder: &mut wgpu::CommandEncoder,
        hits: &wgpu::Buffer,
        cast: (u64, usize),
    ) {
        self.collect();
        if self.on_their_way.len() >= MOST_COPIES {
            return;
        }
        self.idle.retain(|buffer| buffer.size() == hits.size());
        let buffer = self
            .idle
            .pop()
            .unwrap_or_else(|| context.buffer("hits to read", hits.size(), wgpu::BufferUsages::MAP_READ));
        encoder.copy_buffer_to_buffer(hits, 0, &buffer, 0, (cast.1 * size_of::<Hit>()) as u64);
        let outcome = Arc::<Mutex<_>>::default();
        let theirs = Arc::clone(&outcome);
        encoder.map_buffer_on_submit(&buffer, wgpu::MapMode::Read, .., move |mapped| {
            *theirs.lock().unwrap_or_else(PoisonError::into_inner) = Some(mapped.is_ok());
        });
        self.on_their_way.push(Copy { buffer, cast, receipt: Receipt::of(encoder), outcome });
    }

    fn collect(&mut self) {
        for copy in std::mem::take(&mut self.on_their_way) {
            // An encoder that was dropped has let go of both.
            let is_awaited = copy.receipt.is_pending() || Arc::strong_count(&copy.outcome) > 1;
            let outcome = *copy.outcome.lock().unwrap_or_else(PoisonError::into_inner);
            match outcome {
                None if is_awaited => self.on_their_way.push(copy),
                Some(true) => {
                    let (number, count) = copy.cast;
                    if let Ok(bytes) = copy.buffer.get_mapped_range(..) {
                        let hits = bytemuck::pod_collect_to_vec(&bytes[..count * size_of::<Hit>()]);
                        self.newest = Some(Answers::new(number, hits));
                    }
                    copy.buffer.unmap();
                    self.idle.push(copy.buffer);
                }
                _ => {}
            }
        }
    }

    pub fn newest(&mut self) -> Option<&Answers> {
        self.collect();
        self.newest.as_ref()
    }
}
