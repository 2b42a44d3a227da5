// What every example's shader is given beside the camera: a backdrop that calls the example's `sky`.

// Rolls bright light off, as film does.
fn expose(light: vec3f) -> vec4f {
    return vec4f(1.0 - exp(-light), 1.0);
}

struct Backdrop {
    @builtin(position) clip: vec4f,
    @location(0) direction: vec3f,
}

@vertex
fn backdrop_vertex(@builtin(vertex_index) corner: u32) -> Backdrop {
    let screen = 4.0 * vec2f(f32(corner & 1u), f32(corner >> 1u)) - 1.0;
    let ahead = camera.inverse * vec4f(screen, 0.9, 1.0);
    return Backdrop(vec4f(screen, 1.0, 1.0), ahead.xyz / ahead.w - camera.eye);
}

@fragment
fn backdrop_fragment(in: Backdrop) -> @location(0) vec4f {
    return expose(sky(normalize(in.direction)));
}
