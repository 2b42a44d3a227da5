// One step of the wave equation. Three buffers of heights take turns as before, now and next.
// They are in rows along x, so point (i, j) is in row i and column j.

struct Step {
    // Each is a point (i, j) and the metres that it is lifted by.
    rain: vec3f,
    side: u32,
    drop: vec3f,
    // The pointer presses a small dent, centred between points.
    touch: vec3f,
}

@group(1) @binding(0) var<uniform> this_step: Step;
@group(1) @binding(1) var<storage, read> before: array<f32>;
@group(1) @binding(2) var<storage, read> now: array<f32>;
@group(1) @binding(3) var<storage, read_write> next: array<f32>;

const DAMPING = 0.99;
const STIFFNESS = 0.2;

fn agitation(point: vec2f) -> f32 {
    let from_touch = point - this_step.touch.xy;
    let dent = max(1.0 - dot(from_touch, from_touch) / 4.0, 0.0);
    return select(0.0, this_step.rain.z, all(point == this_step.rain.xy))
        + select(0.0, this_step.drop.z, all(point == this_step.drop.xy))
        + this_step.touch.z * dent * dent;
}

// A neighbour past the border is the border point itself, so waves reflect.
fn height(point: vec2i) -> f32 {
    let side = i32(this_step.side);
    let inside = clamp(point, vec2i(0), vec2i(side - 1));
    return now[inside.y * side + inside.x] + agitation(vec2f(inside.yx));
}

@compute @workgroup_size(8, 8)
fn step_wave(@builtin(global_invocation_id) id: vec3u) {
    if any(id.xy >= vec2u(this_step.side)) {
        return;
    }
    let p = vec2i(id.xy);
    let h = height(p);
    let around = height(p + vec2i(1, 0)) + height(p - vec2i(1, 0)) + height(p + vec2i(0, 1)) + height(p - vec2i(0, 1));
    let index = id.y * this_step.side + id.x;
    next[index] = DAMPING * (2.0 * h - before[index] + STIFFNESS * (around - 4.0 * h));
}
