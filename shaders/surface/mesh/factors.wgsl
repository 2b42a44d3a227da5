// The factors of a mesh's triangles, by distance or uniform.

// use surface/box.wgsl: Box, box_of_row
// use surface/curve_factor.wgsl: shared_curve_factor
// use surface/form.wgsl: DISPLACED
// use surface/mesh/posed.wgsl: curve_of, triangle_at
// use surface/patches.wgsl: Patch, find_patch
// use surface/relief/lookup.wgsl: map_reach
// use surface/request.wgsl: box_in_world, is_hidden, request, write_factors
// use surface/turn.wgsl: patch_of_thread
// use tessellator/factors.wgsl: PatchFactors, dropped_patch

fn triangle_factors(owner: Patch) -> PatchFactors {
    let height = select(0.0, map_reach(), DISPLACED);
    var factors: vec3f;
    var box = Box(vec3f(3e38), vec3f(-3e38));
    let edges = triangle_at(owner.index).sides / 2u;
    for (var side = 0u; side < 3u; side++) {
        let curve = curve_of(edges[side]);
        factors = vec3f(factors.yz, shared_curve_factor(curve, owner.transform));
        box = Box(min(box.low, box_of_row(curve).low), max(box.high, box_of_row(curve).high));
    }
    // The middle of a triangle can bulge past its edges by half as much as they do.
    let margin = height + 0.15 * distance(box.low, box.high);
    if is_hidden(box_in_world(owner.transform, Box(box.low - margin, box.high + margin))) {
        return dropped_patch();
    }
    return PatchFactors(vec4f(factors, 1.0), vec2f(max(factors.x, max(factors.y, factors.z))));
}

@compute @workgroup_size(64)
fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
    let number = patch_of_thread(id);
    if number < request.patch_count {
        let owner = find_patch(number);
        write_factors(owner, triangle_factors(owner));
    }
}
