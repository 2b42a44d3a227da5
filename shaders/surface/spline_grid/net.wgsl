// A net of control points that move freely. u runs along the user's rows.
// For points that only rise and fall, heights.wgsl replaces this file.

// use surface/bases.wgsl: SurfacePoint, quadratic_bspline_span
// use surface/form.wgsl: GROUP, form
// use surface/textures.wgsl: VectorTexture, load_vector

@group(GROUP) @binding(4) var net: VectorTexture;

// From the user's (column, row) to (u, v), and back.
fn turn(pair: vec2f) -> vec2f {
    return pair;
}

fn net_point(at: vec2u, along: u32) -> vec3f {
    return load_vector(net, min(at + vec2u(along, 0u), form.size - 1u)).xyz;
}

// The point `at`, and the next three along u.
fn control_row(at: vec2u) -> mat4x3f {
    return mat4x3f(net_point(at, 0u), net_point(at, 1u), net_point(at, 2u), net_point(at, 3u));
}

// The same, less whatever cannot bend the surface.
fn bending_row(at: vec2u) -> mat4x3f {
    return control_row(at);
}

// Where the part that `bending_row` leaves out puts a patch's two far corners.
fn flat_corners(window: vec2u) -> mat2x3f {
    return mat2x3f();
}

fn three_points(at: vec2u) -> mat3x3f {
    return mat3x3f(net_point(at, 0u), net_point(at, 1u), net_point(at, 2u));
}

// Only 3 × 3 of a window's 16 points have weight. On a shared edge both patches pick the same nine,
// with the same weights, so they agree to the bit.
fn spline_point(window: vec2u, uv: vec2f) -> SurfacePoint {
    let u = quadratic_bspline_span(uv.x);
    let v = quadratic_bspline_span(uv.y);
    let at = window + vec2u(u.first, v.first);
    let a = three_points(at);
    let b = three_points(at + vec2u(0u, 1u));
    let c = three_points(at + vec2u(0u, 2u));
    let curve = mat3x3f(a * u.value, b * u.value, c * u.value);
    return SurfacePoint(curve * v.value, mat3x3f(a * u.slope, b * u.slope, c * u.slope) * v.value, curve * v.slope);
}
