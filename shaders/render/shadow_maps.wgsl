// Shows the three maps along the bottom of the picture.

// use render/frame.wgsl: frame
// use render/maths.wgsl: square_corner
// use render/screen.wgsl: ScreenPoint
// use render/shadows.wgsl: cascade_colour, compare_with_map

@vertex
fn map_vertex(@builtin(vertex_index) number: u32) -> ScreenPoint {
    let corner = square_corner(number);
    let side = min(0.3 * frame.size.y, 0.22 * frame.size.x);
    let pixel = vec2f(frame.size.x - 3.0 * side * (1.0 - corner.x), side * corner.y)
        + frame.line_width * vec2f(-12.0, 58.0);
    return ScreenPoint(
        vec4f(2.0 * pixel / frame.size - 1.0, 1.0, 1.0),
        vec2f(3.0 * corner.x, 1.0 - corner.y),
        vec3f(0.0),
    );
}

@fragment
fn map_fragment(in: ScreenPoint) -> @location(0) vec4f {
    // Not every back end can read a depth texture that is also compared, so search for the depth.
    var depth = 0.5;
    for (var step = 0.25; step > 0.002; step *= 0.5) {
        depth += step * (1.0 - 2.0 * compare_with_map(u32(in.place.x), fract(in.place), depth));
    }
    return vec4f(cascade_colour(u32(in.place.x)) * (0.1 + 0.9 * depth), 1.0);
}
