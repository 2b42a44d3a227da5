// The factors of a mesh's triangles.

// use surface/box.wgsl: Box, box_of_row
// use surface/curve_factor.wgsl: shared_curve_factor
// use surface/form.wgsl: form
// use surface/mesh/posed.wgsl: DISPLACED, edges, points, triangles, uv_of
// use surface/patches.wgsl: Patch, find_patch
// use surface/request.wgsl: box_in_world, is_hidden, request, write_factors
// use surface/thread.wgsl: thread_number
// use tessellator/factors.wgsl: PatchFactors, dropped_patch

// The largest height in the displacement map, from reach.wgsl.
@group(1) @binding(3) var<storage, read> reach: f32;

fn triangle_factors(owner: Patch) -> PatchFactors {
    let height = select(0.0, abs(form.displacement) * reach, DISPLACED);
    var factors: vec3f;
    var box = Box(vec3f(3e38), vec3f(-3e38));
    for (var side = 0u; side < 3u; side++) {
        let edge = edges[triangles[owner.index].sides[side] / 2u];
        let curve = mat4x3f(points[edge.start].position, edge.near_start, edge.near_end, points[edge.end].position);
        // A displacement map is taken to have a bump every 16 texels.
        let bumps = select(0.0, length((uv_of(edge.end) - uv_of(edge.start)) * vec2f(form.size)) / 16.0, DISPLACED);
        factors = vec3f(factors.yz, shared_curve_factor(curve, owner.transform, height, bumps));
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
    if thread_number(id) < request.patch_count {
        let owner = find_patch(thread_number(id));
        write_factors(owner, triangle_factors(owner));
    }
}
