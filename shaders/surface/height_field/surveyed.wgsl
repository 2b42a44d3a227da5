// What survey.wgsl found.

// use surface/height_field/keys.wgsl: KEYS_A_TILE, from_key

@group(1) @binding(3) var<storage, read> surveys: array<u32>;

fn surveyed(index: u32, key: u32) -> f32 {
    return from_key(surveys[KEYS_A_TILE * index + key]);
}
