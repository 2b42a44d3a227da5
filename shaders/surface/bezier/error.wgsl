// Detail by error for Bézier patches and their pieces.

// use surface/bezier/curved.wgsl: patch_normal, patch_position
// use surface/bezier/joints.wgsl: COLLAPSED, Spot, across_edge, edge_of, joints, speaker_for
// use surface/bezier/points.wgsl: patch_box, second_differences
// use surface/bounds.wgsl: box_with, grown, no_box
// use surface/box.wgsl: Box
// use surface/displacement.wgsl: displacement_at
// use surface/error.wgsl: lens_pixels
// use surface/form.wgsl: DISPLACED, form
// use surface/patches.wgsl: Patch, find_patch, unmirrored
// use surface/quad_steps.wgsl: bends_each_way, bulge_of, edge_need, line_between, quad_steps, side_under
// use surface/quad_steps.wgsl: unmirrored_piece
// use surface/region.wgsl: Change, Displacement, region_segments
// use surface/relief/lookup.wgsl: relief_within
// use surface/sight.wgsl: BESIDE, allowed_pixels, settled, sight_of
// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: Piece, corner_of, largest_of

// replaces surface/split/rule.wgsl

// From gauge.wgsl.
@group(1) @binding(2) var<storage, read> gauges: array<vec4f>;

const WITHIN = 4u;

// The bend along u and along v, the sway and the turn: around one side, or within the patch.
fn gauges_at(index: u32, side: u32) -> vec4f {
    if side == WITHIN {
        let along_u = min(gauges[4u * index + 1u], gauges[4u * index + 3u]);
        let along_v = min(gauges[4u * index], gauges[4u * index + 2u]);
        return vec4f(along_u.x, along_v.x, min(along_u.yz, along_v.yz));
    }
    let along = gauges[edge_of(index, side)];
    return vec4f(select(along.wx, along.xw, side % 2u == 1u), along.yz);
}

// For the region around `count` corners of `outline`, in the patch `index`. `steps` are as from quad_steps.
fn segments_around(
    transform: mat4x4f,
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
        if DISPLACED {
            let speaker = speaker_for(Spot(index, uv));
            by.direction = patch_normal(index, uv);
            if speaker.index != index || any(speaker.uv != uv) {
                let drawn = patch_normal(speaker.index, speaker.uv) * displacement_at(speaker.uv);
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
    if DISPLACED {
        let beside = margin * largest_of(uvs.xy + uvs.zw);
        by.relief = relief_within(max(-uvs.xy - beside, vec2f(0.0)), min(uvs.zw + beside, vec2f(1.0)));
        by.spread = max(changes[0].turn, changes[1].turn);
    }
    // A line's middle is in its box too, which leaves a quarter of the bulge.
    let bulge = bulge_of(outline, known.xy) * select(1.0, 0.25, count == 3u);
    return region_segments(transform, grown(box, bulge + margin * span), changes, by);
}

fn change_over(moved: vec2f, known: vec4f, span: f32) -> Change {
    let extent = largest_of(moved);
    let cells = largest_of(moved * vec2f(form.size));
    return Change(largest_of(moved * moved * known.xy), known.z * extent * extent, known.w * extent, cells, span);
}

fn edge_segments(patch_number: u32, given_a: vec2f, given_b: vec2f) -> f32 {
    let owner = find_patch(patch_number);
    let a = unmirrored(owner, given_a);
    let b = unmirrored(owner, given_b);
    let side = side_under(a, b);
    let named = vec2u(joints[owner.index].first[side % 4u], joints[owner.index].last[side % 4u]);
    let is_joined = DISPLACED && side != WITHIN && named.x != COLLAPSED;
    var segments = 1.0;
    // With displacement, the edge is seen from its first side and from its last, whichever asks.
    let charts = 1u + u32(is_joined && named.x != named.y);
    var chart = 0u;
    loop {
        var start = Spot(owner.index, a);
        var end = Spot(owner.index, b);
        if is_joined {
            start = across_edge(start, side, named[chart]);
            end = across_edge(end, side, named[chart]);
        }
        let line = line_between(start.uv, end.uv);
        let moved = abs(end.uv - start.uv);
        // The gauges' u and v are those of the side that the edge is seen from.
        var known = gauges_at(owner.index, side);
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

// No other piece need agree about an inside, so it can go by the way that this patch bends: toward
// the eye, a bend moves few pixels.
fn smooth_interior(owner: Patch, piece: Piece, gauged: vec2f) -> Interior {
    var box = no_box();
    for (var k = 0u; k < 4u; k++) {
        box = box_with(box, patch_position(owner.index, corner_of(piece, k)));
    }
    box = grown(box, bulge_of(piece, gauged));
    let hull = patch_box(owner.index);
    let sight = sight_of(owner.transform, Box(max(box.low, hull.low), min(box.high, hull.high)));
    let axes = mat3x3f(owner.transform[0].xyz, owner.transform[1].xyz, owner.transform[2].xyz) * sight.share;
    var pixels = vec3f(0.0);
    for (var k = 0u; k < 16u; k++) {
        let second = second_differences(owner.index, k);
        let turned = axes * second;
        let shown = vec3f(
            lens_pixels(sight.lens, turned[0]),
            lens_pixels(sight.lens, turned[1]),
            lens_pixels(sight.lens, turned[2]),
        );
        let most = sight.pixels * vec3f(length(second[0]), length(second[1]), length(second[2]));
        pixels = max(pixels, min(shown, most));
    }
    let bends = bends_each_way(pixels) / allowed_pixels();
    let steps = quad_steps(piece, sqrt(bends) + 1e-15);
    return settled(sight, vec2f(largest_of(steps[0] * sqrt(bends)), largest_of(steps[1] * sqrt(bends))));
}

fn piece_interior(given: Piece) -> Interior {
    let owner = find_patch(given.patch_number);
    let piece = unmirrored_piece(owner, given);
    let known = gauges_at(owner.index, WITHIN);
    if !DISPLACED {
        return smooth_interior(owner, piece, known.xy);
    }
    return segments_around(owner.transform, owner.index, piece, 4u, known, quad_steps(piece, vec2f(form.size)), 0.0);
}
