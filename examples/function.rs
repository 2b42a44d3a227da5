//! A cube of eight points, subdivided, and displaced by a function that moves.
//!
//! `cargo run --release --example function` opens a window; add `-- --png` for a picture.

mod support;

use glam::{Vec3, vec3};
use patchwave::{Detail, DisplacementFunction, SubdivisionCage, SurfaceContext, View, World};

const FUNCTION: &str = "
    // Fins that wind around it, and lean over as a wave runs up them.
    fn patchwave_displacement(position: vec3f, normal: vec3f, uv: vec2f) -> vec3f {
        let way = normalize(position);
        let wave = 5.0 * way.y - 1.5 * camera.seconds;
        let fin = pow(0.5 + 0.5 * sin(11.0 * atan2(way.z, way.x) + 6.0 * way.y), 4.0) * dot(way.xz, way.xz);
        let sideways = vec3f(-way.z, 0.0, way.x);
        return fin * ((0.36 + 0.08 * cos(wave)) * normal + 0.22 * fin * sin(wave) * sideways);
    }
";

const SHADER: &str = "
    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) position: vec3f,
        @location(1) normal: vec3f,
    }

    @vertex
    fn vertex_main(@location(0) position: vec3f, @location(1) normal: vec3f) -> Varyings {
        return Varyings(camera.view_projection * vec4f(position, 1.0), position, normal);
    }

    fn sky(direction: vec3f) -> vec3f {
        let lamp = 5.0 * smoothstep(0.8, 0.97, dot(direction, vec3f(-0.5, 0.75, 0.43)));
        return vec3f(0.004, 0.02, 0.05) * (1.3 + 3.0 * max(direction.y + 0.2, 0.0)) + lamp * vec3f(0.9, 1.0, 1.0);
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        let normal = normalize(in.normal);
        let view = normalize(in.position - camera.eye);
        let tip = smoothstep(0.84, 1.25, length(in.position));
        let colour = mix(vec3f(0.02, 0.16, 0.3), vec3f(1.0, 0.36, 0.2), tip) + vec3f(0.3, 0.4, 0.3) * pow(tip, 6.0);
        let lit = 0.2 + 1.3 * max(dot(normal, vec3f(-0.5, 0.75, 0.43)) + 0.25, 0.0);
        let gloss = 0.05 + 0.9 * pow(1.0 - saturate(dot(-view, normal)), 5.0);
        return expose(colour * lit * (0.35 + 0.65 * sqrt(tip)) + gloss * sky(reflect(view, normal)));
    }
";

fn main() -> support::Outcome {
    let stage = support::Stage::open("function")?;
    let points: Vec<_> = (0..8).map(|k| [k / 4, k / 2 % 2, k % 2].map(|bit| 2.0 * bit as f32 - 1.0)).collect();
    let faces = [0, 1, 3, 2, 4, 6, 7, 5, 0, 4, 5, 1, 2, 3, 7, 6, 0, 2, 6, 4, 1, 5, 7, 3];

    // It reads the time from the camera's bind group. No range is given: the world finds that in each frame.
    let wgsl = [support::CAMERA, FUNCTION].concat();
    let function =
        DisplacementFunction::new(&wgsl).with_bindings(&stage.camera_layout, &stage.camera_group).with_samples(1 << 17);
    let mut world = World::new(&SurfaceContext::new(&stage.device, &stage.queue), Default::default())?;
    world.add(SubdivisionCage::new(&points, &[4; 6], &faces).with_displacement_function(function))?;
    let (camera, pipelines) = (world.add_view(), stage.pipelines(SHADER, None, World::BUFFER_LAYOUT.split_at(1).0));

    stage.run(|frame| {
        let view = View::new(frame.look(vec3(0.0, 1.2, 3.7), Vec3::ZERO), frame.size);
        world.encode(&mut frame.encoder, &[(camera, view)], Detail::Error(0.5))?;
        let buffers = world.buffers(camera)?;
        frame.render(&pipelines, |pass| buffers.draw(pass));
        Ok(())
    })
}
