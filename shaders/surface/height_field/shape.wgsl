// A height field's vertices: a flat patch, lifted by the map.

// use surface/drawn.wgsl: factors_at
// use surface/form.wgsl: form
// use surface/height_field/tiles.wgsl: in_samples, map_cells, on_land, tile_at
// use surface/map.wgsl: height_in_cell, map_cell, map_height, map_sample, map_slope, share_on_map
// use surface/patches.wgsl: Patch, find_patch
// use surface/placing.wgsl: PatchwaveVertex, ShapePoint, bilinear_weights, place_point
// use tessellator/partition.wgsl: PARTITION_POW2, fixed_factors

// replaces surface/shape.wgsl

// A mesh that is read back has true heights.
const MORPHS = true;

fn control_point(index: u32) -> vec3f {
    let at = vec2f(vec2u(index % form.size.x, index / form.size.x));
    return on_land(at, map_sample(at));
}

// In pow2 a vertex never moves sideways, so the land cannot swim. So that it cannot pop either, the
// vertices that a level adds start on the coarser mesh and rise as the factor does. This returns
// the step to the two ends of the coarser edge that this vertex splits, and how far it has risen.
fn morph(factor: vec2f, uv: vec2f) -> vec3f {
    let segments = vec2f(fixed_factors(factor.xyxy, PARTITION_POW2).xy >> vec2u(16u));
    let is_new = fract(0.5 * uv * segments) == vec2f(0.5);
    let can_morph = is_new & (segments > vec2f(1.0));
    // Diagonals point at the patch's centre, except that a patch of one cell has a falling one.
    let rising = (uv.x - 0.5) * (uv.y - 0.5) > 0.0;
    let step = select(vec2f(0.0), vec2f(1.0, select(-1.0, 1.0, rising)) / segments, can_morph);
    let risen = saturate(2.0 * factor / segments - 1.0);
    return vec3f(step, select(risen.y, risen.x, segments.x >= segments.y));
}

// `rise` is the height gained in one cell, eastward and southward.
fn land_point(at: vec2f, height: f32, rise: vec2f) -> ShapePoint {
    let slope = rise / form.spacing;
    let normal = vec3f(-slope.x, 1.0, -slope.y);
    let cell = min(floor(at), map_cells() - 1.0);
    return ShapePoint(
        on_land(at, height),
        normal,
        normal,
        mat2x3f(1.0, slope.x, 0.0, 0.0, slope.y, 1.0),
        at / map_cells(),
        dot(vec2u(cell), vec2u(1u, form.size.x)) + vec4u(0u, 1u, form.size.x, form.size.x + 1u),
        bilinear_weights(at - cell),
    );
}

fn shape_point(owner: Patch, uv: vec2f) -> ShapePoint {
    let extent = vec2f(tile_at(owner.index).cells) * vec2f(1.0, -1.0);
    let at = in_samples(owner.index, uv);
    let corner = floor(at);
    let cell = map_cell(corner);
    var height = height_in_cell(cell, at - corner);
    if MORPHS & all(at == corner) & (form.morphs != 0u) {
        let rise = morph(factors_at(owner.number, owner.is_mirrored, uv), uv);
        let coarser = 0.5 * (map_sample(at - rise.xy * extent) + map_sample(at + rise.xy * extent));
        height += (1.0 - rise.z) * (coarser - height);
    }
    // map_slope at the nearest sample. Two of that one's four neighbours are in the cell.
    let near = round(at);
    let outward = 2.0 * (near - corner) - 1.0;
    let row = select(cell.xy, cell.zw, outward.y > 0.0);
    let column = select(cell.xz, cell.yw, outward.x > 0.0);
    let inner = select(vec2f(row.y, column.y), vec2f(row.x, column.x), outward > vec2f(0.0));
    let outer = vec2f(map_sample(near + vec2f(outward.x, 0.0)), map_sample(near + vec2f(0.0, outward.y)));
    let across = outward * (outer - inner);
    return land_point(at, height, 0.5 * across / share_on_map(near));
}

// The true surface at texture coordinates `uv`, with a normal that turns smoothly between samples.
fn patchwave_vertex_over(uv: vec2f, copy: u32) -> PatchwaveVertex {
    let at = saturate(uv) * map_cells();
    // Whole tiles come first; then one for each bit of what is left over, the largest first.
    let cells = form.size - 1u;
    let cell = min(vec2u(at), cells - 1u);
    let bit = min(firstLeadingBit(cell ^ cells), vec2u(6u));
    let left_over = countOneBits((cells & vec2u(63u)) >> (bit + 1u));
    let tile = (cell >> vec2u(6u)) + left_over;
    let owner = find_patch(copy * form.patches + tile.y * form.patches_across + tile.x);
    let within = (at - vec2f((cell >> bit) << bit)) / vec2f(vec2u(1u) << bit);
    return place_point(land_point(at, map_height(at), map_slope(at)), owner, vec2f(within.x, 1.0 - within.y));
}
