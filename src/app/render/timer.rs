//! The GPU time of each phase of a frame, from timestamp queries.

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

const MAX_PASSES: u32 = 32;

pub struct Timer {
    queries: wgpu::QuerySet,
    resolved: wgpu::Buffer,
    courier: Courier,
    period: f32,
    /// The phase of each pass in the frame that is being recorded or is on its way back.
    passes: Vec<Phase>,
    recording: bool,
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
                period: gpu.queue.get_timestamp_period(),
                passes: Vec::new(),
                recording: false,
            }
        })
    }

    /// The frame goes untimed if the last one's times are still on their way.
    pub fn begin_frame(&mut self) {
        self.recording = self.courier.is_idle();
        if self.recording {
            self.passes.clear();
        }
    }

    /// The query set, and the first of the two queries for the next pass.
    pub fn next_pass(&mut self, phase: Phase) -> Option<(&wgpu::QuerySet, u32)> {
        let pass = self.passes.len() as u32;
        (self.recording && pass < MAX_PASSES).then(|| {
            self.passes.push(phase);
            (&self.queries, 2 * pass)
        })
    }

    pub fn end_frame(&mut self, encoder: &mut wgpu::CommandEncoder) {
        if std::mem::take(&mut self.recording) && !self.passes.is_empty() {
            encoder.resolve_query_set(&self.queries, 0..2 * self.passes.len() as u32, &self.resolved, 0);
            self.courier.send(encoder, &self.resolved);
        }
    }

    pub fn receive(&mut self) -> Option<PhaseTimes> {
        let mut times = PhaseTimes::default();
        for (&phase, [begin, end]) in self.passes.iter().zip(self.courier.receive::<[u64; 2]>()?) {
            times[phase as usize] += end.saturating_sub(begin) as f32 * self.period * 1e-6;
        }
        Some(times)
    }
}
