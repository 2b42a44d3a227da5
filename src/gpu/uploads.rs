//! Writing buffers in an encoder's own order. `Queue::write_buffer` acts before a whole submission, so with it a second
//! encode would overwrite the first one's parameters.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, PoisonError, Weak};

use super::{SurfaceContext, ignoring_loss};

/// More idle staging buffers than this are not kept for later frames.
const MOST_IDLE: usize = 256;
/// Nor is a larger one than this, or it would outlive the world that it served.
const LARGEST_KEPT: u64 = 1 << 15;

/// Tells what has become of an encoder.
#[derive(Clone)]
pub struct Receipt {
    is_done: Arc<AtomicBool>,
    /// It lives in the encoder's callback.
    token: Weak<()>,
}

impl Receipt {
    pub fn of(encoder: &wgpu::CommandEncoder) -> Self {
        let (is_done, token) = (Arc::<AtomicBool>::default(), Arc::new(()));
        let receipt = Self { is_done: is_done.clone(), token: Arc::downgrade(&token) };
        encoder.on_submitted_work_done(move || {
            is_done.store(true, Ordering::SeqCst);
            drop(token);
        });
        receipt
    }

    /// Whether it has been neither run nor dropped.
    pub fn is_pending(&self) -> bool {
        self.token.strong_count() > 0
    }

    pub fn is_done(&self) -> bool {
        self.is_done.load(Ordering::SeqCst)
    }
}

impl SurfaceContext {
    /// Writes each run of bytes to the start of its buffer.
    pub(crate) fn upload(&self, encoder: &mut wgpu::CommandEncoder, writes: &[(&wgpu::Buffer, &[u8])]) {
        let bytes = writes.iter().map(|write| write.1).collect::<Vec<_>>().concat();
        let size = (bytes.len() as u64).next_power_of_two().max(2048);
        let mut all = self.staging.lock().unwrap_or_else(PoisonError::into_inner);
        let idle = all.iter().rposition(|(buffer, receipt)| buffer.size() == size && !receipt.is_pending());
        let staging =
            idle.map_or_else(|| self.buffer("upload", size, wgpu::BufferUsages::COPY_SRC), |at| all.remove(at).0);
        if all.len() > MOST_IDLE {
            all.retain(|(_, receipt)| receipt.is_pending());
        }
        if size <= LARGEST_KEPT {
            all.push((staging.clone(), Receipt::of(encoder)));
        }
        drop(all);

        ignoring_loss(&self.device, || self.queue.write_buffer(&staging, 0, &bytes));
        let mut start = 0;
        for (buffer, bytes) in writes {
            encoder.copy_buffer_to_buffer(&staging, start, buffer, 0, bytes.len() as u64);
            start += bytes.len() as u64;
        }
    }
}
