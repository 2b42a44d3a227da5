// The plain look: one colour, lit from straight above. The result is a display value as it stands.

// use render/frame.wgsl: frame, to_clip

struct PlainVaryings {
    @builtin(position) clip: vec4f,
    @location(0) normal: vec3f,
    @location(1) to_eye: vec3f,
}

fn plain_colour(normal: vec3f, to_eye: vec3f) -> vec3f {
    // One division, where Mesa's Vulkan makes three of `normalize`.
    let glint = saturate(dot(reflect(vec3f(0.0, -1.0, 0.0), normal), to_eye) * inverseSqrt(dot(to_eye, to_eye)));
    // The cosine is squared to bring out slight slopes.
    return vec3f(0.529, 0.808, 0.922) * (0.3 + 0.7 * normal.y * normal.y + 0.5 * glint);
}

@fragment
fn plain_fragment_main(in: PlainVaryings) -> @location(0) vec4f {
    return vec4f(plain_colour(in.normal, in.to_eye), 1.0);
}

// The same look for vertices that are already evaluated: what `bench --floor` draws.
@vertex
fn static_vertex_main(@location(0) position: vec3f, @location(1) normal: vec3f) -> PlainVaryings {
    return PlainVaryings(to_clip(position), normal, frame.eye - position);
}
