//! A ring of 192 triangles, curved, braided by a displacement map, and drawn three times in one go.
//!
//! `cargo run --release --example displaced_mesh` opens a window; add `-- --png` for a picture.

mod support;

use std::f32::consts::{FRAC_PI_2, PI, TAU};

use glam::{Mat4, Vec3, vec3};
use patchwave::{Detail, Partition, Surface, SurfaceConfig, SurfaceContext, TriangleMesh, View};

const SHADER: &str = "
    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) place: vec2f,
        @location(1) @interpolate(flat, either) patch_number: u32,
    }

    @vertex
    fn vertex_main(input: PatchwaveInput) -> Varyings {
        let vertex = patchwave_vertex(input);
        return Varyings(camera.view_projection * vec4f(vertex.position, 1.0), vertex.place, vertex.patch_number);
    }

    // A dark studio with three lamps, all out of the picture.
    fn sky(direction: vec3f) -> vec3f {
        let key = 7.0 * smoothstep(0.72, 0.95, dot(direction, vec3f(-0.5, 0.75, 0.43)));
        let fill = 2.0 * smoothstep(0.55, 1.0, dot(direction, vec3f(0.86, -0.1, 0.5)));
        let bounce = 0.5 * smoothstep(-0.2, 1.0, dot(direction, vec3f(-0.3, -0.7, 0.65)));
        let wall = 0.15 + pow(max(-direction.z, 0.0), 12.0);
        return mat4x3f(1.0, 0.95, 0.85, 0.7, 0.85, 1.0, 1.0, 0.7, 0.5, 0.02, 0.035, 0.06) * vec4f(key, fill, bounce, wall);
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        // The true surface at this pixel, so the shine does not depend on the triangles.
        let point = patchwave_vertex_at(in.patch_number, in.place);
        let metal = mat3x3f(0.95, 0.45, 0.3, 1.0, 0.68, 0.22, 0.75, 0.8, 0.85)[point.copy];
        let view = normalize(point.position - camera.eye);
        let grazing = pow(1.0 - saturate(dot(-view, point.normal)), 5.0);
        // A steep face lies in a groove, where less light reaches.
        let open = pow(saturate(dot(point.normal, point.base_normal)), 2.0);
        let light = sky(reflect(view, point.normal)) + 0.15 * sky(point.normal) + 0.05;
        return expose(mix(metal, vec3f(1.0), grazing) * light * open);
    }
";

/// Strands that pass over and under one another, at texture coordinates (u, v).
fn braid(u: f32, v: f32) -> f32 {
    let strand = |across: f32, along: f32| {
        let roundness = (PI * across.rem_euclid(1.0)).sin().powf(0.6);
        roundness * (0.65 + 0.35 * (PI * (along + across.floor())).sin())
    };
    let (a, b) = (20.0 * u + 6.0 * v, 20.0 * u - 6.0 * v);
    strand(a, b).max(strand(b, a + 1.0))
}

fn main() -> support::Outcome {
    let stage = support::Stage::open("displaced_mesh")?;

    // An ordinary mesh with a texture seam: vertices in the very same place are joined for us.
    let (mut positions, mut uvs, mut indices) = (Vec::new(), Vec::new(), Vec::new());
    for (i, j) in (0..=6).flat_map(|j| (0..=16).map(move |i| (i, j))) {
        let (round, tube) = (TAU * (i % 16) as f32 / 16.0, TAU * (j % 6) as f32 / 6.0);
        let radius = 1.0 + 0.25 * tube.cos();
        positions.push([radius * round.cos(), radius * round.sin(), 0.25 * tube.sin()]);
        uvs.push([i as f32 / 16.0, j as f32 / 6.0]);
        if i < 16 && j < 6 {
            indices.extend([0, 1, 18, 0, 18, 17].map(|corner| 17 * j + i + corner));
        }
    }
    let heights: Vec<_> =
        (0..1024 * 256).map(|n| braid((n % 1024) as f32 / 1024.0, (n / 1024) as f32 / 256.0)).collect();
    let mesh = TriangleMesh::new(&positions, &indices).with_uvs(&uvs).with_displacement([1024, 256], &heights);

    let mut config = SurfaceConfig::default();
    (config.max_copies, config.displacement, config.partition) = (3, 0.09, Partition::FractionalOdd);
    let mut surface = Surface::new(&SurfaceContext::new(&stage.device, &stage.queue), mesh, config)?;
    let pipelines = stage.pipelines(&(surface.wgsl(1) + SHADER), surface.bind_group_layout(), Surface::VERTEX_LAYOUT);

    stage.run(|frame| {
        let chain = Mat4::from_rotation_z(0.14) * Mat4::from_rotation_x(0.4 * frame.seconds - 0.6);
        surface.set_transforms(&[-1.0, 0.0, 1.0].map(|link| {
            let place = Mat4::from_translation(vec3(1.32 * link, 0.0, 0.0)) * Mat4::from_rotation_x(FRAC_PI_2 * link);
            (Mat4::from_rotation_y(0.35) * chain * place).to_cols_array_2d()
        }))?;
        let view = View::new(frame.look(vec3(-0.3, 0.0, 5.6), Vec3::X * -0.3), frame.size);
        surface.encode(&mut frame.encoder, &view, Detail::Error(0.25))?;
        frame.render(&pipelines, |pass| surface.draw(pass, 1));
        Ok(())
    })
}
