// Follows the user's vertices. It runs on the coarse mesh, so its cost does not grow with the detail.

// use surface/form.wgsl: form
// use surface/input/buffer.wgsl: given_item
// use surface/mesh/records.wgsl: Edge, EdgeFacts, MeshPoint, Triangle
// use surface/thread.wgsl: thread_number
// use surface/unit.wgsl: unit_or

// The corners around a place are a list, which starts at its owner. A corner is 3 × triangle + k.
const NO_CORNER = 0xffffffffu;

struct Fan {
    first_corner: u32,
    lacks_normal: u32,
}

@group(0) @binding(1) var<storage, read_write> points: array<MeshPoint>;
@group(0) @binding(2) var<storage, read_write> edges: array<Edge>;
@group(0) @binding(3) var<storage, read> triangles: array<Triangle>;
@group(0) @binding(4) var<storage, read_write> facts: array<EdgeFacts>;
@group(0) @binding(5) var<storage, read_write> fans: array<Fan>;
@group(0) @binding(6) var<storage, read> next_corners: array<u32>;

// All vertices at a place go where its owner does, so no skinning can pull a seam apart.
@compute @workgroup_size(64)
fn take_positions(@builtin(global_invocation_id) id: vec3u) {
    let index = thread_number(id);
    if index < arrayLength(&points) {
        points[index].position = given_item(points[index].owner, 0u).xyz;
    }
}

@compute @workgroup_size(64)
fn take_normals(@builtin(global_invocation_id) id: vec3u) {
    let index = thread_number(id);
    if index < arrayLength(&points) {
        let normal = given_item(index, 0u).xyz;
        points[index].normal = unit_or(normal, points[index].direction);
        fans[index].lacks_normal = u32(all(normal == vec3f(0.0)));
    }
}

@compute @workgroup_size(64)
fn find_directions(@builtin(global_invocation_id) id: vec3u) {
    let index = thread_number(id);
    if index >= arrayLength(&points) {
        return;
    }
    let here = points[index].position;
    var sum = vec3f(0.0);
    for (var corner = fans[index].first_corner; corner != NO_CORNER; corner = next_corners[corner]) {
        let a = unit_or(points[triangles[corner / 3u].corners[(corner + 1u) % 3u]].position - here, vec3f(0.0));
        let b = unit_or(points[triangles[corner / 3u].corners[(corner + 2u) % 3u]].position - here, vec3f(0.0));
        // Weighted by angle, so that it does not matter how a face was cut into triangles.
        sum += unit_or(cross(a, b), vec3f(0.0)) * acos(clamp(dot(a, b), -1.0, 1.0));
    }
    points[index].direction = unit_or(sum, vec3f(0.0, 1.0, 0.0));
}

@compute @workgroup_size(64)
fn share_directions(@builtin(global_invocation_id) id: vec3u) {
    let index = thread_number(id);
    if index >= arrayLength(&points) {
        return;
    }
    let direction = points[points[index].owner].direction;
    if points[index].owner != index {
        points[index].direction = direction;
    }
    if fans[index].lacks_normal != 0u {
        points[index].normal = direction;
    }
}

// A third of the way along `chord`, then dropped onto the tangent plane. At a hard edge there are
// two planes, and it goes to the line where they cross: a cube keeps its edges and a can its rim.
fn handle_offset(chord: vec3f, one_side: vec3f, other_side: vec3f) -> vec3f {
    let third = chord / 3.0;
    let mean = unit_or(one_side + other_side, one_side);
    let on_plane = third - mean * dot(third, mean);
    let across = unit_or(one_side - other_side, vec3f(0.0));
    let hardness = smoothstep(0.1, 0.4, distance(one_side, other_side));
    return mix(third, on_plane - hardness * across * dot(on_plane, across), form.roundness);
}

@compute @workgroup_size(64)
fn bend_edges(@builtin(global_invocation_id) id: vec3u) {
    let index = thread_number(id);
    if index >= arrayLength(&edges) {
        return;
    }
    let ends = vec4u(edges[index].start, edges[index].end, facts[index].other_side);
    facts[index] = EdgeFacts(ends.zw, 0.0, 0.0);
    let start = points[ends.x].position;
    let end = points[ends.y].position;
    edges[index].near_start = start + handle_offset(end - start, points[ends.x].normal, points[ends.z].normal);
    edges[index].near_end = end + handle_offset(start - end, points[ends.y].normal, points[ends.w].normal);
}
