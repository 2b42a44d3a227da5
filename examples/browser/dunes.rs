//! The drawing itself, which is the same on every platform.

use patchwave::{Config, Domain, Error, Partition, Tessellator};

/// Patches along each side of the grid: a multiple of the kernel's workgroup, which is 8 × 8.
const SIDE: u32 = 48;
const SAMPLES: u32 = 4;
const DEPTH: wgpu::TextureFormat = wgpu::TextureFormat::Depth32Float;

/// Submits one frame. `target` must not be sRGB: canvases are not, so the shader encodes colours.
pub fn draw(device: &wgpu::Device, queue: &wgpu::Queue, target: &wgpu::Texture) -> Result<Tessellator, Error> {
    let config = Config::new(Domain::Quad, Partition::FractionalOdd, SIDE * SIDE);
    let mut tessellator = Tessellator::new(device, queue, config)?;

    let aspect = target.width() as f32 / target.height() as f32;
    let constants = format!("const SIDE = {SIDE}u; const ASPECT = {aspect:?};");
    let module = device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some("dunes"),
        source: wgpu::ShaderSource::Wgsl(
            [patchwave::wgsl::ALL, &constants, include_str!("dunes.wgsl")].concat().into(),
        ),
    });
    let sky = pipeline(device, &module, target.format(), ["sky_vertex", "sky_fragment"], &[]);
    let sand = pipeline(device, &module, target.format(), ["sand_vertex", "sand_fragment"], Tessellator::VERTEX_LAYOUT);

    let mut encoder = device.create_command_encoder(&Default::default());
    choose_factors(device, &module, &mut encoder, tessellator.factor_buffer());
    tessellator.encode(&mut encoder, SIDE * SIDE)?;

    let mut pass = begin_pass(device, &mut encoder, target);
    pass.set_pipeline(&sand);
    tessellator.draw(&mut pass);
    pass.set_pipeline(&sky);
    pass.draw(0..3, 0..1);
    drop(pass);

    queue.submit([encoder.finish()]);
    Ok(tessellator)
}

/// A browser cannot wait for the GPU, so this uses the async forms of reading back.
pub async fn describe(tessellator: &Tessellator) -> Result<String, Error> {
    let statistics = tessellator.read_statistics_async().await?;
    let mesh = tessellator.read_mesh_async().await?;
    Ok(format!(
        "drew {} triangles on {} patches; read back {} triangles with {} vertices",
        statistics.primitives,
        statistics.visible_patches,
        mesh.indices.len() / 3,
        mesh.vertices.len()
    ))
}

fn choose_factors(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    encoder: &mut wgpu::CommandEncoder,
    factors: &wgpu::Buffer,
) {
    let kernel = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some("factors"),
        layout: None,
        module,
        entry_point: Some("choose_factors"),
        compilation_options: Default::default(),
        cache: None,
    });
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: Some("factors"),
        layout: &kernel.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: factors.as_entire_binding() }],
    });
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&kernel);
    pass.set_bind_group(0, &group, &[]);
    pass.dispatch_workgroups(SIDE / 8, SIDE / 8, 1);
}

fn pipeline(
    device: &wgpu::Device,
    module: &wgpu::ShaderModule,
    format: wgpu::TextureFormat,
    [vertex, fragment]: [&str; 2],
    buffers: &[Option<wgpu::VertexBufferLayout>],
) -> wgpu::RenderPipeline {
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some(vertex),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some(vertex),
            compilation_options: Default::default(),
            buffers,
        },
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::LessEqual),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some(fragment),
            compilation_options: Default::default(),
            targets: &[Some(format.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}

fn begin_pass<'a>(
    device: &wgpu::Device,
    encoder: &'a mut wgpu::CommandEncoder,
    target: &wgpu::Texture,
) -> wgpu::RenderPass<'a> {
    let [colour, depth] = [target.format(), DEPTH].map(|format| {
        let texture = device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: target.size(),
            mip_level_count: 1,
            sample_count: SAMPLES,
            dimension: wgpu::TextureDimension::D2,
            format,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT,
            view_formats: &[],
        });
        texture.create_view(&Default::default())
    });
    encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
        color_attachments: &[Some(wgpu::RenderPassColorAttachment {
            view: &colour,
            depth_slice: None,
            resolve_target: Some(&target.create_view(&Default::default())),
            ops: wgpu::Operations { load: wgpu::LoadOp::Clear(wgpu::Color::BLACK), store: wgpu::StoreOp::Discard },
        })],
        depth_stencil_attachment: Some(wgpu::RenderPassDepthStencilAttachment {
            view: &depth,
            depth_ops: Some(wgpu::Operations { load: wgpu::LoadOp::Clear(1.0), store: wgpu::StoreOp::Discard }),
            stencil_ops: None,
        }),
        ..Default::default()
    })
}
