// What a scene writes to get a basin. The scene's file replaces this one.

// The inner walls' least and greatest x, which are also their z.
fn basin_span() -> vec2f {
    return vec2f(-1.0, 1.0);
}

// The rim's height and width, and the level of the ground outside.
fn basin_rim() -> vec3f {
    return vec3f(0.1, 0.2, 0.0);
}

fn basin_floor(xz: vec2f) -> f32 {
    return -1.0;
}

fn basin_floor_shows(eye: vec3f) -> bool {
    return true;
}

// The walls are costly too, and end where the water is sure to cover them.
fn basin_hidden_below(eye: vec3f) -> f32 {
    return -9.0;
}
