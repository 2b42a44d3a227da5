// The level of detail of a spline grid's patches and their pieces.

// use maths/bounds.wgsl: box_with, grown, no_box
// use maths/box.wgsl: Box
// use maths/bspline_error.wgsl: factors_from_bound, patchwave_impl_measure_edges, patchwave_impl_measure_inside
// use maths/bspline_error.wgsl: quadratic_bspline_box
// use maths/detail.wgsl: distance_factor, quad_factors_by_distance
// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use world/piece.wgsl: Interior, Piece, corner_of
// use world/pool.wgsl: largest_of
// use world/roster.wgsl: Patch, as_tessellated, to_world, unmirrored
// use world/shapes/error.wgsl: BESIDE, bulge_of, edge_need, line_between, project, quad_steps, settled
// use world/shapes/error.wgsl: unmirrored_piece
// use world/shapes/grid.wgsl: has_patch_to_measure, needs, neighbours_of, patch_to_measure, shared_edge_needs
// use world/shapes/quads.wgsl: bends_each_way, side_under
// use world/shapes/spline/shape.wgsl: bending_row, bending_rows, flat_part, grid_point, spline_point, window_of
// use world/view.wgsl: BY_ERROR, RULE, UNIFORM, allowed_pixels, box_in_world, has_no_camera, is_in_view, jacobian_over
// use world/view.wgsl: view

// replaces world/rule.wgsl

fn box_of(owner: Patch) -> Box {
    let window = window_of(owner.index);
    let bent = quadratic_bspline_box(bending_rows(window));
    return box_in_world(owner.transform, Box(bent.low + flat_part(window + 1u), bent.high + flat_part(window + 2u)));
}

// The Jacobian for steps in the grid's own space.
fn jacobian_in_shape(owner: Patch, in_world: Box) -> mat4x3f {
    // A lens takes the larger of a step's x and z, and a tolerance is for both together.
    let wider = select(1.0, sqrt(2.0), has_no_camera());
    let seen = jacobian_over(in_world);
    return transpose(mat3x3f(owner.transform[0], owner.transform[1], owner.transform[2]))
        * mat4x3f(wider * seen[0], seen[1], wider * seen[2], seen[3]);
}

// The next finer mesh may stray to the other side of the surface. With this much of the error, no point jumps by more
// than all of it as the camera nears.
const STEADY_SHARE = 0.86;

// The most that a side gets without being cut.
fn whole_side() -> f32 {
    return factors_from_bound(vec2f(32.0), view.partitioning).x;
}

// Detail by error, first half. With hysteresis a need rises at once and fades slowly, so that a passing ripple does
// not make the level flicker.
@compute @workgroup_size(64)
fn measure_patches(@builtin(global_invocation_id) id: vec3u) {
    let owner = patch_to_measure(id);
    let box = box_of(owner);
    let most = select(whole_side(), 64.0, is_in_view(box));
    let rows = bending_rows(window_of(owner.index));
    let allowed = STEADY_SHARE * view.amount;
    let edge = patchwave_impl_measure_edges(rows, jacobian_in_shape(owner, box), allowed, view.partitioning);
    let fading = min(needs[owner.number].edge * view.hysteresis, vec4f(whole_side()));
    if has_patch_to_measure(id) {
        needs[owner.number].edge = max(min(edge, vec4f(most)), fading);
    }
}

fn column(rows: array<mat4x3f, 4>, k: i32) -> mat4x3f {
    return mat4x3f(rows[0][k], rows[1][k], rows[2][k], rows[3][k]);
}

fn by_error(owner: Patch, box: Box) -> PatchFactors {
    let rows = bending_rows(window_of(owner.index));
    let least = PatchFactors(shared_edge_needs(owner), needs[owner.number].inside * view.hysteresis);
    // The rule measures the very triangles that will be made, so it must see the patch as the tessellator does.
    var seen = rows;
    if owner.is_mirrored {
        seen = array(column(rows, 0), column(rows, 1), column(rows, 2), column(rows, 3));
    }
    var factors = as_tessellated(least, owner.is_mirrored);
    let jacobian = jacobian_in_shape(owner, box);
    let allowed = STEADY_SHARE * view.amount;
    factors.inside = patchwave_impl_measure_inside(seen, factors, jacobian, allowed, view.partitioning);
    factors = as_tessellated(factors, owner.is_mirrored);
    needs[owner.number].inside = factors.inside;
    return factors;
}

