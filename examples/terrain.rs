//! Mountains from a million heights, never more than half a pixel from the truth, and with no popping.
//!
//! `cargo run --release --example terrain` opens a window; add `-- --png` for a picture.

mod support;

use glam::{Mat2, Vec2, vec2, vec3};
use patchwave::{Detail, HeightField, Surface, SurfaceConfig, SurfaceContext, View};

/// Samples a side, over 32 units as in the shader.
const SIDE: u32 = 1025;

const SHADER: &str = "
    const SUN = vec3f(-0.92, 0.38, 0.1);

    struct Varyings {
        @builtin(position) clip: vec4f,
        @location(0) uv: vec2f,
    }

    @vertex
    fn vertex_main(input: PatchwaveInput) -> Varyings {
        let vertex = patchwave_vertex(input);
        return Varyings(camera.view_projection * vec4f(vertex.position, 1.0), vertex.uv);
    }

    fn sky(direction: vec3f) -> vec3f {
        let glow = vec3f(1.6, 0.8, 0.3) * pow(0.5 + 0.5 * dot(direction, SUN), 8.0);
        return glow + mix(vec3f(0.04, 0.2, 0.75), vec3f(0.7, 0.85, 1.2), exp(-11.0 * max(direction.y, 0.0)));
    }

    // Walks toward the sun, asking the surface for its height on the way.
    fn sunlight(start: vec3f) -> f32 {
        var light = 1.0;
        for (var far = 0.08; far < 9.0; far *= 1.3) {
            let ray = start + far * SUN;
            let ground = patchwave_vertex_over(ray.xz / 32.0 + 0.5, 0u).position.y;
            light = min(light, 0.5 + 10.0 * (ray.y - ground) / far);
        }
        return smoothstep(0.0, 1.0, light);
    }

    @fragment
    fn fragment_main(in: Varyings) -> @location(0) vec4f {
        // The map's own normal at this pixel, however coarse the triangles are here.
        let land = patchwave_vertex_over(in.uv, 0u);
        let height = land.position.y;
        let view = normalize(land.position - camera.eye);

        let meadow = mix(vec3f(0.015, 0.045, 0.018), vec3f(0.1, 0.125, 0.03), smoothstep(0.85, 1.0, land.normal.y));
        var colour = mix(vec3f(0.12, 0.1, 0.09), meadow, smoothstep(0.55, 0.72, land.normal.y - 0.16 * height));
        colour = mix(colour, vec3f(0.9), smoothstep(1.4, 1.5, land.normal.y + 0.42 * height));
        let sun = vec3f(5.0, 3.6, 2.3) * max(dot(land.normal, SUN), 0.0) * sunlight(land.position);
        colour *= sun + vec3f(0.3, 0.45, 0.8) * (0.4 + 0.6 * land.normal.y);

        let lake = mix(vec3f(0.005, 0.07, 0.1), sky(reflect(view, vec3f(0.0, 1.0, 0.0))), pow(1.0 - abs(view.y), 5.0));
        colour = mix(lake, colour, smoothstep(0.0, 0.01, height));
        let haze = 1.0 - exp(-pow(distance(land.position, camera.eye) / 38.0, 2.5));
        let rim = smoothstep(0.42, 0.5, max(abs(in.uv.x - 0.5), abs(in.uv.y - 0.5)));
        return expose(mix(colour, sky(view), max(haze, rim)));
    }
";

/// Smooth noise from 0 to 1, and its slope.
fn noise(at: Vec2) -> (f32, Vec2) {
    let (cell, t) = (at.floor(), at - at.floor());
    let [a, b, c, d] = [Vec2::ZERO, Vec2::X, Vec2::Y, Vec2::ONE].map(|corner| {
        let seed = ((cell + corner).dot(vec2(1.0, 1291.0)) as i32 as u32).wrapping_mul(0x9e37_79b9);
        ((seed ^ (seed >> 15)).wrapping_mul(0x85eb_ca6b) >> 8) as f32 / 16_777_216.0
    });
    let (eased, twist) = (t * t * (3.0 - 2.0 * t), a - b - c + d);
    let slope = 6.0 * t * (1.0 - t) * vec2(b - a + twist * eased.y, c - a + twist * eased.x);
    (a + (b - a) * eased.x + (c - a) * eased.y + twist * eased.x * eased.y, slope)
}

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
        let (sin, cos) = (0.06 * frame.seconds).sin_cos();
        let camera = frame.look(vec3(6.0 * sin, 2.3, 6.0 * cos), vec3(-2.0 * sin, 1.1, -2.0 * cos));
        surface.encode(&mut frame.encoder, &View::new(camera, frame.size), Detail::Error(0.5))?;
        frame.render(&pipelines, |pass| surface.draw(pass, 1));
        Ok(())
    })
}
