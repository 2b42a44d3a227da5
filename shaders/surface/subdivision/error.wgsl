// Detail by error for a subdivision surface's patches and their pieces.
//
// Toward an irregular vertex the second derivatives grow without bound, while the leaves shrink. So a
// region goes by the leaves under it, less those too small to move a pixel at all.

// use surface/bezier/curved.wgsl: normal_of
// use surface/bounds.wgsl: box_with, grown, no_box
// use surface/displacement.wgsl: displacement_at
// use surface/form.wgsl: DISPLACED, form
// use surface/patches.wgsl: find_patch, unmirrored
// use surface/quad_steps.wgsl: edge_need, line_between, quad_steps, side_under, unmirrored_piece
// use surface/region.wgsl: Change, Displacement, region_segments
// use surface/relief/lookup.wgsl: map_reach, relief_within
// use surface/sight.wgsl: BESIDE, allowed_pixels, sight_of
// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: Piece, corner_of, largest_of
// use surface/subdivision/facing.wgsl: faces_away
// use surface/subdivision/gauged.wgsl: Gauge
// use surface/subdivision/joints.wgsl: Spot, across_edge, speaker_for
// use surface/subdivision/leaves.wgsl: Sheet, sheet_of, sheet_point, visit_leaf
// use surface/subdivision/records.wgsl: FIRST_SIDES, LAST_SIDES, POSITIONS, SPLIT, UVS, patch_record
// use surface/table_rows.wgsl: texel_of
// use surface/textures.wgsl: WordTexture, load_words

// replaces surface/split/rule.wgsl

@group(1) @binding(2) var gauges: WordTexture;

fn gauge_at(leaf: u32) -> Gauge {
    let first = bitcast<vec4f>(load_words(gauges, texel_of(2u * leaf)));
    let turn = bitcast<vec2f>(load_words(gauges, texel_of(2u * leaf + 1u)).xy);
    return Gauge(first.xy, first.zw, select(vec2f(0.0), turn, DISPLACED));
}

struct Under {
    // For a step across the whole patch.
    gauge: Gauge,
    // How far the surface can get from the box of the region's corners.
    bulge: f32,
}

// `region` is its least and greatest (u, v). A leaf that bends less than `unseen` is left out.
fn leaves_under(sheet: Sheet, region: vec4f, unseen: f32) -> Under {
    let reach = select(0.0, map_reach(), DISPLACED);
    let extent = region.zw - region.xy;
    var under: Under;
    var number = sheet.first_leaf;
    loop {
        let visit = visit_leaf(sheet, number, region);
        if visit.is_under {
            let gauge = gauge_at(number);
            let rate = 1.0 / (visit.rectangle.zw - visit.rectangle.xy);
            let counts = f32(largest_of(gauge.bend + reach * (gauge.sway + 0.1 * gauge.turn)) > unseen);
            under.gauge = Gauge(
                max(under.gauge.bend, counts * gauge.bend * rate * rate),
                max(under.gauge.sway, counts * gauge.sway * rate * rate),
                max(under.gauge.turn, counts * gauge.turn * rate),
            );
            under.bulge = max(under.bulge, largest_of(gauge.bend * min(extent * extent * rate * rate, vec2f(8.0))));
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

// For the region around `count` corners of `outline`, in the patch `index`. A line has three.
fn segments_around(transform: mat4x4f, index: u32, outline: Piece, count: u32) -> Interior {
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
        if DISPLACED {
            // The second turn, if there is one, is this patch's own side of a tear.
            var spot = speaker_for(index, place);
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
    let unseen = allowed_pixels() / (1.5 * sight_of(transform, grown(box, BESIDE * span)).pixels);
    let under = leaves_under(sheet, region, unseen);

    var steps = quad_steps(outline, sqrt(under.gauge.bend) + 1e-15);
    if count == 3u {
        let moved = abs(corner_of(outline, 1u) - corner_of(outline, 0u));
        steps = mat2x2f(moved, moved.yx);
    }
    // Texture coordinates are curved too, and may stray from their corners' rectangle.
    let size = vec2f(form.size);
    let cells = 1.25 * largest_of((uvs.xy + uvs.zw) * size);
    let changes = array(
        change_over(steps[0], under.gauge, cells, span),
        change_over(steps[1], under.gauge, cells, span),
    );
    if DISPLACED {
        let around = (margin + 0.1) * cells / size;
        by.relief = relief_within(-uvs.xy - around, uvs.zw + around);
        by.spread = min(max(changes[0].turn, changes[1].turn), 2.0);
    }
    let bulge = under.bulge * select(1.0, 0.25, count == 3u);
    return region_segments(transform, grown(box, bulge + margin * span), changes, by);
}

fn change_over(moved: vec2f, gauge: Gauge, cells: f32, span: f32) -> Change {
    let squared = moved * moved;
    let bend = largest_of(squared * gauge.bend);
    return Change(bend, largest_of(squared * gauge.sway), dot(moved, gauge.turn), cells, span);
}

fn edge_segments(patch_number: u32, given_a: vec2f, given_b: vec2f) -> f32 {
    let owner = find_patch(patch_number);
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

fn piece_interior(given: Piece) -> Interior {
    let owner = find_patch(given.patch_number);
    if faces_away(owner) {
        return Interior(vec2f(0.0), true);
    }
    return segments_around(owner.transform, owner.index, unmirrored_piece(owner, given), 4u);
}
