// The level of detail of a subdivision surface's patches and their pieces.

// use maths/bounds.wgsl: box_with, grown, no_box
// use maths/box.wgsl: Box
// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use world/piece.wgsl: Interior, Piece, corner_of
// use world/pool.wgsl: largest_of, pool_floats
// use world/roster.wgsl: Patch, is_displaced, is_layered, shape, unmirrored
// use world/shapes/bezier/bicubic.wgsl: normal_of
// use world/shapes/cage/facing.wgsl: faces_away
// use world/shapes/cage/probe.wgsl: probe
// use world/shapes/cage/shape.wgsl: FIRST_SIDES, LAST_SIDES, PLACING, POSITIONS, Sheet, UVS, cage_bounds
// use world/shapes/cage/shape.wgsl: canonical_place, patch_record, sheet_of, sheet_point, visit_leaf
// use world/shapes/error.wgsl: BESIDE, Change, Displacement, cells_across, edge_need, line_between, project, quad_steps
// use world/shapes/error.wgsl: region_segments, shared_curve_factor, unmirrored_piece, with_corner, with_relief
// use world/shapes/map.wgsl: displacement_at
// use world/shapes/point.wgsl: BasePoint
// use world/shapes/quads.wgsl: SPLIT, Spot, across_edge, side_under
// use world/shapes/relief.wgsl: map_reach, relief_within
// use world/view.wgsl: RULE, UNIFORM, allowed_pixels, box_in_world, view

// replaces world/rule.wgsl

fn patch_bounds_in_world(owner: Patch) -> Interior {
    let box = grown(cage_bounds(owner.index), select(0.0, map_reach(), is_displaced()));
    return Interior(vec2f(0.0), box_in_world(owner.transform, box), faces_away(owner));
}

fn patch_factors(owner: Patch) -> PatchFactors {
    // Two corners of a face share each of its edges.
    let share = select(1.0, 0.5, patch_record(owner.index, PLACING).x != 0u);
    if RULE == UNIFORM {
        return uniform_factors(max(share * view.amount, 1.0));
    }

    // One loop around the corners, so that the patches at an edge run the very same instructions for it.
    var edge: vec4f;
    var before: vec3f;
    for (var k = 0u; k < 5u; k++) {
        let spot = canonical_place(owner.index, vec2f(vec2(k / 2u == 1u, k % 4u == 0u || k == 3u)));
        let corner = sheet_point(sheet_of(spot.index, POSITIONS), spot.uv).position;
        edge = vec4f(edge.yzw, shared_curve_factor(mat4x3f(before, before, corner, corner), owner.transform));
        before = corner;
    }
    return PatchFactors(edge, max(edge.yx, edge.wz));
}

// ---- By error ----
//
// Toward an extraordinary vertex the second derivatives grow without bound, while the leaves shrink. So a
// region goes by the leaves under it, less those too small to move a pixel at all.

// The `Change` across all of a leaf, along u and along v.
struct Curvature {
    bend: vec2f,
    sway: vec2f,
    turn: vec2f,
}

fn leaf_curvature(leaf: u32) -> Curvature {
    let first = pool_floats(shape.curvature + 2u * leaf);
    let turn = pool_floats(shape.curvature + 2u * leaf + 1u).xy;
    return Curvature(first.xy, first.zw, select(vec2f(0.0), turn, is_displaced()));
}

struct Under {
    // For a step across the whole patch.
    most: Curvature,
    // How far the surface can get from the box of the region's corners.
    bulge: f32,
}

// `region` is its least and greatest (u, v). A leaf that bends less than `unseen` is left out.
fn leaves_under(sheet: Sheet, region: vec4f, unseen: f32) -> Under {
    let reach = select(0.0, map_reach(), is_displaced());
    let extent = region.zw - region.xy;
    var under: Under;
    var number = sheet.first_leaf;
    loop {
        let visit = visit_leaf(sheet, number, region);
        if visit.is_under {
            let own = leaf_curvature(number);
            let rate = 1.0 / (visit.rectangle.zw - visit.rectangle.xy);
            let counts = f32(largest_of(own.bend + reach * (own.sway + 0.1 * own.turn)) > unseen);
            under.most = Curvature(
                max(under.most.bend, counts * own.bend * rate * rate),
                max(under.most.sway, counts * own.sway * rate * rate),
                max(under.most.turn, counts * own.turn * rate),
            );
            under.bulge = max(under.bulge, largest_of(own.bend * min(extent * extent * rate * rate, vec2f(8.0))));
        }
        number = visit.next;
        if number >= sheet.first_leaf + sheet.leaves {
            break;
        }
    }
    return under;
}

// How far the map moves a point of a patch, with its texture coordinates and its normal.
struct Lift {
    uv: vec2f,
    normal: vec3f,
    offset: vec3f,
}

