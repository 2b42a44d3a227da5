// The control points of bicubic Bézier patches: 16 for each, at 4j + i with i along u.

// use surface/form.wgsl: GROUP

@group(GROUP) @binding(5) var<storage, read> control_points: array<vec3f>;

fn patch_points(index: u32) -> array<vec3f, 16> {
    var points: array<vec3f, 16>;
    for (var k = 0u; k < 16u; k++) {
        points[k] = control_points[16u * index + k];
    }
    return points;
}

fn patch_edge(index: u32, side: u32) -> mat4x3f {
    let first = 16u * index + vec4u(0u, 0u, 3u, 12u)[side];
    let stride = select(4u, 1u, side % 2u == 1u);
    return mat4x3f(
        control_points[first],
        control_points[first + stride],
        control_points[first + 2u * stride],
        control_points[first + 3u * stride],
    );
}
