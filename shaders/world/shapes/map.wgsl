// A map of heights: a height field's own, or one that displaces another shape. It is filtered here, since no sampler
// promises the same bits twice.

// use world/pool.wgsl: pool_word
// use world/roster.wgsl: HEIGHT_FIELD, is_kind, is_layered, shape
// use world/shapes/layers.wgsl: HAS_VECTORS, REPEATS, layer_is, layer_texel
// use world/shapes/point.wgsl: bilinear_weights

// A displacement map repeats, unless it is a tile. A height field ends.
fn map_repeats() -> bool {
    return !is_kind(HEIGHT_FIELD) & (!is_layered() | layer_is(REPEATS));
}

// Vectors are bounded an axis at a time. This is the one that stands for the height, counted from z.
var<private> axis_turn: u32;

fn map_axes() -> u32 {
    return select(1u, 3u, layer_is(HAS_VECTORS));
}

// ---- At a place that is counted in samples ----

fn map_texel(at: vec2u) -> f32 {
    if is_layered() {
        return layer_texel(at.y * shape.size.x + at.x)[2u - axis_turn];
    }
    return bitcast<f32>(pool_word(shape.map, at.y * shape.size.x + at.x));
}

fn on_map(at: vec2f) -> vec2u {
    let size = vec2f(shape.size);
    let inside = select(clamp(at, vec2f(0.0), size - 1.0), at - size * floor((at + 0.5) / size), map_repeats());
    return vec2u(vec2i(inside));
}

fn map_sample(at: vec2f) -> f32 {
    return map_texel(on_map(at));
}

// The samples around a cell, in rows.
fn map_cell(corner: vec2f) -> vec4f {
    let upper = vec2f(map_sample(corner), map_sample(corner + vec2f(1.0, 0.0)));
    return vec4f(upper, map_sample(corner + vec2f(0.0, 1.0)), map_sample(corner + 1.0));
}

fn height_in_cell(cell: vec4f, t: vec2f) -> f32 {
    let rows = cell.xz * (1.0 - t.x) + cell.yw * t.x;
    return rows.x * (1.0 - t.y) + rows.y * t.y;
}

fn map_height(at: vec2f) -> f32 {
    return height_in_cell(map_cell(floor(at)), at - floor(at));
}

fn map_row(middle: vec2f) -> vec3f {
    return vec3f(map_sample(middle - vec2f(1.0, 0.0)), map_sample(middle), map_sample(middle + vec2f(1.0, 0.0)));
}

fn map_column(middle: vec2f) -> vec3f {
    return vec3f(map_sample(middle - vec2f(0.0, 1.0)), map_sample(middle), map_sample(middle + vec2f(0.0, 1.0)));
}

// How much of the stretch from half a sample before `at` to half a sample after lies on the map.
fn share_on_map(at: vec2f) -> vec2f {
    return select(min(at + 0.5, vec2f(shape.size) - 1.0) - max(at - 0.5, vec2f(0.0)), vec2f(1.0), map_repeats());
}

// The rise from half a sample before `at` to half a sample after, each way. Unlike the slope of
// map_height itself, it has no steps.
fn map_slope(at: vec2f) -> vec2f {
    let nearest = round(at);
    let d = at - nearest;
    // Rows lie far apart in memory. Reading down the columns waits for all three at once.
    let across = vec2f(1.0, 0.0);
    let samples = transpose(mat3x3f(map_column(nearest - across), map_column(nearest), map_column(nearest + across)));
    let along_x = samples * vec3f(max(-d.y, 0.0), 1.0 - abs(d.y), max(d.y, 0.0));
    let along_y = vec3f(max(-d.x, 0.0), 1.0 - abs(d.x), max(d.x, 0.0)) * samples;
    let rise = mix(
        vec2f(along_x.y - along_x.x, along_y.y - along_y.x),
        vec2f(along_x.z - along_x.y, along_y.z - along_y.y),
        d + 0.5,
    );
    return rise / share_on_map(at);
}

// ---- As a displacement, by texture coordinates. A texel's height stands at its centre ----

fn displacement_at(uv: vec2f) -> f32 {
    return shape.displacement * map_height(uv * vec2f(shape.size) - 0.5);
}

// The same for a layer's vectors.
fn vector_at(uv: vec2f) -> vec3f {
    let at = uv * vec2f(shape.size) - 0.5;
    let corners = vec4u(on_map(floor(at)), on_map(floor(at) + 1.0));
    let texels = corners.yyww * shape.size.x + corners.xzxz;
    let cell = mat4x3f(layer_texel(texels.x), layer_texel(texels.y), layer_texel(texels.z), layer_texel(texels.w));
    return shape.displacement * (cell * bilinear_weights(at - floor(at)));
}

// The height that the displacement gains for a unit of each texture coordinate.
fn displacement_slope(uv: vec2f) -> vec2f {
    return shape.displacement * vec2f(shape.size) * map_slope(uv * vec2f(shape.size) - 0.5);
}

// The same, as a mean over `footprint`.
fn mean_slope(uv: vec2f, footprint: vec2f) -> vec2f {
    let width = max(footprint, 1.0 / vec2f(shape.size));
    let across = vec2f(0.5 * width.x, 0.0);
    let down = vec2f(0.0, 0.5 * width.y);
    let ahead = vec2f(displacement_at(uv + across), displacement_at(uv + down));
    return (ahead - vec2f(displacement_at(uv - across), displacement_at(uv - down))) / width;
}
