// Poses the coarse mesh before it is tessellated, so the cost follows its size and not the detail.

struct SkinPoint {
    position: vec3f,
    // Zero where the file gives none, and the surface is to find one.
    normal: vec3f,
}

struct JointBinding {
    weights: vec4f,
    joints: vec4u,
}

@group(1) @binding(0) var<storage, read_write> posed: array<SkinPoint>;
@group(1) @binding(1) var<storage, read> at_rest: array<SkinPoint>;
@group(1) @binding(2) var<storage, read> bindings: array<JointBinding>;
@group(1) @binding(3) var<storage, read> joints: array<mat4x4f>;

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
    posed[id.x] = SkinPoint((m * vec4f(at_rest[id.x].position, 1.0)).xyz, for_normals * at_rest[id.x].normal);
}
