// `normalize` for a vector that may be zero, or very short.
fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    // Scaled first, so that squaring a very short vector does not give zero.
    let largest = max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
    let scaled = vector * (1.0 / max(largest, 1e-30));
    return select(fallback, scaled * inverseSqrt(max(dot(scaled, scaled), 0.5)), largest > 1e-30);
}
