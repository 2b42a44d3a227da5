// The same way, with its largest component 1, unless it is zero. Products of such vectors do not underflow.
fn near_unit(vector: vec3f) -> vec3f {
    return vector * (1.0 / max(max(abs(vector.x), abs(vector.y)), max(abs(vector.z), 1e-30)));
}

// `normalize` for a vector that may be zero, or very short.
fn unit_or(vector: vec3f, fallback: vec3f) -> vec3f {
    let scaled = near_unit(vector);
    let squared = dot(scaled, scaled);
    return select(fallback, scaled * inverseSqrt(max(squared, 0.5)), squared > 0.5);
}
