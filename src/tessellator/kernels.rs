//! The compute pipelines, their bind groups, and the order that they run in.

use super::buffers::{Buffers, require};
use super::layout::{Params, WORKGROUP_SIZE};
use super::{Domain, Error};
use crate::linker::Module;

const READ: wgpu::BufferBindingType = wgpu::BufferBindingType::Storage { read_only: true };
const WRITE: wgpu::BufferBindingType = wgpu::BufferBindingType::Storage { read_only: false };
const UNIFORM: wgpu::BufferBindingType = wgpu::BufferBindingType::Uniform;

#[derive(Clone)]
struct Kernel {
    label: String,
    layout: wgpu::BindGroupLayout,
    pipeline: wgpu::ComputePipeline,
}

impl Kernel {
    /// Binding 0 is always the parameters; `bindings` describes those that follow.
    fn new(device: &wgpu::Device, module: &Module, name: &str, bindings: &[wgpu::BufferBindingType]) -> Self {
        let label = format!("tessellator {}", name.replace('_', " "));
        let entries: Vec<_> = (0..)
            .zip([UNIFORM].iter().chain(bindings))
            .map(|(binding, &ty)| wgpu::BindGroupLayoutEntry {
                binding,
                visibility: wgpu::ShaderStages::COMPUTE,
                ty: wgpu::BindingType::Buffer { ty, has_dynamic_offset: binding == 0, min_binding_size: None },
                count: None,
            })
            .collect();
        let layout = device
            .create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: Some(&label), entries: &entries });
        let pipeline = compute_pipeline(device, &label, module.text(), name, &[&layout]);
        Self { label, layout, pipeline }
    }

    fn bind(&self, device: &wgpu::Device, params: &wgpu::Buffer, buffers: &[&wgpu::Buffer]) -> wgpu::BindGroup {
        let slot =
            wgpu::BufferBinding { buffer: params, offset: 0, size: wgpu::BufferSize::new(size_of::<Params>() as u64) };
        let resources = buffers.iter().map(|buffer| buffer.as_entire_binding());
        let entries: Vec<_> = (0..)
            .zip([wgpu::BindingResource::Buffer(slot)].into_iter().chain(resources))
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource })
            .collect();
        device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some(&self.label),
            layout: &self.layout,
            entries: &entries,
        })
    }
}

#[derive(Clone)]
pub struct Kernels {
    run_length: u32,
    classify: Kernel,
    plan: Kernel,
    place: Kernel,
    generate: Kernel,
    /// `find_places` and `move_head`, for even patterns.
    reuse: Option<[Kernel; 2]>,
}

pub struct BindGroups {
    classify: [wgpu::BindGroup; 3],
    plan: wgpu::BindGroup,
    place: wgpu::BindGroup,
    generate: wgpu::BindGroup,
}

/// How kernels share their work among threads. The results are the same.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Threads {
    /// A thread for each patch, to fill a GPU.
    Many,
    /// A thread for a run of patches. Mesa's software device has eight lanes a core, and pays for each thread.
    Few,
}

impl Threads {
    /// The shape that suits `device`.
    pub fn for_device(device: &wgpu::Device) -> Self {
        if device.adapter_info().name.contains("llvmpipe") { Self::Few } else { Self::Many }
    }

    pub(crate) fn run_length(self) -> u32 {
        if self == Self::Few { 32 } else { 1 }
    }
}

impl Kernels {
    pub fn new(device: &wgpu::Device, threads: Threads, domain: Domain, is_even: bool) -> Result<Self, Error> {
        let limits = device.limits();
        require("max_compute_workgroup_size_x", WORKGROUP_SIZE.into(), limits.max_compute_workgroup_size_x)?;
        require("max_storage_buffers_per_shader_stage", 5, limits.max_storage_buffers_per_shader_stage)?;
        let run_length = threads.run_length();
        let kernel = |file, name, bindings: &[_]| {
            let module = Module::of(file).with("DOMAIN", domain as u32).with("EVEN", is_even);
            Kernel::new(device, &module.with("RUN_LENGTH", run_length), name, bindings)
        };
        Ok(Self {
            run_length,
            classify: kernel("tessellator/classify.wgsl", "classify", &[READ, WRITE, WRITE, WRITE, WRITE, UNIFORM]),
            plan: kernel("tessellator/plan.wgsl", "plan", &[WRITE; 5]),
            place: kernel("tessellator/place.wgsl", "place", &[READ, READ, WRITE, WRITE, WRITE]),
            generate: kernel("tessellator/generate.wgsl", "generate", &[READ, WRITE, READ, WRITE, WRITE]),
            reuse: is_even.then(|| {
                [
                    kernel("tessellator/reuse/find_places.wgsl", "find_places", &[READ, WRITE, WRITE, WRITE, READ]),
                    kernel("tessellator/reuse/move_head.wgsl", "move_head", &[WRITE; 2]),
                ]
            }),
        })
    }

