// Measures how much each patch bends, once for each pose that detail by error meets. An edge keeps the
// most among its patches, since the triangles beside it reach into both.

// use surface/bezier/curved.wgsl: patch_normal
// use surface/bezier/joints.wgsl: edge_of
// use surface/bezier/points.wgsl: second_derivatives
// use surface/form.wgsl: DISPLACED, form
// use surface/quad_steps.wgsl: bends_each_way
// use surface/thread.wgsl: thread_number

// Four words for each side of each patch: the bend, sway and turn of a Change along it, and the bend
// across it. Floats with no sign sort as their bits do.
@group(1) @binding(0) var<storage, read_write> gauges: array<atomic<u32>>;

@compute @workgroup_size(64)
fn clear_gauges(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) < arrayLength(&gauges) {
        atomicStore(&gauges[thread_number(id)], 0u);
    }
}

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

@compute @workgroup_size(64)
fn gauge_patches(@builtin(global_invocation_id) id: vec3u) {
    let index = thread_number(id);
    if index >= form.patches {
        return;
    }
    let bends = bends_each_way(second_derivatives(index));
    var normal = vec2f(0.0);
    if DISPLACED {
        normal = normal_derivatives(index);
    }
    for (var k = 0u; k < 8u; k++) {
        let side = k % 4u;
        let at = 4u * select(4u * index + side, edge_of(index, side), k >= 4u);
        atomicMax(&gauges[at], bitcast<u32>(bends.yxyx[side]));
        atomicMax(&gauges[at + 1u], bitcast<u32>(0.375 * normal.y));
        atomicMax(&gauges[at + 2u], bitcast<u32>(1.5 * normal.x));
        atomicMax(&gauges[at + 3u], bitcast<u32>(bends.xyxy[side]));
    }
}
