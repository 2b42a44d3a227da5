// Bases: how much each control point counts at a parameter t from 0 to 1.
//
// Each is written in both t and 1 - t, so that walking an edge backward gives the same weights in
// reverse, to the bit.

// The weights of four control points in a row, and their derivatives by t.
struct BasisWeights {
    value: vec4f,
    slope: vec4f,
}

// A point of a surface, and its derivatives by u and v.
struct SurfacePoint {
    position: vec3f,
    du: vec3f,
    dv: vec3f,
}

// A straight line from the second point to the third.
fn linear_weights(t: f32) -> BasisWeights {
    return BasisWeights(vec4f(0.0, 1.0 - t, t, 0.0), vec4f(0.0, -1.0, 1.0, 0.0));
}

// Only three points of a quadratic B-spline have weight at once: 0 to 2 while t < 1/2, then 1 to 3.
struct QuadraticSpan {
    first: u32,
    value: vec3f,
    slope: vec3f,
}

// The uniform quadratic B-spline, centred on each point, as the three weights that are not zero.
fn quadratic_bspline_span(t: f32) -> QuadraticSpan {
    let first = step(0.5, t);
    let s = t + 0.5 - first;
    let r = 1.0 - s;
    return QuadraticSpan(u32(first), vec3f(0.5 * r * r, 0.5 + s * r, 0.5 * s * s), vec3f(-r, r - s, s));
}

// The same, as four weights. The curve runs from near the second point to near the third.
fn quadratic_bspline_weights(t: f32) -> BasisWeights {
    let span = quadratic_bspline_span(t);
    if span.first == 0u {
        return BasisWeights(vec4f(span.value, 0.0), vec4f(span.slope, 0.0));
    }
    return BasisWeights(vec4f(0.0, span.value), vec4f(0.0, span.slope));
}

// The uniform cubic B-spline: smoother, and further from its points.
fn cubic_bspline_weights(t: f32) -> BasisWeights {
    let x = vec2f(1.0 - t, t);
    let outer = x * x * x * (1.0 / 6.0);
    let inner = x * x * (0.5 * x - 1.0) + 2.0 / 3.0;
    let outer_slope = 0.5 * x * x;
    let inner_slope = x * (1.5 * x - 2.0);
    return BasisWeights(
        vec4f(outer.x, inner.y, inner.x, outer.y),
        vec4f(-outer_slope.x, inner_slope.y, -inner_slope.x, outer_slope.y),
    );
}

// The cubic Bézier curve, from the first point to the fourth.
fn cubic_bezier_weights(t: f32) -> BasisWeights {
    let r = 1.0 - t;
    let both = 3.0 * (r * t);
    return BasisWeights(
        vec4f(r * r * r, both * r, both * t, t * t * t),
        vec4f(-3.0 * r * r, 3.0 * r * r - 2.0 * both, 2.0 * both - 3.0 * t * t, 3.0 * t * t),
    );
}

// A patch of 4 × 4 control points, stored at 4j + i with i along u, in any of the bases above.
fn evaluate_patch(points: array<vec3f, 16>, u: BasisWeights, v: BasisWeights) -> SurfacePoint {
    let row_0 = mat4x3f(points[0], points[1], points[2], points[3]);
    let row_1 = mat4x3f(points[4], points[5], points[6], points[7]);
    let row_2 = mat4x3f(points[8], points[9], points[10], points[11]);
    let row_3 = mat4x3f(points[12], points[13], points[14], points[15]);
    // Blending each row leaves the four control points of a curve along v.
    let curve = mat4x3f(row_0 * u.value, row_1 * u.value, row_2 * u.value, row_3 * u.value);
    let curve_du = mat4x3f(row_0 * u.slope, row_1 * u.slope, row_2 * u.slope, row_3 * u.slope);
    return SurfacePoint(curve * v.value, curve_du * v.value, curve * v.slope);
}

// A patch of four corners, given at (u, v) = (0,0), (1,0), (0,1) and (1,1).
fn evaluate_bilinear(corners: array<vec3f, 4>, uv: vec2f) -> SurfacePoint {
    let rest = 1.0 - uv;
    let low = corners[0] * rest.x + corners[1] * uv.x;
    let high = corners[2] * rest.x + corners[3] * uv.x;
    let du = (corners[1] - corners[0]) * rest.y + (corners[3] - corners[2]) * uv.y;
    return SurfacePoint(low * rest.y + high * uv.y, du, high - low);
}

// The unit normal; zero where the tangents are parallel or vanish.
fn surface_normal(point: SurfacePoint) -> vec3f {
    let normal = cross(point.du, point.dv);
    return normal * inverseSqrt(max(dot(normal, normal), 1e-36));
}
