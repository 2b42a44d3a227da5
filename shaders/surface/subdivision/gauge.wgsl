// Measures how much each leaf bends, once for each pose that detail by error meets.

// use surface/bezier/curved.wgsl: patch_normal
// use surface/bezier/points.wgsl: second_derivatives
// use surface/form.wgsl: DISPLACED
// use surface/quad_steps.wgsl: bends_each_way
// use surface/subdivision/gauged.wgsl: Gauge
// use surface/table_rows.wgsl: texel_of
// use surface/thread.wgsl: thread_number

@group(1) @binding(0) var gauges: texture_storage_2d<rgba32uint, write>;
@group(1) @binding(1) var<uniform> leaf_count: vec4u;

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

@compute @workgroup_size(64)
fn gauge_leaves(@builtin(global_invocation_id) id: vec3u) {
    let leaf = thread_number(id);
    if leaf >= leaf_count.x {
        return;
    }
    var gauge = Gauge(bends_each_way(second_derivatives(leaf)), vec2f(0.0), vec2f(0.0));
    for (var way = 0u; way < 2u && DISPLACED; way++) {
        let normal = normal_derivatives(leaf, way == 1u);
        gauge.sway = vec2f(gauge.sway.y, 0.375 * normal.y);
        gauge.turn = vec2f(gauge.turn.y, 1.5 * normal.x);
    }
    textureStore(gauges, texel_of(2u * leaf), bitcast<vec4u>(vec4f(gauge.bend, gauge.sway)));
    if DISPLACED {
        textureStore(gauges, texel_of(2u * leaf + 1u), bitcast<vec4u>(gauge.turn.xyxy));
    }
}
