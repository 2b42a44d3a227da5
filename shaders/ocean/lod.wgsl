// The sea's level of detail. The spectrum says how far a mesh of any spacing strays, so far off the mesh stands still
// while the waves roll through it.

// use maths/bounds.wgsl: box_with, grown, no_box
// use maths/box.wgsl: Box
// use maths/ease.wgsl: ease
// use ocean/sea.wgsl: PATCH_WIDTH, at_scale, patchwave_ocean, rest_of, sea_point
// use ocean/splashes.wgsl: splashes_near
// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use world/piece.wgsl: Interior, Piece, corner_of, whole_patch
// use world/roster.wgsl: Patch, stretch_of, to_world, unmirrored
// use world/shapes/custom/shape.wgsl: custom_surface
// use world/shapes/error.wgsl: unmirrored_piece
// use world/view.wgsl: BY_DISTANCE, IS_QUERY, RULE, UNIFORM, box_in_world, is_in_view, view

// replaces world/rule.wgsl

// How far the waves take any water from its rest.
fn wave_reach() -> vec3f {
    return 5.5 * patchwave_ocean.deviation * vec3f(patchwave_ocean.choppiness, 1.0, patchwave_ocean.choppiness) + 0.01;
}

fn on_calm(rest: vec2f) -> vec3f {
    return vec3f(rest.x, 0.0, rest.y);
}

fn box_of_rests(owner: Patch, low: vec2f, high: vec2f) -> Box {
    let reach = wave_reach() + vec3f(0.0, patchwave_ocean.splashed, 0.0);
    return box_in_world(owner.transform, Box(on_calm(low) - reach, on_calm(high) + reach));
}

// The tangents of the angles from the picture's middle to its side and to its top.
fn half_view() -> vec2f {
    let rows = transpose(view.camera.view_projection);
    return 1.0 / vec2f(length(rows[0].xyz), length(rows[1].xyz));
}

// The cosine of the angle to its corner.
fn to_corner() -> f32 {
    return select(inverseSqrt(1.0 + dot(half_view(), half_view())), 1.0, view.even_distance > 0.0);
}

// The least depth in the picture that anything within `margin` of a line can have, all in the shape's units.
fn least_depth(owner: Patch, line: mat2x3f, margin: f32) -> f32 {
    let placed = owner.transform * mat2x4f(vec4f(line[0], 1.0), vec4f(line[1], 1.0));
    let ends = (placed - mat2x3f(view.camera.eye, view.camera.eye)) * (1.0 / stretch_of(owner.transform));
    let along = ends[1] - ends[0];
    let nearest = ends[0] + along * saturate(-dot(ends[0], along) / max(dot(along, along), 1e-12));
    let depths = transpose(view.camera.view_projection)[3].xyz * ends;
    // Whatever is in view is no further aside than the corner.
    return max(min(depths.x, depths.y) - margin, (length(nearest) - margin) * to_corner());
}

// How far the triangles at a line may stray, in metres.
fn allowed_gap(owner: Patch, rests: mat2x2f, extent: f32) -> f32 {
    let reach = wave_reach().y;
    let calm = mat2x3f(on_calm(rests[0]), on_calm(rests[1]));
    var depth = least_depth(owner, calm, 0.4 * reach * max(patchwave_ocean.choppiness, 1.0) + 0.05 * extent);
    // Among the waves that tells too little, and the line is looked at where it now is.
    let is_near = ease(2.0 * reach, reach, depth) * ease(4.0 * reach, reach, extent) * f32(view.even_distance == 0.0);
    if is_near > 0.0 {
        let now = mat2x3f(sea_point(rests[0]).position, sea_point(rests[1]).position);
        depth = mix(depth, least_depth(owner, now, 0.25 * extent), is_near);
    }
    let each = select(max(depth, 0.1), 1.0 / stretch_of(owner.transform), view.even_distance > 0.0);
    return view.amount * 2.0 * half_view().y / view.camera.size.y * each;
}

