//! A dahlia: one petal of two Bézier patches, and 220 copies of it, each with the detail that it needs.
//!
//! `cargo run --release --example bezier_patches` opens a window; add `-- --png` for a picture.

mod support;

use glam::{Mat4, Vec3, vec3};
use patchwave::{BezierPatches, Detail, Partition, Surface, SurfaceConfig, SurfaceContext, View};

const PETALS: u32 = 220;

/// The petal's right half, in rows from its foot to its tip. Both of those collapse to a point.
const HALF: [[[f32; 3]; 4]; 4] = [
    [[0.0, 0.0, 0.0]; 4],
    [[0.0, 0.4, -0.1], [0.06, 0.4, -0.1], [0.14, 0.4, -0.04], [0.05, 0.4, 0.1]],
    [[0.0, 0.8, -0.14], [0.12, 0.8, -0.12], [0.26, 0.78, -0.06], [0.29, 0.74, 0.12]],
    [[0.0, 1.0, -0.02]; 4],
];

const SHADER: &str = "
    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) position: vec3f,
        @location(1) normal: vec3f,
        @location(2) uv: vec2f,
        @location(3) age: f32,
    }

    @vertex
    fn vertex_main(input: PatchwaveInput) -> Varyings {
        let vertex = patchwave_vertex(input);
        // The left half's u runs toward the middle; make it run outward too.
        let across = select(vertex.uv.x, 1.0 - vertex.uv.x, vertex.patch_number % 2u == 1u);
        let clip = camera.view_projection * vec4f(vertex.position, 1.0);
        return Varyings(clip, vertex.position, vertex.normal, vec2f(across, vertex.uv.y), f32(vertex.copy) / 220.0);
    }

    fn sky(direction: vec3f) -> vec3f {
        return vec3f(0.012, 0.045, 0.04) * (0.1 + pow(max(dot(direction, vec3f(0.0, -0.86, -0.51)), 0.0), 14.0));
    }

    @fragment
    fn fragment_main(in: Varyings, @builtin(front_facing) front: bool) -> @location(0) vec4f {
        let normal = normalize(select(-in.normal, in.normal, front));
        let to_sun = normalize(vec3f(-0.6, 0.8, 0.1));
        let heart = mix(vec3f(1.0, 0.32, 0.01), vec3f(0.8, 0.015, 0.09), smoothstep(0.0, 0.3, in.age));
        let blush = smoothstep(0.5, 1.1, in.uv.y) + 0.6 * pow(in.uv.x, 6.0);
        let veins = 1.0 - 0.1 * pow(0.5 + 0.5 * cos(25.0 * in.uv.x), 3.0);
        let colour = mix(heart, vec3f(1.0, 0.55, 0.5), 0.8 * saturate(blush)) * veins;

        // A petal's foot lies in the shade of others, and light that comes through it is deeper in colour.
        let open = pow(smoothstep(0.15, 0.95, in.uv.y), 1.5);
        let facing = dot(normal, to_sun);
        let light = 0.3 + 2.2 * max(facing, 0.0) + 1.2 * colour * max(0.3 - facing, 0.0);
        return expose(colour * light * (0.02 + open));
    }
";

/// Each petal is a golden angle round from the last, and a little larger and more open.
fn place_petal(number: u32, seconds: f32) -> [[f32; 4]; 4] {
    let age = (number as f32 + 0.5) / PETALS as f32;
    let opening = 1.75 * age.powf(0.6) - 0.12 + 0.07 * age * (1.2 * seconds - 5.0 * age).sin();
    let turn = Mat4::from_rotation_y(2.39996 * number as f32 + 0.1 * seconds);
    let foot = Mat4::from_translation(vec3(0.0, 0.3 * (1.0 - age), -0.3 * age.sqrt()));
    let size = Mat4::from_scale(Vec3::splat(0.3 + 0.85 * age.powf(0.7)));
    (turn * foot * Mat4::from_rotation_x(-opening) * size).to_cols_array_2d()
}

fn main() -> support::Outcome {
    let stage = support::Stage::open("bezier_patches")?;

    // The halves have the same four points down the middle, so they meet there to the bit.
    let left = HALF.map(|row| [3, 2, 1, 0].map(|i| [-row[i][0], row[i][1], row[i][2]]));
    let points = [HALF, left].concat().concat();

    let mut config = SurfaceConfig::default();
    (config.max_copies, config.partition) = (PETALS, Partition::FractionalOdd);
    let context = SurfaceContext::new(&stage.device, &stage.queue);
    let mut surface = Surface::new(&context, BezierPatches::new(&points), config)?;
    let pipelines = stage.pipelines(&(surface.wgsl(1) + SHADER), surface.bind_group_layout(), Surface::VERTEX_LAYOUT);

    stage.run(|frame| {
        let petals: Vec<_> = (0..PETALS).map(|number| place_petal(number, frame.seconds)).collect();
        surface.set_transforms(&petals)?;
        let view = View::new(frame.look(vec3(0.0, 4.0, 2.3), vec3(0.0, 0.05, 0.2)), frame.size);
        surface.encode(&mut frame.encoder, &view, Detail::Error(0.3))?;
        frame.render(&pipelines, |pass| surface.draw(pass, 1));
        Ok(())
    })
}
