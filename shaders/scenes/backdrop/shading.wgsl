// A sheet of clear water lying in the photo, which shows through it bent and tinted.

// use maths/ease.wgsl: ease
// use render/colour.wgsl: undisplay
// use render/frame.wgsl: frame, to_clip
// use render/light.wgsl: fresnel, sky, sun_glare
// use render/vertex.wgsl: Fragment
// use scenes/backdrop/photo.wgsl: backdrop, photo_at
// use world/vertex.wgsl: patchwave_vertex_over

// replaces render/shading.wgsl

fn surface_colour(fragment: Fragment) -> vec4f {
    let size = max(backdrop.half_size.x, backdrop.half_size.y);
    let normal = patchwave_vertex_over(fragment.coordinates, 0u).normal;
    let ray = normalize(fragment.position - frame.eye);

    // Only the ripples shift the view, so that still water leaves the photo where it is.
    let shift = refract(ray, normal, 0.75) - refract(ray, vec3f(0.0, 1.0, 0.0), 0.75);
    let seen = to_clip(fragment.position + 0.12 * size * shift);
    let beneath = undisplay(photo_at(seen.xy / seen.w * vec2f(0.5, -0.5) + 0.5));
    // A crest is a lens that gathers light, and a trough one that spreads it.
    let beside = patchwave_vertex_over(fragment.coordinates + backdrop.half_cell, 0u).normal
        - patchwave_vertex_over(fragment.coordinates - backdrop.half_cell, 0u).normal;
    let focus = 1.0 / max(1.0 - 2.5 * (beside.x + beside.z), 0.4);
    let below = beneath * focus * vec3f(0.36, 0.72, 0.86) + vec3f(0.0, 0.025, 0.05);

    let mirrored = reflect(ray, normal);
    let above = 0.9 * sky(mirrored) + 6.0 * sun_glare(mirrored, 0.04 + 0.6 * length(fwidth(normal)));
    let beyond = abs(fragment.position.xz - backdrop.centre) - backdrop.half_size;
    let inside = -max(beyond.x, beyond.y) / size;
    // The surface is square and the rectangle need not be. A bright meniscus marks where it is cut.
    let meniscus = 0.25 * ease(0.02, 0.0, inside);
    if inside < 0.0 {
        discard;
    }
    return vec4f(mix(below, above, fresnel(abs(dot(ray, normal)), 0.04 + meniscus)), smoothstep(0.0, 0.006, inside));
}
