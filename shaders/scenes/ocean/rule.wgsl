// The sea's rule for splitting: how many segments a line needs, and which pieces cannot be seen.

// use render/maths.wgsl: ease
// use scenes/ocean/sea.wgsl: PATCH_WIDTH, at_scale, rest_of, sea, sea_point
// use scenes/ocean/sighted.wgsl: BY_DISTANCE, BY_ERROR, Lookout
// use scenes/ocean/splashes.wgsl: splashes_near
// use maths/detail.wgsl: box_outside_view

@group(1) @binding(2) var<storage, read> sighted: Lookout;

// How far the waves take any water from its rest.
fn reach() -> vec3f {
    return 5.5 * sea.deviation * vec3f(sea.choppiness, 1.0, sea.choppiness) + 0.01;
}

fn is_out_of_view(low: vec2f, high: vec2f) -> bool {
    let least = vec3f(low.x, -sea.splashed, low.y) - reach();
    return box_outside_view(sighted.view_projection, least, vec3f(high.x, sea.splashed, high.y) + reach());
}

fn patchwave_is_hidden(patch_number: u32, corners: array<vec2f, 4>) -> bool {
    let one = rest_of(patch_number, min(min(corners[0], corners[1]), min(corners[2], corners[3])));
    let other = rest_of(patch_number, max(max(corners[0], corners[1]), max(corners[2], corners[3])));
    return sighted.culls != 0u && is_out_of_view(min(one, other), max(one, other));
}

// The least depth in the picture that anything within `margin` of a line can have. The ends are from the eye.
fn least_depth(ends: mat2x3f, margin: f32) -> f32 {
    let along = ends[1] - ends[0];
    let nearest = ends[0] + along * saturate(-dot(ends[0], along) / max(dot(along, along), 1e-12));
    let depths = sighted.forward * ends;
    // Whatever is in view is no further aside than the corner.
    let at_corner = (length(nearest) - margin) * inverseSqrt(1.0 + sighted.corner * sighted.corner);
    return max(min(depths.x, depths.y) - margin, at_corner);
}

// How far the triangles at a line may stray, in metres.
fn allowed_gap(rests: mat2x2f, extent: f32) -> f32 {
    let calm = mat2x3f(1.0, 0.0, 0.0, 0.0, 0.0, 1.0) * rests - mat2x3f(sighted.eye, sighted.eye);
    var depth = least_depth(calm, 0.4 * reach().y * max(sea.choppiness, 1.0) + 0.05 * extent);
    // Among the waves that tells too little, and the line is looked at where it now is.
    let is_near = ease(2.0 * reach().y, reach().y, depth) * ease(4.0 * reach().y, reach().y, extent);
    if is_near > 0.0 {
        let now = mat2x3f(sea_point(rests[0]).position - sighted.eye, sea_point(rests[1]).position - sighted.eye);
        depth = mix(depth, least_depth(now, 0.25 * extent), is_near);
    }
    return sighted.allowance * max(depth, 0.1);
}

// The spectrum gives the spacing, so far off the mesh stands still while the waves roll through it. Rings add a
// gap of their own: a quarter of their second derivative, times the square of the spacing.
fn segments_by_error(rests: mat2x2f, extent: f32, away: f32) -> f32 {
    let gap = allowed_gap(rests, extent);
    let rings = splashes_near(0.5 * (rests[0] + rests[1]), 1.2 * extent);
    // Rings that are low enough may be missed whole, and leave the rest to the waves.
    let for_rings = min(2.0 * rings.x, 0.5 * gap);
    let by_rings = select(0.0, sqrt(0.25 * rings.y / (0.5 * gap)), 2.0 * rings.x > 0.5 * gap);
    // Cells that span whole waves, or much of the picture, have no margin left for its stretched corners.
    let at_corner = (gap - for_rings) * inverseSqrt(1.0 + sighted.corner * sighted.corner);
    let if_wide = min(20.0 / away, exp2(-at_scale(at_corner).x));
    return extent * max(max(exp2(-at_scale(gap - for_rings).x), if_wide), by_rings);
}

fn patchwave_edge_segments(patch_number: u32, a: vec2f, b: vec2f) -> f32 {
    let rests = mat2x2f(rest_of(patch_number, a), rest_of(patch_number, b));
    let extent = distance(rests[0], rests[1]);
    if sea.rule != BY_DISTANCE && sea.rule != BY_ERROR {
        return sighted.allowance * extent / PATCH_WIDTH;
    }
    // With culling off, what is out of view is kept, but coarse.
    if is_out_of_view(min(rests[0], rests[1]) - 0.5 * extent, max(rests[0], rests[1]) + 0.5 * extent) {
        return 1.0;
    }
    let middle = 0.5 * (rests[0] + rests[1]);
    let away = max(distance(vec3f(middle.x, 0.0, middle.y), sighted.eye), 0.3);
    if sea.rule == BY_DISTANCE {
        // An endless sea has no largest factor to stop at, so Factor acts more gently here.
        return 66.0 * pow(abs(10.0 / sighted.allowance), 0.35) * extent / away;
    }
    // No piece is left wider than its distance, or its edges could not speak for its inside.
    return max(segments_by_error(rests, extent, away), select(1.0, 64.0, extent > 0.8 * away));
}
