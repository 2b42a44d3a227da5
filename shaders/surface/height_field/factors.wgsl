// The factors of a height field's tiles.

// use surface/box.wgsl: Box
// use surface/detail.wgsl: distance_factor
// use surface/error.wgsl: lens_pixels
// use surface/form.wgsl: form
// use surface/height_field/keys.wgsl: HIGHEST, MINUS_LOWEST, TWIST
// use surface/height_field/surveyed.wgsl: surveyed
// use surface/height_field/tiles.wgsl: on_land, tile_at
// use surface/map.wgsl: map_sample
// use surface/needs.wgsl: needs, shared_edge_needs
// use surface/patches.wgsl: Patch, find_patch, to_world
// use surface/request.wgsl: BY_DISTANCE, BY_ERROR, RULE, box_in_world, eye_to_edge, is_hidden, is_in_view, lens_over
// use surface/request.wgsl: request, write_factors
// use surface/split/work.wgsl: MOST_SEGMENTS
// use surface/thread.wgsl: thread_number
// use tessellator/factors.wgsl: PatchFactors, dropped_patch, uniform_factors
// use tessellator/partition.wgsl: PARTITION_POW2, fixed_factors

fn tile_box(owner: Patch) -> Box {
    let origin = vec2f(tile_at(owner.index).origin);
    let low = on_land(origin, -surveyed(owner.index, MINUS_LOWEST));
    let high = on_land(origin + vec2f(tile_at(owner.index).cells), surveyed(owner.index, HIGHEST));
    return box_in_world(owner.transform, Box(low, high));
}

// Detail by error: the factor at which this tile's own roughness is within the bound. Between
// levels it is the blend that the morph makes, so it rises smoothly as the camera nears.
@compute @workgroup_size(64)
fn measure_patches(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) >= request.patch_count {
        return;
    }
    let owner = find_patch(thread_number(id));
    let box = tile_box(owner);
    let twist = surveyed(owner.index, TWIST);
    let pixels = lens_pixels(lens_over(box), owner.transform[1].xyz);
    // A margin for the gaps between samples, and for edges that a neighbour makes finer.
    let allowed = 0.9 * request.amount / max(pixels, 1e-30);
    var factor = 1.0;
    for (var level = 0u; level < 6u; level++) {
        let error = max(surveyed(owner.index, level), twist);
        let next = max(surveyed(owner.index, level + 1u), twist);
        if error > allowed {
            factor = f32(1u << level) * (1.0 + saturate((error - allowed) / max(error - next, 1e-30)));
        }
    }
    // The errors are those of power-of-two grids; any other spacing misses their samples.
    let power_of_two = f32(fixed_factors(vec4f(factor), PARTITION_POW2).x >> 16u);
    factor = select(power_of_two, factor, request.partitioning == PARTITION_POW2);
    // Past 64, it is 64 times the segments that a cell needs.
    if twist > allowed && is_in_view(box) {
        factor = MOST_SEGMENTS * min(exp2(ceil(0.5 * log2(twist / allowed))), 128.0);
    }
    needs[owner.number].edge = vec4f(factor);
}

// max(4, 64 / d), with d counted in the widths of a whole tile, times a tenth of the coarseness.
fn factor_by_distance(transform: mat4x4f, a: vec2f, b: vec2f) -> f32 {
    let width = 64.0 * max(form.spacing.x * length(transform[0].xyz), form.spacing.y * length(transform[2].xyz));
    let start = to_world(transform, on_land(a, map_sample(a)));
    let away = eye_to_edge(start, to_world(transform, on_land(b, map_sample(b))));
    return max(4.0, distance_factor(away / width, 0.1 * request.amount));
}

// More segments than cells add nothing, unless the cells' own twist shows.
fn for_cells(factors: vec4f, cells: vec4f) -> vec4f {
    let is_within_cells = (factors > vec4f(MOST_SEGMENTS)) & vec4(RULE == BY_ERROR);
    return select(min(factors, cells), factors * cells / MOST_SEGMENTS, is_within_cells);
}

fn tile_factors(owner: Patch) -> PatchFactors {
    if is_hidden(tile_box(owner)) {
        return dropped_patch();
    }
    let cells = vec2f(tile_at(owner.index).cells);
    var factors = uniform_factors(request.amount);
    if RULE == BY_ERROR {
        // A tile's v = 0 edge is on its south side, toward the next row.
        factors = PatchFactors(shared_edge_needs(owner).xwzy, needs[owner.number].edge.xy);
    } else if RULE == BY_DISTANCE {
        let north_west = vec2f(tile_at(owner.index).origin);
        let south_east = north_west + cells;
        let south_west = vec2f(north_west.x, south_east.y);
        let north_east = vec2f(south_east.x, north_west.y);
        factors.edge = vec4f(
            factor_by_distance(owner.transform, north_west, south_west),
            factor_by_distance(owner.transform, south_west, south_east),
            factor_by_distance(owner.transform, north_east, south_east),
            factor_by_distance(owner.transform, north_west, north_east),
        );
        factors.inside = vec2f(dot(factors.edge, vec4f(0.25)));
    }
    // Both patches at an edge see the same length.
    return PatchFactors(for_cells(factors.edge, cells.yxyx), for_cells(factors.inside.xyxy, cells.xyxy).xy);
}

@compute @workgroup_size(64)
fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
    if thread_number(id) < request.patch_count {
        let owner = find_patch(thread_number(id));
        write_factors(owner, tile_factors(owner));
    }
}
