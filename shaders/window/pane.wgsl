// The tinted glass behind the panel, with rounded corners. The viewport is its rectangle.

// use render/screen.wgsl: ScreenPoint

// In pixels.
override CORNER_RADIUS: u32 = 8u;

@fragment
fn pane(in: ScreenPoint) -> @location(0) vec4f {
    let radius = f32(CORNER_RADIUS);
    let from_sides = min(in.place, 1.0 - in.place) / fwidth(in.place);
    let cover = saturate(radius + 0.5 - length(max(radius - from_sides, vec2f(0.0))));
    return vec4f(14.0, 20.0, 30.0, 226.0 * cover) / 255.0;
}
