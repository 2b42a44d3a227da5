// A map of heights, read at a place that is counted in samples. It is filtered here, since not every
// format can be filtered by a sampler, and no sampler promises the same bits twice.

// use surface/form.wgsl: GROUP, form
// use surface/textures.wgsl: NumberTexture, load_number

// A mesh's displacement map repeats; a height field's ends.
const MAP_REPEATS = false;

@group(GROUP) @binding(4) var map: NumberTexture;

fn map_sample(at: vec2f) -> f32 {
    let size = vec2f(form.size);
    let inside = select(clamp(at, vec2f(0.0), size - 1.0), at - size * floor((at + 0.5) / size), MAP_REPEATS);
    return load_number(map, vec2u(vec2i(inside)));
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
    return select(min(at + 0.5, vec2f(form.size) - 1.0) - max(at - 0.5, vec2f(0.0)), vec2f(1.0), MAP_REPEATS);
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
