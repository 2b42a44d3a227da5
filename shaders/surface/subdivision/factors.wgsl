// The factors of a subdivision surface's patches, by distance or uniform.

// use surface/bezier/points.wgsl: patch_box
// use surface/bounds.wgsl: box_around, grown, no_box
// use surface/box.wgsl: Box
// use surface/curve_factor.wgsl: shared_curve_factor
// use surface/form.wgsl: DISPLACED
// use surface/patches.wgsl: Patch, find_patch
// use surface/relief/lookup.wgsl: map_reach
// use surface/request.wgsl: RULE, UNIFORM, box_in_world, is_hidden, request, write_factors
// use surface/subdivision/facing.wgsl: faces_away
// use surface/subdivision/joints.wgsl: speaker_for
// use surface/subdivision/leaves.wgsl: BY_CORNERS, sheet_of, sheet_point
// use surface/subdivision/records.wgsl: POSITIONS
// use surface/subdivision/rows.wgsl: leaf_origin
// use surface/thread.wgsl: thread_number
// use tessellator/factors.wgsl: PatchFactors, dropped_patch, uniform_factors

fn sheet_box(index: u32) -> Box {
    let sheet = sheet_of(index, POSITIONS);
    var box = no_box();
    var leaf = sheet.first_leaf;
    loop {
        let own = patch_box(leaf);
        let origin = leaf_origin(leaf);
        box = box_around(box, Box(origin + own.low, origin + own.high));
        leaf++;
        if leaf >= sheet.first_leaf + sheet.leaves {
            break;
        }
    }
    return box;
}

fn cage_factors(owner: Patch) -> PatchFactors {
    let box = grown(sheet_box(owner.index), select(0.0, map_reach(), DISPLACED));
    if faces_away(owner) || is_hidden(box_in_world(owner.transform, box)) {
        return dropped_patch();
    }
    // Two corners of a face share each of its edges.
    let share = select(1.0, 0.5, BY_CORNERS);
    if RULE == UNIFORM {
        return uniform_factors(max(share * request.amount, 1.0));
    }

    // One loop around the corners, so that the patches at an edge run the very same instructions for it.
    var edge: vec4f;
    var before: vec3f;
    for (var k = 0u; k < 5u; k++) {
        let spot = speaker_for(owner.index, vec2f(vec2(k / 2u == 1u, k % 4u == 0u || k == 3u)));
        let corner = sheet_point(sheet_of(spot.index, POSITIONS), spot.uv).position;
        edge = vec4f(edge.yzw, shared_curve_factor(mat4x3f(before, before, corner, corner), owner.transform));
        before = corner;
    }
    return PatchFactors(edge, max(edge.yx, edge.wz));
}

@compute @workgroup_size(64)
fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) < request.patch_count {
        let owner = find_patch(thread_number(id));
        write_factors(owner, cage_factors(owner));
    }
}
