// The factors of a spline grid's patches.

// use surface/bspline_error.wgsl: factors_from_bound, quadratic_bspline_box, quadratic_bspline_edge_factors
// use surface/bspline_error.wgsl: quadratic_bspline_inside_factors
// use surface/detail.wgsl: distance_factor, quad_factors_by_distance
// use surface/needs.wgsl: needs, shared_edge_needs
// use surface/patches.wgsl: Patch, as_tessellated, curve_in_world, find_patch
// use surface/request.wgsl: BY_ERROR, RULE, UNIFORM, is_hidden, is_in_view, request, write_factors
// use surface/spline_grid/net.wgsl: control_row
// use surface/spline_grid/windows.wgsl: window_of
// use surface/thread.wgsl: thread_number
// use tessellator/factors.wgsl: PatchFactors, dropped_patch, uniform_factors

fn rows_in_world(owner: Patch) -> array<mat4x3f, 4> {
    let at = window_of(owner.index);
    return array(
        curve_in_world(owner.transform, control_row(at)),
        curve_in_world(owner.transform, control_row(at + vec2u(0u, 1u))),
        curve_in_world(owner.transform, control_row(at + vec2u(0u, 2u))),
        curve_in_world(owner.transform, control_row(at + vec2u(0u, 3u))),
    );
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
        let rows = rows_in_world(find_patch(number));
        var edge = quadratic_bspline_edge_factors(rows, request.view, request.amount, request.partitioning);
        if any(edge > vec4f(whole_side())) && !is_in_view(quadratic_bspline_box(rows)) {
            edge = min(edge, vec4f(whole_side()));
        }
        needs[number].edge = max(edge, min(needs[number].edge * request.hold, vec4f(whole_side())));
    }
}

fn column(rows: array<mat4x3f, 4>, k: i32) -> mat4x3f {
    return mat4x3f(rows[0][k], rows[1][k], rows[2][k], rows[3][k]);
}

fn by_error(owner: Patch, rows: array<mat4x3f, 4>) -> PatchFactors {
    let least = PatchFactors(shared_edge_needs(owner), needs[owner.number].inside * request.hold);
    // The rule measures the very triangles that will be made, so it must see the patch as the tessellator does.
    var seen = rows;
    if owner.is_mirrored {
        seen = array(column(rows, 0), column(rows, 1), column(rows, 2), column(rows, 3));
    }
    var factors = as_tessellated(least, owner.is_mirrored);
    let pixels = request.amount;
    factors.inside = quadratic_bspline_inside_factors(seen, factors, request.view, pixels, request.partitioning);
    factors = as_tessellated(factors, owner.is_mirrored);
    needs[owner.number].inside = factors.inside;
    return factors;
}

fn spline_factors(owner: Patch) -> PatchFactors {
    let rows = rows_in_world(owner);
    if is_hidden(quadratic_bspline_box(rows)) {
        return dropped_patch();
    }
    if RULE == UNIFORM {
        return uniform_factors(request.amount);
    }
    if RULE == BY_ERROR {
        return by_error(owner, rows);
    }
    let corners = array(rows[1][1], rows[1][2], rows[2][1], rows[2][2]);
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
