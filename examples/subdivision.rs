//! A starfish that flexes its arms: a cage of 52 faces, moved every frame, and drawn as its limit surface.
//!
//! `cargo run --release --example subdivision` opens a window; add `-- --png` for a picture.

mod support;

use std::f32::consts::TAU;

use glam::{Quat, Vec3, vec3};
use patchwave::{Detail, Partition, SubdivisionCage, Surface, SurfaceConfig, SurfaceContext, View};

const ARMS: u32 = 5;

/// One arm along x: the notch before it, two points of its ridge, one on each side, two underneath, and its tip.
const ARM: [[f32; 3]; 8] = [
    [0.36, 0.0, 0.26],
    [0.3, 0.42, 0.0],
    [1.0, 0.26, 0.0],
    [0.95, 0.0, 0.27],
    [0.95, 0.0, -0.27],
    [0.3, -0.1, 0.0],
    [1.0, -0.1, 0.0],
    [1.9, 0.05, 0.0],
];

const SHADER: &str = "
    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) position: vec3f,
        @location(1) normal: vec3f,
    }

    @vertex
    fn vertex_main(input: PatchwaveInput) -> Varyings {
        let vertex = patchwave_vertex(input);
        return Varyings(camera.view_projection * vec4f(vertex.position, 1.0), vertex.position, vertex.normal);
    }

    fn sky(direction: vec3f) -> vec3f {
        return vec3f(0.01, 0.1, 0.16) * (0.15 + pow(max(dot(direction, vec3f(0.0, -0.72, -0.69)), 0.0), 8.0));
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        let normal = normalize(in.normal);
        let to_sun = normalize(vec3f(-0.7, 0.7, -0.15));
        let halfway = normalize(to_sun + normalize(camera.eye.xyz - in.position));
        let colour = mix(vec3f(0.75, 0.05, 0.02), vec3f(1.0, 0.42, 0.06), smoothstep(0.3, 1.5, length(in.position.xz)));
        let light = vec3f(0.1, 0.2, 0.3) * (1.2 + normal.y) + 1.5 * max(dot(normal, to_sun), 0.0);
        return expose(colour * light + 0.7 * pow(max(dot(normal, halfway), 0.0), 70.0));
    }
";

fn pose(seconds: f32) -> Vec<[f32; 3]> {
    let place = |arm: u32, point: [f32; 3]| {
        let (phase, reach) = (1.3 * seconds + 2.3 * arm as f32, point[0] * point[0]);
        let flexed = Vec3::from(point) + reach * vec3(0.0, 0.07 * (1.0 + phase.sin()), 0.1 * phase.cos());
        (Quat::from_rotation_y(TAU * arm as f32 / ARMS as f32) * flexed).to_array()
    };
    (0..ARMS).flat_map(|arm| ARM.map(|point| place(arm, point))).collect()
}

fn main() -> support::Outcome {
    let stage = support::Stage::open("subdivision")?;

    // An index from 8 on is in the next arm.
    let at = |arm: u32, point: u32| (8 * arm + point) % (8 * ARMS);
    let top: [&[u32]; 5] = [&[0, 3, 2, 1], &[1, 2, 4, 8], &[3, 7, 2], &[2, 7, 4], &[1, 8, 9]];
    let underside: [&[u32]; 5] = [&[0, 5, 6, 3], &[5, 8, 4, 6], &[3, 6, 7], &[6, 4, 7], &[5, 13, 8]];
    let around = |face: &'static [u32]| (0..ARMS).map(move |arm| face.iter().map(|&point| at(arm, point)).collect());
    let mut faces: Vec<Vec<u32>> = top.into_iter().chain(underside).flat_map(around).collect();
    faces.push((0..ARMS).map(|arm| at(arm, 1)).collect());
    faces.push((0..ARMS).rev().map(|arm| at(arm, 5)).collect());
    let (sizes, indices) = (faces.iter().map(|face| face.len() as u32).collect::<Vec<_>>(), faces.concat());
    // Each ridge starts soft, and is sharper toward the tip.
    let ridge = |arm| [([at(arm, 1), at(arm, 2)], 1.5), ([at(arm, 2), at(arm, 7)], 3.0)];
    let creases: Vec<_> = (0..ARMS).flat_map(ridge).collect();
    let tips: Vec<_> = (0..ARMS).map(|arm| (at(arm, 7), 1.5)).collect();

    let at_rest = pose(0.0);
    let cage = SubdivisionCage::new(&at_rest, &sizes, &indices).with_creases(&creases).with_corners(&tips);
    let mut config = SurfaceConfig::default();
    config.partition = Partition::Integer;
    let mut surface = Surface::new(&SurfaceContext::new(&stage.device, &stage.queue), cage, config)?;
    let pipelines = stage.pipelines(&(surface.wgsl(1) + SHADER), surface.bind_group_layout(), Surface::VERTEX_LAYOUT);

    stage.run(|frame| {
        surface.set_points(&pose(frame.seconds))?;
        let view = View::new(frame.look(vec3(0.0, 3.0, 2.9), vec3(0.0, 0.1, 0.05)), frame.size);
        surface.encode(&mut frame.encoder, &view, Detail::Error(0.5))?;
        frame.render(&pipelines, |pass| surface.draw(pass, 1));
        Ok(())
    })
}
