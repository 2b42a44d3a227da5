// The user's photo, fitted into the picture.

// use render/frame.wgsl: bilinear
// use render/screen.wgsl: ScreenPoint

struct Backdrop {
    // The share of the picture's width and height that the photo takes.
    extent: vec2f,
    // The chosen rectangle in the world: its centre's x and z, and half its sides.
    centre: vec2f,
    half_size: vec2f,
    // Half a cell of the water's grid, in its texture coordinates.
    half_cell: vec2f,
}
@group(3) @binding(0) var<uniform> backdrop: Backdrop;
@group(3) @binding(1) var photo: texture_2d<f32>;

// Display values, from (0, 0) at the picture's top left to (1, 1).
fn photo_at(place: vec2f) -> vec3f {
    return textureSample(photo, bilinear, (place - 0.5) / backdrop.extent + 0.5).rgb;
}

@fragment
fn show_photo(in: ScreenPoint) -> @location(0) vec4f {
    return vec4f(photo_at(in.place) * f32(all(abs(in.place - 0.5) <= 0.5 * backdrop.extent)), 1.0);
}
