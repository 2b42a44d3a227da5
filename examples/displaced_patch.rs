//! The whole stage on one displaced patch: a factor kernel, the tessellator, and a vertex shader.
//!
//! `cargo run --example displaced_patch` writes `displaced_patch.png`.

mod support;

use patchwave::{Config, Domain, Partition, Tessellator};

const SHADER: &str = "
    const EYE = vec3f(0.0, 1.9, 2.3);
    // The patch's corners, at (u, v) = (0,0), (1,0), (0,1) and (1,1).
    const CORNERS = array(vec3f(-1, 0, 1), vec3f(1, 0, 1), vec3f(-1, 0, -1), vec3f(1, 0, -1));

    // ---- The hull shader: how finely to cut each patch ----

    @group(0) @binding(0) var<storage, read_write> factors: array<PatchFactors>;

    @compute @workgroup_size(1)
    fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
        factors[id.x] = quad_factors_by_distance(CORNERS, EYE, 0.4);
    }

    // ---- The domain shader: where each vertex goes ----

    fn displaced(uv: vec2f) -> vec3f {
        let flat = evaluate_bilinear(CORNERS, uv);
        let radius = length(flat.position);
        return flat.position + surface_normal(flat) * 0.3 * cos(11.0 * radius) * exp(-2.0 * radius);
    }

    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) normal: vec3f,
        @location(1) height: f32,
    }

    @vertex
    fn vertex_main(vertex: PatchVertex) -> Varyings {
        // With more patches, patch_index(vertex) says whose control points to read.
        let uv = patch_uv(vertex);
        let position = displaced(uv);
        let normal = cross(displaced(uv + vec2f(0.001, 0.0)) - position, displaced(uv + vec2f(0.0, 0.001)) - position);

        let forward = normalize(-EYE);
        let seen = (position - EYE) * mat3x3f(vec3f(1, 0, 0), cross(vec3f(1, 0, 0), forward), forward);
        return Varyings(vec4f(2.2 * seen.xy, seen.z - 0.1, seen.z), normalize(normal), position.y);
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        let colour = mix(vec3f(0.02, 0.25, 0.6), vec3f(1.0, 0.5, 0.15), smoothstep(-0.05, 0.25, in.height));
        return vec4f(colour * (0.08 + max(dot(normalize(in.normal), vec3f(-0.6, 0.7, 0.4)), 0.0)), 1.0);
    }
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (device, queue) = support::open_device()?;

    // Once: the tessellator, and your own two pipelines.
    let mut tessellator = Tessellator::new(&device, &queue, Config::new(Domain::Quad, Partition::FractionalOdd, 1))?;
    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some("displaced patch"),
        source: wgpu::ShaderSource::Wgsl([patchwave::wgsl::ALL, SHADER].concat().into()),
    });
    let factor_kernel = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some("factors"),
        layout: None,
        module,
        entry_point: Some("choose_factors"),
        compilation_options: Default::default(),
        cache: None,
    });
    let factor_group = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: Some("factors"),
        layout: &factor_kernel.get_bind_group_layout(0),
        entries: &[wgpu::BindGroupEntry { binding: 0, resource: tessellator.factor_buffer().as_entire_binding() }],
    });
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("surface"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: Some("vertex_main"),
            compilation_options: Default::default(),
            buffers: Tessellator::VERTEX_LAYOUT,
        },
        primitive: wgpu::PrimitiveState { topology: Domain::Quad.topology(), ..Default::default() },
        depth_stencil: Some(support::DEPTH),
        multisample: Default::default(),
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: Some("fragment_main"),
            compilation_options: Default::default(),
            targets: &[Some(support::FORMAT.into())],
        }),
        multiview_mask: None,
        cache: None,
    });

    // Each frame: factors, tessellate, draw.
    let mut encoder = device.create_command_encoder(&Default::default());
    let mut pass = encoder.begin_compute_pass(&Default::default());
    pass.set_pipeline(&factor_kernel);
    pass.set_bind_group(0, &factor_group, &[]);
    pass.dispatch_workgroups(1, 1, 1);
    drop(pass);

    tessellator.encode(&mut encoder, 1)?;

    support::draw_to_png(&device, &queue, encoder, "displaced_patch.png", |pass| {
        pass.set_pipeline(&pipeline);
        tessellator.draw(pass);
    })?;

    println!("drew {} triangles into displaced_patch.png", tessellator.read_statistics()?.primitives);
    Ok(())
}
