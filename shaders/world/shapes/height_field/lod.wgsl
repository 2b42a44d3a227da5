// The level of detail of a height field's tiles and their pieces.

// use maths/bounds.wgsl: box_with, grown, no_box
// use maths/box.wgsl: Box
// use maths/detail.wgsl: distance_factor
// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use tessellator/partition.wgsl: PARTITION_POW2, fixed_factors
// use world/piece.wgsl: Interior, Piece, corner_of
// use world/pool.wgsl: largest_of
// use world/roster.wgsl: Patch, shape, to_world, unmirrored
// use world/shapes/error.wgsl: BESIDE, line_between, project, quad_steps, settled, unmirrored_piece
// use world/shapes/grid.wgsl: needs, neighbours_of, patch_to_measure, shared_edge_needs
// use world/shapes/height_field/shape.wgsl: FOLD, HIGHEST, MINUS_LOWEST, TWIST, field_bounds, in_samples, on_land
// use world/shapes/height_field/shape.wgsl: tile_at, tile_measure
// use world/shapes/map.wgsl: map_height, map_sample
// use world/shapes/quads.wgsl: side_under
// use world/view.wgsl: BY_DISTANCE, BY_ERROR, RULE, allowed_pixels, box_in_world, eye_to_edge, is_in_view
// use world/view.wgsl: jacobian_over, step_pixels, view
// use world/work.wgsl: MOST_SEGMENTS

// replaces world/rule.wgsl

fn tile_box(owner: Patch) -> Box {
    return box_in_world(owner.transform, field_bounds(owner.index));
}

// Detail by error: the factor at which this tile's own roughness is within the bound. Between
// levels it is the blend that the morph makes, so it rises smoothly as the camera nears.
@compute @workgroup_size(64)
fn measure_patches(@builtin(global_invocation_id) id: vec3u) {
    let owner = patch_to_measure(id);
    let box = tile_box(owner);
    let twist = tile_measure(owner.index, TWIST);
    let pixels = step_pixels(jacobian_over(box), owner.transform[1]);
    // A margin for the gaps between samples, and for edges that a neighbour makes finer.
    let allowed = 0.9 * view.amount / max(pixels, 1e-30);
    var factor = 1.0;
    for (var level = 0u; level < 6u; level++) {
        let error = max(tile_measure(owner.index, level), twist);
        let next = max(tile_measure(owner.index, level + 1u), twist);
        if error > allowed {
            factor = f32(1u << level) * (1.0 + saturate((error - allowed) / max(error - next, 1e-30)));
        }
    }
    // The errors are those of power-of-two grids; any other spacing misses their samples.
    let power_of_two = f32(fixed_factors(vec4f(factor), PARTITION_POW2).x >> 16u);
    factor = select(power_of_two, factor, view.partitioning == PARTITION_POW2);
    // Past 64, it is 64 times the segments that a cell needs.
    if twist > allowed && is_in_view(box) {
        factor = MOST_SEGMENTS * min(exp2(ceil(0.5 * log2(twist / allowed))), 128.0);
    }
    needs[owner.number].edge = vec4f(factor);
}

// max(4, 64 / d), with d counted in the widths of a whole tile, times a tenth of the coarseness.
fn factor_by_distance(transform: mat4x3f, a: vec2f, b: vec2f) -> f32 {
    let width = 64.0 * max(shape.spacing.x * length(transform[0]), shape.spacing.y * length(transform[2]));
    let start = to_world(transform, on_land(a, map_sample(a)));
    let away = eye_to_edge(start, to_world(transform, on_land(b, map_sample(b))));
    return max(4.0, distance_factor(away / width, 0.1 * view.amount));
}

// More segments than cells add nothing, unless the cells' own twist shows.
fn for_cells(factors: vec4f, cells: vec4f) -> vec4f {
    let is_within_cells = (factors > vec4f(MOST_SEGMENTS)) & vec4(RULE == BY_ERROR);
    return select(min(factors, cells), factors * cells / MOST_SEGMENTS, is_within_cells);
}

