//! The GPU time of each phase of a frame, from timestamp queries.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::{Courier, Gpu};

/// The phases of a frame, in order. Each names its passes in RenderDoc.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Phase {
    Simulate,
    Factors,
    Tessellate,
    Draw,
    Panel,
}

impl Phase {
    pub const NAMES: [&str; 5] = ["simulate", "factors", "tessellate", "draw", "panel"];
}

/// Milliseconds, in the order of `Phase`.
pub type PhaseTimes = [f32; 5];

/// The pond takes two for each of a frame's steps.
const MAX_PASSES: u32 = 160;

/// One frame is timed at once. Its timestamps are resolved by a later frame, after it has finished:
/// any sooner, and Metal gives zeros or those of the frame before.
enum State {
    Idle,
    Recording,
    Running { finished: Arc<AtomicBool> },
    Returning,
}

/// The two timestamps of one pass.
pub struct Queries {
    set: wgpu::QuerySet,
    first: u32,
}

impl Queries {
    pub fn for_compute(&self) -> wgpu::ComputePassTimestampWrites<'_> {
        let (beginning_of_pass_write_index, end_of_pass_write_index) = (Some(self.first), Some(self.first + 1));
        wgpu::ComputePassTimestampWrites {
            query_set: &self.set,
            beginning_of_pass_write_index,
            end_of_pass_write_index,
        }
    }

    pub fn for_render(&self) -> wgpu::RenderPassTimestampWrites<'_> {
        let (beginning_of_pass_write_index, end_of_pass_write_index) = (Some(self.first), Some(self.first + 1));
        wgpu::RenderPassTimestampWrites { query_set: &self.set, beginning_of_pass_write_index, end_of_pass_write_index }
    }
}

pub struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    courier: Courier,
    clock: Clock,
    /// The phase of each pass in the timed frame.
    passes: Vec<Phase>,
    state: State,
}

impl Timer {
    /// `None` if the adapter has no timestamp queries.
    pub fn new(gpu: &Gpu) -> Option<Self> {
        gpu.device.features().contains(wgpu::Features::TIMESTAMP_QUERY).then(|| {
            let count = 2 * MAX_PASSES;
            let descriptor =
                wgpu::QuerySetDescriptor { label: Some("pass times"), ty: wgpu::QueryType::Timestamp, count };
            let resolved = gpu.buffer("pass times", count as usize * 8, wgpu::BufferUsages::QUERY_RESOLVE);
            Self {
                queries: gpu.device.create_query_set(&descriptor),
                courier: Courier::new(gpu, "pass times readback", resolved.size()),
                resolved,
                clock: Clock { milliseconds_a_tick: gpu.queue.get_timestamp_period() * 1e-6, newest: 0 },
                passes: Vec::new(),
                state: State::Idle,
            }
        })
    }

    /// The frame goes untimed if the last one's times are still on their way.
    pub fn begin_frame(&mut self) {
        if matches!(self.state, State::Idle | State::Recording) {
            self.state = State::Recording;
            self.passes.clear();
        }
    }

    pub fn next_pass(&mut self, phase: Phase) -> Option<Queries> {
        let pass = self.passes.len() as u32;
        (matches!(self.state, State::Recording) && pass < MAX_PASSES).then(|| {
            self.passes.push(phase);
            Queries { set: self.queries.clone(), first: 2 * pass }
        })
    }

    pub fn end_frame(&mut self, encoder: &mut wgpu::CommandEncoder) {
        match &self.state {
            State::Recording if !self.passes.is_empty() => {
                let finished = Arc::<AtomicBool>::default();
                self.state = State::Running { finished: Arc::clone(&finished) };
                encoder.on_submitted_work_done(move || finished.store(true, Ordering::Relaxed));
            }
            State::Running { finished } if finished.load(Ordering::Relaxed) => {
                encoder.resolve_query_set(&self.queries, 0..2 * self.passes.len() as u32, &self.resolved, 0);
                self.courier.send(encoder, &self.resolved);
                self.state = State::Returning;
            }
            _ => {}
        }
    }

    pub fn receive(&mut self) -> Option<PhaseTimes> {
        let pairs = self.courier.receive();
        if matches!(self.state, State::Returning) && self.courier.is_idle() {
            self.state = State::Idle;
        }
        self.clock.read(&self.passes, &pairs?)
    }
}

/// Turns pairs of timestamps into times, leaving out those that make no sense.
struct Clock {
    milliseconds_a_tick: f32,
    /// The latest timestamp of the frame that was read before.
    newest: u64,
}

impl Clock {
    /// Drivers reset a GPU long before a pass has taken this long.
    const LONGEST_MILLISECONDS: f32 = 600_000.0;

    /// `None` if no pair makes sense.
    fn read(&mut self, passes: &[Phase], pairs: &[[u64; 2]]) -> Option<PhaseTimes> {
        let (mut times, stale_until) = (None, std::mem::take(&mut self.newest));
        for (&phase, &[begin, end]) in passes.iter().zip(pairs) {
            let milliseconds = end.wrapping_sub(begin) as f32 * self.milliseconds_a_tick;
            // Metal marks a sample that it did not take with zero, or with all ones.
            if begin == 0 || end == u64::MAX || end < begin || milliseconds > Self::LONGEST_MILLISECONDS {
                continue;
            }
            self.newest = self.newest.max(end);
            if end > stale_until {
                times.get_or_insert(PhaseTimes::default())[phase as usize] += milliseconds;
            }
        }
        times
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pairs_that_make_no_sense_are_dropped() {
        let mut clock = Clock { milliseconds_a_tick: 1.0, newest: 0 };
        let mut read = |pairs: [[u64; 2]; 2]| clock.read(&[Phase::Simulate, Phase::Draw], &pairs);
        assert_eq!(read([[100, 102], [102, 109]]), Some([2.0, 0.0, 0.0, 7.0, 0.0]));
        assert_eq!(read([[100, 102], [102, 109]]), None, "stale");
        for (frame, bad) in (2..).zip([[0, 0], [0, 900], [900, 0], [900, u64::MAX], [u64::MAX; 2], [9, 1 << 40]]) {
            assert_eq!(read([bad, [100 * frame, 100 * frame + 5]]), Some([0.0, 0.0, 0.0, 5.0, 0.0]), "{bad:?}");
        }
        // A counter that starts again costs one frame.
        assert_eq!(read([[1, 2], [2, 3]]), None);
        assert_eq!(read([[4, 5], [5, 7]]), Some([1.0, 0.0, 0.0, 2.0, 0.0]));
    }
}
