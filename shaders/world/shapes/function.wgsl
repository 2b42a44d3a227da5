// The function that a user writes to displace a shape. Theirs stands in for this file.

fn patchwave_displacement(position: vec3f, normal: vec3f, uv: vec2f) -> vec3f {
    return vec3f(0.0);
}