    pub fn bind(&self, device: &wgpu::Device, b: &Buffers, factors: &wgpu::Buffer) -> BindGroups {
        let classify = |round: usize| {
            let retries = if round == 0 { &b.retries } else { &b.spare_retries };
            self.classify.bind(
                device,
                &b.params,
                &[factors, &b.attempts, &b.summaries, &b.blocks, retries, &b.rounds[round]],
            )
        };
        BindGroups {
            classify: [0, 1, 2].map(classify),
            plan: self.plan.bind(device, &b.params, &[&b.attempts, &b.blocks, &b.retries, &b.plan, &b.commands]),
            place: self.place.bind(device, &b.params, &[&b.summaries, &b.blocks, &b.plan, &b.instances, &b.tasks]),
            generate: self.generate.bind(device, &b.params, &[factors, &b.plan, &b.tasks, &b.vertices, &b.indices]),
        }
    }

    pub fn bind_ring(&self, device: &wgpu::Device, b: &Buffers, ring: &wgpu::Buffer) -> Option<[wgpu::BindGroup; 2]> {
        let [find_places, move_head] = self.reuse.as_ref()?;
        Some([
            find_places.bind(device, &b.params, &[&b.factors, ring, &b.plan, &b.tasks, &b.factors]),
            move_head.bind(device, &b.params, &[&b.commands, ring]),
        ])
    }

    pub fn dispatch(
        &self,
        pass: &mut wgpu::ComputePass,
        buffers: &Buffers,
        groups: &BindGroups,
        ring: Option<&[wgpu::BindGroup; 2]>,
        params_offset: u32,
        patch_count: u32,
    ) {
        let workgroups = patch_count.div_ceil(self.run_length * WORKGROUP_SIZE).max(1);
        let select = |pass: &mut wgpu::ComputePass, kernel: &Kernel, group| {
            pass.set_pipeline(&kernel.pipeline);
            pass.set_bind_group(0, group, &[params_offset]);
        };
        select(pass, &self.classify, &groups.classify[0]);
        pass.dispatch_workgroups(workgroups, 1, 1);
        for (group, offset) in groups.classify[1..].iter().zip([0, 16]) {
            select(pass, &self.classify, group);
            pass.dispatch_workgroups_indirect(&buffers.retries, offset);
        }
        select(pass, &self.plan, &groups.plan);
        pass.dispatch_workgroups(1, 1, 1);
        select(pass, &self.place, &groups.place);
        pass.dispatch_workgroups(workgroups, 1, 1);
        if let Some(([find_places, move_head], [for_places, for_head])) = self.reuse.as_ref().zip(ring) {
            select(pass, find_places, for_places);
            pass.dispatch_workgroups_indirect(&buffers.commands, 0);
            select(pass, move_head, for_head);
            pass.dispatch_workgroups(1, 1, 1);
        }
        select(pass, &self.generate, &groups.generate);
        pass.dispatch_workgroups_indirect(&buffers.commands, 0);
    }
}

pub fn compute_pipeline(
    device: &wgpu::Device,
    label: &str,
    source: String,
    entry: &str,
    layouts: &[&wgpu::BindGroupLayout],
) -> wgpu::ComputePipeline {
    let (label, source) = (Some(label), wgpu::ShaderSource::Wgsl(source.into()));
    let bind_group_layouts = &layouts.iter().copied().map(Some).collect::<Vec<_>>();
    device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label,
        layout: Some(&device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            label,
            bind_group_layouts,
            immediate_size: 0,
        })),
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
        entry_point: Some(entry),
        compilation_options: wgpu::PipelineCompilationOptions {
            constants: &[],
            zero_initialize_workgroup_memory: false,
        },
        cache: None,
    })
}
