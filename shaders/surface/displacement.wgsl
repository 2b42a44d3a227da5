// A displacement map, read by texture coordinates. A texel's height stands at its centre.

// use surface/form.wgsl: form
// use surface/map.wgsl: map_height, map_slope

fn displacement_at(uv: vec2f) -> f32 {
    return form.displacement * map_height(uv * vec2f(form.size) - 0.5);
}

// The height that the displacement gains for a unit of each texture coordinate.
fn displacement_slope(uv: vec2f) -> vec2f {
    return form.displacement * vec2f(form.size) * map_slope(uv * vec2f(form.size) - 0.5);
}

// The same, as a mean over `footprint`. With `fwidth(uv)`, relief too fine for a pixel does not sparkle.
fn patchwave_displacement_slope(uv: vec2f, footprint: vec2f) -> vec2f {
    let width = max(footprint, 1.0 / vec2f(form.size));
    let across = vec2f(0.5 * width.x, 0.0);
    let down = vec2f(0.0, 0.5 * width.y);
    let ahead = vec2f(displacement_at(uv + across), displacement_at(uv + down));
    return (ahead - vec2f(displacement_at(uv - across), displacement_at(uv - down))) / width;
}
