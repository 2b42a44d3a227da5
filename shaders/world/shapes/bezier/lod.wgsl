// The level of detail of Bézier patches and their pieces.

// use maths/bounds.wgsl: box_with, grown, no_box
// use maths/box.wgsl: Box
// use tessellator/factors.wgsl: PatchFactors
// use world/piece.wgsl: Interior, Piece, corner_of
// use world/pool.wgsl: largest_of, pool_floats
// use world/roster.wgsl: Patch, is_displaced, is_layered, shape, stretch_of, to_world, unmirrored
// use world/shapes/bezier/bicubic.wgsl: patch_box, patch_normal
// use world/shapes/bezier/probe.wgsl: probe
// use world/shapes/bezier/shape.wgsl: COLLAPSED, canonical_spot, edge_of, joined_sides, net_point, patch_edge
// use world/shapes/bezier/shape.wgsl: patch_position
// use world/shapes/error.wgsl: BESIDE, Change, Displacement, bulge_of, edge_need, line_between, project, quad_steps
// use world/shapes/error.wgsl: region_segments, settled, shared_curve_factor, unmirrored_piece, with_corner
// use world/shapes/error.wgsl: with_relief
// use world/shapes/layers.wgsl: enter_layer, layer, layer_of_face
// use world/shapes/map.wgsl: displacement_at
// use world/shapes/quads.wgsl: Spot, across_edge, bends_each_way, side_under
// use world/shapes/relief.wgsl: map_reach, relief_within
// use world/view.wgsl: allowed_pixels, step_pixels

// replaces world/rule.wgsl

fn patch_bounds_in_world(owner: Patch) -> Interior {
    var box = no_box();
    for (var k = 0u; k < 16u; k++) {
        box = box_with(box, to_world(owner.transform, net_point(16u * owner.index + k)));
    }
    let reach = select(0.0, map_reach() * stretch_of(owner.transform), is_displaced());
    return Interior(vec2f(0.0), grown(box, reach), false);
}

fn patch_factors(owner: Patch) -> PatchFactors {
    // One loop, so that the two patches at an edge run the very same instructions for it.
    var edge: vec4f;
    for (var side = 0u; side < 4u; side++) {
        edge = vec4f(edge.yzw, shared_curve_factor(patch_edge(owner.index, side), owner.transform));
    }
    return PatchFactors(edge, max(edge.yx, edge.wz));
}

// ---- By error ----

const WITHIN = 4u;

fn side_curvature(side: u32) -> vec4f {
    return pool_floats(shape.curvature + side);
}

// The bend along u and along v, the sway and the turn: around one side, or within the patch.
fn curvature_at(index: u32, side: u32) -> vec4f {
    if side == WITHIN {
        let along_u = min(side_curvature(4u * index + 1u), side_curvature(4u * index + 3u));
        let along_v = min(side_curvature(4u * index), side_curvature(4u * index + 2u));
        return vec4f(along_u.x, along_v.x, min(along_u.yz, along_v.yz));
    }
    let along = side_curvature(edge_of(index, side));
    return vec4f(select(along.wx, along.xw, side % 2u == 1u), along.yz);
}

fn change_over(moved: vec2f, known: vec4f, span: f32) -> Change {
    let extent = largest_of(moved);
    let cells = largest_of(moved * vec2f(shape.size) * select(vec2f(1.0), abs(layer.scale), is_layered()));
    return Change(largest_of(moved * moved * known.xy), known.z * extent * extent, known.w * extent, cells, span);
}

// For the region around `count` corners of `outline`, in the patch `index`. `steps` are as from quad_steps.
fn segments_around(
    transform: mat4x3f,
    index: u32,
    outline: Piece,
    count: u32,
    known: vec4f,
    steps: mat2x2f,
    margin: f32,
) -> Interior {
    var box = no_box();
    var uvs = vec4f(-3e38);
    var by: Displacement;
    var k = 0u;
    loop {
        let uv = corner_of(outline, k);
        box = box_with(box, patch_position(index, uv));
        uvs = max(uvs, vec4f(-uv, uv));
        if is_layered() {
            by = with_corner(by, k, probe(index, uv, false), probe(index, uv, true));
        } else if is_displaced() {
            let canonical = canonical_spot(index, uv);
            by.direction = patch_normal(index, uv);
            if canonical.index != index || any(canonical.uv != uv) {
                let drawn = patch_normal(canonical.index, canonical.uv) * displacement_at(canonical.uv);
                by.tear = max(by.tear, distance(drawn, by.direction * displacement_at(uv)));
            }
        }
        k++;
        if k == count {
            break;
        }
    }
    let span = distance(box.low, box.high);
    let changes = array(change_over(steps[0], known, span), change_over(steps[1], known, span));
    if is_displaced() {
        let beside = margin * largest_of(uvs.xy + uvs.zw);
        if is_layered() {
            by = with_relief(by, margin);
        } else {
            by.relief = relief_within(max(-uvs.xy - beside, vec2f(0.0)), min(uvs.zw + beside, vec2f(1.0)));
        }
        by.spread = max(changes[0].turn, changes[1].turn);
    }
    // A line's middle is in its box too, which leaves a quarter of the bulge.
    let bulge = bulge_of(outline, known.xy) * select(1.0, 0.25, count == 3u);
    return region_segments(transform, grown(box, bulge + margin * span), changes, by);
}

