// Where a clipped map has no land.

// use render/frame.wgsl: bilinear
// use scenes/terrain/land.wgsl: texel_of

// replaces render/holes.wgsl

@group(1) @binding(2) var emptiness: texture_2d<f32>;

fn cut_holes(coordinates: vec2f) {
    if textureSampleLevel(emptiness, bilinear, texel_of(coordinates), 0.0).r > 0.5 {
        discard;
    }
}
