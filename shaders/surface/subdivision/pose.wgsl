// Blends each leaf's sixteen points from the cage's points around its face. Faces that lie alike share
// their weights.
//
// The smallest leaves are a ten-thousandth of a face across, and would be lost in the rounding of a whole
// position. So only the first point's weights give a place. The others give the way from there.

// use surface/subdivision/leaf_texels.wgsl: origin_texel, row_texel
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
    let first_source = cage_point(cage_record(leaf.list).x);
    var rows: array<mat3x4f, 4>;
    for (var k = 1u; k < leaf.sources; k++) {
        let offset = cage_point(cage_record(leaf.list + k / 4u)[k % 4u]) - first_source;
        // Each row of four points has a weight for every source.
        let items = leaf.first + 2u + k + vec4u(0u, 1u, 2u, 3u) * leaf.sources;
        rows[0] += weighted(offset, weights_at(items.x));
        rows[1] += weighted(offset, weights_at(items.y));
        rows[2] += weighted(offset, weights_at(items.z));
        rows[3] += weighted(offset, weights_at(items.w));
    }
    let origin = first_source + transpose(rows[0])[0];
    textureStore(blended, origin_texel(number), bitcast<vec4u>(vec4f(origin, 0.0)));
    let others = vec4f(0.0, 1.0, 1.0, 1.0);
    store_row(number, 0u, mat3x4f(rows[0][0] * others, rows[0][1] * others, rows[0][2] * others));
    store_row(number, 1u, rows[1]);
    store_row(number, 2u, rows[2]);
    store_row(number, 3u, rows[3]);
}
