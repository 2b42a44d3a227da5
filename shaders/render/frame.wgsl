// Bind group 0: what every shader knows about the frame.

// use maths/error.wgsl: DetailView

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
    partitioning: u32,
    size: vec2f,
    factor: f32,
    level: f32,
    error: f32,
    cull: u32,
    // The camera that detail and culling are for. It differs from the one above while frozen.
    detail: DetailView,
}

@group(0) @binding(0) var<uniform> frame: Frame;
@group(0) @binding(1) var sky_texture: texture_2d<f32>;
@group(0) @binding(2) var bilinear: sampler;

fn to_clip(position: vec3f) -> vec4f {
    return frame.view_projection * vec4f(position, 1.0);
}
