// The patch that the lab splits: dark, so that its wireframe reads.

// use render/vertex.wgsl: Fragment

// replaces render/shading.wgsl

fn surface_colour(fragment: Fragment) -> vec4f {
    let lit = saturate(dot(fragment.normal, normalize(vec3f(-0.7, 0.5, 0.2))));
    return vec4f(vec3f(0.015, 0.07, 0.20) * (0.2 + 2.2 * lit), 1.0);
}
