// Drawing over the whole target.

// use render/frame.wgsl: frame

struct ScreenPoint {
    @builtin(position) clip: vec4f,
    // From (0, 0) at the top left to (1, 1).
    @location(0) place: vec2f,
    @location(1) ray: vec3f,
}

// One triangle that covers the target, infinitely far away.
@vertex
fn whole_screen(@builtin(vertex_index) number: u32) -> ScreenPoint {
    let clip = vec2f(vec2(number == 1u, number == 2u)) * 4.0 - 1.0;
    return ScreenPoint(vec4f(clip, 0.0, 1.0), clip * vec2f(0.5, -0.5) + 0.5, frame.ray_axes * vec3f(clip, 1.0));
}
