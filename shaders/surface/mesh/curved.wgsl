// Curved point-normal triangles: each is a cubic Bézier triangle that leaves its corners at right
// angles to their normals.

// use surface/bases.wgsl: SurfacePoint, cubic_bezier_weights
// use surface/mesh/posed.wgsl: edge_at, point_at, uv_of
// use surface/mesh/records.wgsl: Triangle

// A triangle's corners and its sides' inner control points, each read once.
struct Posed {
    triangle: Triangle,
    positions: mat3x3f,
    normals: mat3x3f,
    directions: mat3x3f,
    uvs: mat3x2f,
    // For each side, the control point near its start and the one near its end, as the triangle walks it.
    near_starts: mat3x3f,
    near_ends: mat3x3f,
}

fn side_handles(side: u32) -> mat2x3f {
    let edge = edge_at(side / 2u);
    let backward = side % 2u == 1u;
    return mat2x3f(select(edge.near_start, edge.near_end, backward), select(edge.near_end, edge.near_start, backward));
}

fn posed(triangle: Triangle) -> Posed {
    let p = point_at(triangle.corners.x);
    let q = point_at(triangle.corners.y);
    let r = point_at(triangle.corners.z);
    let a = side_handles(triangle.sides.x);
    let b = side_handles(triangle.sides.y);
    let c = side_handles(triangle.sides.z);
    return Posed(
        triangle,
        mat3x3f(p.position, q.position, r.position),
        mat3x3f(p.normal, q.normal, r.normal),
        mat3x3f(p.direction, q.direction, r.direction),
        mat3x2f(p.u, p.v, q.u, q.v, r.u, r.v),
        mat3x3f(a[0], b[0], c[0]),
        mat3x3f(a[1], b[1], c[1]),
    );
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

fn control_net(pose: Posed) -> ControlNet {
    let origin = pose.positions[0];
    let second = pose.positions[1] - origin;
    let third = pose.positions[2] - origin;
    let a = mat2x3f(pose.near_starts[0] - origin, pose.near_ends[0] - origin);
    let b = mat2x3f(pose.near_starts[1] - origin, pose.near_ends[1] - origin);
    let c = mat2x3f(pose.near_starts[2] - origin, pose.near_ends[2] - origin);
    // The middle control point is the one that would reproduce a quadratic.
    return ControlNet(origin, second, third, a, b, c, (a + b + c) * vec2f(0.25) - (second + third) / 6.0);
}

fn curved_point(pose: Posed, weights: vec3f) -> SurfacePoint {
    let net = control_net(pose);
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

fn column_of(columns: mat3x3f, k: u32) -> vec3f {
    return select(select(columns[0], columns[1], k == 1u), columns[2], k == 2u);
}

// A point on the border is worked out from the edge alone, in the edge's own direction, and one at a
// corner from the corner's owner alone. Every triangle that has the point then gets the same bits.
fn border_footing(pose: Posed, weights: vec3f) -> Footing {
    let side = select(select(2u, 1u, weights.y == 0.0), 0u, weights.x == 0.0);
    let named = pose.triangle.sides[side];
    let backward = named % 2u == 1u;
    var corners = select(side + vec2u(1u, 2u), side + vec2u(2u, 1u), backward) % 3u;
    let along = weights[(side + 2u) % 3u];
    var t = select(along, 1.0 - along, backward);
    // Vertices at one place share a position and a direction, but each has its own uv.
    let edge = edge_at(named / 2u);
    var ends = vec2u(edge.start, edge.end);
    if t == 0.0 || t == 1.0 {
        corners = select(corners.xx, corners.yy, t == 1.0);
        ends = vec2u(point_at(select(ends.x, ends.y, t == 1.0)).owner);
        t = 0.0;
    }
    let start = column_of(pose.positions, corners.x);
    let handles = mat2x3f(column_of(pose.near_starts, side), column_of(pose.near_ends, side));
    let others = mat3x3f(
        select(handles[0], handles[1], backward) - start,
        select(handles[1], handles[0], backward) - start,
        column_of(pose.positions, corners.y) - start,
    );
    let direction = column_of(pose.directions, corners.x);
    let uv = uv_of(ends.x);
    return Footing(
        start + others * cubic_bezier_weights(t).value.yzw,
        direction + t * (column_of(pose.directions, corners.y) - direction),
        uv + t * (uv_of(ends.y) - uv),
    );
}

fn footing_at(pose: Posed, weights: vec3f) -> Footing {
    if any(weights == vec3f(0.0)) {
        return border_footing(pose, weights);
    }
    return Footing(curved_point(pose, weights).position, pose.directions * weights, pose.uvs * weights);
}
