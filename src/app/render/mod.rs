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
mod shadows;
mod sources;
mod surface;
mod targets;
mod textures;
mod timer;

use std::cell::RefCell;
use std::collections::hash_map::{Entry, HashMap};

use anyhow::Result;
use patchwave::{Config, Domain, Tessellator};

pub use bindings::{Bind, Group};
pub use camera::{Camera, Ray};
pub use frame::{ComputePass, Frame, RenderPass};
pub use globals::{Globals, Moment};
pub use gpu::{Gpu, Presentable, describe_texture};
pub use loss::LossWatch;
pub use overlay::Overlay;
pub use pipelines::{Attachments, Drawing, Pipelines, Shader};
pub use readback::Courier;
pub use shadows::{CASCADES, Shadows};
pub use sources::Sources;
pub use surface::{Evaluated, Surface, SurfaceKind, Undivided};
pub use targets::{DEPTH_FORMAT, PICTURE_FORMAT, Targets};
pub use textures::mip_chain;
pub use timer::{Phase, PhaseTimes, Timer};

/// What outlives a scene.
pub struct Context {
    pub gpu: Gpu,
    pub pipelines: Pipelines,
    pub globals: Globals,
    /// Fills a bind group's place in a pipeline that has no use for it.
    pub no_group: Group,
    /// A one-patch tessellator for each domain in use, which holds its compiled kernels.
    prototypes: RefCell<HashMap<Domain, Tessellator>>,
}

impl Context {
    pub fn new(gpu: Gpu, sources: Sources) -> Self {
        Self {
            pipelines: Pipelines::new(&gpu, sources),
            globals: Globals::new(&gpu),
            no_group: gpu.group("nothing", &[]),
            gpu,
            prototypes: RefCell::default(),
        }
    }

    pub fn tessellator(&self, config: Config) -> Result<Tessellator> {
        let mut prototypes = self.prototypes.borrow_mut();
        let prototype = match prototypes.entry(config.domain) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(entry) => {
                let small = Config::new(config.domain, config.partition, 1);
                entry.insert(Tessellator::new(&self.gpu.device, &self.gpu.queue, small)?)
            }
        };
        Ok(prototype.sibling(config)?)
    }
}
