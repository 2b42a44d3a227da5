// The lab's patch, tinted by (u, v) so that its parameters can be read off it.

// use render/frame.wgsl: frame
// use render/vertex.wgsl: Fragment
// use scenes/lab/patch.wgsl: SHOW_PATTERN, lab, lab_point
// use maths/bases.wgsl: surface_normal

// replaces render/shading.wgsl

fn surface_colour(fragment: Fragment) -> vec4f {
    let tint = vec3f(0.015, 0.07, 0.20) + fragment.uv.x * vec3f(0.13, 0.0, 0.07)
        + fragment.uv.y * vec3f(0.0, 0.16, 0.06);
    if lab.show == SHOW_PATTERN {
        // Lines cover few pixels, and need to be brighter than triangles.
        let is_line = fwidth(fragment.uv.y) == 0.0;
        return vec4f(tint * select(1.0, 5.0, is_line), 1.0);
    }
    let to_eye = normalize(frame.eye - fragment.position);
    let normal = surface_normal(lab_point(saturate(fragment.uv))) * select(-1.0, 1.0, fragment.front);
    let light = normalize(vec3f(-0.5, 0.8, 0.3));
    let gloss = pow(saturate(dot(normal, normalize(light + to_eye))), 60.0);
    return vec4f(tint * (0.4 + 2.4 * saturate(dot(normal, light))) + 0.3 * gloss, 1.0);
}

@fragment
fn dot_fragment() -> @location(0) vec4f {
    return vec4f(1.0, 0.59, 0.24, 1.0);
}
