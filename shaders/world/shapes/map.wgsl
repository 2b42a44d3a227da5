// A map of heights: a height field's own, or one that displaces another shape. It is filtered here, since no sampler
// promises the same bits twice.

// use maths/gradients.wgsl: uv_gradients
// use maths/unit.wgsl: unit_or
// use world/pool.wgsl: pool_word
// use world/roster.wgsl: HEIGHT_FIELD, first_patch_of, is_kind, shape

// A displacement map repeats; a height field ends.
fn map_repeats() -> bool {
    return !is_kind(HEIGHT_FIELD);
}

// ---- At a place that is counted in samples ----

fn map_texel(at: vec2u) -> f32 {
    return bitcast<f32>(pool_word(shape.map, at.y * shape.size.x + at.x));
}

fn map_sample(at: vec2f) -> f32 {
    let size = vec2f(shape.size);
    let inside = select(clamp(at, vec2f(0.0), size - 1.0), at - size * floor((at + 0.5) / size), map_repeats());
    return map_texel(vec2u(vec2i(inside)));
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

// For a fragment shader: the displaced normal at the map's full resolution, whatever triangles lie
// under the pixel. Relief finer than the pixel is averaged, so it does not sparkle.
fn patchwave_relief_normal(position: vec3f, base_normal: vec3f, uv: vec2f, copy: u32) -> vec3f {
    let normal = unit_or(base_normal, vec3f(0.0, 1.0, 0.0));
    // Heights are in the shape's units, and stretch with the instance.
    let stretch = length((normal * first_patch_of(copy).transform).xyz);
    return unit_or(normal - uv_gradients(position, normal, uv) * (stretch * mean_slope(uv, fwidth(uv))), normal);
}