fn patch_bounds_in_world(owner: Patch) -> Interior {
    return Interior(vec2f(0.0), box_of(owner), false);
}

fn patch_factors(owner: Patch) -> PatchFactors {
    let box = box_of(owner);
    if RULE == UNIFORM {
        return uniform_factors(view.amount);
    }
    if RULE == BY_ERROR {
        return by_error(owner, box);
    }
    let at = window_of(owner.index) + 1u;
    // In a loop, so that every patch at a corner runs the very same instructions for it.
    var placed: mat4x3f;
    for (var k = 0u; k < 4u; k++) {
        placed = mat4x3f(placed[1], placed[2], placed[3], to_world(owner.transform, grid_point(at + vec2u(k % 2u, k / 2u))));
    }
    let corners = array(placed[0], placed[1], placed[2], placed[3]);
    let seen = quad_factors_by_distance(corners, view.camera.eye, view.amount);
    let even = vec4f(distance_factor(view.even_distance, view.amount));
    let is_even = view.even_distance > 0.0;
    return PatchFactors(select(seen.edge, even, is_even), select(seen.inside, even.xy, is_even));
}

// ---- Pieces, which go by a bound where whole patches are measured ----

// A patch's bend along u and along v, from differences of its control points.
fn window_bends(window: vec2u) -> vec2f {
    const SECOND = mat2x4f(1.0, -2.0, 1.0, 0.0, 0.0, 1.0, -2.0, 1.0);
    const FIRST = mat3x4f(-1.0, 1.0, 0.0, 0.0, 0.0, -1.0, 1.0, 0.0, 0.0, 0.0, -1.0, 1.0);
    var most = vec3f(0.0);
    var last = mat4x3f();
    var last_rise = mat4x3f();
    for (var k = 0u; k < 4u; k++) {
        let row = bending_row(window + vec2u(0u, k));
        let rise = row - last;
        let along_u = row * SECOND;
        let twist = rise * FIRST;
        let along_v = rise - last_rise;
        let found = vec3f(
            max(length(along_u[0]), length(along_u[1])),
            max(length(twist[0]), max(length(twist[1]), length(twist[2]))),
            max(max(length(along_v[0]), length(along_v[1])), max(length(along_v[2]), length(along_v[3]))),
        );
        most = max(most, select(vec3f(0.0), found, vec3u(k) >= vec3u(0u, 1u, 2u)));
        last = row;
        last_rise = rise;
    }
    return bends_each_way(most);
}

fn segments_around(owner: Patch, outline: Piece, bends: vec2f, steps: mat2x2f, margin: f32) -> Interior {
    var box = no_box();
    for (var k = 0u; k < 4u; k++) {
        box = box_with(box, spline_point(window_of(owner.index), corner_of(outline, k)).position);
    }
    let bend = vec2f(largest_of(steps[0] * steps[0] * bends), largest_of(steps[1] * steps[1] * bends));
    let reach = bulge_of(outline, bends) + margin * distance(box.low, box.high);
    let seen = project(owner.transform, grown(box, reach));
    let bound = sqrt(bend * seen.pixels / allowed_pixels());
    return settled(seen, max(factors_from_bound(bound, view.partitioning), bound));
}

fn edge_segments(owner: Patch, given_a: vec2f, given_b: vec2f) -> f32 {
    let a = unmirrored(owner, given_a);
    let b = unmirrored(owner, given_b);
    let side = side_under(a, b);
    let beside = neighbours_of(owner.index)[side % 4u];
    var bends = vec2f(0.0);
    for (var k = 0u; k <= u32(side < 4u); k++) {
        bends = max(bends, window_bends(window_of(select(owner.index, beside, k == 1u))));
    }
    let steps = mat2x2f(abs(b - a), abs(b - a).yx);
    let found = segments_around(owner, line_between(a, b), bends, steps, BESIDE).segments;
    return edge_need(found.x, found.y);
}

fn piece_interior(owner: Patch, given: Piece) -> Interior {
    let piece = unmirrored_piece(owner, given);
    let bends = window_bends(window_of(owner.index));
    return segments_around(owner, piece, bends, quad_steps(piece, sqrt(bends) + 1e-15), 0.0);
}
