// Shading from a displacement map's full resolution, whatever triangles lie under the pixel.

// use render/library_surface.wgsl: BUMPED_BY_PIXEL
// use render/shadows.wgsl: sunlit
// use render/vertex.wgsl: Fragment
// use surface/displacement.wgsl: patchwave_displacement_slope
// use surface/unit.wgsl: unit_or

// The gradient along the surface of something that changes by `across` and `down` in one pixel.
fn surface_gradient(fragment: Fragment, across: f32, down: f32) -> vec3f {
    let dx = dpdx(fragment.position);
    let dy = dpdy(fragment.position);
    let area = dot(dx, cross(dy, fragment.normal));
    return (cross(dy, fragment.normal) * across + cross(fragment.normal, dx) * down) * area / max(area * area, 1e-36);
}

// The gradients of the texture coordinates. They come from changes on screen, so no tangent need be stored.
fn uv_gradients(fragment: Fragment) -> mat2x3f {
    let across = dpdx(fragment.coordinates);
    let down = dpdy(fragment.coordinates);
    return mat2x3f(surface_gradient(fragment, across.x, down.x), surface_gradient(fragment, across.y, down.y));
}

// What the map adds to the undisplaced normal.
fn relief_tilt(fragment: Fragment) -> vec3f {
    if !BUMPED_BY_PIXEL {
        return vec3f(0.0);
    }
    let rise = patchwave_displacement_slope(fragment.coordinates, fwidth(fragment.coordinates));
    return -(uv_gradients(fragment) * rise);
}

// The shadow map holds the triangles, so the test steps off the triangle itself. A smooth model's are
// coarse for its shading, and it steps further.
fn sunlit_model(fragment: Fragment, normal: vec3f, model_size: f32) -> f32 {
    if !BUMPED_BY_PIXEL {
        return sunlit(fragment.position, normal, 0.001 * model_size);
    }
    let across = dpdx(fragment.position);
    let down = dpdy(fragment.position);
    let facet = unit_or(cross(down, across), normal);
    return sunlit(fragment.position, facet, 0.5 * min(length(across), length(down)));
}
