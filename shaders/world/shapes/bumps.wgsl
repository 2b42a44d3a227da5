// For a fragment shader: the displaced normal at the map's full resolution, whatever triangles lie under the pixel.
// Relief finer than the pixel is averaged, so it does not sparkle.

// use maths/gradients.wgsl: uv_gradients
// use maths/unit.wgsl: unit_or
// use world/roster.wgsl: Patch, find_patch, first_patch_of, is_displaced, is_layered
// use world/shapes/any.wgsl: patch_layer
// use world/shapes/layers.wgsl: HAS_VECTORS, enter_layer, layer, layer_is
// use world/shapes/map.wgsl: mean_slope

// Heights are in the shape's units, and stretch with the instance.
fn bumped(owner: Patch, position: vec3f, base_normal: vec3f, uv: vec2f, has_heights: bool) -> vec3f {
    let normal = unit_or(base_normal, vec3f(0.0, 1.0, 0.0));
    let stretch = length((normal * owner.transform).xyz) * f32(has_heights);
    let scale = select(vec2f(1.0), layer.scale, is_layered());
    let slope = mean_slope(uv * scale + layer.shift, fwidth(uv) * abs(scale)) * scale;
    return unit_or(normal - uv_gradients(position, normal, uv) * (stretch * slope), normal);
}

// For a shape with one map of heights.
fn patchwave_relief_normal(position: vec3f, base_normal: vec3f, uv: vec2f, copy: u32) -> vec3f {
    let owner = first_patch_of(copy);
    return bumped(owner, position, base_normal, uv, !is_layered());
}

// The same for any maps of heights. Vectors and functions leave the normal as it is given.
fn patchwave_patch_relief_normal(position: vec3f, base_normal: vec3f, uv: vec2f, patch_number: u32) -> vec3f {
    let owner = find_patch(patch_number);
    if is_layered() {
        enter_layer(patch_layer(owner.index));
    }
    return bumped(owner, position, base_normal, uv, is_displaced() & !layer_is(HAS_VECTORS));
}
