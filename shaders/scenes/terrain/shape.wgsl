// The land's vertices: a flat patch, lifted by the height map. u runs east and v north.

struct Land {
    // The map's size, less one, and the distance between its samples.
    cells: vec2f,
    spacing: vec2f,
    tiles: vec2u,
    lowest: f32,
    highest: f32,
    exaggeration: f32,
    morph: u32,
    by_height: u32,
    snow_line: f32,
    haze: f32,
    lake_level: f32,
}

struct Tile {
    // Its north-west sample, and its size in cells: a power of two each way.
    origin: vec2u,
    cells: vec2u,
    lowest: f32,
    highest: f32,
    // How far the map is from a mesh of 1, 2, 4, … 32 segments a side.
    errors: array<f32, 6>,
}

@group(1) @binding(0) var<uniform> land: Land;
@group(1) @binding(1) var heights: texture_2d<f32>;
@group(1) @binding(2) var<storage, read> tiles: array<Tile>;

fn sample_at(place: vec2f) -> f32 {
    return textureLoad(heights, vec2i(clamp(place, vec2f(0.0), land.cells)), 0).r;
}

fn height_at(place: vec2f) -> f32 {
    let corner = floor(place);
    let t = place - corner;
    let north = sample_at(corner) * (1.0 - t.x) + sample_at(corner + vec2f(1.0, 0.0)) * t.x;
    let south = sample_at(corner + vec2f(0.0, 1.0)) * (1.0 - t.x) + sample_at(corner + 1.0) * t.x;
    return north * (1.0 - t.y) + south * t.y;
}

fn to_world(place: vec2f, height: f32) -> vec3f {
    let level = (place - 0.5 * land.cells) * land.spacing;
    return vec3f(level.x, height * land.exaggeration, level.y);
}

// In pow2 a vertex never moves sideways, so the land cannot swim. So that it cannot pop either, the
// vertices that a level adds start on the coarser mesh and rise as the factor does. This returns
// the step to the two ends of the coarser edge that this vertex splits, and how far it has risen.
fn morph(index: u32, uv: vec2f) -> vec3f {
    let factors = drawn_factors[index];
    var factor = factors.inside;
    if uv.x == 0.0 || uv.x == 1.0 {
        factor = vec2f(select(factors.edge.z, factors.edge.x, uv.x == 0.0));
    } else if uv.y == 0.0 || uv.y == 1.0 {
        factor = vec2f(select(factors.edge.w, factors.edge.y, uv.y == 0.0));
    }
    let segments = vec2f(fixed_factors(factor.xyxy, PARTITION_POW2).xy >> vec2u(16u));
    let is_new = fract(0.5 * uv * segments) == vec2f(0.5);
    let can_morph = is_new & (segments > vec2f(1.0));
    // Diagonals point at the patch's centre, except that a patch of one cell has a falling one.
    let rising = (uv.x - 0.5) * (uv.y - 0.5) > 0.0;
    let step = select(vec2f(0.0), vec2f(1.0, select(-1.0, 1.0, rising)) / segments, can_morph);
    let risen = saturate(2.0 * factor / segments - 1.0);
    return vec3f(step, select(risen.y, risen.x, segments.x >= segments.y));
}

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let extent = vec2f(tiles[index].cells) * vec2f(1.0, -1.0);
    let place = vec2f(tiles[index].origin) + vec2f(0.0, -extent.y) + uv * extent;
    var height = height_at(place);
    if land.morph != 0u && frame.partitioning == PARTITION_POW2 && frame.rule != UNIFORM
        && all(fract(place) == vec2f(0.0))
    {
        let rise = morph(index, uv);
        let coarser = 0.5 * (sample_at(place - rise.xy * extent) + sample_at(place + rise.xy * extent));
        height += (1.0 - rise.z) * (coarser - height);
    }
    // The full look has better normals, from the slope map; these are for the plain look and export.
    let near = round(place);
    let fall = vec2f(
        sample_at(near - vec2f(1.0, 0.0)) - sample_at(near + vec2f(1.0, 0.0)),
        sample_at(near - vec2f(0.0, 1.0)) - sample_at(near + vec2f(0.0, 1.0)),
    );
    let tilt = 0.5 * fall * land.exaggeration / land.spacing;
    return Vertex(to_world(place, height), normalize(vec3f(tilt.x, 1.0, tilt.y)), place);
}
