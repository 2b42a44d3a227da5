// The slope map: the land's rise eastward and southward at every sample, and its mipmaps.
// A slope s is stored as s / (1 + |s|), which fits any cliff and is finest for gentle ground.

// use render/frame.wgsl: bilinear
// use render/screen.wgsl: ScreenPoint
// use scenes/terrain/land.wgsl: land

@group(1) @binding(1) var source: texture_2d<f32>;

fn height(at: vec2f, east: f32, south: f32) -> f32 {
    return textureLoad(source, vec2i(clamp(at + vec2f(east, south), vec2f(0.0), land.cells)), 0).r;
}

@fragment
fn sobel(in: ScreenPoint) -> @location(0) vec4f {
    let at = floor(in.clip.xy);
    let falling = height(at, 1.0, 1.0) - height(at, -1.0, -1.0);
    let rising = height(at, 1.0, -1.0) - height(at, -1.0, 1.0);
    let straight = vec2f(height(at, 1.0, 0.0) - height(at, -1.0, 0.0), height(at, 0.0, 1.0) - height(at, 0.0, -1.0));
    // At the map's border there is only one cell to measure across.
    let across = min(at + 1.0, land.cells) - max(at - 1.0, vec2f(0.0));
    let rise = (2.0 * straight + vec2f(falling + rising, falling - rising)) / (4.0 * across);
    let slope = land.slope_gain * rise / land.spacing;
    return vec4f((128.0 + 127.0 * slope / (1.0 + abs(slope))) / 255.0, 0.0, 1.0);
}

@fragment
fn halve(in: ScreenPoint) -> @location(0) vec4f {
    return textureSampleLevel(source, bilinear, in.place, 0.0);
}
