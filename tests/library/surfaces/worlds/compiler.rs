//! A compiler of the tests' own, which counts its pipelines and may change their code.

use std::collections::HashMap;
use std::sync::{Arc, Mutex};

use patchwave::SurfaceContext;
use patchwave::live::{Compiler, Kernel, Threads, built_in, join};

type Translate = Box<dyn Fn(&Kernel, String) -> wgpu::ShaderSource<'static> + Send + Sync>;

pub struct Own {
    device: wgpu::Device,
    translate: Translate,
    pipelines: Mutex<HashMap<Kernel, wgpu::ComputePipeline>>,
    /// The label of each pipeline that has been made.
    pub made: Mutex<Vec<String>>,
}

impl Own {
    pub fn context((device, queue): &(wgpu::Device, wgpu::Queue), translate: Translate) -> (SurfaceContext, Arc<Self>) {
        let own =
            Arc::new(Self { device: device.clone(), translate, pipelines: Mutex::default(), made: Mutex::default() });
        (SurfaceContext::new(device, queue).with_threads(Threads::Many).compiling_with(own.clone()), own)
    }
}

impl Compiler for Own {
    fn pipeline(&self, kernel: &Kernel, layouts: &[&wgpu::BindGroupLayout]) -> Option<wgpu::ComputePipeline> {
        let compile = || {
            self.observe(&kernel.label, "", "");
            let source = (self.translate)(kernel, join(&kernel.module.pieces(&built_in, &|_| true).unwrap()));
            let bind_group_layouts = &layouts.iter().copied().map(Some).collect::<Vec<_>>();
            let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() };
            self.device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some(&kernel.label),
                layout: Some(&self.device.create_pipeline_layout(&layout)),
                module: &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
                entry_point: Some(kernel.entry),
                compilation_options: wgpu::PipelineCompilationOptions {
                    constants: &[],
                    zero_initialize_workgroup_memory: false,
                },
                cache: None,
            })
        };
        Some(self.pipelines.lock().unwrap().entry(kernel.clone()).or_insert_with(compile).clone())
    }

    fn reloads(&self) -> u32 {
        0
    }

    fn observe(&self, label: &str, _: &str, _: &str) {
        self.made.lock().unwrap().push(label.to_owned());
    }
}
