// Follows the user's vertices. It runs on the coarse mesh, so its cost does not grow with the detail.

// use maths/unit.wgsl: unit_or
// use world/pool.wgsl: pool_word
// use world/roster.wgsl: is_displaced, shape
// use world/shapes/mesh/shape.wgsl: FROM_THIRD, MeshPoint, control_net, edge_at, frame_of_vertex, point_at, posed
// use world/shapes/mesh/shape.wgsl: source_of, triangle_at, twin_of, vertex_record
// use world/update/buffer.wgsl: given_item
// use world/update/job.wgsl: keep_most, put_floats, put_words, take_job

fn put_point(index: u32, point: MeshPoint) {
    put_floats(3u * index, vec4f(point.position, point.u));
    put_floats(3u * index + 1u, vec4f(point.normal, point.v));
    put_words(3u * index + 2u, vec4u(bitcast<vec3u>(point.direction), 2u * point.owner + u32(point.lacks_normal)));
}

// All vertices at a place go where its owner does, so no skinning can pull a seam apart.
@compute @workgroup_size(64)
fn take_positions(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    var point = point_at(index);
    point.position = given_item(point.owner, 0u);
    put_point(index, point);
}

@compute @workgroup_size(64)
fn take_normals(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    let normal = given_item(source_of(index), 0u);
    var point = point_at(index);
    point.normal = unit_or(normal, point.direction);
    point.lacks_normal = all(normal == vec3f(0.0));
    put_point(index, point);
}

// The corners around a place are a linked list, its fan. A corner is 3 × triangle + k. First comes each corner's
// link to the next, and then each owner's to its first.
const NO_CORNER = 0xffffffffu;

@compute @workgroup_size(64)
fn find_directions(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    var point = point_at(index);
    var sum = vec3f(0.0);
    var corner = pool_word(shape.fans, 3u * shape.patches + index);
    while corner != NO_CORNER {
        let corners = triangle_at(corner / 3u).corners;
        let a = unit_or(point_at(corners[(corner + 1u) % 3u]).position - point.position, vec3f(0.0));
        let b = unit_or(point_at(corners[(corner + 2u) % 3u]).position - point.position, vec3f(0.0));
        // Weighted by angle, so that it does not matter how a face was cut into triangles.
        sum += unit_or(cross(a, b), vec3f(0.0)) * acos(clamp(dot(a, b), -1.0, 1.0));
        corner = pool_word(shape.fans, corner);
    }
    point.direction = unit_or(sum, vec3f(0.0, 1.0, 0.0));
    put_point(index, point);
}

@compute @workgroup_size(64)
fn share_directions(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    var point = point_at(index);
    point.direction = point_at(point.owner).direction;
    point.normal = select(point.normal, point.direction, point.lacks_normal);
    put_point(index, point);
}

// A tangent is kept as a blend of two sides of one of its triangles, so it turns with the mesh.
@compute @workgroup_size(64)
fn follow_tangents(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    let record = vertex_record(index);
    let angle = bitcast<f32>(record.x);
    let blend = posed(triangle_at(record.y)).positions * FROM_THIRD * vec2f(cos(angle), sin(angle));
    let normal = point_at(index).direction;
    put_floats(2u * index, vec4f(unit_or(blend - normal * dot(normal, blend), vec3f(0.0)), frame_of_vertex(index).w));
    put_words(2u * index + 1u, record);
}

// A third of the way along `chord`, then dropped onto the tangent plane. At a hard edge there are
// two planes, and it goes to the line where they cross: a cube keeps its edges and a can its rim.
fn handle_offset(chord: vec3f, one_side: vec3f, other_side: vec3f) -> vec3f {
    let third = chord / 3.0;
    let mean = unit_or(one_side + other_side, one_side);
    let on_plane = third - mean * dot(third, mean);
    let across = unit_or(one_side - other_side, vec3f(0.0));
    let hardness = smoothstep(0.1, 0.4, distance(one_side, other_side));
    return mix(third, on_plane - hardness * across * dot(on_plane, across), shape.roundness);
}

@compute @workgroup_size(64)
fn bend_edges(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    let edge = edge_at(index);
    let start = point_at(edge.start);
    let end = point_at(edge.end);
    let chord = end.position - start.position;
    let near_start = start.position + handle_offset(chord, start.normal, point_at(twin_of(index).x).normal);
    let near_end = end.position + handle_offset(-chord, end.normal, point_at(twin_of(index).y).normal);
    put_words(2u * index, vec4u(bitcast<vec3u>(near_start), edge.start));
    put_words(2u * index + 1u, vec4u(bitcast<vec3u>(near_end), edge.end));
}

// The largest second difference of the control points that run along one side: two on the side
// itself, and one through the middle.
fn bend_along(start: vec3f, handles: mat2x3f, end: vec3f, across: mat3x3f) -> f32 {
    let on_side = max(length(start - 2.0 * handles[0] + handles[1]), length(handles[0] - 2.0 * handles[1] + end));
    return max(on_side, length(across * vec3f(1.0, -2.0, 1.0)));
}

// Bounds how far each triangle bends, and how far the direction of displacement turns over it. An edge keeps the most
// among its triangles, since those beside it reach into both.
@compute @workgroup_size(64)
fn measure_triangles(@builtin(global_invocation_id) id: vec3u) {
    let pose = posed(triangle_at(take_job(id)));
    let net = control_net(pose);
    // A triangle strays from a surface by at most a sixth of the largest second derivative along its
    // sides, and a cubic's is at most six times its largest second difference.
    let bend = max(
        bend_along(net.second, net.a, net.third, mat3x3f(net.c[1], net.middle, net.b[0])),
        max(
            bend_along(net.third, net.b, vec3f(0.0), mat3x3f(net.a[1], net.middle, net.c[0])),
            bend_along(vec3f(0.0), net.c, net.second, mat3x3f(net.b[1], net.middle, net.a[0])),
        ),
    );
    var turn = 0.0;
    if is_displaced() {
        let d = pose.directions;
        // A blend of directions is shorter than 1, and making it a unit speeds its turning.
        let shortest = unit_or(d * vec3f(1.0), vec3f(0.0)) * d;
        turn = max(distance(d[0], d[1]), max(distance(d[1], d[2]), distance(d[2], d[0])))
            / max(min(shortest.x, min(shortest.y, shortest.z)), 0.1);
    }
    for (var side = 0u; side < 3u; side++) {
        let edge = pose.triangle.sides[side] / 2u;
        keep_most(2u * edge, bitcast<u32>(bend));
        keep_most(2u * edge + 1u, bitcast<u32>(turn));
    }
}
