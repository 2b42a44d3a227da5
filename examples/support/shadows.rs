//! An ordinary shadow map for a sun that stands still.

use glam::Mat4;
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::{BindingType, TextureUsages};

use super::{DEPTH, Stage};

pub struct ShadowMap {
    /// The map and its comparison sampler.
    pub layout: wgpu::BindGroupLayout,
    pub group: wgpu::BindGroup,
    /// The sun's view, as WGSL.
    pub matrix: String,
    map: wgpu::TextureView,
    pipeline: wgpu::RenderPipeline,
}

impl Stage {
    /// Its pipeline takes `SurfaceVertex::LAYOUT`.
    pub fn shadow_map(&self, side: u32, view_projection: Mat4) -> ShadowMap {
        let (device, label) = (&self.device, Some("shadow map"));
        let map = device.create_texture(&wgpu::TextureDescriptor {
            label,
            size: wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: DEPTH.format,
            usage: TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        });
        let map = map.create_view(&Default::default());
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: wgpu::FilterMode::Linear,
            min_filter: wgpu::FilterMode::Linear,
            compare: Some(wgpu::CompareFunction::Less),
            ..Default::default()
        });
        let (sample_type, view_dimension) = (wgpu::TextureSampleType::Depth, wgpu::TextureViewDimension::D2);
        let entries = &[
            (0, BindingType::Texture { sample_type, view_dimension, multisampled: false }),
            (1, BindingType::Sampler(wgpu::SamplerBindingType::Comparison)),
        ]
        .map(|(binding, ty)| wgpu::BindGroupLayoutEntry {
            binding,
            visibility: wgpu::ShaderStages::FRAGMENT,
            ty,
            count: None,
        });
        let layout = device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label, entries });
        let entries = &[(0, TextureView(&map)), (1, Sampler(&sampler))]
            .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource });
        let group = device.create_bind_group(&wgpu::BindGroupDescriptor { label, layout: &layout, entries });

        let matrix = format!("mat4x4f({})", view_projection.to_cols_array().map(|x| format!("{x:?}")).join(", "));
        let shader = format!(
            "@vertex fn vertex_main(@location(0) at: vec3f) -> @builtin(position) vec4f {{ return {matrix} * vec4f(at, 1.0); }}"
        );
        let source = wgpu::ShaderSource::Wgsl(shader.into());
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label,
            layout: None,
            vertex: wgpu::VertexState {
                module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label, source }),
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[Some(patchwave::SurfaceVertex::LAYOUT)],
            },
            fragment: None,
            primitive: Default::default(),
            depth_stencil: Some(wgpu::DepthStencilState {
                bias: wgpu::DepthBiasState { slope_scale: 1.5, ..DEPTH.bias },
                ..DEPTH
            }),
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });
        ShadowMap { layout, group, matrix, map, pipeline }
    }
}

impl ShadowMap {
    /// A pass that clears the map, and has its pipeline set.
    pub fn begin<'a>(&self, encoder: &'a mut wgpu::CommandEncoder) -> wgpu::RenderPass<'a> {
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some("shadow map"),
            depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
                view: &self.map,
                depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Store }),
                stencil_ops: None,
            }),
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass
    }
}
