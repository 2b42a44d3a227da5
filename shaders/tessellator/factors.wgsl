// What your factor kernel writes: one of these for each patch.

struct PatchFactors {
    // quad:    the edges u = 0, v = 0, u = 1, v = 1
    // tri:     the edges u = 0, v = 0, w = 0
    // isoline: the number of lines, then the segments of each line
    edge: vec4f,
    // quad: along u, along v.  tri: the first alone.
    inside: vec2f,
}

// The same factor everywhere.
fn uniform_factors(factor: f32) -> PatchFactors {
    return PatchFactors(vec4f(factor), vec2f(factor));
}

// An edge factor that is zero, negative or NaN drops the patch.
fn dropped_patch() -> PatchFactors {
    return uniform_factors(0.0);
}
