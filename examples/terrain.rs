//! Mountains from a million heights, never more than half a pixel from the truth, and with no popping.
//!
//! `cargo run --release --example terrain` opens a window; add `-- --png` for a picture.

mod support;

use glam::{Mat2, Vec2, vec2, vec3};
use patchwave::{Detail, HeightField, Surface, SurfaceConfig, SurfaceContext, View};
use support::noise;

/// Samples a side, over 32 units as in the shader.
const SIDE: u32 = 1025;

const SHADER: &str = "
    const SUN = vec3f(0.9, 0.36, -0.25);

    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) position: vec3f,
    }

    @vertex
    fn vertex_main(input: PatchwaveInput) -> Varyings {
        let vertex = patchwave_vertex(input);
        return Varyings(camera.view_projection * vec4f(vertex.position, 1.0), vertex.position);
    }

    fn sky(direction: vec3f) -> vec3f {
        let glow = vec3f(0.9, 0.9, 0.6) * pow(0.5 + 0.5 * dot(direction, SUN), 8.0);
        return glow + mix(vec3f(0.04, 0.2, 0.75), vec3f(0.7, 0.85, 1.2), exp(-11.0 * max(direction.y, 0.0)));
    }

    // The map itself, with its own normal, however coarse the triangles are there.
    fn land_under(point: vec3f) -> PatchwaveVertex {
        return patchwave_vertex_over(point.xz / 32.0 + 0.5, 0u);
    }

    fn light_from(land: PatchwaveVertex) -> vec3f {
        var shade = 1.0;
        for (var far = 0.08; far < 9.0; far *= 1.3) {
            let ray = land.position + far * SUN;
            shade = min(shade, 0.5 + 10.0 * (ray.y - land_under(ray).position.y) / far);
        }
        let height = land.position.y;
        let meadow = mix(vec3f(0.015, 0.045, 0.018), vec3f(0.1, 0.125, 0.03), smoothstep(0.85, 1.0, land.normal.y));
        var colour = mix(vec3f(0.12, 0.1, 0.09), meadow, smoothstep(0.55, 0.72, land.normal.y - 0.16 * height));
        colour = mix(colour, vec3f(0.9), smoothstep(1.4, 1.5, land.normal.y + 0.5 * height));
        let sun = vec3f(5.0, 3.6, 2.3) * max(dot(land.normal, SUN), 0.0) * smoothstep(0.0, 1.0, shade);
        return colour * (sun + vec3f(0.3, 0.45, 0.8) * (0.4 + 0.6 * land.normal.y));
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        let view = normalize(in.position - camera.eye);
        let is_lake = land_under(in.position).position.y == 0.0;
        // From the lake, the ray goes on until it meets the land or clears it.
        let onward = reflect(view, normalize(vec3f(0.0, 1.0, 0.0012 * sin(40.0 * in.position.z + camera.seconds))));
        var seen = in.position;
        for (var step = 0; is_lake && step < 60 && seen.y < 4.0; step++) {
            seen += onward * (0.8 * (seen.y - land_under(seen).position.y) + 0.01);
        }
        let land = land_under(seen);
        var colour = select(light_from(land), sky(onward), seen.y > land.position.y + 0.2);
        colour = select(colour, mix(vec3f(0.0, 0.025, 0.04), colour, 0.45), is_lake);
        let haze = 1.0 - exp(-pow(distance(in.position, camera.eye) / 38.0, 2.5));
        return expose(mix(colour, sky(view), max(haze, smoothstep(13.0, 16.0, length(in.position.xz)))));
    }
";

/// Ridges upon ridges around a lake. Steep ground gathers less detail, as if it had slid off.
fn height(place: Vec2) -> f32 {
    let (mut at, mut sum, mut steepness) = (0.17 * place + 7.0, 0.0, Vec2::ZERO);
    for octave in 0..8 {
        let (value, slope) = noise(at);
        steepness += slope;
        sum += 0.48f32.powi(octave) * (1.0 - (2.0 * value - 1.0).abs()) / (1.0 + 0.12 * steepness.length_squared());
        at = Mat2::from_angle(0.7) * at * 2.0;
    }
    let rise = ((place.length() - 2.5) / 7.5).clamp(0.0, 1.0) * ((16.0 - place.length()) / 5.0).clamp(0.0, 1.0);
    (sum * sum * (0.15 + rise) - 0.5).max(0.0)
}

fn main() -> support::Outcome {
    let stage = support::Stage::open("terrain")?;
    let spacing = 32.0 / (SIDE - 1) as f32;
    let heights: Vec<_> =
        (0..SIDE * SIDE).map(|n| height(vec2((n % SIDE) as f32, (n / SIDE) as f32) * spacing - 16.0)).collect();

    let context = SurfaceContext::new(&stage.device, &stage.queue);
    let land = HeightField::new([SIDE; 2], [spacing; 2], &heights);
    let mut surface = Surface::new(&context, land, SurfaceConfig::default())?;
    let pipelines = stage.pipelines(&(surface.wgsl(1) + SHADER), surface.bind_group_layout(), Surface::VERTEX_LAYOUT);

    stage.run(|frame| {
        let (sin, cos) = (0.06 * frame.seconds + 0.4).sin_cos();
        let camera = frame.look(vec3(4.5 * sin, 1.3, 4.5 * cos), vec3(-2.0 * sin, 0.7, -2.0 * cos));
        surface.encode(&mut frame.encoder, &View::new(camera, frame.size), Detail::Error(0.5))?;
        frame.render(&pipelines, |pass| surface.draw(pass, 1));
        Ok(())
    })
}
