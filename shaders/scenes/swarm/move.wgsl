// Moves every box and every light.

// use render/maths.wgsl: PI
// use render/noise.wgsl: random, scramble
// use scenes/swarm/flight.wgsl: BEHIND, LENGTH, Light, RoundedBox, flight
// use maths/unit.wgsl: unit_or

@group(1) @binding(1) var<storage, read_write> moved_boxes: array<RoundedBox>;
@group(1) @binding(2) var<storage, read_write> moved_lights: array<Light>;

fn chances(key: u32) -> vec4f {
    let seed = scramble(key + scramble(flight.seed));
    return vec4f(random(seed), random(seed + 1u), random(seed + 2u), random(seed + 3u));
}

// An angle that makes a whole number of turns in one phase, so nothing jumps when the phase wraps.
fn winding(turns: f32, start: f32) -> f32 {
    return 2.0 * PI * fract(round(turns) * flight.phase + start);
}

// A place in a winding tunnel, whose middle is clear for the camera.
fn in_tunnel(along: f32, laps: f32, angle: f32, radius: f32) -> vec3f {
    let z = BEHIND - LENGTH * (1.0 - fract(along + laps * flight.phase));
    let bend = 0.0032 * z * z * vec2f(cos(winding(3.0, 0.05)), 0.5 * sin(winding(5.0, 0.1)));
    return vec3f(radius * vec2f(1.25 * cos(angle), sin(angle)) + bend, z);
}

@compute @workgroup_size(64)
fn move_swarm(@builtin(global_invocation_id) id: vec3u) {
    let a = chances(4u * id.x);
    let b = chances(4u * id.x + 1u);
    if id.x < flight.boxes {
        let spin = winding(16.0 * (b.w - 0.5), a.w);
        let axis = unit_or(b.xyz - 0.5, vec3f(0.0, 1.0, 0.0));
        let centre = in_tunnel(a.x, 8.0, winding(1.0, a.y), 2.4 + 6.0 * a.z);
        moved_boxes[id.x] = RoundedBox(
            centre,
            a.w,
            (0.6 + 0.7 * a.z) * (0.2 + 0.26 * b.xyz),
            vec4f(axis * sin(spin), cos(spin)),
        );
    }
    let c = chances(4u * id.x + 2u);
    if id.x < flight.lights {
        let palette = array(
            vec3f(1.0, 0.3, 0.05),
            vec3f(1.0, 0.08, 0.3),
            vec3f(0.05, 0.55, 1.0),
            vec3f(1.0, 0.6, 0.2),
            vec3f(0.1, 0.9, 0.8),
        );
        let position = in_tunnel(c.x, 5.0 + floor(3.0 * c.w), winding(24.0 * (c.w - 0.5), c.y), 1.2 + 5.0 * c.z * c.z);
        moved_lights[id.x] = Light(position, palette[id.x % 5u]);
    }
}
