// Bounds how much each Bézier patch bends, once for each pose that detail by error meets. An edge keeps the
// most among its patches, since the triangles beside it reach into both.

// use world/roster.wgsl: is_displaced
// use world/shapes/bezier/bicubic.wgsl: patch_normal, second_derivatives
// use world/shapes/bezier/shape.wgsl: edge_of
// use world/shapes/quads.wgsl: bends_each_way
// use world/update/job.wgsl: keep_most, take_job

// The normal is no polynomial, so its derivatives are sampled: the first, and the second.
fn normal_derivatives(index: u32) -> vec2f {
    const STEP = 0.125;
    var most = vec2f(0.0);
    var before = mat2x3f();
    // Nine samples along each of five lines, each way.
    for (var k = 0u; k < 90u; k++) {
        let at = vec2f(f32(k % 9u), f32(2u * (k / 9u % 5u))) * STEP;
        let normal = patch_normal(index, select(at, at.yx, k >= 45u));
        let differences = vec2f(distance(normal, before[0]), length(normal - 2.0 * before[0] + before[1]));
        most = max(most, select(vec2f(0.0), differences, vec2u(k % 9u) >= vec2u(1u, 2u)));
        before = mat2x3f(normal, before[0]);
    }
    return 1.25 * most / vec2f(STEP, STEP * STEP);
}

// Each side of each patch gets an item: the bend, sway and turn of a `Change` along it, and the bend across it.
@compute @workgroup_size(64)
fn measure_bends(@builtin(global_invocation_id) id: vec3u) {
    let index = take_job(id);
    let bends = bends_each_way(second_derivatives(index));
    var normal = vec2f(0.0);
    if is_displaced() {
        normal = normal_derivatives(index);
    }
    for (var k = 0u; k < 8u; k++) {
        let side = k % 4u;
        let at = 4u * select(4u * index + side, edge_of(index, side), k >= 4u);
        keep_most(at, bitcast<u32>(bends.yxyx[side]));
        keep_most(at + 1u, bitcast<u32>(0.375 * normal.y));
        keep_most(at + 2u, bitcast<u32>(1.5 * normal.x));
        keep_most(at + 3u, bitcast<u32>(bends.xyxy[side]));
    }
}
