// Stretches the picture over the window.

// use render/frame.wgsl: bilinear
// use render/screen.wgsl: ScreenPoint

@group(1) @binding(0) var picture: texture_2d<f32>;

@fragment
fn present(in: ScreenPoint) -> @location(0) vec4f {
    return vec4f(textureSampleLevel(picture, bilinear, in.place, 0.0).rgb, 1.0);
}
