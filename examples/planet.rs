//! A planet from six patches, split by a rule of our own, from orbit down to the mountain tops.
//!
//! `cargo run --release --example planet` opens a window; add `-- --png` for a picture.

mod support;

use glam::Vec3;
use patchwave::{Config, Domain, Partition, Splitter, SurfaceContext, Tessellator};

/// What the rule and the vertex shader share.
const SHAPE: &str = "
    const RADIUS = 30.0;
    const HIGHEST = 0.9;

    // Exact, so that two faces give the same bits for a point of their edge.
    fn on_cube(face: u32, uv: vec2f) -> vec3f {
        let side = select(1.0, -1.0, face >= 3u);
        let point = vec3f(side * (2.0 * uv.x - 1.0), 2.0 * uv.y - 1.0, side);
        return select(select(point, point.yzx, face % 3u == 1u), point.zxy, face % 3u == 2u);
    }
";

const RULE: &str = "
    // A segment for each 1/150 of a radian that the line covers. The sum and the distance do not
    // depend on which end comes first.
    fn patchwave_edge_segments(face: u32, a: vec2f, b: vec2f) -> f32 {
        let middle = RADIUS * normalize(on_cube(face, 0.5 * (a + b)));
        let span = 2.0 * RADIUS * distance(a, b);
        return 150.0 * span / max(distance(middle, camera.eye) - 0.5 * span, 0.5);
    }

    fn patchwave_is_hidden(face: u32, corners: array<vec2f, 4>) -> bool {
        let low = min(min(corners[0], corners[1]), min(corners[2], corners[3]));
        let high = max(max(corners[0], corners[1]), max(corners[2], corners[3]));
        let middle = RADIUS * normalize(on_cube(face, 0.5 * (low + high)));
        let reach = RADIUS * distance(low, high) + HIGHEST;
        let horizon = sqrt(dot(camera.eye, camera.eye) - RADIUS * RADIUS) + sqrt(2.0 * RADIUS * HIGHEST);
        return distance(middle, camera.eye) - reach > horizon
            || box_outside_view(camera.view_projection, middle - reach, middle + reach);
    }
";

const SHADER: &str = "
    const SUN = vec3f(0.85, 0.42, -0.3);

    // Waves through the solid, each finer and turned from the last, and bent by those before it.
    fn height(up: vec3f, octaves: i32) -> f32 {
        var at = 7.0 * up;
        var sum = 0.0;
        for (var octave = 0; octave < octaves; octave++) {
            let wave = dot(sin(at), cos(1.3 * at.zxy)) / 1.5;
            let ridged = (0.5 - abs(wave)) * (0.25 + 1.6 * saturate(sum));
            sum += select(ridged, wave, octave < 2) * pow(0.52, f32(octave));
            at = mat3x3f(0.0, 1.6, 1.2, -1.6, 0.72, -0.96, -1.2, -0.96, 1.28) * at + 0.25 * wave + 1.0;
        }
        return HIGHEST * clamp(0.5 * sum - 0.08, -1.0, 1.0);
    }

    struct Varyings { @builtin(position) clip: vec4f, @location(0) position: vec3f }

    @vertex
    fn vertex_main(input: PatchwaveInput) -> Varyings {
        let at = patchwave_place(input);
        let up = normalize(on_cube(at.patch_number, at.place));
        let position = up * (RADIUS + max(height(up, 8), 0.0));
        return Varyings(camera.view_projection * vec4f(position, 1.0), position);
    }

    fn sky(direction: vec3f) -> vec3f {
        let lowest = length(camera.eye + direction * max(-dot(camera.eye, direction), 0.0)) - RADIUS;
        return vec3f(1.1, 1.6, 2.6) * exp(-max(lowest, 0.0) * vec3f(3.4, 2.3, 1.4));
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        let up = normalize(in.position);
        let view = normalize(in.position - camera.eye);
        let step = mat2x3f(normalize(cross(up, SUN)), normalize(cross(up, cross(up, SUN))));
        let h = height(up, 10);
        let slope = (vec2f(height(up + 2e-4 * step[0], 10), height(up + 2e-4 * step[1], 10)) - h) / (2e-4 * RADIUS);
        let normal = select(up, normalize(up - step * slope), h > 0.0);
        var colour = mix(vec3f(0.3, 0.25, 0.14), vec3f(0.035, 0.085, 0.02), smoothstep(0.0, 0.02, h));
        colour = mix(colour, vec3f(0.15, 0.11, 0.08), smoothstep(0.2, 0.5, h + 0.3 * length(slope)));
        colour = mix(colour, vec3f(0.8), smoothstep(0.42, 0.47, h - 0.12 * length(slope)));
        colour = select(colour, mix(vec3f(0.002, 0.015, 0.06), vec3f(0.02, 0.17, 0.19), exp(16.0 * h)), h <= 0.0);
        let glint = f32(h <= 0.0) * pow(saturate(dot(reflect(view, up), SUN)), 40.0);
        let light = colour * (vec3f(5.0, 4.3, 3.5) * max(dot(normal, SUN), 0.0) + vec3f(0.15, 0.25, 0.5)) + glint;
        let haze = pow(1.0 - saturate(-dot(view, up)), 6.0) * exp(-2.0 * max(h, 0.0));
        return expose(mix(light, vec3f(0.4, 0.75, 1.6), 0.7 * haze));
    }
";

fn main() -> support::Outcome {
    let stage = support::Stage::open("planet")?;
    let context = SurfaceContext::new(&stage.device, &stage.queue);
    let mut config = Config::new(Domain::Quad, Partition::Pow2, 6);
    config.max_factor = 32.0;
    let rule = [RULE, SHAPE, support::CAMERA, patchwave::wgsl::ALL].concat();
    let mut splitter = Splitter::new(&context, config, 4096, &rule, &stage.camera_layout)?;
    let shader = splitter.wgsl(1) + SHAPE + SHADER;
    let pipelines = stage.pipelines(&shader, splitter.bind_group_layout(), Tessellator::VERTEX_LAYOUT);

    let camera_group = stage.camera_group.clone();
    stage.run(|frame| {
        let height = 30.0 + 1.2 * 50f32.powf(0.5 - 0.5 * (0.15 * frame.seconds + 1.4).cos());
        let over = |angle: f32| Vec3::new(0.0, angle.cos(), angle.sin());
        let (angle, to_horizon) = (0.3 * (0.02 * frame.seconds).sin() - 0.2, (30.0 / height).acos());
        frame.look(height * over(angle + 0.6 * to_horizon), 30.0 * over(angle + 0.2 * to_horizon));
        splitter.encode(&mut frame.encoder, &camera_group);
        frame.render(&pipelines, |pass| splitter.draw(pass, 1));
        Ok(())
    })
}
