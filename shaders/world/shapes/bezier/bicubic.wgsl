// Bicubic Bézier patches, before displacement. A subdivision surface's leaves are such patches too.

// use maths/bases.wgsl: cubic_bezier_weights
// use maths/bounds.wgsl: box_around
// use maths/box.wgsl: Box, box_of_row
// use maths/unit.wgsl: near_unit, unit_or
// use world/pool.wgsl: pool_floats
// use world/roster.wgsl: CAGE, DISPLACED_CAGE, is_kind, shape
// use world/shapes/offset.wgsl: BaseRates

// A leaf's control points are measured from its origin. A row of four takes three items: their x, their y and their z.
// The origin comes last.
const LEAF_ITEMS = 13u;

// Four control points along u.
fn patch_row(index: u32, row: u32) -> mat4x3f {
    if is_kind(CAGE | DISPLACED_CAGE) {
        let first = shape.leaves + LEAF_ITEMS * index + 3u * row;
        return transpose(mat3x4f(pool_floats(first), pool_floats(first + 1u), pool_floats(first + 2u)));
    }
    let at = shape.points + 16u * index + 4u * row + vec4u(0u, 1u, 2u, 3u);
    return mat4x3f(pool_floats(at.x).xyz, pool_floats(at.y).xyz, pool_floats(at.z).xyz, pool_floats(at.w).xyz);
}

fn row_from(origin: vec3f, row: mat4x3f) -> mat4x3f {
    return row - mat4x3f(origin, origin, origin, origin);
}

// A patch lies within the box of its control points.
fn patch_box(index: u32) -> Box {
    var box = box_of_row(patch_row(index, 0u));
    for (var j = 1u; j < 4u; j++) {
        box = box_around(box, box_of_row(patch_row(index, j)));
    }
    return box;
}

// From each point of a row to the next. The last step is there twice.
fn steps_along(row: mat4x3f) -> mat4x3f {
    return mat4x3f(row[1] - row[0], row[2] - row[1], row[3] - row[2], row[3] - row[2]);
}

fn longest_of(vectors: mat4x3f) -> f32 {
    let first = max(dot(vectors[0], vectors[0]), dot(vectors[1], vectors[1]));
    return sqrt(max(first, max(dot(vectors[2], vectors[2]), dot(vectors[3], vectors[3]))));
}

// Bounds on |Puu|, |Puv| and |Pvv|.
fn second_derivatives(index: u32) -> vec3f {
    var most = vec3f(0.0);
    var before: mat4x3f;
    var rise_before: mat4x3f;
    for (var j = 0u; j < 4u; j++) {
        let row = patch_row(index, j);
        let rise = row - before;
        let along_u = longest_of(steps_along(steps_along(row)));
        let second = vec3f(along_u, longest_of(steps_along(rise)), longest_of(rise - rise_before));
        most = max(most, select(vec3f(0.0), second, vec3u(j) >= vec3u(0u, 1u, 2u)));
        before = row;
        rise_before = rise;
    }
    return vec3f(6.0, 9.0, 6.0) * most;
}

// A point with its first and second derivatives. Those that a caller leaves unread cost nothing.
struct BezierPoint {
    position: vec3f,
    du: vec3f,
    dv: vec3f,
    duu: vec3f,
    duv: vec3f,
    dvv: vec3f,
}

fn second_weights(t: f32) -> vec4f {
    return 6.0 * vec4f(1.0 - t, 3.0 * t - 2.0, 1.0 - 3.0 * t, t);
}

// Where an edge collapses to a point one tangent vanishes, but just inside the patch it does not. So
// that is where derivatives are taken. Measuring from the nearest corner keeps rounding from swamping
// so short a tangent.
fn bezier_point(index: u32, given: vec2f) -> BezierPoint {
    // The rows are taken from the nearer end, so that the first has that corner.
    let is_backward = given.y > 0.5;
    let rows = select(vec4u(0u, 1u, 2u, 3u), vec4u(3u, 2u, 1u, 0u), is_backward);
    let uv = vec2f(given.x, select(given.y, 1.0 - given.y, is_backward));
    let first = patch_row(index, rows.x);
    let origin = select(first[0], first[3], uv.x > 0.5);

    // Around a cage's extraordinary vertex, the normal turns quickly away from the corner.
    let inset = vec2f(select(2e-4, 1e-5, is_kind(CAGE | DISPLACED_CAGE)));
    let inside = clamp(uv, inset, 1.0 - inset);
    // Each row becomes a point, a slope and a bend as soon as it is read, which spares registers.
    let u = mat3x4f(cubic_bezier_weights(uv.x).value, cubic_bezier_weights(inside.x).slope, second_weights(inside.x));
    let a = row_from(origin, first) * u;
    let b = row_from(origin, patch_row(index, rows.y)) * u;
    let c = row_from(origin, patch_row(index, rows.z)) * u;
    let d = row_from(origin, patch_row(index, rows.w)) * u;

    let curve = mat4x3f(a[0], b[0], c[0], d[0]);
    let slopes = mat4x3f(a[1], b[1], c[1], d[1]);
    let v = cubic_bezier_weights(inside.y);
    let v_slope = select(v.slope, -v.slope, is_backward);
    let duv = slopes * v_slope;
    return BezierPoint(
        origin + curve * cubic_bezier_weights(uv.y).value,
        slopes * v.value,
        curve * v_slope + duv * (inside.x - uv.x),
        mat4x3f(a[2], b[2], c[2], d[2]) * v.value,
        duv,
        curve * second_weights(inside.y),
    );
}

fn normal_of(point: BezierPoint) -> vec3f {
    return unit_or(cross(near_unit(point.du), near_unit(point.dv)), vec3f(0.0, 1.0, 0.0));
}

// The displaced point is P + h N, so its derivatives are P' + h' N + h N'.
fn displaced_tangents(base: BezierPoint, height: f32, slope: vec2f) -> mat2x3f {
    let normal = normal_of(base);
    // The part of these along N itself is dropped, since a unit normal cannot grow.
    let turning = mat2x3f(
        cross(base.duu, base.dv) + cross(base.du, base.duv),
        cross(base.duv, base.dv) + cross(base.du, base.dvv),
    ) * (height / max(length(cross(base.du, base.dv)), 1e-30));
    let rise = slope - normal * turning;
    return mat2x3f(base.du + turning[0] + normal * rise.x, base.dv + turning[1] + normal * rise.y);
}

fn patch_normal(index: u32, uv: vec2f) -> vec3f {
    return normal_of(bezier_point(index, uv));
}

// `uv` are the derivatives of the texture coordinates.
fn rates_of(base: BezierPoint, uv: mat2x2f) -> BaseRates {
    let tangents = mat2x3f(base.du, base.dv);
    return BaseRates(tangents, displaced_tangents(base, 1.0, vec2f(0.0)) - tangents, uv);
}
