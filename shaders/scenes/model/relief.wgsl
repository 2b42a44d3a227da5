// Shading from a displacement map's full resolution, whatever triangles lie under the pixel.

// use render/library_surface.wgsl: BUMPED_BY_PIXEL
// use render/shadows.wgsl: sunlit
// use render/vertex.wgsl: Fragment
// use world/shapes/bumps.wgsl: patchwave_patch_relief_normal
// use maths/unit.wgsl: unit_or

fn relief_normal(fragment: Fragment) -> vec3f {
    if !BUMPED_BY_PIXEL {
        return fragment.normal;
    }
    return patchwave_patch_relief_normal(fragment.position, fragment.normal, fragment.coordinates, fragment.index);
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
