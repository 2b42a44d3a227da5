// Stretches the picture over the window.

@group(1) @binding(0) var picture: texture_2d<f32>;

@fragment
fn present(in: ScreenPoint) -> @location(0) vec4f {
    return vec4f(textureSample(picture, bilinear, in.place).rgb, 1.0);
}