fn edge_segments(owner: Patch, given_a: vec2f, given_b: vec2f) -> f32 {
    let a = unmirrored(owner, given_a);
    let b = unmirrored(owner, given_b);
    let side = side_under(a, b);
    let named = joined_sides(owner.index, side % 4u);
    let is_joined = is_displaced() && side != WITHIN && named.x != COLLAPSED;
    var segments = 1.0;
    // With displacement, the edge is seen from its first side and from its last, whichever asks.
    let charts = 1u + u32(is_joined && named.x != named.y);
    var chart = 0u;
    loop {
        var start = Spot(owner.index, a, false);
        var end = Spot(owner.index, b, false);
        if is_joined {
            start = across_edge(a, side, named[chart]);
            end = across_edge(b, side, named[chart]);
        }
        let line = line_between(start.uv, end.uv);
        let moved = abs(end.uv - start.uv);
        // The curvature's u and v are those of the side that the edge is seen from.
        var known = curvature_at(owner.index, side);
        known = select(known, known.yxzw, (moved.x == 0.0) != (a.x == b.x));
        let found = segments_around(owner.transform, start.index, line, 3u, known, mat2x2f(moved, moved.yx), BESIDE);
        segments = max(segments, edge_need(found.segments.x, found.segments.y));
        chart++;
        if chart == charts {
            break;
        }
    }
    return segments;
}

// Three of the control points' second differences, scaled as derivatives. Over all 16 values of `k`
// their hulls hold Puu, Puv and Pvv.
fn second_differences(index: u32, k: u32) -> mat3x3f {
    let at = vec2u(k % 4u, k / 4u);
    let row = 16u * index + 4u * at.y + min(at.x, 1u);
    let column = 16u * index + 4u * min(at.y, 1u) + at.x;
    let cell = 16u * index + 4u * min(at.y, 2u) + min(at.x, 2u);
    let twist = net_point(cell) - net_point(cell + 1u) - net_point(cell + 4u) + net_point(cell + 5u);
    return mat3x3f(
        6.0 * (net_point(row) - 2.0 * net_point(row + 1u) + net_point(row + 2u)),
        9.0 * twist,
        6.0 * (net_point(column) - 2.0 * net_point(column + 4u) + net_point(column + 8u)),
    );
}

// No other piece need agree about an inside, so it can go by the way that this patch bends: toward
// the eye, a bend moves few pixels.
fn smooth_interior(owner: Patch, piece: Piece, known: vec2f) -> Interior {
    var box = no_box();
    for (var k = 0u; k < 4u; k++) {
        box = box_with(box, patch_position(owner.index, corner_of(piece, k)));
    }
    box = grown(box, bulge_of(piece, known));
    let hull = patch_box(owner.index);
    let seen = project(owner.transform, Box(max(box.low, hull.low), min(box.high, hull.high)));
    let axes = mat3x3f(owner.transform[0], owner.transform[1], owner.transform[2]) * seen.share;
    var pixels = vec3f(0.0);
    for (var k = 0u; k < 16u; k++) {
        let second = second_differences(owner.index, k);
        let turned = axes * second;
        let shown = vec3f(
            step_pixels(seen.jacobian, turned[0]),
            step_pixels(seen.jacobian, turned[1]),
            step_pixels(seen.jacobian, turned[2]),
        );
        let most = seen.pixels * vec3f(length(second[0]), length(second[1]), length(second[2]));
        pixels = max(pixels, min(shown, most));
    }
    let bends = bends_each_way(pixels) / allowed_pixels();
    let steps = quad_steps(piece, sqrt(bends) + 1e-15);
    return settled(seen, vec2f(largest_of(steps[0] * sqrt(bends)), largest_of(steps[1] * sqrt(bends))));
}

fn piece_interior(owner: Patch, given: Piece) -> Interior {
    let piece = unmirrored_piece(owner, given);
    let known = curvature_at(owner.index, WITHIN);
    if !is_displaced() {
        return smooth_interior(owner, piece, known.xy);
    }
    if is_layered() {
        enter_layer(layer_of_face(owner.index, owner.index));
    }
    return segments_around(owner.transform, owner.index, piece, 4u, known, quad_steps(piece, vec2f(shape.size)), 0.0);
}
