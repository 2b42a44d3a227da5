// Blends each leaf's sixteen points from the cage's points around its face. Faces that lie alike share
// their weights.
//
// Leaves are measured from the face's first point. The smallest are a ten-thousandth of a face across,
// and would be lost in the rounding of a whole position.

// use surface/subdivision/leaf_texels.wgsl: row_texel
// use surface/subdivision/records.wgsl: cage_point, cage_record, leaf_at
// use surface/thread.wgsl: thread_number

struct Leaves {
    first_record: u32,
    first: u32,
    count: u32,
}

@group(0) @binding(0) var blended: texture_storage_2d<rgba32uint, write>;
@group(0) @binding(1) var<uniform> leaves: Leaves;

fn weights_at(item: u32) -> vec4f {
    return bitcast<vec4f>(cage_record(item));
}

fn weighted(offset: vec3f, weights: vec4f) -> mat3x4f {
    return mat3x4f(offset.x * weights, offset.y * weights, offset.z * weights);
}

fn store_row(leaf: u32, row: u32, coordinates: mat3x4f) {
    for (var axis = 0u; axis < 3u; axis++) {
        textureStore(blended, row_texel(leaf, row) + vec2u(axis, 0u), bitcast<vec4u>(coordinates[axis]));
    }
}

@compute @workgroup_size(64)
fn blend_leaves(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) >= leaves.count {
        return;
    }
    let number = leaves.first + thread_number(id);
    let leaf = leaf_at(leaves.first_record + number);
    let origin = cage_point(cage_record(leaf.list).x);
    var rows: array<mat3x4f, 4>;
    for (var k = 1u; k < leaf.sources; k++) {
        let offset = cage_point(cage_record(leaf.list + k / 4u)[k % 4u]) - origin;
        // Each row of four points has a weight for every source.
        let items = leaf.first + 2u + k + vec4u(0u, 1u, 2u, 3u) * leaf.sources;
        rows[0] += weighted(offset, weights_at(items.x));
        rows[1] += weighted(offset, weights_at(items.y));
        rows[2] += weighted(offset, weights_at(items.z));
        rows[3] += weighted(offset, weights_at(items.w));
    }
    store_row(number, 0u, rows[0]);
    store_row(number, 1u, rows[1]);
    store_row(number, 2u, rows[2]);
    store_row(number, 3u, rows[3]);
}
