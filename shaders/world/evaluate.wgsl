// The last step of a view with ordinary buffers: each vertex is evaluated once, by the kernel of its batch.

// use tessellator/vertex.wgsl: PatchVertex
// use world/output.wgsl: dispatches, extras, write_vertex
// use world/placing.wgsl: place_point
// use world/pool.wgsl: GROUP
// use world/roster.wgsl: NO_SLOT, shape
// use world/shapes/any.wgsl: patch_face, shape_point
// use world/slots.wgsl: locate, packed_vertices

const BATCH = 0u;

@compute @workgroup_size(64)
fn evaluate(@builtin(global_invocation_id) id: vec3u) {
    var row = 0u;
    while dispatches.evaluations[row].batch != BATCH && row + 1u < arrayLength(&dispatches.evaluations) {
        row++;
    }
    let own = dispatches.evaluations[row].vertices;
    let turn = id.x + id.y * 64u * dispatches.evaluations[row].workgroups.x;
    // Spare threads repeat the last vertex.
    let k = min(turn, own.y + own.w - 1u);
    let number = select(own.x + k, own.z + k - own.y, k >= own.y);
    let found = locate(PatchVertex(packed_vertices[number], 0u));
    let vertex = place_point(shape_point(found.owner, found.place), found.owner, found.place);
    if turn == k {
        write_vertex(number, vertex);
    }
}

// For reading a mesh back: any list of vertices, of which this batch takes its own. No height morphs.
@group(GROUP + 1u) @binding(3) var<storage, read> listed: array<vec2u>;

@compute @workgroup_size(64)
fn evaluate_listed(@builtin(global_invocation_id) id: vec3u) {
    var found = locate(PatchVertex(listed[min(id.x, arrayLength(&listed) - 1u)], 0u));
    found.owner.slot = NO_SLOT;
    if id.x < arrayLength(&listed) && shape.batch == BATCH {
        write_vertex(id.x, place_point(shape_point(found.owner, found.place), found.owner, found.place));
        extras[id.x] = array(found.owner.copy, patch_face(found.owner.index), found.owner.material);
    }
}
