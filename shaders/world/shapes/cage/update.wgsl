// Follows a cage's points: first its leaves, and then how much each of those bends.

// use world/roster.wgsl: is_displaced
// use world/shapes/bezier/bicubic.wgsl: LEAF_ITEMS, patch_normal, second_derivatives
// use world/shapes/cage/shape.wgsl: cage_point, cage_record, leaf_at
// use world/shapes/quads.wgsl: bends_each_way
// use world/update/job.wgsl: job, put_floats, take_job

fn weights_at(item: u32) -> vec4f {
    return bitcast<vec4f>(cage_record(item));
}

fn weighted(offset: vec3f, weights: vec4f) -> mat3x4f {
    return mat3x4f(offset.x * weights, offset.y * weights, offset.z * weights);
}

fn put_row(leaf: u32, row: u32, coordinates: mat3x4f) {
    for (var axis = 0u; axis < 3u; axis++) {
        put_floats(LEAF_ITEMS * leaf + 3u * row + axis, coordinates[axis]);
    }
}

// Applies each leaf's sixteen stencils to the cage's points around its face. Faces that lie alike share their stencils.
//
// The smallest leaves are a ten-thousandth of a face across, and would be lost in the rounding of a whole
// position. So only the first point's weights give a place. The others give the way from there.
@compute @workgroup_size(64)
fn blend_leaves(@builtin(global_invocation_id) id: vec3u) {
    let number = take_job(id);
    let leaf = leaf_at(job.parameter + number);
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
    put_floats(LEAF_ITEMS * number + 12u, vec4f(origin, 0.0));
    let others = vec4f(0.0, 1.0, 1.0, 1.0);
    put_row(number, 0u, mat3x4f(rows[0][0] * others, rows[0][1] * others, rows[0][2] * others));
    put_row(number, 1u, rows[1]);
    put_row(number, 2u, rows[2]);
    put_row(number, 3u, rows[3]);
}

// The normal is no polynomial, so its derivatives are sampled along u or v: the first, and the second.
fn normal_derivatives(leaf: u32, along_v: bool) -> vec2f {
    const STEP = 0.25;
    var most = vec2f(0.0);
    var before = mat2x3f();
    for (var k = 0u; k < 15u; k++) {
        let at = vec2f(f32(k % 5u), f32(k / 5u * 2u)) * STEP;
        let normal = patch_normal(leaf, select(at, at.yx, along_v));
        let differences = vec2f(distance(normal, before[0]), length(normal - 2.0 * before[0] + before[1]));
        most = max(most, select(vec2f(0.0), differences, vec2u(k % 5u) >= vec2u(1u, 2u)));
        before = mat2x3f(normal, before[0]);
    }
    return 1.5 * most / vec2f(STEP, STEP * STEP);
}

// It runs once for each pose that detail by error meets. Each leaf gets two items: see `leaf_curvature`.
@compute @workgroup_size(64)
fn measure_leaves(@builtin(global_invocation_id) id: vec3u) {
    let leaf = take_job(id);
    var sway = vec2f(0.0);
    var turn = vec2f(0.0);
    for (var way = 0u; way < 2u && is_displaced(); way++) {
        let normal = normal_derivatives(leaf, way == 1u);
        sway = vec2f(sway.y, 0.375 * normal.y);
        turn = vec2f(turn.y, 1.5 * normal.x);
    }
    put_floats(2u * leaf, vec4f(bends_each_way(second_derivatives(leaf)), sway));
    put_floats(2u * leaf + 1u, turn.xyxy);
}
