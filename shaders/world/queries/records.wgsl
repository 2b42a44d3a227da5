// What a user's kernel needs to write rays and to read hits. This is `Queries::WGSL`.

// The points `origin + distance * direction`, for distances from `start` to `end`.
struct PatchwaveRay {
    origin: vec3f,
    start: f32,
    direction: vec3f,
    end: f32,
}

// `Hit` in Rust describes each field. After a miss all are zero.
struct PatchwaveHit {
    position: vec3f,
    distance: f32,
    normal: vec3f,
    shape: u32,
    velocity: vec3f,
    instance: u32,
    place: vec2f,
    uv: vec2f,
    patch_index: u32,
    face: u32,
    material: u32,
    copy: u32,
}
