// The pole in a shadow map.

// use scenes/flag/pole.wgsl: pole_point

@group(3) @binding(0) var<uniform> light_view_projection: mat4x4f;

@vertex
fn pole_depth(@builtin(vertex_index) number: u32) -> @builtin(position) vec4f {
    return light_view_projection * vec4f(pole_point(number).position, 1.0);
}
