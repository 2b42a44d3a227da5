// Bind group 0: what every shader knows about the frame.

const BY_DISTANCE = 0u;
const BY_ERROR = 1u;
const UNIFORM = 2u;

const PI = 3.14159265;

struct Frame {
    // Depth is reversed: 1 at the near plane and 0 at infinity.
    view_projection: mat4x4f,
    // Right, up and forward, scaled to turn clip-space (x, y, 1) into a ray.
    ray_axes: mat3x3f,
    eye: vec3f,
    time: f32,
    // Toward the sun.
    sun: vec3f,
    // Pixels to a point, so that lines keep their weight on a dense display.
    line_width: f32,
    // What a white surface that faces the sun, or the sky, sends back.
    sunlight: vec3f,
    intensity: f32,
    skylight: vec3f,
    // How much of last frame's need for detail still counts.
    hold: f32,
    size: vec2f,
    rule: u32,
    partitioning: u32,
    factor: f32,
    level: f32,
    error: f32,
    cull: u32,
    // The camera that detail and culling are for. It differs from the one above while frozen.
    detail: DetailView,
    // The lowest that a shadow can fall; huge where there are none.
    shadow_floor: f32,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var sky_texture: texture_2d<f32>;
@group(0) @binding(2) var bilinear: sampler;

fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    // Scaled first, so that squaring a very short vector does not give zero.
    let largest = max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
    return select(fallback, normalize(vector / max(largest, 1e-30)), largest > 1e-30);
}

// Smoothly from 0 where x is `start` to 1 where it is `end`. Unlike smoothstep, it is defined when
// the two are equal, or the other way round.
fn ease(start: f32, end: f32, x: f32) -> f32 {
    let t = saturate((x - start) / select(end - start, 1e-30, end == start));
    return t * t * (3.0 - 2.0 * t);
}

fn to_clip(position: vec3f) -> vec4f {
    return frame.view_projection * vec4f(position, 1.0);
}

struct ScreenPoint {
    @builtin(position) clip: vec4f,
    // From (0, 0) at the top left to (1, 1).
    @location(0) place: vec2f,
    @location(1) ray: vec3f,
}

// One triangle that covers the target, infinitely far away.
@vertex
fn whole_screen(@builtin(vertex_index) number: u32) -> ScreenPoint {
    let clip = vec2f(vec2(number == 1u, number == 2u)) * 4.0 - 1.0;
    return ScreenPoint(vec4f(clip, 0.0, 1.0), clip * vec2f(0.5, -0.5) + 0.5, frame.ray_axes * vec3f(clip, 1.0));
}

// Corner `number` of the six that make a unit square out of two counter-clockwise triangles.
fn square_corner(number: u32) -> vec2f {
    return vec2f((vec2u(0x16u, 0x34u) >> vec2u(number % 6u)) & vec2u(1u));
}
