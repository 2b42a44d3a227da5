// A triangle mesh: flat, or curved as PN triangles (Vlachos and others, 2001) and then displaced. Its vertices may be
// split, at hard edges and texture seams, without its surface splitting.

// use maths/bases.wgsl: SurfacePoint, cubic_bezier_weights
// use maths/bounds.wgsl: box_around, box_with, grown, no_box
// use maths/box.wgsl: box_of_row
// use maths/unit.wgsl: unit_or
// use world/pool.wgsl: pool_floats, pool_pair, pool_words
// use world/roster.wgsl: FLAT_MESH, MESH, Patch, is_displaced, is_kind, is_layered, shape
// use world/shapes/map.wgsl: displacement_at, displacement_slope
// use world/shapes/offset.wgsl: BaseRates, lifted_at
// use world/shapes/point.wgsl: BasePoint, Bounds, ShapePoint, ways_of_uv

// ---- Its records, as update.wgsl left them. A field that nothing uses costs no read ----

struct MeshPoint {
    position: vec3f,
    u: f32,
    normal: vec3f,
    v: f32,
    // The mean normal of the faces around this place. Displacement goes this way for them all.
    direction: vec3f,
    // The first vertex at this place, whose position the others take.
    owner: u32,
    lacks_normal: bool,
}

// An edge's cubic curve: its two inner control points, and the vertices at its ends. Both its
// triangles read these same bits.
struct Edge {
    near_start: vec3f,
    start: u32,
    near_end: vec3f,
    end: u32,
}

// Corners 0, 1 and 2 lie at u = 1, v = 1 and w = 1, and side k faces corner k.
struct Triangle {
    corners: vec3u,
    // Twice the edge's index, plus one if this triangle walks it from its end to its start.
    sides: vec3u,
}

fn triangle_at(index: u32) -> Triangle {
    return Triangle(pool_words(shape.faces + index).xyz, pool_words(shape.sides + index).xyz);
}

fn point_at(index: u32) -> MeshPoint {
    let a = pool_floats(shape.points + 3u * index);
    let b = pool_floats(shape.points + 3u * index + 1u);
    let c = pool_words(shape.points + 3u * index + 2u);
    return MeshPoint(a.xyz, a.w, b.xyz, b.w, bitcast<vec3f>(c.xyz), c.w >> 1u, (c.w & 1u) != 0u);
}

fn edge_at(index: u32) -> Edge {
    let start = pool_words(shape.edges + 2u * index);
    let end = pool_words(shape.edges + 2u * index + 1u);
    return Edge(bitcast<vec3f>(start.xyz), start.w, bitcast<vec3f>(end.xyz), end.w);
}

// The vertices at an edge's start and end, in the triangle on its other side.
fn twin_of(edge: u32) -> vec2u {
    return pool_pair(shape.twins, edge);
}

// The most bend and turn among an edge's triangles: see `measure_triangles`.
fn edge_curvature(edge: u32) -> vec2f {
    return bitcast<vec2f>(pool_pair(shape.curvature, edge));
}

fn curve_of(index: u32) -> mat4x3f {
    let edge = edge_at(index);
    return mat4x3f(point_at(edge.start).position, edge.near_start, edge.near_end, point_at(edge.end).position);
}

fn uv_of(index: u32) -> vec2f {
    let point = point_at(index);
    return vec2f(point.u, point.v);
}

// In a layered mesh each vertex lies in one layer, and has two more items. The first is its `BasePoint.frame`. The
// second says how its tangent follows the mesh, by an angle and a triangle; then come its layer, and the user's vertex
// that it is a copy of.
fn frame_of_vertex(index: u32) -> vec4f {
    return pool_floats(shape.leaves + 2u * index);
}

fn vertex_record(index: u32) -> vec4u {
    return pool_words(shape.leaves + 2u * index + 1u);
}

fn layer_of_vertex(index: u32) -> u32 {
    return vertex_record(index).z;
}

