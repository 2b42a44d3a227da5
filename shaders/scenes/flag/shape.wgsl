// The flag's control points, for render/spline_grid.wgsl.

@group(1) @binding(0) var net: texture_2d<f32>;

fn grid_size() -> vec2u {
    return vec2u(CLOTH + 2);
}

fn control_spacing() -> f32 {
    return SPACING;
}

fn net_point(at: vec2u, along: u32) -> vec3f {
    return textureLoad(net, min(at + vec2u(along, 0u), grid_size() - 1u), 0).xyz;
}

fn control_row(at: vec2u) -> mat4x3f {
    return mat4x3f(net_point(at, 0u), net_point(at, 1u), net_point(at, 2u), net_point(at, 3u));
}
