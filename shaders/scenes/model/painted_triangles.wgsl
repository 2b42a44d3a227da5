// For a model that has no cage.

// use world/placing.wgsl: PatchwaveVertex

// How many of a point's sources may have weight.
const PAINTED_SOURCES = 3u;

fn face_of(point: PatchwaveVertex) -> u32 {
    return 0u;
}