fn lift_at(index: u32, place: vec2f) -> Lift {
    let uv = sheet_point(sheet_of(index, UVS), place).position.xy;
    let normal = normal_of(sheet_point(sheet_of(index, POSITIONS), place));
    return Lift(uv, normal, normal * displacement_at(uv));
}

fn change_over(moved: vec2f, own: Curvature, cells: f32, span: f32) -> Change {
    let squared = moved * moved;
    let bend = largest_of(squared * own.bend);
    return Change(bend, largest_of(squared * own.sway), dot(moved, own.turn), cells, span);
}

// For the region around `count` corners of `outline`, in the patch `index`. A line has three.
fn segments_around(transform: mat4x3f, index: u32, outline: Piece, count: u32) -> Interior {
    let margin = select(0.0, BESIDE, count == 3u);
    let sheet = sheet_of(index, POSITIONS);
    var box = no_box();
    var places = vec4f(-3e38);
    var uvs = vec4f(-3e38);
    var by: Displacement;
    var k = 0u;
    loop {
        let place = corner_of(outline, k);
        box = box_with(box, sheet_point(sheet, place).position);
        places = max(places, vec4f(-place, place));
        if is_layered() {
            var bases: array<BasePoint, 2>;
            for (var turn = 0u; turn < 2u; turn++) {
                bases = array(bases[1], probe(index, place, turn == 1u));
            }
            by = with_corner(by, k, bases[0], bases[1]);
        } else if is_displaced() {
            // The second turn, if there is one, is this patch's own side of a tear.
            var spot = canonical_place(index, place);
            var drawn: vec3f;
            for (var turn = u32(!spot.is_split); turn < 2u; turn++) {
                let lift = lift_at(select(spot.index, index, turn == 1u), select(spot.uv, place, turn == 1u));
                drawn = select(drawn, lift.offset, turn == 0u || !spot.is_split);
                by.tear = max(by.tear, distance(drawn, lift.offset));
                by.direction = lift.normal;
                uvs = select(uvs, max(uvs, vec4f(-lift.uv, lift.uv)), turn == 1u);
            }
        }
        k++;
        if k == count {
            break;
        }
    }
    let span = distance(box.low, box.high);
    let beside = margin * largest_of(places.xy + places.zw);
    let region = saturate(vec4f(-places.xy - beside, places.zw + beside));
    let unseen = allowed_pixels() / (1.5 * project(transform, grown(box, BESIDE * span)).pixels);
    let under = leaves_under(sheet, region, unseen);

    var steps = quad_steps(outline, sqrt(under.most.bend) + 1e-15);
    if count == 3u {
        let moved = abs(corner_of(outline, 1u) - corner_of(outline, 0u));
        steps = mat2x2f(moved, moved.yx);
    }
    // Texture coordinates are curved too, and may stray from their corners' rectangle.
    let size = vec2f(shape.size);
    let cells = 1.25 * select(largest_of((uvs.xy + uvs.zw) * size), cells_across(by), is_layered());
    let changes = array(
        change_over(steps[0], under.most, cells, span),
        change_over(steps[1], under.most, cells, span),
    );
    if is_displaced() {
        let around = (margin + 0.1) * cells / size;
        if is_layered() {
            by = with_relief(by, 1.25 * (margin + 0.1));
        } else {
            by.relief = relief_within(-uvs.xy - around, uvs.zw + around);
        }
        by.spread = min(max(changes[0].turn, changes[1].turn), 2.0);
    }
    let bulge = under.bulge * select(1.0, 0.25, count == 3u);
    return region_segments(transform, grown(box, bulge + margin * span), changes, by);
}

fn edge_segments(owner: Patch, given_a: vec2f, given_b: vec2f) -> f32 {
    let a = unmirrored(owner, given_a);
    let b = unmirrored(owner, given_b);
    let side = side_under(a, b);
    let named = vec2u(
        patch_record(owner.index, FIRST_SIDES)[side % 4u],
        patch_record(owner.index, LAST_SIDES)[side % 4u],
    );
    var segments = 1.0;
    // An edge is seen from its first side and from its last, whichever asks.
    let charts = 1u + u32(side < 4u && named.x % SPLIT != named.y % SPLIT);
    var chart = 0u;
    loop {
        var start = Spot(owner.index, a, false);
        var end = Spot(owner.index, b, false);
        if side < 4u {
            start = across_edge(a, side, named[chart]);
            end = across_edge(b, side, named[chart]);
        }
        let found = segments_around(owner.transform, start.index, line_between(start.uv, end.uv), 3u).segments;
        segments = max(segments, edge_need(found.x, found.y));
        chart++;
        if chart == charts {
            break;
        }
    }
    return segments;
}

fn piece_interior(owner: Patch, given: Piece) -> Interior {
    if faces_away(owner) {
        return Interior(vec2f(0.0), Box(), true);
    }
    return segments_around(owner.transform, owner.index, unmirrored_piece(owner, given), 4u);
}
