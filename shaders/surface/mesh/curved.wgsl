// Curved point-normal triangles: each is a cubic Bézier triangle that leaves its corners at right
// angles to their normals.

// use surface/bases.wgsl: SurfacePoint, cubic_bezier_weights
// use surface/mesh/posed.wgsl: edges, points, uv_of
// use surface/mesh/records.wgsl: Triangle

// A side's two inner control points, in the triangle's own direction.
fn side_handles(side: u32, origin: vec3f) -> mat2x3f {
    let near_start = edges[side / 2u].near_start - origin;
    let near_end = edges[side / 2u].near_end - origin;
    let backward = side % 2u == 1u;
    return mat2x3f(select(near_start, near_end, backward), select(near_end, near_start, backward));
}

// The ten control points, measured from the first corner. `a`, `b` and `c` are the sides' handles.
struct ControlNet {
    origin: vec3f,
    second: vec3f,
    third: vec3f,
    a: mat2x3f,
    b: mat2x3f,
    c: mat2x3f,
    middle: vec3f,
}

fn control_net(triangle: Triangle) -> ControlNet {
    let origin = points[triangle.corners[0]].position;
    let second = points[triangle.corners[1]].position - origin;
    let third = points[triangle.corners[2]].position - origin;
    let a = side_handles(triangle.sides[0], origin);
    let b = side_handles(triangle.sides[1], origin);
    let c = side_handles(triangle.sides[2], origin);
    // The middle control point is the one that would reproduce a quadratic.
    return ControlNet(origin, second, third, a, b, c, (a + b + c) * vec2f(0.25) - (second + third) / 6.0);
}

fn curved_point(triangle: Triangle, weights: vec3f) -> SurfacePoint {
    let net = control_net(triangle);
    let a = net.a;
    let b = net.b;
    let c = net.c;
    // De Casteljau's last step but one leaves a small triangle that touches the surface at the point.
    let squares = weights * weights;
    let products = 2.0 * weights.yzx * weights.zxy;
    let last = mat3x3f(
        mat2x3f(c[1], b[0]) * squares.yz + mat3x3f(net.middle, b[1], c[0]) * products,
        mat3x3f(c[0], net.second, a[1]) * squares + mat3x3f(a[0], net.middle, c[1]) * products,
        mat3x3f(b[1], a[0], net.third) * squares + mat3x3f(a[1], b[0], net.middle) * products,
    );
    return SurfacePoint(net.origin + last * weights, 3.0 * (last[0] - last[2]), 3.0 * (last[1] - last[2]));
}

// A point before displacement, with the way that it goes and the texture coordinates that say how far.
struct Footing {
    position: vec3f,
    direction: vec3f,
    uv: vec2f,
}

// A point on the border is worked out from the edge alone, in the edge's own direction, and one at a
// corner from the corner's owner alone. Every triangle that has the point then gets the same bits.
fn border_footing(triangle: Triangle, weights: vec3f) -> Footing {
    let side = select(select(2u, 1u, weights.y == 0.0), 0u, weights.x == 0.0);
    let along = weights[(side + 2u) % 3u];
    let edge = edges[triangle.sides[side] / 2u];
    var t = select(along, 1.0 - along, triangle.sides[side] % 2u == 1u);
    var ends = vec2u(edge.start, edge.end);
    if t == 0.0 || t == 1.0 {
        ends = vec2u(points[select(ends.x, ends.y, t == 1.0)].owner);
        t = 0.0;
    }
    let start = points[ends.x].position;
    let others = mat3x3f(edge.near_start - start, edge.near_end - start, points[ends.y].position - start);
    return Footing(
        start + others * cubic_bezier_weights(t).value.yzw,
        points[ends.x].direction + t * (points[ends.y].direction - points[ends.x].direction),
        uv_of(ends.x) + t * (uv_of(ends.y) - uv_of(ends.x)),
    );
}

fn footing_at(triangle: Triangle, weights: vec3f) -> Footing {
    if any(weights == vec3f(0.0)) {
        return border_footing(triangle, weights);
    }
    let c = triangle.corners;
    let directions = mat3x3f(points[c[0]].direction, points[c[1]].direction, points[c[2]].direction);
    let uvs = mat3x2f(uv_of(c[0]), uv_of(c[1]), uv_of(c[2]));
    return Footing(curved_point(triangle, weights).position, directions * weights, uvs * weights);
}
