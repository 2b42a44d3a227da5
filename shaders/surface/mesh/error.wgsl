// Detail by error for a mesh's triangles and their pieces.

// use surface/bounds.wgsl: box_with, grown, no_box
// use surface/displacement.wgsl: displacement_at
// use surface/form.wgsl: DISPLACED, form
// use surface/mesh/curved.wgsl: column_of, footing_at, posed
// use surface/mesh/posed.wgsl: edge_at, triangle_at, uv_of
// use surface/mesh/records.wgsl: EdgeFacts
// use surface/patches.wgsl: Patch, find_patch, unmirrored
// use surface/region.wgsl: Change, Displacement, region_segments
// use surface/relief/lookup.wgsl: relief_within
// use surface/sight.wgsl: BESIDE
// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: Piece, corner_of, largest_of
// use surface/unit.wgsl: unit_or

// replaces surface/split/rule.wgsl

@group(1) @binding(2) var<storage, read> facts: array<EdgeFacts>;

// Set in the kernel for whole triangles, whose corners need no evaluating.
const WHOLE_PATCHES = false;

// The side of a line that is not on the triangle's border.
const WITHIN = 3u;

fn weights_of(owner: Patch, place: vec2f) -> vec3f {
    return vec3f(unmirrored(owner, place), 1.0 - place.x - place.y);
}

// The texture coordinates at a side's two ends. They come from the edge alone: `chart` says from which
// of its two triangles.
fn chart_ends(named: u32, chart: u32) -> mat2x2f {
    let edge = edge_at(named / 2u);
    var ends = vec2u(edge.start, edge.end);
    if chart == 1u {
        ends = facts[named / 2u].other_side;
    }
    return mat2x2f(uv_of(ends.x), uv_of(ends.y));
}

// The bend and the turn around one side, or within the triangle, where all three sides are bounds.
fn gauges_at(index: u32, side: u32) -> vec2f {
    let edge = triangle_at(index).sides / 2u;
    let at = select(vec3u(edge[side % 3u]), edge, side == WITHIN);
    return vec2f(
        min(facts[at.x].bend, min(facts[at.y].bend, facts[at.z].bend)),
        min(facts[at.x].turn, min(facts[at.y].turn, facts[at.z].turn)),
    );
}

// The most that the height differs between two charts' coordinates for the same three points.
fn tear_between(own: mat3x2f, drawn: mat3x2f) -> f32 {
    var pairs = mat3x4f(vec4f(own[0], drawn[0]), vec4f(own[1], drawn[1]), vec4f(own[2], drawn[2]));
    let apart = own - drawn;
    var are_torn = vec3f(largest_of(abs(apart[0])), largest_of(abs(apart[1])), largest_of(abs(apart[2]))) > vec3f(1e-5);
    var tear = 0.0;
    loop {
        if are_torn.x {
            tear = max(tear, abs(displacement_at(pairs[0].xy) - displacement_at(pairs[0].zw)));
        }
        pairs = mat3x4f(pairs[1], pairs[2], pairs[0]);
        are_torn = vec3(are_torn.yz, false);
        if !any(are_torn) {
            break;
        }
    }
    return tear;
}

// For the region around three points, or the first two. On a side, nothing here depends on which of
// its triangles asks, or on which end comes first.
fn segments_around(owner: Patch, spots: mat3x3f, count: u32, side: u32, chart: u32, margin: f32) -> Interior {
    var box = no_box();
    var by: Displacement;
    var own_uvs: mat3x2f;
    var drawn_uvs: mat3x2f;
    let pose = posed(triangle_at(owner.index));
    let named = pose.triangle.sides[side % 3u];
    let ends = chart_ends(named, chart);
    var k = 0u;
    loop {
        let spot = column_of(spots, k);
        if WHOLE_PATCHES && !DISPLACED {
            box = box_with(box, column_of(pose.positions, u32(spot.y + 2.0 * spot.z)));
        } else {
            let footing = footing_at(pose, spot);
            box = box_with(box, footing.position);
            let along = spot[(side + 2u) % 3u];
            let on_side = ends[0] + select(along, 1.0 - along, named % 2u == 1u) * (ends[1] - ends[0]);
            own_uvs = mat3x2f(own_uvs[1], own_uvs[2], select(on_side, pose.uvs * spot, side == WITHIN));
            drawn_uvs = mat3x2f(drawn_uvs[1], drawn_uvs[2], footing.uv);
            by.direction = footing.direction;
        }
        k++;
        if k == count {
            break;
        }
    }
    let apart = max(abs(spots[0] - spots[1]), max(abs(spots[1] - spots[2]), abs(spots[2] - spots[0])));
    let extent = max(apart.x, max(apart.y, apart.z));
    let gauges = gauges_at(owner.index, side) * vec2f(extent * extent, extent);
    var change = Change(gauges.x, 0.25 * gauges.y * gauges.y, gauges.y, 0.0, distance(box.low, box.high));
    if DISPLACED {
        let size = vec2f(form.size);
        let low = min(own_uvs[0], min(own_uvs[1], own_uvs[2]));
        let high = max(own_uvs[0], max(own_uvs[1], own_uvs[2]));
        change.cells = largest_of((high - low) * size);
        by.relief = relief_within(low - margin * change.cells / size, high + margin * change.cells / size);
        by.direction = unit_or(by.direction, vec3f(0.0));
        by.spread = change.turn;
        by.tear = tear_between(own_uvs, drawn_uvs);
    }
    return region_segments(owner.transform, grown(box, change.bend + margin * change.span), array(change, change), by);
}

// Whether the side's two triangles lay the map differently.
fn is_seam(index: u32, side: u32) -> bool {
    let named = triangle_at(index).sides[side];
    let difference = chart_ends(named, 0u) - chart_ends(named, 1u);
    return any(vec4f(difference[0], difference[1]) != vec4f(0.0));
}

fn edge_segments(patch_number: u32, a: vec2f, b: vec2f) -> f32 {
    let owner = find_patch(patch_number);
    let start = weights_of(owner, a);
    let end = weights_of(owner, b);
    let is_on = (start == vec3f(0.0)) & (end == vec3f(0.0));
    let side = firstTrailingBit(dot(vec3u(is_on), vec3u(1u, 2u, 4u)) | 8u);
    let charts = 1u + u32(DISPLACED && side != WITHIN && is_seam(owner.index, side));
    let spots = mat3x3f(start, end, start + 0.5 * (end - start));
    var segments = 1.0;
    var chart = 0u;
    loop {
        segments = max(segments, segments_around(owner, spots, 2u + u32(DISPLACED), side, chart, BESIDE).segments.x);
        chart++;
        if chart == charts {
            break;
        }
    }
    return segments;
}

fn piece_interior(piece: Piece) -> Interior {
    let owner = find_patch(piece.patch_number);
    let spots = mat3x3f(
        weights_of(owner, corner_of(piece, 0u)),
        weights_of(owner, corner_of(piece, 1u)),
        weights_of(owner, corner_of(piece, 2u)),
    );
    return segments_around(owner, spots, 3u, WITHIN, 0u, 0.0);
}
