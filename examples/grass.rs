//! Isolines: each patch is a tuft of grass, and each of its lines a blade. The factors come from
//! the CPU here, so no compute shader of your own is needed.
//!
//! `cargo run --example grass` writes `grass.png`.

mod support;

use patchwave::{Config, Domain, Partition, PatchFactors, Tessellator};

/// Tufts a side, as in the shader.
const SIDE: u32 = 32;

const SHADER: &str = "
    const SIDE = 32u;

    fn random(seed: f32) -> vec4f {
        return fract(sin(seed * vec4f(1.7, 2.3, 3.1, 4.3)) * 437.5);
    }

    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) colour: vec3f,
    }

    @vertex
    fn vertex_main(vertex: PatchVertex) -> Varyings {
        // u runs along a blade, and v tells the blades of a tuft apart.
        let tuft = patch_index(vertex);
        let uv = patch_uv(vertex);
        let chance = random(f32(tuft) + uv.y);
        let place = vec2f(vec2u(tuft % SIDE, tuft / SIDE)) + random(f32(tuft)).xy + 0.4 * chance.xy;
        let root = vec3f(0.2 * place.x - 3.3, -1.0, 1.2 + 0.2 * place.y);

        // A blade is a Bézier curve that rises, then leans outward and with the wind.
        let lean = vec3f(0.5 * chance.x - 0.12, 0.0, 0.5 * chance.y - 0.25);
        let up = vec3f(0.0, 0.25 + 0.35 * chance.z, 0.0);
        let position = mat4x3f(root, root + 0.5 * up, root + up + 0.3 * lean, root + up + lean) * cubic_bezier_weights(uv.x).value;

        let tip = mix(vec3f(0.15, 0.55, 0.05), vec3f(0.75, 0.7, 0.2), chance.w * chance.w);
        let clip = vec4f(2.4 * position.x, 2.4 * position.y + 0.75 * position.z, position.z - 0.1, position.z);
        return Varyings(clip, tip * (0.02 + uv.x * uv.x) * exp(-0.25 * position.z));
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        return vec4f(in.colour, 1.0);
    }
";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (device, queue) = support::open_device()?;
    let config = Config::new(Domain::Isoline, Partition::Integer, SIDE * SIDE);
    let mut tessellator = Tessellator::new(&device, &queue, config)?;

    let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor {
        label: Some("grass"),
        source: wgpu::ShaderSource::Wgsl([patchwave::wgsl::VERTEX, patchwave::wgsl::BASES, SHADER].concat().into()),
    });
    let targets = &[Some(support::FORMAT.into())];
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("grass"),
        layout: None,
        vertex: wgpu::VertexState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: Tessellator::VERTEX_LAYOUT,
        },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets,
        }),
        primitive: wgpu::PrimitiveState { topology: config.domain.topology(), ..Default::default() },
        depth_stencil: Some(support::DEPTH),
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });

    // The first edge factor is the number of blades, and the second the segments in each.
    let factors: Vec<_> = (0..SIDE * SIDE)
        .map(|tuft| 1.2 + 0.2 * (tuft / SIDE) as f32)
        .map(|distance| {
            PatchFactors::new(
                [patchwave::distance_factor(distance, 0.4), patchwave::distance_factor(distance, 2.5), 0.0, 0.0],
                [0.0; 2],
            )
        })
        .collect();
    queue.write_buffer(tessellator.factor_buffer(), 0, bytemuck::cast_slice(&factors));

    let mut encoder = device.create_command_encoder(&Default::default());
    tessellator.encode(&mut encoder, SIDE * SIDE)?;
    support::draw_to_png(&device, &queue, encoder, "grass.png", |pass| {
        pass.set_pipeline(&pipeline);
        tessellator.draw(pass);
    })?;

    println!("drew {} line segments into grass.png", tessellator.read_statistics()?.primitives);
    Ok(())
}
