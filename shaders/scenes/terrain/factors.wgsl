// The land's factors. Patches are listed in rows from the north, so a patch's v = 0 edge is on its
// south side, toward the next row.

fn tile_box(index: u32) -> Box {
    let origin = vec2f(tiles[index].origin);
    return Box(
        to_world(origin, tiles[index].lowest),
        to_world(origin + vec2f(tiles[index].cells), tiles[index].highest),
    );
}

// Detail by error: the factor at which this tile's own roughness is within the bound. Between
// levels it is the blend that the morph makes, so it rises smoothly as the camera nears.
@compute @workgroup_size(64)
fn measure_patches(@builtin(global_invocation_id) id: vec3u) {
    if id.x >= patch_count.x {
        return;
    }
    let box = tile_box(id.x);
    let pixels = lens_pixels(screen_lens(frame.detail, box.low, box.high), vec3f(0.0, land.exaggeration, 0.0));
    // A margin for the gaps between samples, and for edges that a neighbour makes finer.
    let allowed = 0.9 * frame.error / max(pixels, 1e-30);
    var factor = 1.0;
    for (var level = 0u; level < 6u; level++) {
        let error = tiles[id.x].errors[level];
        let next = select(tiles[id.x].errors[min(level + 1u, 5u)], 0.0, level == 5u);
        if error > allowed {
            factor = f32(1u << level) * (1.0 + saturate((error - allowed) / max(error - next, 1e-30)));
        }
    }
    // The errors are those of power-of-two grids; any other spacing misses their samples.
    let power_of_two = f32(fixed_factors(vec4f(factor), PARTITION_POW2).x >> 16u);
    needs[id.x].edge = vec4f(select(power_of_two, factor, frame.partitioning == PARTITION_POW2));
}

// max(4, 64 / d), with d counted in the widths of a whole patch, times Factor / 10.
fn factor_by_distance(a: vec2f, b: vec2f) -> f32 {
    let d = edge_distance(to_world(a, sample_at(a)), to_world(b, sample_at(b)), frame.detail.eye)
        / (64.0 * max(land.spacing.x, land.spacing.y));
    return max(4.0, distance_factor(d, 0.1 * frame.factor));
}

fn surface_factors(index: u32) -> PatchFactors {
    if is_hidden(tile_box(index)) {
        return dropped_patch();
    }
    let cells = vec2f(tiles[index].cells);
    var factors = uniform_factors(frame.level);
    if RULE == BY_ERROR {
        factors = PatchFactors(shared_edge_needs(index, land.tiles).xwzy, needs[index].edge.xy);
    } else if RULE == BY_DISTANCE {
        let north_west = vec2f(tiles[index].origin);
        let south_east = north_west + cells;
        let south_west = vec2f(north_west.x, south_east.y);
        let north_east = vec2f(south_east.x, north_west.y);
        factors.edge = vec4f(
            factor_by_distance(north_west, south_west),
            factor_by_distance(south_west, south_east),
            factor_by_distance(north_east, south_east),
            factor_by_distance(north_west, north_east),
        );
        factors.inside = vec2f(dot(factors.edge, vec4f(0.25)));
    }
    // More segments than cells would add nothing. Both patches at an edge see the same length.
    return PatchFactors(min(factors.edge, cells.yxyx), min(factors.inside, cells));
}
