// The factors of a spline grid's patches.

// use surface/box.wgsl: Box
// use surface/bspline_error.wgsl: factors_from_bound, patchwave_impl_measure_edges, patchwave_impl_measure_inside
// use surface/bspline_error.wgsl: quadratic_bspline_box
// use surface/detail.wgsl: distance_factor, quad_factors_by_distance
// use surface/needs.wgsl: needs, shared_edge_needs
// use surface/patches.wgsl: Patch, as_tessellated, curve_in_world, find_patch
// use surface/request.wgsl: BY_ERROR, RULE, UNIFORM, box_in_world, is_hidden, is_in_view, lens_over, request
// use surface/request.wgsl: write_factors
// use surface/spline_grid/net.wgsl: bending_row, control_row, flat_corners
// use surface/spline_grid/windows.wgsl: window_of
// use surface/thread.wgsl: thread_number
// use tessellator/factors.wgsl: PatchFactors, dropped_patch, uniform_factors

fn bending_rows(owner: Patch) -> array<mat4x3f, 4> {
    let at = window_of(owner.index);
    return array(
        bending_row(at),
        bending_row(at + vec2u(0u, 1u)),
        bending_row(at + vec2u(0u, 2u)),
        bending_row(at + vec2u(0u, 3u)),
    );
}

fn box_of(owner: Patch) -> Box {
    let bent = quadratic_bspline_box(bending_rows(owner));
    let flat = flat_corners(window_of(owner.index));
    return box_in_world(owner.transform, Box(bent.low + min(flat[0], flat[1]), bent.high + max(flat[0], flat[1])));
}

// The lens for steps in the grid's own space.
fn lens_in_shape(owner: Patch, in_world: Box) -> mat4x3f {
    return transpose(mat3x3f(owner.transform[0].xyz, owner.transform[1].xyz, owner.transform[2].xyz))
        * lens_over(in_world);
}

// The most that a side gets without being cut.
fn whole_side() -> f32 {
    return factors_from_bound(vec2f(32.0), request.partitioning).x;
}

// Detail by error, first half. A need rises at once and fades slowly, so that a passing ripple does
// not make the level flicker.
@compute @workgroup_size(64)
fn measure_patches(@builtin(global_invocation_id) id: vec3u) {
    let number = thread_number(id);
    if number < request.patch_count {
        let owner = find_patch(number);
        let box = box_of(owner);
        let most = select(whole_side(), 64.0, is_in_view(box));
        let lens = lens_in_shape(owner, box);
        let edge = patchwave_impl_measure_edges(bending_rows(owner), lens, request.amount, request.partitioning);
        needs[number].edge = max(min(edge, vec4f(most)), min(needs[number].edge * request.hold, vec4f(whole_side())));
    }
}

fn column(rows: array<mat4x3f, 4>, k: i32) -> mat4x3f {
    return mat4x3f(rows[0][k], rows[1][k], rows[2][k], rows[3][k]);
}

fn by_error(owner: Patch, box: Box) -> PatchFactors {
    let rows = bending_rows(owner);
    let least = PatchFactors(shared_edge_needs(owner), needs[owner.number].inside * request.hold);
    // The rule measures the very triangles that will be made, so it must see the patch as the tessellator does.
    var seen = rows;
    if owner.is_mirrored {
        seen = array(column(rows, 0), column(rows, 1), column(rows, 2), column(rows, 3));
    }
    var factors = as_tessellated(least, owner.is_mirrored);
    let lens = lens_in_shape(owner, box);
    factors.inside = patchwave_impl_measure_inside(seen, factors, lens, request.amount, request.partitioning);
    factors = as_tessellated(factors, owner.is_mirrored);
    needs[owner.number].inside = factors.inside;
    return factors;
}

fn spline_factors(owner: Patch) -> PatchFactors {
    let box = box_of(owner);
    if is_hidden(box) {
        return dropped_patch();
    }
    if RULE == UNIFORM {
        return uniform_factors(request.amount);
    }
    if RULE == BY_ERROR {
        return by_error(owner, box);
    }
    let near = curve_in_world(owner.transform, control_row(window_of(owner.index) + vec2u(0u, 1u)));
    let far = curve_in_world(owner.transform, control_row(window_of(owner.index) + vec2u(0u, 2u)));
    let corners = array(near[1], near[2], far[1], far[2]);
    let seen = quad_factors_by_distance(corners, request.view.eye, request.amount);
    let even = vec4f(distance_factor(request.even_distance, request.amount));
    let is_even = request.even_distance > 0.0;
    return PatchFactors(select(seen.edge, even, is_even), select(seen.inside, even.xy, is_even));
}

@compute @workgroup_size(64)
fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) < request.patch_count {
        let owner = find_patch(thread_number(id));
        write_factors(owner, spline_factors(owner));
    }
}
