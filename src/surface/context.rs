//! What the surfaces on one device share.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::bindings::Group;
use crate::linker::Module;
use crate::tessellator::{Kernels, Pieces, Threads};
use crate::{Config, Domain, Error, Tessellator};

/// A device, its queue, and the kernels that [`Surface`](crate::Surface)s share.
///
/// Make one for each device. It compiles nothing until a surface needs it, and is cheap to clone.
#[derive(Clone)]
pub struct SurfaceContext {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) threads: Threads,
    /// Whether shaders read a surface's textures as storage textures.
    pub(super) reads_as_storage: bool,
    compiled: Arc<Mutex<Compiled>>,
    compiler: Option<Arc<dyn Compiler>>,
}

#[derive(Default)]
struct Compiled {
    /// By domain, and by whether they make even patterns.
    tessellators: HashMap<(Domain, bool), Kernels>,
    pipelines: HashMap<Kernel, wgpu::ComputePipeline>,
}

/// A compute entry point of 64 threads a workgroup, or one that runs as a single workgroup.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Kernel {
    /// Its name in a capture.
    pub label: String,
    /// Its files.
    pub module: Module,
    /// Its function.
    pub entry: &'static str,
}

/// Makes the kernels' pipelines in the library's place, so that the demo can reload their shaders.
pub trait Compiler: wgpu::WasmNotSendSync {
    /// Called at each dispatch, which `None` skips.
    fn pipeline(&self, kernel: &Kernel, layouts: &[&wgpu::BindGroupLayout]) -> Option<wgpu::ComputePipeline>;
}

/// As in `thread.wgsl`.
const THREADS_A_ROW: u32 = 1 << 20;

pub fn dispatch_threads(pass: &mut wgpu::ComputePass, threads: u32) {
    pass.dispatch_workgroups(threads.min(THREADS_A_ROW).div_ceil(64), threads.div_ceil(THREADS_A_ROW), 1);
}

pub fn set_up(pass: &mut wgpu::ComputePass, pipeline: &wgpu::ComputePipeline, groups: &[&Group]) {
    pass.set_pipeline(pipeline);
    for (index, group) in (0..).zip(groups) {
        pass.set_bind_group(index, &group.raw, group.offset.as_slice());
    }
}

/// See `storage_textures.wgsl`. WebGPU's default limit is four of them, and those are left to the user.
fn gains_from_storage(device: &wgpu::Device, threads: Threads) -> bool {
    threads == Threads::Few
        && device.adapter_info().backend == wgpu::Backend::Vulkan
        && device.limits().max_storage_textures_per_shader_stage >= 16
}

impl SurfaceContext {
    /// WebGPU's default limits are enough, and no optional feature is needed.
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        #[cfg_attr(target_family = "wasm", expect(clippy::arc_with_non_send_sync))]
        let compiled = Arc::default();
        let threads = Threads::for_device(device);
        Self {
            device: device.clone(),
            queue: queue.clone(),
            threads,
            reads_as_storage: gains_from_storage(device, threads),
            compiled,
            compiler: None,
        }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn compiling_with(self, compiler: Arc<dyn Compiler>) -> Self {
        Self { compiler: Some(compiler), ..self }
    }

    /// For trying a GPU's shape of the kernels on a software device. Call it before anything is compiled.
    #[doc(hidden)]
    #[must_use]
    pub fn with_threads(self, threads: Threads) -> Self {
        Self { threads, reads_as_storage: gains_from_storage(&self.device, threads), ..self }
    }

    /// A plain [`Tessellator`], for a surface of your own, that shares these compiled kernels.
    ///
    /// # Errors
    /// As for [`Tessellator::new`].
    pub fn tessellator(&self, config: Config) -> Result<Tessellator, Error> {
        config.validate()?;
        Tessellator::with_kernels(
            &self.device,
            &self.queue,
            config,
            Pieces::Exactly(0),
            self.kernels(config.domain, false)?,
        )
    }

    pub(super) fn splitting_tessellator(&self, config: Config, pieces: Pieces) -> Result<Tessellator, Error> {
        config.validate()?;
        let kernels = self.kernels(config.domain, false)?;
        Tessellator::with_kernels(&self.device, &self.queue, config, pieces, kernels)
    }

    pub(super) fn kernels(&self, domain: Domain, is_even: bool) -> Result<Kernels, Error> {
        let known = self.compiled().tessellators.get(&(domain, is_even)).cloned();
        let kernels = known.map_or_else(|| Kernels::new(&self.device, self.threads, domain, is_even), Ok)?;
        self.compiled().tessellators.insert((domain, is_even), kernels.clone());
        Ok(kernels)
    }

    /// `module`, reading textures in the way that this context binds them.
    pub(super) fn specialise(&self, module: Module) -> Module {
        if self.reads_as_storage { module.and("surface/storage_textures.wgsl") } else { module }
    }

    fn compiled(&self) -> MutexGuard<'_, Compiled> {
        self.compiled.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(super) fn dispatch(&self, pass: &mut wgpu::ComputePass, kernel: &Kernel, groups: &[&Group], threads: u32) {
        if self.select(pass, kernel, groups) && threads > 0 {
            dispatch_threads(pass, threads);
        }
    }

    /// Sets the pipeline and the bind groups, and returns whether there is a pipeline.
    pub(super) fn select(&self, pass: &mut wgpu::ComputePass, kernel: &Kernel, groups: &[&Group]) -> bool {
        self.pipeline(kernel, groups).inspect(|pipeline| set_up(pass, pipeline, groups)).is_some()
    }

    /// `None` if a live shader has a mistake.
    pub(super) fn pipeline(&self, kernel: &Kernel, groups: &[&Group]) -> Option<wgpu::ComputePipeline> {
        let layouts: Vec<_> = groups.iter().map(|group| &group.layout).collect();
        let kernel = &Kernel { module: self.specialise(kernel.module.clone()), ..kernel.clone() };
        match &self.compiler {
            Some(compiler) => compiler.pipeline(kernel, &layouts),
            None => Some(self.own_pipeline(kernel, &layouts)),
        }
    }

    fn own_pipeline(&self, kernel: &Kernel, layouts: &[&wgpu::BindGroupLayout]) -> wgpu::ComputePipeline {
        if let Some(pipeline) = self.compiled().pipelines.get(kernel) {
            return pipeline.clone();
        }
        let pipeline = crate::tessellator::compute_pipeline(
            &self.device,
            &kernel.label,
            kernel.module.text(),
            kernel.entry,
            layouts,
        );
        self.compiled().pipelines.insert(kernel.clone(), pipeline.clone());
        pipeline
    }
}

impl std::fmt::Debug for SurfaceContext {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("SurfaceContext").finish_non_exhaustive()
    }
}
