// Blends each leaf's sixteen points from the cage's points around its face. Faces that lie alike share
// their weights.
//
// Leaves are measured from the face's first point. The smallest are a ten-thousandth of a face across,
// and would be lost in the rounding of a whole position.

// use surface/subdivision/records.wgsl: cage_point, cage_record, leaf_at
// use surface/table_rows.wgsl: texel_of
// use surface/thread.wgsl: thread_number

struct Leaves {
    first_record: u32,
    first: u32,
    count: u32,
}

@group(0) @binding(0) var blended: texture_storage_2d<rgba32uint, write>;
@group(0) @binding(1) var<uniform> leaves: Leaves;

// A thread makes one row of four points.
@compute @workgroup_size(64)
fn blend_leaves(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) >= 4u * leaves.count {
        return;
    }
    let row = 4u * leaves.first + thread_number(id);
    let leaf = leaf_at(leaves.first_record + row / 4u);
    let weights = leaf.first + 2u + row % 4u * leaf.sources;
    let origin = cage_point(cage_record(leaf.list).x);
    var points = mat4x3f();
    for (var k = 1u; k < leaf.sources; k++) {
        let offset = cage_point(cage_record(leaf.list + k / 4u)[k % 4u]) - origin;
        let weight = bitcast<vec4f>(cage_record(weights + k));
        points += mat4x3f(offset * weight.x, offset * weight.y, offset * weight.z, offset * weight.w);
    }
    for (var k = 0u; k < 4u; k++) {
        textureStore(blended, texel_of(4u * row + k), bitcast<vec4u>(vec4f(points[k], 0.0)));
    }
}
