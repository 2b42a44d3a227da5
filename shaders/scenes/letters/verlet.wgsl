// One step of every particle: drawn to its place in the word, stirred by eddies, pushed by the pointer.

// use maths/ease.wgsl: ease
// use maths/unit.wgsl: unit_or
// use render/frame.wgsl: frame
// use render/noise.wgsl: noise, random
// use scenes/letters/particles.wgsl: Particle

struct Step {
    // The pointer's ray; its direction is zero when there is none.
    origin: vec3f,
    time: f32,
    direction: vec3f,
    // The index in `places` of the present word's first.
    word: u32,
}

@group(1) @binding(0) var<uniform> this_step: Step;
@group(1) @binding(1) var<storage, read_write> particles: array<Particle>;
@group(1) @binding(2) var<storage, read> places: array<vec2f>;

// The curl of a noise field swirls without bunching particles up.
fn eddy(at: vec2f, drift: f32) -> vec3f {
    let field = noise(at + vec2f(drift, -0.6 * drift));
    return vec3f(field.z, -field.y, field.x - 0.5);
}

@compute @workgroup_size(64)
fn step_particles(@builtin(global_invocation_id) id: vec3u) {
    const SECONDS = 1.0 / 60.0;
    if id.x >= arrayLength(&particles) {
        return;
    }
    var p = particles[id.x];
    let to_place = vec3f(places[this_step.word + id.x], 0.12 * (random(id.x) - 0.5)) - p.position;
    let away = length(to_place);

    // Eddies catch particles on their way, and a restless few never quite settle.
    let restless = smoothstep(0.8, 1.0, random(id.x + 0x10000u)) * sqrt(frame.intensity / 16.0);
    let pull = mix(14.0, 7.0, min(restless, 1.0)) * to_place / max(away, 0.35) * 0.6;
    let stir = (10.0 * restless + 4.5 * smoothstep(0.1, 0.6, away)) * eddy(2.0 * p.position.xy, 0.35 * this_step.time);
    let from_origin = p.position - this_step.origin;
    let from_ray = from_origin - this_step.direction * dot(from_origin, this_step.direction);
    let push = 70.0 * dot(this_step.direction, this_step.direction)
        * ease(0.45, 0.0, length(from_ray)) * unit_or(from_ray, vec3f(0.0));

    let next = p.position + mix(0.91, 0.94, min(restless, 1.0)) * (p.position - p.previous)
        + SECONDS * SECONDS * (pull + stir + push);
    p.previous = p.position;
    p.position = next;
    p.followers = array(
        mix(p.followers[0], next, 0.085),
        mix(p.followers[1], p.followers[0], 0.085),
        mix(p.followers[2], p.followers[1], 0.085),
    );
    particles[id.x] = p;
}