fn patch_bounds_in_world(owner: Patch) -> Interior {
    return Interior(vec2f(0.0), tile_box(owner), false);
}

fn patch_factors(owner: Patch) -> PatchFactors {
    let cells = vec2f(tile_at(owner.index).cells);
    var factors = uniform_factors(view.amount);
    if RULE == BY_ERROR {
        // A tile's v = 0 edge is on its south side, toward the next row.
        factors = PatchFactors(shared_edge_needs(owner).xwzy, needs[owner.number].edge.xy);
    } else if RULE == BY_DISTANCE {
        let north_west = vec2f(tile_at(owner.index).origin);
        // One loop, so that the two tiles at an edge run the very same instructions for it.
        for (var side = 0u; side < 4u; side++) {
            let start = north_west + cells * vec2f(vec2u(side) == vec2u(2u, 1u));
            let end = north_west + cells * vec2f(vec2u(side) != vec2u(0u, 3u));
            factors.edge = vec4f(factors.edge.yzw, factor_by_distance(owner.transform, start, end));
        }
        factors.inside = vec2f(dot(factors.edge, vec4f(0.25)));
    }
    // Both patches at an edge see the same length.
    return PatchFactors(for_cells(factors.edge, cells.yxyx), for_cells(factors.inside.xyxy, cells.xyxy).xy);
}

// ---- Pieces. A tile is split when the camera is so near that the twist within one cell shows ----

// `steps` are in cells. Pieces are square with the cells, so no triangle lies across a fold.
fn segments_around(owner: Patch, beside: u32, outline: Piece, steps: vec2f, margin: f32) -> Interior {
    let twist = max(tile_measure(owner.index, TWIST), tile_measure(beside, TWIST));
    let fold = max(tile_measure(owner.index, FOLD), tile_measure(beside, FOLD));
    var box = no_box();
    for (var k = 0u; k < 4u; k++) {
        let at = in_samples(owner.index, corner_of(outline, k));
        box = box_with(box, on_land(at, map_height(at)));
    }
    // How far the land can rise above the corners, or sink below.
    let cells = largest_of(steps);
    let hump = vec3f(0.0, (0.5 * fold + twist) * cells * max(0.5 * cells, 1.0), 0.0);
    let highest = max(tile_measure(owner.index, HIGHEST), tile_measure(beside, HIGHEST));
    let lowest = -max(tile_measure(owner.index, MINUS_LOWEST), tile_measure(beside, MINUS_LOWEST));
    box = Box(max(box.low - hump, vec3f(-3e38, lowest, -3e38)), min(box.high + hump, vec3f(3e38, highest, 3e38)));
    let seen = project(owner.transform, grown(box, margin * cells * largest_of(shape.spacing)));

    let allowed = allowed_pixels() / max(step_pixels(seen.jacobian, owner.transform[1]) * seen.share, 1e-30);
    return settled(seen, steps * max(sqrt(twist / allowed), 1.0));
}

fn edge_segments(owner: Patch, given_a: vec2f, given_b: vec2f) -> f32 {
    let a = unmirrored(owner, given_a);
    let b = unmirrored(owner, given_b);
    let side = side_under(a, b);
    // A tile's v = 0 edge is on its south side, toward the next row.
    let beside = select(neighbours_of(owner.index).xwzy[side % 4u], owner.index, side == 4u);
    let cells = largest_of(abs(b - a) * vec2f(tile_at(owner.index).cells));
    return segments_around(owner, beside, line_between(a, b), vec2f(cells), BESIDE).segments.x;
}

fn piece_interior(owner: Patch, given: Piece) -> Interior {
    let piece = unmirrored_piece(owner, given);
    let cells = vec2f(tile_at(owner.index).cells);
    let steps = quad_steps(piece, cells);
    let in_cells = vec2f(largest_of(steps[0] * cells), largest_of(steps[1] * cells));
    return segments_around(owner, owner.index, piece, in_cells, 0.0);
}
