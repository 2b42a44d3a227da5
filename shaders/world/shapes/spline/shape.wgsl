// A grid of control points as a uniform quadratic B-spline surface. A patch is a 4 × 4 window of the grid, and draws
// only the window's middle cell.
//
// If the points move freely, u runs along the user's rows. If they only rise and fall, u runs along z and v along x, so
// that the normal is up; and each item holds four heights in a line along u, so a vertex needs three fetches rather
// than nine.

// use maths/bases.wgsl: SurfacePoint, quadratic_bspline_span
// use maths/bounds.wgsl: box_around, no_box
// use maths/box.wgsl: Box, box_of_row
// use world/pool.wgsl: pool_floats
// use world/roster.wgsl: HEIGHT_GRID, Patch, is_kind, shape
// use world/shapes/point.wgsl: GridPoint, ShapePoint, bilinear_weights

// From the user's (column, row) to (u, v), and back.
fn grid_turn(pair: vec2f) -> vec2f {
    return select(pair, pair.yx, is_kind(HEIGHT_GRID));
}

// The window's first control point.
fn window_of(index: u32) -> vec2u {
    // Floats divide faster than integers. Aiming a little low leaves at most one row to make up.
    let low = u32(i32(0.99999 * f32(i32(index)) / f32(i32(shape.patches_across))));
    let row = low + u32(index - low * shape.patches_across >= shape.patches_across);
    return vec2u(index - row * shape.patches_across, row);
}

// `at` counts control points along u and v.
fn grid_item(at: vec2u) -> vec4f {
    return pool_floats(shape.points + at.y * (shape.patches_across + 3u) + at.x);
}

fn on_lattice(at: vec2f, height: f32) -> vec3f {
    let level = (at.yx - 0.5 * vec2f(vec2i(shape.size - 1u))) * shape.spacing;
    return vec3f(level.x, height, level.y);
}

fn three_points(at: vec2u) -> mat3x3f {
    return mat3x3f(grid_item(at).xyz, grid_item(at + vec2u(1u, 0u)).xyz, grid_item(at + vec2u(2u, 0u)).xyz);
}

// The point `at` and the next three along u, less whatever cannot bend the surface. For heights, the compiler then
// drops two thirds of the error rule.
fn bending_row(at: vec2u) -> mat4x3f {
    if is_kind(HEIGHT_GRID) {
        let y = grid_item(at);
        return mat4x3f(vec3f(0.0, y.x, 0.0), vec3f(0.0, y.y, 0.0), vec3f(0.0, y.z, 0.0), vec3f(0.0, y.w, 0.0));
    }
    let first = three_points(at);
    return mat4x3f(first[0], first[1], first[2], grid_item(at + vec2u(3u, 0u)).xyz);
}

// What `bending_row` leaves out of a point.
fn flat_part(at: vec2u) -> vec3f {
    return select(vec3f(0.0), on_lattice(vec2f(vec2i(at)), 0.0), is_kind(HEIGHT_GRID));
}

fn bending_rows(window: vec2u) -> array<mat4x3f, 4> {
    return array(
        bending_row(window),
        bending_row(window + vec2u(0u, 1u)),
        bending_row(window + vec2u(0u, 2u)),
        bending_row(window + vec2u(0u, 3u)),
    );
}

fn grid_point(at: vec2u) -> vec3f {
    let item = grid_item(at);
    return select(item.xyz, on_lattice(vec2f(vec2i(at)), item.x), is_kind(HEIGHT_GRID));
}

// Only 3 × 3 of a window's 16 points have weight. On a shared edge both patches pick the same nine,
// with the same weights, so they agree to the bit.
fn spline_point(window: vec2u, uv: vec2f) -> SurfacePoint {
    let u = quadratic_bspline_span(uv.x);
    let v = quadratic_bspline_span(uv.y);
    let at = window + vec2u(u.first, v.first);
    if is_kind(HEIGHT_GRID) {
        // A spline through evenly spaced numbers is a straight line, so only the heights need blending.
        let heights = mat3x3f(grid_item(at).xyz, grid_item(at + vec2u(0u, 1u)).xyz, grid_item(at + vec2u(0u, 2u)).xyz);
        let curve = u.value * heights;
        return SurfacePoint(
            on_lattice(vec2f(vec2i(window + 1u)) + uv, dot(curve, v.value)),
            vec3f(0.0, dot(u.slope * heights, v.value), shape.spacing.y),
            vec3f(shape.spacing.x, dot(curve, v.slope), 0.0),
        );
    }
    let a = three_points(at);
    let b = three_points(at + vec2u(0u, 1u));
    let c = three_points(at + vec2u(0u, 2u));
    let curve = mat3x3f(a * u.value, b * u.value, c * u.value);
    return SurfacePoint(curve * v.value, mat3x3f(a * u.slope, b * u.slope, c * u.slope) * v.value, curve * v.slope);
}

fn patches_each_way() -> vec2f {
    return vec2f(vec2i(shape.size - 3u));
}

fn point_in_window(window: vec2u, uv: vec2f) -> ShapePoint {
    let point = spline_point(window, uv);
    let normal = cross(point.du, point.dv);
    let cell = grid_turn(vec2f(vec2i(window)));
    let first = dot(vec2u(vec2i(cell)) + 1u, vec2u(1u, shape.size.x));
    let derivatives = mat2x3f(point.du, point.dv);
    return ShapePoint(
        point.position,
        normal,
        normal,
        mat2x3f(derivatives * grid_turn(vec2f(1.0, 0.0)), derivatives * grid_turn(vec2f(0.0, 1.0))),
        (cell + grid_turn(uv)) / patches_each_way(),
        first + vec4u(0u, 1u, shape.size.x, shape.size.x + 1u),
        bilinear_weights(grid_turn(uv)),
    );
}

fn spline_surface(owner: Patch, uv: vec2f) -> ShapePoint {
    return point_in_window(window_of(owner.index), uv);
}

fn spline_control(index: u32) -> vec3f {
    return grid_point(vec2u(grid_turn(vec2f(vec2u(index % shape.size.x, index / shape.size.x)))));
}

fn spline_over(uv: vec2f) -> GridPoint {
    let at = grid_turn(uv * patches_each_way());
    let corner = min(floor(at), grid_turn(patches_each_way()) - 1.0);
    let window = vec2u(vec2i(corner));
    return GridPoint(point_in_window(window, at - corner), window.y * shape.patches_across + window.x, at - corner);
}

// The box of the window's control points. lod.wgsl has a tighter one.
fn spline_bounds(index: u32) -> Box {
    let window = window_of(index);
    var box = no_box();
    for (var k = 0u; k < 4u; k++) {
        box = box_around(box, box_of_row(bending_row(window + vec2u(0u, k))));
    }
    return Box(box.low + flat_part(window + 1u), box.high + flat_part(window + 2u));
}
