// Poses the coarse mesh before it is tessellated, so the cost follows its size and not the detail.

struct JointBinding {
    weights: vec4f,
    joints: vec4u,
}

@group(1) @binding(1) var<storage, read_write> points: array<MeshPoint>;
@group(1) @binding(2) var<storage, read_write> handles: array<Handles>;
@group(1) @binding(4) var<storage, read> at_rest: array<MeshPoint>;
@group(1) @binding(5) var<storage, read> bindings: array<JointBinding>;
@group(1) @binding(6) var<storage, read> joints: array<mat4x4f>;

@compute @workgroup_size(64)
fn skin_points(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&at_rest) {
        return;
    }
    let b = bindings[id.x];
    let m = joints[b.joints.x] * b.weights.x + joints[b.joints.y] * b.weights.y
        + joints[b.joints.z] * b.weights.z + joints[b.joints.w] * b.weights.w;
    // Cofactors carry normals correctly through a stretch.
    let for_normals = mat3x3f(cross(m[1].xyz, m[2].xyz), cross(m[2].xyz, m[0].xyz), cross(m[0].xyz, m[1].xyz));
    points[id.x].position = (m * vec4f(at_rest[id.x].position, 1.0)).xyz;
    points[id.x].normal = unit_or(for_normals * at_rest[id.x].normal, vec3f(0.0, 1.0, 0.0));
    points[id.x].direction = unit_or(for_normals * at_rest[id.x].direction, vec3f(0.0, 1.0, 0.0));
}

// A third of the way along `chord`, then dropped onto the tangent plane. At a hard edge there are
// two planes, and it goes to the line where they cross: a cube keeps its edges and a can its rim.
fn handle_offset(chord: vec3f, one_side: vec3f, other_side: vec3f) -> vec3f {
    let third = chord / 3.0;
    let mean = unit_or(one_side + other_side, one_side);
    let on_plane = third - mean * dot(third, mean);
    let across = unit_or(one_side - other_side, vec3f(0.0));
    let hardness = smoothstep(0.1, 0.4, distance(one_side, other_side));
    return mix(third, on_plane - hardness * across * dot(on_plane, across), shaping.roundness);
}

@compute @workgroup_size(64)
fn bend_edges(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= arrayLength(&edges) {
        return;
    }
    let edge = edges[id.x];
    let start = points[edge.x].position;
    let end = points[edge.y].position;
    handles[id.x] = Handles(
        start + handle_offset(end - start, points[edge.x].normal, points[edge.z].normal),
        end + handle_offset(start - end, points[edge.y].normal, points[edge.w].normal),
    );
}
