// The factors of Bézier patches. A patch lies within the box of its control points.

// use surface/bezier/points.wgsl: patch_edge, patch_points
// use surface/box.wgsl: Box
// use surface/curve_factor.wgsl: curve_bend, shared_curve_factor
// use surface/error.wgsl: lens_pixels, segments_for_error
// use surface/patches.wgsl: Patch, find_patch, to_world
// use surface/request.wgsl: BY_ERROR, RULE, factor_for, is_hidden, lens_over, request, write_factors
// use surface/thread.wgsl: thread_number
// use tessellator/factors.wgsl: PatchFactors, dropped_patch

// Bounds on the patch's second derivatives, in pixels: along u, across, and along v.
fn patch_bend(points: array<vec3f, 16>, lens: mat4x3f) -> vec3f {
    var bend = vec3f(0.0);
    for (var k = 0u; k < 4u; k++) {
        let row = mat4x3f(points[4u * k], points[4u * k + 1u], points[4u * k + 2u], points[4u * k + 3u]);
        let column = mat4x3f(points[k], points[k + 4u], points[k + 8u], points[k + 12u]);
        bend = max(bend, vec3f(curve_bend(row, lens), 0.0, curve_bend(column, lens)));
    }
    for (var k = 0u; k < 9u; k++) {
        let at = k + k / 3u;
        bend.y = max(bend.y, 9.0 * lens_pixels(lens, points[at] - points[at + 1u] - points[at + 4u] + points[at + 5u]));
    }
    return bend;
}

fn bezier_factors(owner: Patch) -> PatchFactors {
    var points = patch_points(owner.index);
    var box = Box(vec3f(3e38), vec3f(-3e38));
    for (var k = 0u; k < 16u; k++) {
        points[k] = to_world(owner.transform, points[k]);
        box = Box(min(box.low, points[k]), max(box.high, points[k]));
    }
    if is_hidden(box) {
        return dropped_patch();
    }

    // One loop, so that the two patches at an edge run the very same instructions for it.
    var edge: vec4f;
    for (var side = 0u; side < 4u; side++) {
        edge = vec4f(edge.yzw, shared_curve_factor(patch_edge(owner.index, side), owner.transform, 0.0, 0.0));
    }
    if RULE == BY_ERROR {
        let segments = segments_for_error(patch_bend(points, lens_over(box)), request.amount);
        return PatchFactors(edge, vec2f(factor_for(segments.x), factor_for(segments.y)));
    }
    return PatchFactors(edge, max(edge.yx, edge.wz));
}

@compute @workgroup_size(64)
fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) < request.patch_count {
        let owner = find_patch(thread_number(id));
        write_factors(owner, bezier_factors(owner));
    }
}
