// The level of detail of a mesh's triangles and their pieces.

// use maths/bounds.wgsl: box_around, box_with, grown, no_box
// use maths/box.wgsl: box_of_row
// use maths/unit.wgsl: unit_or
// use tessellator/factors.wgsl: PatchFactors
// use world/piece.wgsl: Interior, Piece, corner_of
// use world/pool.wgsl: largest_of
// use world/roster.wgsl: Patch, is_displaced, is_layered, shape, stretch_of, unmirrored
// use world/shapes/error.wgsl: BESIDE, Change, Displacement, cells_across, region_segments, shared_curve_factor
// use world/shapes/error.wgsl: with_corner, with_relief
// use world/shapes/map.wgsl: displacement_at
// use world/shapes/mesh/shape.wgsl: base_point_at, charted, column_of, curve_of, edge_at, edge_curvature, inner_base
// use world/shapes/mesh/shape.wgsl: posed, triangle_at, twin_of, uv_of, with_unit_direction
// use world/shapes/relief.wgsl: map_range, map_reach, relief_within
// use world/view.wgsl: box_in_world
// use world/visibility.wgsl: OCCLUDES

// replaces world/rule.wgsl

fn patch_bounds_in_world(owner: Patch) -> Interior {
    var box = no_box();
    let edges = triangle_at(owner.index).sides / 2u;
    for (var side = 0u; side < 3u; side++) {
        box = box_around(box, box_of_row(curve_of(edges[side])));
    }
    // The middle of a triangle can bulge past its edges by half as much as they do.
    let margin = select(0.0, map_reach(), is_displaced()) + 0.15 * distance(box.low, box.high);
    return Interior(vec2f(0.0), box_in_world(owner.transform, grown(box, margin)), false);
}

fn patch_factors(owner: Patch) -> PatchFactors {
    var factors: vec3f;
    let edges = triangle_at(owner.index).sides / 2u;
    for (var side = 0u; side < 3u; side++) {
        factors = vec3f(factors.yz, shared_curve_factor(curve_of(edges[side]), owner.transform));
    }
    return PatchFactors(vec4f(factors, 1.0), vec2f(max(factors.x, max(factors.y, factors.z))));
}

// ---- By error ----

// Set in the kernel for whole triangles, whose corners need no evaluating.
const WHOLE_PATCHES = false;

// The side of a line that is not on the triangle's border.
const WITHIN = 3u;

fn weights_of(owner: Patch, place: vec2f) -> vec3f {
    return vec3f(unmirrored(owner, place), 1.0 - place.x - place.y);
}

// The vertices at a side's two ends. They come from the edge alone: `chart` says from which of its two triangles.
fn chart_vertices(named: u32, chart: u32) -> vec2u {
    let edge = edge_at(named / 2u);
    var ends = vec2u(edge.start, edge.end);
    if chart == 1u {
        ends = twin_of(named / 2u);
    }
    return ends;
}

fn chart_ends(named: u32, chart: u32) -> mat2x2f {
    let ends = chart_vertices(named, chart);
    return mat2x2f(uv_of(ends.x), uv_of(ends.y));
}

// The bend and the turn around one side, or within the triangle, where all three sides are bounds.
fn curvature_at(index: u32, side: u32) -> vec2f {
    let edge = triangle_at(index).sides / 2u;
    let at = select(vec3u(edge[side % 3u]), edge, side == WITHIN);
    return min(edge_curvature(at.x), min(edge_curvature(at.y), edge_curvature(at.z)));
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
        if WHOLE_PATCHES && !is_displaced() {
            box = box_with(box, column_of(pose.positions, u32(spot.y + 2.0 * spot.z)));
        } else {
            let base = base_point_at(pose, spot);
            box = box_with(box, base.position);
            let along = spot[(side + 2u) % 3u];
            let t = select(along, 1.0 - along, named % 2u == 1u);
            let on_side = ends[0] + t * (ends[1] - ends[0]);
            own_uvs = mat3x2f(own_uvs[1], own_uvs[2], select(on_side, pose.uvs * spot, side == WITHIN));
            drawn_uvs = mat3x2f(drawn_uvs[1], drawn_uvs[2], base.uv);
            by.direction = base.direction;
            if is_layered() {
                var own = charted(base, chart_vertices(named, chart), t);
                if side == WITHIN {
                    own = inner_base(pose, spot);
                }
                by = with_corner(by, k, with_unit_direction(own), with_unit_direction(base));
            }
        }
        k++;
        if k == count {
            break;
        }
    }
    let apart = max(abs(spots[0] - spots[1]), max(abs(spots[1] - spots[2]), abs(spots[2] - spots[0])));
    let extent = max(apart.x, max(apart.y, apart.z));
    let curved = curvature_at(owner.index, side) * vec2f(extent * extent, extent);
    var change = Change(curved.x, 0.25 * curved.y * curved.y, curved.y, 0.0, distance(box.low, box.high));
    if is_layered() {
        by = with_relief(by, margin);
        by.spread = change.turn;
        change.cells = cells_across(by);
    } else if is_displaced() {
        let size = vec2f(shape.size);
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
    let has_copies = is_layered() && any(chart_vertices(named, 0u) != chart_vertices(named, 1u));
    return any(vec4f(difference[0], difference[1]) != vec4f(0.0)) || has_copies;
}

fn edge_segments(owner: Patch, a: vec2f, b: vec2f) -> f32 {
    let start = weights_of(owner, a);
    let end = weights_of(owner, b);
    let is_on = (start == vec3f(0.0)) & (end == vec3f(0.0));
    let side = firstTrailingBit(dot(vec3u(is_on), vec3u(1u, 2u, 4u)) | 8u);
    let charts = 1u + u32(is_displaced() && side != WITHIN && is_seam(owner.index, side));
    let spots = mat3x3f(start, end, start + 0.5 * (end - start));
    var segments = 1.0;
    var chart = 0u;
    loop {
        let found = segments_around(owner, spots, 2u + u32(is_displaced()), side, chart, BESIDE);
        segments = max(segments, found.segments.x);
        chart++;
        if chart == charts {
            break;
        }
    }
    return segments;
}

fn piece_interior(owner: Patch, piece: Piece) -> Interior {
    let spots = mat3x3f(
        weights_of(owner, corner_of(piece, 0u)),
        weights_of(owner, corner_of(piece, 1u)),
        weights_of(owner, corner_of(piece, 2u)),
    );
    var interior = segments_around(owner, spots, 3u, WITHIN, 0u, 0.0);
    // Along a seam, a point may take the other side's height.
    let corners_on = vec3u(spots[0] == vec3f(0.0)) + vec3u(spots[1] == vec3f(0.0)) + vec3u(spots[2] == vec3f(0.0));
    var is_torn = false;
    for (var side = 0u; OCCLUDES && is_displaced() && side < 3u; side++) {
        is_torn |= corners_on[side] >= 2u && is_seam(owner.index, side);
    }
    if is_torn {
        interior.box = grown(interior.box, map_range() * stretch_of(owner.transform));
    }
    return interior;
}
