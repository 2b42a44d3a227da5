// The factors of Bézier patches, by distance or uniform. A patch lies within the box of its control points.

// use surface/bezier/points.wgsl: net_point, patch_edge
// use surface/bounds.wgsl: box_with, grown, no_box
// use surface/curve_factor.wgsl: shared_curve_factor
// use surface/form.wgsl: DISPLACED
// use surface/patches.wgsl: Patch, find_patch, stretch_of, to_world
// use surface/relief/lookup.wgsl: map_reach
// use surface/request.wgsl: is_hidden, request, write_factors
// use surface/thread.wgsl: thread_number
// use tessellator/factors.wgsl: PatchFactors, dropped_patch

fn bezier_factors(owner: Patch) -> PatchFactors {
    var box = no_box();
    for (var k = 0u; k < 16u; k++) {
        box = box_with(box, to_world(owner.transform, net_point(16u * owner.index + k)));
    }
    if is_hidden(grown(box, select(0.0, map_reach() * stretch_of(owner.transform), DISPLACED))) {
        return dropped_patch();
    }

    // One loop, so that the two patches at an edge run the very same instructions for it.
    var edge: vec4f;
    for (var side = 0u; side < 4u; side++) {
        edge = vec4f(edge.yzw, shared_curve_factor(patch_edge(owner.index, side), owner.transform));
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
