// The lines that join the control points.

// use render/frame.wgsl: frame, to_clip
// use surface/vertex.wgsl: patchwave_control_point, patchwave_vertex_at

// Two vertices for each side of each triangle.
@vertex
fn mesh_cage(@builtin(vertex_index) number: u32) -> @builtin(position) vec4f {
    let corners = patchwave_vertex_at(number / 6u, vec2f(0.0)).sources;
    return cage_end(corners[(number % 6u + 1u) / 2u % 3u]);
}

// For each Bézier patch, 12 lines along u and then 12 along v.
@vertex
fn patch_cage(@builtin(vertex_index) number: u32) -> @builtin(position) vec4f {
    let along = number % 6u / 2u + number % 2u;
    let across = number / 6u % 4u;
    return cage_end(number / 48u * 16u + select(4u * along + across, 4u * across + along, number % 48u < 24u));
}

fn cage_end(index: u32) -> vec4f {
    return to_clip(mix(patchwave_control_point(index, 0u), frame.eye, 0.08));
}

@fragment
fn cage_fragment() -> @location(0) vec4f {
    return vec4f(1.0, 0.55, 0.2, 0.8);
}
