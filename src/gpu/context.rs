//! What everything on one device shares.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::warm_up::Listing;
use super::{Group, Receipt};
use crate::linker::Module;

/// A device, its queue, and the kernels that [`World`](crate::World)s and [`Surface`](crate::Surface)s share.
///
/// Make one for each device. It compiles nothing until that is needed, or [asked for](crate::World::warm_up), and is
/// cheap to clone.
#[derive(Clone)]
pub struct SurfaceContext {
    pub(crate) device: wgpu::Device,
    pub(crate) queue: wgpu::Queue,
    pub(crate) threads: Threads,
    pub(super) staging: Arc<Mutex<Vec<(wgpu::Buffer, Receipt)>>>,
    pipelines: Arc<Mutex<HashMap<Kernel, wgpu::ComputePipeline>>>,
    compiler: Option<Arc<dyn Compiler>>,
    cache: Option<wgpu::PipelineCache>,
    pub(super) listing: Option<Arc<Mutex<Listing>>>,
}

/// How the tessellator's kernels share their work among threads. The results are the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Threads {
    /// A thread for each patch, to fill a GPU.
    Many,
    /// A thread for a run of patches. Mesa's software device has eight lanes a core, and pays for each thread.
    Few,
}

/// A compute entry point.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Kernel {
    /// Its name in a capture.
    pub label: String,
    /// Its files.
    pub module: Module,
    /// Its function.
    pub entry: &'static str,
    /// The demo's own files that it calls, if any.
    pub rule: Option<Module>,
}

impl Kernel {
    pub(crate) fn new(owner: &str, module: Module, entry: &'static str) -> Self {
        Self { label: format!("{owner} {}", entry.replace('_', " ")), module, entry, rule: None }
    }
}

/// Makes a world's pipelines in the library's place, so that the demo can reload their shaders.
pub trait Compiler: wgpu::WasmNotSendSync {
    /// Called at each dispatch, which `None` skips.
    fn pipeline(&self, kernel: &Kernel, layouts: &[&wgpu::BindGroupLayout]) -> Option<wgpu::ComputePipeline>;

    /// How many times the shaders have changed. What was measured with the old ones no longer holds.
    fn reloads(&self) -> u32;

    /// Told of each kernel that the library compiles itself, which are those with a user's WGSL.
    fn observe(&self, _label: &str, _source: &str, _entry: &str) {}
}

/// As `thread_number` in `world/pool.wgsl` expects them.
pub fn dispatch_threads(pass: &mut wgpu::ComputePass, threads: u32) {
    const THREADS_A_ROW: u32 = 1 << 20;
    pass.dispatch_workgroups(threads.min(THREADS_A_ROW).div_ceil(64), threads.div_ceil(THREADS_A_ROW), 1);
}

pub fn set_up(pass: &mut wgpu::ComputePass, pipeline: &wgpu::ComputePipeline, groups: &[&Group]) {
    pass.set_pipeline(pipeline);
    for (index, group) in (0..).zip(groups) {
        pass.set_bind_group(index, &group.raw, group.offset.as_slice());
    }
}

impl SurfaceContext {
    /// WebGPU's default limits are enough, and no optional feature is needed.
    #[cfg_attr(target_family = "wasm", allow(clippy::arc_with_non_send_sync))]
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue) -> Self {
        Self {
            device: device.clone(),
            queue: queue.clone(),
            threads: if device.adapter_info().name.contains("llvmpipe") { Threads::Few } else { Threads::Many },
            staging: Arc::default(),
            pipelines: Arc::default(),
            compiler: None,
            cache: None,
            listing: None,
        }
    }

    /// Compiles with a cache of yours, which you can save for the next run. Call it before you make a world.
    #[must_use]
    pub fn with_pipeline_cache(self, cache: &wgpu::PipelineCache) -> Self {
        Self { cache: Some(cache.clone()), ..self }
    }

    #[doc(hidden)]
    #[must_use]
    pub fn compiling_with(self, compiler: Arc<dyn Compiler>) -> Self {
        Self { compiler: Some(compiler), ..self }
    }

    /// For trying a GPU's shape of the kernels on a software device.
    #[doc(hidden)]
    #[must_use]
    pub fn with_threads(self, threads: Threads) -> Self {
        Self { threads, ..self }
    }

    /// Sets the pipeline and the bind groups. It returns false if a live shader has a mistake, or kernels are only listed.
    pub(crate) fn select(&self, pass: &mut wgpu::ComputePass, kernel: &Kernel, groups: &[&Group]) -> bool {
        let layouts: Vec<_> = groups.iter().map(|group| &group.layout).collect();
        let later = || {
            let (kernel, layouts) = (kernel.clone(), Vec::from_iter(layouts.iter().copied().cloned()));
            move |context: &Self| _ = context.pipeline(&kernel, &Vec::from_iter(&layouts))
        };
        !self.lists(0, kernel, later)
            && self.pipeline(kernel, &layouts).inspect(|pipeline| set_up(pass, pipeline, groups)).is_some()
    }

    pub(crate) fn reloads(&self) -> u32 {
        self.compiler.as_ref().map_or(0, |compiler| compiler.reloads())
    }

    /// It holds no lock while it compiles, so a warm-up on another thread holds no frame up.
    fn pipeline(&self, kernel: &Kernel, layouts: &[&wgpu::BindGroupLayout]) -> Option<wgpu::ComputePipeline> {
        let known = || self.pipelines.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(compiler) = &self.compiler {
            return compiler.pipeline(kernel, layouts);
        } else if let Some(pipeline) = known().get(kernel) {
            return Some(pipeline.clone());
        }
        let pipeline = self.compile(&kernel.label, kernel.module.text(), kernel.entry, layouts);
        known().insert(kernel.clone(), pipeline.clone());
        Some(pipeline)
    }

    pub(crate) fn compile(
        &self,
        label: &str,
        source: String,
        entry: &str,
        layouts: &[&wgpu::BindGroupLayout],
    ) -> wgpu::ComputePipeline {
        self.compiler.iter().for_each(|compiler| compiler.observe(label, &source, entry));
        let (label, source) = (Some(label), wgpu::ShaderSource::Wgsl(source.into()));
        let bind_group_layouts = &layouts.iter().copied().map(Some).collect::<Vec<_>>();
        let layout = wgpu::PipelineLayoutDescriptor { label, bind_group_layouts, immediate_size: 0 };
        self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
            label,
            layout: Some(&self.device.create_pipeline_layout(&layout)),
            module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
            entry_point: Some(entry),
            compilation_options: wgpu::PipelineCompilationOptions {
                constants: &[],
                zero_initialize_workgroup_memory: false,
            },
            cache: self.cache.as_ref(),
        })
    }

    /// Starts the writes that are queued, and frees the staging of those that are done.
    pub(crate) fn flush(&self) {
        self.submit("flush", |_| ());
    }

    /// Records work of our own into an encoder, and submits it.
    pub(crate) fn submit<T>(&self, label: &str, mut record: impl FnMut(&mut wgpu::CommandEncoder) -> T) -> T {
        super::ignoring_loss(&self.device, || {
            let mut encoder =
                self.device.create_command_encoder(&wgpu::CommandEncoderDescriptor { label: Some(label) });
            let result = record(&mut encoder);
            self.queue.submit([encoder.finish()]);
            result
        })
    }
}

impl std::fmt::Debug for SurfaceContext {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        f.debug_struct("SurfaceContext").finish_non_exhaustive()
    }
}
