//! What scenes share: the device, cameras, targets, pipelines, the sky and tessellated surfaces.

mod bindings;
mod camera;
pub mod capture;
mod frame;
mod globals;
mod gpu;
mod loss;
mod overlay;
mod pipelines;
mod readback;
mod recipes;
mod shadows;
mod sources;
mod surface;
mod targets;
mod textures;
mod tile;
mod timer;

use std::sync::Arc;

use patchwave::SurfaceContext;
use patchwave::live::Threads;

pub use bindings::{Bind, Group, Slotted};
pub use camera::{Camera, Ray};
pub use frame::{Frame, RenderPass};
pub use globals::{Globals, Moment};
pub use gpu::{Gpu, Presentable, describe_texture};
pub use loss::LossWatch;
pub use overlay::Overlay;
pub use pipelines::Pipelines;
pub use readback::Courier;
pub use recipes::{Attachments, Drawing, Feed, Shader};
pub use shadows::{CASCADES, Shadows};
#[cfg(test)]
pub use sources::built_in_names;
pub use sources::{Sources, explain_in};
pub use surface::{Appearance, ControlPoints, CutOuts, Evaluated, Habits, OwnShape, Surface, detail};
pub use targets::{DEPTH_FORMAT, PICTURE_FORMAT, Targets};
pub use textures::mip_chain;
pub use tile::Tile;
pub use timer::{Phase, PhaseTimes, Timer};

/// What outlives a scene.
pub struct Context {
    pub gpu: Gpu,
    pub pipelines: Arc<Pipelines>,
    pub surfaces: SurfaceContext,
    pub globals: Globals,
    /// Fills a bind group's place in a pipeline that has no use for it.
    pub no_group: Group,
}

impl Context {
    pub fn new(gpu: Gpu, sources: Sources) -> Self {
        let pipelines = Arc::new(Pipelines::new(&gpu, sources));
        let surfaces = SurfaceContext::new(&gpu.device, &gpu.queue).compiling_with(pipelines.clone());
        Self {
            surfaces: match std::env::var("PATCHWAVE_THREADS").as_deref() {
                Ok("many") => surfaces.with_threads(Threads::Many),
                Ok("few") => surfaces.with_threads(Threads::Few),
                _ => surfaces,
            },
            pipelines,
            globals: Globals::new(&gpu),
            no_group: gpu.group("nothing", &[]),
            gpu,
        }
    }
}
