// A displacement map, read by texture coordinates. A texel's height stands at its centre.

// use surface/copies.wgsl: placement_of
// use surface/form.wgsl: form
// use surface/gradients.wgsl: uv_gradients
// use surface/map.wgsl: map_height, map_slope
// use surface/unit.wgsl: unit_or

fn displacement_at(uv: vec2f) -> f32 {
    return form.displacement * map_height(uv * vec2f(form.size) - 0.5);
}

// The height that the displacement gains for a unit of each texture coordinate.
fn displacement_slope(uv: vec2f) -> vec2f {
    return form.displacement * vec2f(form.size) * map_slope(uv * vec2f(form.size) - 0.5);
}

// The same, as a mean over `footprint`.
fn mean_slope(uv: vec2f, footprint: vec2f) -> vec2f {
    let width = max(footprint, 1.0 / vec2f(form.size));
    let across = vec2f(0.5 * width.x, 0.0);
    let down = vec2f(0.0, 0.5 * width.y);
    let ahead = vec2f(displacement_at(uv + across), displacement_at(uv + down));
    return (ahead - vec2f(displacement_at(uv - across), displacement_at(uv - down))) / width;
}

// For a fragment shader: the displaced normal at the map's full resolution, whatever triangles lie
// under the pixel. Relief finer than the pixel is averaged, so it does not sparkle.
fn patchwave_relief_normal(position: vec3f, base_normal: vec3f, uv: vec2f, copy: u32) -> vec3f {
    let normal = unit_or(base_normal, vec3f(0.0, 1.0, 0.0));
    // Heights are in the shape's units, and stretch with the copy.
    let stretch = length((vec4f(normal, 0.0) * placement_of(copy).transform).xyz);
    return unit_or(normal - uv_gradients(position, normal, uv) * (stretch * mean_slope(uv, fwidth(uv))), normal);
}
