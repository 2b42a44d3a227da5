// Bézier patches before displacement. They meet to the bit, whichever way each one runs.

// use surface/bases.wgsl: cubic_bezier_weights
// use surface/bezier/points.wgsl: patch_edge, row_from
// use surface/bezier/rows.wgsl: patch_row
// use surface/curves.wgsl: shared_curve_point
// use surface/quad_steps.wgsl: side_under
// use surface/unit.wgsl: near_unit, unit_or

// A point with its first and second derivatives. Those that a caller leaves unread cost nothing.
struct BezierPoint {
    position: vec3f,
    du: vec3f,
    dv: vec3f,
    duu: vec3f,
    duv: vec3f,
    dvv: vec3f,
}

// Where hundreds of patches meet, as in a subdivision surface, the normal turns quickly away from the corner.
const HAS_POLES = false;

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

    let inset = vec2f(select(2e-4, 1e-5, HAS_POLES));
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

// On the border, a position comes from the edge alone. `within` is bezier_point's.
fn sealed(index: u32, uv: vec2f, within: vec3f) -> vec3f {
    let side = side_under(uv, uv);
    if side < 4u {
        return shared_curve_point(patch_edge(index, side), select(uv.y, uv.x, side % 2u == 1u));
    }
    return within;
}

fn patch_position(index: u32, uv: vec2f) -> vec3f {
    return sealed(index, uv, bezier_point(index, uv).position);
}
