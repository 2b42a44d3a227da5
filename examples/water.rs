//! Drops on a lake at sunset. A compute shader of our own moves a coarse grid of heights, which never
//! leave the GPU, and the surface makes them smooth.
//!
//! `cargo run --release --example water` opens a window; add `-- --png` for a picture.

mod support;

use glam::vec3;
use patchwave::{Data, Detail, Partition, SplineGrid, Surface, SurfaceConfig, SurfaceContext, View};
use wgpu::BufferUsages as Usage;

/// Control points a side, and the distance between them, as in `WAVES`.
const SIDE: u32 = 192;
const SPACING: f32 = 0.125;

const WAVES: &str = "
    @group(0) @binding(0) var<uniform> seconds: f32;
    @group(0) @binding(1) var<storage, read_write> heights: array<f32>;

    @compute @workgroup_size(8, 8)
    fn waves(@builtin(global_invocation_id) id: vec3u) {
        let place = 0.125 * (vec2f(id.xy) - 95.5);
        var height = 0.0;
        for (var n = 0.0; n < 12.0; n += 1.0) {
            // A swell from each of twelve directions; long waves are taller and faster.
            let number = 1.1 * pow(1.19, n);
            height += 0.02 / number * sin(number * dot(place, sin(2.4 * n + vec2f(0.0, 1.57))) + sqrt(number) * seconds);
            // A drop that falls again every eight seconds, somewhere else.
            let life = (seconds + 0.67 * n) / 8.0;
            let centre = vec2f(0.0, 5.0) + 3.6 * sin((n + 12.0 * floor(life)) * vec2f(2.1, 5.3));
            let age = fract(life);
            let behind = distance(place, centre) - 4.0 * age;
            height += 0.1 * sqrt(age) * pow(1.0 - age, 3.0) * cos(10.0 * behind) * exp(-1.6 * behind * behind);
        }
        heights[id.y * 192u + id.x] = height;
    }
";

const SHADER: &str = "
    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) uv: vec2f,
    }

    @vertex
    fn vertex_main(input: PatchwaveInput) -> Varyings {
        let vertex = patchwave_vertex(input);
        return Varyings(camera.view_projection * vec4f(vertex.position, 1.0), vertex.uv);
    }

    // Below the horizon it is mirrored, as in the calm water past the grid's edge.
    fn sky(direction: vec3f) -> vec3f {
        let up = abs(direction.y);
        let from_sun = distance(vec3f(direction.x, up, direction.z), normalize(vec3f(0.2, 0.07, -1.0)));
        let sun = 30.0 * (1.0 - smoothstep(0.018, 0.024, from_sun)) * step(0.0, direction.y) + 2.5 * exp(-7.0 * from_sun);
        let air = mix(vec3f(0.06, 0.25, 0.6), vec3f(1.5, 0.5, 0.25), exp(-6.0 * up)) + vec3f(1.0, 0.55, 0.2) * sun;
        return air * select(1.0, 0.05 + 0.8 * pow(1.0 - up, 4.0), direction.y < 0.0);
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        // The true surface at this pixel, so that reflections stay smooth on coarse triangles.
        let water = patchwave_vertex_over(in.uv, 0u);
        let view = normalize(water.position - camera.eye);
        let mirrored = reflect(view, water.normal);
        let fresnel = 0.05 + 0.8 * pow(1.0 - saturate(dot(-view, water.normal)), 4.0);
        let colour = mix(vec3f(0.0, 0.02, 0.035), sky(vec3f(mirrored.x, abs(mirrored.y), mirrored.z)), fresnel);
        return expose(mix(colour, sky(view), smoothstep(0.3, 0.5, max(abs(in.uv.x - 0.5), 0.5 - in.uv.y))));
    }
";

fn main() -> support::Outcome {
    let stage = support::Stage::open("water")?;
    let (device, queue) = (stage.device.clone(), stage.queue.clone());

    let buffer = |size, usage| {
        device.create_buffer(&wgpu::BufferDescriptor { label: None, size, usage, mapped_at_creation: false })
    };
    let (seconds, heights) =
        (buffer(16, Usage::UNIFORM | Usage::COPY_DST), buffer(u64::from(4 * SIDE * SIDE), Usage::STORAGE));
    let source = wgpu::ShaderSource::Wgsl(WAVES.into());
    let waves = device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
        label: Some("waves"),
        layout: None,
        module: &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        entry_point: None,
        compilation_options: Default::default(),
        cache: None,
    });
    let entries = &[(0, &seconds), (1, &heights)]
        .map(|(binding, buffer)| wgpu::BindGroupEntry { binding, resource: buffer.as_entire_binding() });
    let layout = &waves.get_bind_group_layout(0);
    let group = device.create_bind_group(&wgpu::BindGroupDescriptor { label: None, layout, entries });

    let heights = Data::Buffer { slice: heights.slice(..), stride: 4 };
    let mut config = SurfaceConfig::default();
    config.partition = Partition::FractionalOdd;
    let grid = SplineGrid::of_heights([SIDE; 2], [SPACING; 2], heights);
    let mut surface = Surface::new(&SurfaceContext::new(&device, &queue), grid, config)?;
    let pipelines = stage.pipelines(&(surface.wgsl(1) + SHADER), surface.bind_group_layout(), Surface::VERTEX_LAYOUT);

    stage.run(|frame| {
        queue.write_buffer(&seconds, 0, &frame.seconds.to_ne_bytes());
        let mut pass = frame.encoder.begin_compute_pass(&Default::default());
        pass.set_pipeline(&waves);
        pass.set_bind_group(0, &group, &[]);
        pass.dispatch_workgroups(SIDE / 8, SIDE / 8, 1);
        drop(pass);

        // The buffer is the same, but the surface must be told that its numbers are new.
        surface.set_heights(heights)?;
        let view = View::new(frame.look(vec3(0.0, 1.6, 11.5), vec3(0.0, 0.3, 5.0)), frame.size);
        surface.encode(&mut frame.encoder, &view, Detail::Error(0.5))?;
        frame.render(&pipelines, |pass| surface.draw(pass, 1));
        Ok(())
    })
}
