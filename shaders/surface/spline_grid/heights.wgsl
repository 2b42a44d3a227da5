// Control points that only rise and fall. u runs along z and v along x, so that the normal is up.

// use surface/bases.wgsl: SurfacePoint, quadratic_bspline_span
// use surface/form.wgsl: GROUP, form
// use surface/textures.wgsl: VectorTexture, load_vector

// replaces surface/spline_grid/net.wgsl

// A texel holds four heights in a line along u, so a vertex needs three fetches rather than nine.
@group(GROUP) @binding(4) var height_rows: VectorTexture;

// From the user's (column, row) to (u, v), and back.
fn turn(pair: vec2f) -> vec2f {
    return pair.yx;
}

// `at` counts control points along u and v.
fn on_lattice(at: vec2f, height: f32) -> vec3f {
    let level = (turn(at) - 0.5 * vec2f(vec2i(form.size - 1u))) * form.spacing;
    return vec3f(level.x, height, level.y);
}

// The point `at`, and the next three along u.
fn control_row(at: vec2u) -> mat4x3f {
    let y = load_vector(height_rows, at);
    let first = vec2f(vec2i(at));
    return mat4x3f(
        on_lattice(first, y.x),
        on_lattice(first + vec2f(1.0, 0.0), y.y),
        on_lattice(first + vec2f(2.0, 0.0), y.z),
        on_lattice(first + vec2f(3.0, 0.0), y.w),
    );
}

// The same, less whatever cannot bend the surface. The compiler then drops two thirds of the error rule.
fn bending_row(at: vec2u) -> mat4x3f {
    let y = load_vector(height_rows, at);
    return mat4x3f(vec3f(0.0, y.x, 0.0), vec3f(0.0, y.y, 0.0), vec3f(0.0, y.z, 0.0), vec3f(0.0, y.w, 0.0));
}

// Where the part that `bending_row` leaves out puts a patch's two far corners.
fn flat_corners(window: vec2u) -> mat2x3f {
    return mat2x3f(on_lattice(vec2f(vec2i(window)) + 1.0, 0.0), on_lattice(vec2f(vec2i(window)) + 2.0, 0.0));
}

// A spline through evenly spaced numbers is a straight line, so only the heights need blending.
// On a shared edge both patches pick the same nine, with the same weights, and agree to the bit.
fn spline_point(window: vec2u, uv: vec2f) -> SurfacePoint {
    let u = quadratic_bspline_span(uv.x);
    let v = quadratic_bspline_span(uv.y);
    let at = window + vec2u(u.first, v.first);
    let heights = mat3x3f(
        load_vector(height_rows, at).xyz,
        load_vector(height_rows, at + vec2u(0u, 1u)).xyz,
        load_vector(height_rows, at + vec2u(0u, 2u)).xyz,
    );
    let curve = u.value * heights;
    return SurfacePoint(
        on_lattice(vec2f(vec2i(window + 1u)) + uv, dot(curve, v.value)),
        vec3f(0.0, dot(u.slope * heights, v.value), form.spacing.y),
        vec3f(form.spacing.x, dot(curve, v.slope), 0.0),
    );
}