fn source_of(index: u32) -> u32 {
    return select(index, vertex_record(index).w, is_layered());
}

// `base` with what the vertices at two `ends` of an edge say of the map, `t` of the way along it.
fn charted(given: BasePoint, ends: vec2u, t: f32) -> BasePoint {
    var base = given;
    base.uv = uv_of(ends.x) + t * (uv_of(ends.y) - uv_of(ends.x));
    if is_layered() {
        base.frame = frame_of_vertex(ends.x) + t * vec4f(frame_of_vertex(ends.y).xyz - frame_of_vertex(ends.x).xyz, 0.0);
        base.layer = layer_of_vertex(ends.x);
    }
    return base;
}

// ---- The curved triangle: a cubic Bézier triangle that leaves its corners at right angles to their normals ----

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

fn column_of(columns: mat3x3f, k: u32) -> vec3f {
    return select(select(columns[0], columns[1], k == 1u), columns[2], k == 2u);
}

// A point on the border is worked out from the edge alone, in the edge's own direction, and one at a
// corner from the corner's owner alone. Every triangle that has the point then gets the same bits.
fn border_base(pose: Posed, weights: vec3f) -> BasePoint {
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
    var base: BasePoint;
    base.position = start + others * cubic_bezier_weights(t).value.yzw;
    base.direction = direction + t * (column_of(pose.directions, corners.y) - direction);
    return charted(base, ends, t);
}

// The triangle's own, even on its border.
fn inner_base(pose: Posed, weights: vec3f) -> BasePoint {
    var base = BasePoint(curved_point(pose, weights).position, pose.directions * weights, pose.uvs * weights, vec4f(0.0), 0u);
    if is_layered() {
        let corners = pose.triangle.corners;
        let frames = mat3x4f(frame_of_vertex(corners.x), frame_of_vertex(corners.y), frame_of_vertex(corners.z));
        base.frame = vec4f((frames * weights).xyz, frames[0].w);
        base.layer = layer_of_vertex(corners.x);
    }
    return base;
}

fn with_unit_direction(given: BasePoint) -> BasePoint {
    var base = given;
    base.direction = unit_or(base.direction, vec3f(0.0));
    return base;
}

fn base_point_at(pose: Posed, weights: vec3f) -> BasePoint {
    if any(weights == vec3f(0.0)) {
        return border_base(pose, weights);
    }
    return inner_base(pose, weights);
}

// ---- Vertices ----

// The changes from the third corner to the first and to the second: the derivatives by u and by v.
const FROM_THIRD = mat2x3f(1.0, 0.0, -1.0, 0.0, 1.0, -1.0);

// The displaced point is P + h D, so its derivatives are P' + h' D + h D'. P' is first laid at right
// angles to the mesh's own normal, so that a map of no height leaves that normal as it is.
fn displaced_normal(
    base: SurfacePoint,
    normal: vec3f,
    directions: mat3x3f,
    uvs: mat3x2f,
    weights: vec3f,
    height: f32,
    slope: vec2f,
) -> vec3f {
    let blended = directions * weights;
    let direction = unit_or(blended, vec3f(0.0));
    let turning = directions * FROM_THIRD * (height / max(length(blended), 1e-6));
    let rise = slope * (uvs * FROM_THIRD) - direction * turning;
    let du = base.du - normal * dot(normal, base.du) + turning[0] + direction * rise.x;
    let dv = base.dv - normal * dot(normal, base.dv) + turning[1] + direction * rise.y;
    let side = select(1.0, -1.0, dot(cross(base.du, base.dv), normal) < 0.0);
    return unit_or(side * cross(unit_or(du, vec3f(0.0)), unit_or(dv, vec3f(0.0))), normal);
}

// The ways that the texture coordinates grow over the flat triangle.
fn uv_tangents(pose: Posed) -> mat2x3f {
    return ways_of_uv(pose.positions * FROM_THIRD, pose.uvs * FROM_THIRD);
}

