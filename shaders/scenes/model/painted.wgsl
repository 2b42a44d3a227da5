// Where a point's material is noted. A mesh's vertices are split between materials, so any one can say.

// use surface/placing.wgsl: PatchwaveVertex

// How many of a point's sources have weight.
const PAINTED_SOURCES = 3u;

fn painting_of(point: PatchwaveVertex) -> u32 {
    return point.sources.x;
}