// Rings add a gap of their own: a quarter of their second derivative, times the square of the spacing.
fn segments_within(gap: f32, middle: vec2f, extent: f32, away: f32) -> f32 {
    let rings = splashes_near(middle, 1.2 * extent);
    // Rings that are low enough may be missed whole, and leave the rest to the waves.
    let for_rings = min(2.0 * rings.x, 0.5 * gap);
    let by_rings = select(0.0, sqrt(0.25 * rings.y / (0.5 * gap)), 2.0 * rings.x > 0.5 * gap);
    // Cells that span whole waves, or much of the picture, have no margin left for its stretched corners.
    let if_wide = min(20.0 / away, exp2(-at_scale((gap - for_rings) * to_corner()).x));
    return extent * max(max(exp2(-at_scale(gap - for_rings).x), if_wide), by_rings);
}

fn edge_segments(owner: Patch, a: vec2f, b: vec2f) -> f32 {
    let rests = mat2x2f(rest_of(owner.index, unmirrored(owner, a)), rest_of(owner.index, unmirrored(owner, b)));
    let extent = distance(rests[0], rests[1]);
    if patchwave_ocean.rule == UNIFORM {
        return patchwave_ocean.amount * extent / PATCH_WIDTH;
    }
    // With culling off, what is out of view is kept, but coarse.
    if !is_in_view(box_of_rests(owner, min(rests[0], rests[1]) - 0.5 * extent, max(rests[0], rests[1]) + 0.5 * extent)) {
        return 1.0;
    }
    let middle = 0.5 * (rests[0] + rests[1]);
    let from_eye = distance(to_world(owner.transform, on_calm(middle)), view.camera.eye) / stretch_of(owner.transform);
    let away = select(max(from_eye, 0.3), 1e9, view.even_distance > 0.0);
    if patchwave_ocean.rule == BY_DISTANCE {
        // An endless sea has no largest factor to stop at, so the coarseness acts more gently here.
        return 66.0 * pow(abs(10.0 / patchwave_ocean.amount), 0.35) * extent / away;
    }
    // No piece is left wider than its distance, or its edges could not speak for its inside.
    return max(segments_within(allowed_gap(owner, rests, extent), middle, extent, away), select(1.0, 64.0, extent > 0.8 * away));
}

fn piece_interior(owner: Patch, given: Piece) -> Interior {
    let piece = unmirrored_piece(owner, given);
    let corners = mat4x2f(corner_of(piece, 0u), corner_of(piece, 1u), corner_of(piece, 2u), corner_of(piece, 3u));
    let one = rest_of(owner.index, min(min(corners[0], corners[1]), min(corners[2], corners[3])));
    let other = rest_of(owner.index, max(max(corners[0], corners[1]), max(corners[2], corners[3])));
    var interior = Interior(vec2f(0.0), box_of_rests(owner, min(one, other), max(one, other)), false);
    if IS_QUERY {
        let extent = abs(other.x - one.x);
        let middle = 0.5 * (one + other);
        interior.segments = vec2f(max(segments_within(1.0 / owner.transform[0].x, middle, extent, 1e9), extent / 64.0));
        var box = no_box();
        for (var k = 0u; k < 4u && extent <= 64.0; k++) {
            box = box_with(box, custom_surface(owner, corner_of(piece, k)).position);
        }
        let rings = splashes_near(middle, extent);
        box = box_in_world(owner.transform, grown(box, at_scale(extent).z + min(2.0 * rings.x, 0.25 * rings.y * extent * extent)));
        if extent <= 64.0 {
            interior.box = Box(max(box.low, interior.box.low), min(box.high, interior.box.high));
        }
    }
    return interior;
}

// ---- The other rules see only whole patches ----

fn patch_bounds_in_world(owner: Patch) -> Interior {
    return piece_interior(owner, whole_patch());
}

fn patch_factors(owner: Patch) -> PatchFactors {
    return uniform_factors(select(64.0, view.amount, RULE == UNIFORM));
}
