//! Bringing a user's data to the kernels that take it in: see `shaders/surface/input/`.

use bytemuck::Pod;

use super::bindings::{Bind, Group};
use super::{Data, Kernel, SurfaceContext};
use crate::Error;
use crate::linker::Module;

/// Enough for a simulation's buffers to take turns without new bind groups.
const REMEMBERED: usize = 4;

/// Work that waits for the next encode.
#[derive(Clone)]
pub struct Job {
    pub step: Step,
    pub kernel: Kernel,
    /// Bind group 0; `None` is the surface's own.
    pub target: Option<Group>,
    /// Bind group 1.
    pub source: Option<Group>,
    pub threads: u32,
}

/// Jobs run in this order, and a newer one replaces an older of the same step.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Step {
    Transforms,
    Points,
    Normals,
    FindDirections,
    ShareDirections,
    BendEdges,
    BlendPoints,
    BlendUvs,
    Heights,
    Survey(u32),
    /// What the steps above have written is copied into tables, for those below.
    CopyPoints,
    CopyEdges,
    CopySurvey,
    Share,
    /// This waits for an encode that is not by error, and the rest for one that is.
    BoundClusters,
    ClearGauges,
    Gauge,
    BoundGaugedClusters,
}

impl Job {
    /// A kernel that has the surface's own bind group, and then `source`.
    pub fn on_surface(step: Step, module: Module, entry: &'static str, source: &Group, threads: u32) -> Self {
        let kernel = Kernel { label: entry.replace('_', " "), module, entry };
        Self { step, kernel, target: None, source: Some(source.clone()), threads }
    }
}

#[derive(Clone, PartialEq)]
enum Place {
    Buffer { buffer: wgpu::Buffer, offset: u64, stride: u32, count: usize },
    Texture(wgpu::TextureView),
}

/// One kind of a surface's data, and the kernel that takes it in.
pub struct Input {
    /// Its `source` is filled in each time.
    job: Job,
    uploaded: Option<wgpu::Buffer>,
    recent: Vec<(Place, Group)>,
}

impl Input {
    pub fn new(step: Step, label: &str, module: Module, entry: &'static str, target: &Group, threads: u32) -> Self {
        let kernel = Kernel { label: label.to_owned(), module, entry };
        Self {
            job: Job { step, kernel, target: Some(target.clone()), source: None, threads },
            uploaded: None,
            recent: Vec::new(),
        }
    }

    /// The job that takes in the first `count` items of `data`, which has been checked to hold them.
    pub fn take<T: Pod>(&mut self, context: &SurfaceContext, data: Data<T>, count: usize) -> Result<Job, Error> {
        let (mut job, item) = (self.job.clone(), size_of::<T>() as u32);
        let place = match data {
            Data::Slice(items) => {
                let buffer = match &self.uploaded {
                    Some(buffer) => {
                        context.write(buffer, 0, items);
                        buffer
                    }
                    None => self.uploaded.insert(context.storage_with(&job.kernel.label, items)?),
                };
                Place::Buffer { buffer: buffer.clone(), offset: 0, stride: item, count }
            }
            Data::Buffer { slice, stride } => {
                Place::Buffer { buffer: slice.buffer().clone(), offset: slice.offset(), stride, count }
            }
            Data::Texture(view) => {
                job.kernel.module = job.kernel.module.and("surface/input/texture.wgsl");
                Place::Texture(view.clone())
            }
        };
        job.source = self.recent.iter().find(|known| known.0 == place).map(|known| known.1.clone());
        if job.source.is_none() {
            let group = place.bind(context, &job.kernel.label, item)?;
            self.recent.truncate(REMEMBERED - 1);
            self.recent.insert(0, (place, group.clone()));
            job.source = Some(group);
        }
        Ok(job)
    }
}

impl Place {
    fn bind(&self, context: &SurfaceContext, label: &str, item: u32) -> Result<Group, Error> {
        match *self {
            Self::Texture(ref view) => Ok(context.group(label, &[Bind::Nothing, Bind::UsersTexture(view)])),
            Self::Buffer { ref buffer, offset, stride, count } => {
                // A binding must start on a boundary; the kernel skips what lies before the first item.
                let skipped = offset % u64::from(context.device.limits().min_storage_buffer_offset_alignment);
                let size = skipped + (count as u64).saturating_sub(1) * u64::from(stride) + u64::from(item);
                context.check_storage(size)?;
                let spread = context.uniform(label, 16);
                context.write(&spread, 0, &[skipped as u32 / 4, stride / 4, item / 4, 0]);
                Ok(context.group(label, &[Bind::Uniform(&spread), Bind::ReadPart(buffer, offset - skipped, size)]))
            }
        }
    }
}