fn flat_point(pose: Posed, weights: vec3f) -> ShapePoint {
    let normal = unit_or(pose.normals * weights, vec3f(0.0, 1.0, 0.0));
    let own = pose.triangle.corners;
    let corners = vec3u(source_of(own.x), source_of(own.y), source_of(own.z)).xyzz;
    let position = pose.positions * weights;
    return ShapePoint(position, normal, normal, uv_tangents(pose), pose.uvs * weights, corners, vec4f(weights, 0.0));
}

// At a corner this is a curved mesh's point too.
fn flat_surface(index: u32, uv: vec2f) -> ShapePoint {
    return flat_point(posed(triangle_at(index)), vec3f(uv, 1.0 - uv.x - uv.y));
}

fn mesh_surface(owner: Patch, uv: vec2f) -> ShapePoint {
    let weights = vec3f(uv, 1.0 - uv.x - uv.y);
    let pose = posed(triangle_at(owner.index));
    var point = flat_point(pose, weights);
    let unmoved = base_point_at(pose, weights);
    point.position = unmoved.position;
    if is_layered() {
        // As in `displaced_normal`.
        let base = curved_point(pose, weights);
        let normal = point.base_normal;
        let flat = mat2x3f(base.du - normal * dot(normal, base.du), base.dv - normal * dot(normal, base.dv));
        let own = inner_base(pose, weights);
        let turns = pose.directions * FROM_THIRD * (1.0 / max(length(own.direction), 1e-6));
        let rates = BaseRates(mat2x3f(base.du, base.dv), turns, pose.uvs * FROM_THIRD);
        let lifted = lifted_at(with_unit_direction(unmoved), with_unit_direction(own), rates);
        let tangents = lifted.tangents - rates.position + flat;
        let side = select(1.0, -1.0, dot(cross(base.du, base.dv), normal) < 0.0);
        point.position += lifted.offset;
        point.normal = unit_or(side * cross(unit_or(tangents[0], vec3f(0.0)), unit_or(tangents[1], vec3f(0.0))), normal);
        point.along_uv = ways_of_uv(tangents, rates.uv);
    } else if is_displaced() {
        let slope = displacement_slope(point.uv);
        let height = displacement_at(unmoved.uv);
        point.position += unit_or(unmoved.direction, vec3f(0.0)) * height;
        let base = curved_point(pose, weights);
        point.normal = displaced_normal(base, point.base_normal, pose.directions, pose.uvs, weights, height, slope);
        // The tangents tilt with it, by rising along the way that the point was moved.
        let rise = point.normal * point.along_uv;
        point.along_uv = point.along_uv * dot(point.normal, point.base_normal)
            - mat2x3f(point.base_normal * rise.x, point.base_normal * rise.y);
    }
    return point;
}

// Unless it is displaced, it holds the box that either rule gives the triangle, or any of its edges.
fn mesh_bounds(index: u32) -> Bounds {
    let triangle = triangle_at(index);
    var box = no_box();
    var most = vec2f(0.0);
    for (var side = 0u; side < 3u; side++) {
        box = box_with(box, point_at(triangle.corners[side]).position);
        if !is_kind(FLAT_MESH) {
            let curve = curve_of(triangle.sides[side] / 2u);
            let size = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
            box = box_around(box, box_of_row(curve));
            // A displaced mesh's curvature is measured only when detail by error asks for it. No point of a PN
            // triangle is further from the flat one than the furthest of its edges' control points.
            let third = (curve[3] - curve[0]) / 3.0;
            let raised = max(distance(curve[1], curve[0] + third), distance(curve[2], curve[3] - third));
            most = max(most, vec2f(size, select(raised, edge_curvature(triangle.sides[side] / 2u).x, is_kind(MESH))));
        }
    }
    box = grown(box, select(0.3 * most.x + most.y, 0.5 * most.y, is_displaced()));
    return Bounds(box.low, most.x, box.high, most.y);
}
