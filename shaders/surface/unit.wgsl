// `normalize` for a vector that may be zero, or very short.
fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    // Scaled first, so that squaring a very short vector does not give zero.
    let largest = max(abs(vector.x), max(abs(vector.y), abs(vector.z)));
    return select(fallback, normalize(vector / max(largest, 1e-30)), largest > 1e-30);
}
