// A triangle that is not divided is drawn with the mesh's own vertices, which its neighbours share. That
// is a sixth as many as if each had three, and they are evaluated only when the mesh moves.

// use surface/evaluated.wgsl: keep
// use surface/form.wgsl: form
// use surface/mesh/posed.wgsl: triangle_at
// use surface/patches.wgsl: find_patch, unmirrored
// use surface/thread.wgsl: thread_number
// use surface/vertex.wgsl: patchwave_vertex_at
// use tessellator/commands.wgsl: Commands, Draw

// For each of the mesh's vertices, a corner that it is at: 3 × triangle + k.
@group(1) @binding(1) var<storage, read> corners: array<u32>;
@group(1) @binding(2) var<storage, read_write> shared_packed: array<vec2u>;

@compute @workgroup_size(64)
fn share_vertices(@builtin(global_invocation_id) id: vec3u) {
    let number = thread_number(id);
    let copy = number / arrayLength(&corners);
    if copy * form.patches >= form.first_piece {
        return;
    }
    let corner = corners[number % arrayLength(&corners)];
    let owner = find_patch(copy * form.patches + corner / 3u);
    let place = vec2f(vec2u(corner % 3u) == vec2u(0u, 1u));
    keep(number, patchwave_vertex_at(owner.number, place));
    // As the tessellator would have made it.
    let whole = vec2u(unmirrored(owner, place));
    shared_packed[number] = vec2u(0u, (owner.number << 2u) | (whole.y << 1u) | whole.x);
}

struct Triangles {
    draw: Draw,
    indices: array<u32>,
}

@group(1) @binding(3) var<storage, read> commands: Commands;
@group(1) @binding(4) var<storage, read> undivided: array<u32>;
@group(1) @binding(5) var<storage, read_write> triangles: Triangles;

@compute @workgroup_size(64)
fn share_triangles(@builtin(global_invocation_id) id: vec3u) {
    let count = commands.draws[0].instance_count;
    if id.x == 0u {
        // The draw itself takes the buffer's first five words.
        triangles.draw = Draw(3u * count, 1u, 5u, 0u, 0u);
    }
    if id.x < count {
        let owner = find_patch(undivided[id.x]);
        let own = triangle_at(owner.index).corners + owner.copy * arrayLength(&corners);
        let turned = select(own.yzx, own.xzy, owner.is_mirrored);
        triangles.indices[3u * id.x] = turned.x;
        triangles.indices[3u * id.x + 1u] = turned.y;
        triangles.indices[3u * id.x + 2u] = turned.z;
    }
}
