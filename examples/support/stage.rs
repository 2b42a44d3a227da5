//! A device, a camera in bind group 0, and the frames of a moving picture.

use glam::camera::rh::{proj::directx::perspective, view::look_at_mat4};
use glam::{Mat4, Vec2, Vec3};

use super::host::Host;
use super::picture::Target;
use super::{CAMERA, DEPTH, FORMAT, Outcome};

pub const SIZE: [u32; 2] = [1280, 720];
pub const SAMPLES: u32 = 4;

pub struct Stage {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    pub(super) name: &'static str,
    pub(super) instance: wgpu::Instance,
    pub(super) adapter: wgpu::Adapter,
    pub(super) host: Host,
    camera: wgpu::Buffer,
    pub camera_layout: wgpu::BindGroupLayout,
    pub camera_group: wgpu::BindGroup,
}

/// An example's own pipeline, and one that draws its sky.
pub struct Pipelines([wgpu::RenderPipeline; 2]);

pub struct Frame<'a> {
    pub encoder: wgpu::CommandEncoder,
    pub seconds: f32,
    pub size: [u32; 2],
    /// Where the picture was clicked since the last frame, from -1 to 1 each way, with y up.
    pub click: Option<Vec2>,
    stage: &'a Stage,
    target: &'a Target,
}

impl Stage {
    /// WebGPU's default limits, and no optional feature.
    pub(super) async fn on(instance: wgpu::Instance, name: &'static str, host: Host) -> Outcome<Self> {
        let adapter = instance.request_adapter(&Default::default()).await?;
        let (device, queue) = adapter.request_device(&Default::default()).await?;

        let usage = wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST;
        let camera =
            device.create_buffer(&wgpu::BufferDescriptor { label: None, size: 144, usage, mapped_at_creation: false });
        let ty = wgpu::BindingType::Buffer {
            ty: wgpu::BufferBindingType::Uniform,
            has_dynamic_offset: false,
            min_binding_size: None,
        };
        let entries = &[wgpu::BindGroupLayoutEntry {
            binding: 0,
            visibility: wgpu::ShaderStages::VERTEX_FRAGMENT | wgpu::ShaderStages::COMPUTE,
            ty,
            count: None,
        }];
        let camera_layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries });
        let entries = &[wgpu::BindGroupEntry { binding: 0, resource: camera.as_entire_binding() }];
        let camera_group =
            device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout: &camera_layout, entries });
        Ok(Self { device, queue, name, instance, adapter, host, camera, camera_layout, camera_group })
    }

    /// `shader` has `vertex_main`, `fragment_main` and `sky`, and may use what `stage.wgsl` declares.
    pub fn pipelines<'a>(
        &self,
        shader: &str,
        group_1: impl Into<Option<&'a wgpu::BindGroupLayout>>,
        buffers: &[Option<wgpu::VertexBufferLayout>],
    ) -> Pipelines {
        let (label, source) =
            (Some(self.name), wgpu::ShaderSource::Wgsl([shader, CAMERA, include_str!("stage.wgsl")].concat().into()));
        let module = &self.device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source });
        let pipeline = |[vertex, fragment]: [&str; 2], bind_group_layouts: &[_], buffers| {
            let layout = wgpu::PipelineLayoutDescriptor { bind_group_layouts, ..Default::default() };
            self.device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
                label,
                layout: Some(&self.device.create_pipeline_layout(&layout)),
                vertex: wgpu::VertexState {
                    module,
                    entry_point: Some(vertex),
                    compilation_options: Default::default(),
                    buffers,
                },
                fragment: Some(wgpu::FragmentState {
                    module,
                    entry_point: Some(fragment),
                    compilation_options: Default::default(),
                    targets: &[Some(FORMAT.into())],
                }),
                primitive: Default::default(),
                depth_stencil: Some(wgpu::DepthStencilState {
                    depth_compare: Some(wgpu::CompareFunction::LessEqual),
                    ..DEPTH
                }),
                multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
                multiview_mask: None,
                cache: None,
            })
        };
        Pipelines([
            pipeline(["vertex_main", "fragment_main"], &[Some(&self.camera_layout), group_1.into()], buffers),
            pipeline(["backdrop_vertex", "backdrop_fragment"], &[Some(&self.camera_layout)], &[]),
        ])
    }

    pub(super) fn frame<'a>(&'a self, target: &'a Target, seconds: f32) -> Frame<'a> {
        let encoder = self.device.create_command_encoder(&Default::default());
        Frame { encoder, seconds, size: target.size, click: None, stage: self, target }
    }
}

impl Frame<'_> {
    /// Points the camera, and returns its matrix.
    pub fn look(&self, eye: Vec3, at: Vec3) -> [[f32; 4]; 4] {
        let aspect = self.size[0] as f32 / self.size[1] as f32;
        let matrix: Mat4 = perspective(0.65, aspect, 0.1, 200.0) * look_at_mat4(eye, at, Vec3::Y);
        let camera =
            [&matrix.to_cols_array()[..], &matrix.inverse().to_cols_array(), &eye.to_array(), &[self.seconds]].concat();
        self.stage.queue.write_buffer(&self.stage.camera, 0, bytemuck::cast_slice(&camera));
        matrix.to_cols_array_2d()
    }

    /// Calls `draw` in a render pass that has the example's pipeline and the camera, and then adds the sky.
    pub fn render(&mut self, Pipelines([own, sky]): &Pipelines, draw: impl FnOnce(&mut wgpu::RenderPass)) {
        let mut pass = self.target.begin(&mut self.encoder);
        pass.set_bind_group(0, &self.stage.camera_group, &[]);
        pass.set_pipeline(own);
        draw(&mut pass);
        pass.set_pipeline(sky);
        pass.draw(0..3, 0..1);
    }
}
