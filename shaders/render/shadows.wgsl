// The sun's cascaded shadow maps: three squares side by side in one texture, each covering more of
// the scene than the last.

// use render/frame.wgsl: frame

struct Cascades {
    view_projection: array<mat4x4f, 3>,
    // The width of a texel of each, in the world.
    texel: vec3f,
    tinted: u32,
}
@group(3) @binding(0) var<uniform> cascades: Cascades;
@group(3) @binding(1) var shadow_maps: texture_depth_2d;
@group(3) @binding(2) var shadow_compare: sampler_comparison;

// The finest cascade that holds the point.
fn cascade_at(position: vec3f) -> u32 {
    let first = abs(cascades.view_projection[0] * vec4f(position, 1.0));
    let second = abs(cascades.view_projection[1] * vec4f(position, 1.0));
    return select(select(2u, 1u, max(second.x, second.y) < 0.98), 0u, max(first.x, first.y) < 0.98);
}

fn compare_with_map(cascade: u32, place: vec2f, depth: f32) -> f32 {
    return textureSampleCompareLevel(
        shadow_maps,
        shadow_compare,
        vec2f((f32(cascade) + place.x) / 3.0, place.y),
        depth,
    );
}

// From 0 in shadow to 1 in full sun. `lift` is how far off the surface to test, beyond the least.
fn sunlit(position: vec3f, normal: vec3f, lift: f32) -> f32 {
    let cascade = cascade_at(position);
    // Stepping off the surface by a texel or two keeps it from shadowing itself.
    let lifted = position + (1.6 * normal + frame.sun) * (cascades.texel[cascade] + lift);
    let clip = cascades.view_projection[cascade] * vec4f(lifted, 1.0);
    let place = clip.xy * vec2f(0.5, -0.5) + 0.5;
    let depth = max(clip.z, 1e-6);
    // Each comparison is itself bilinear, so four cover 3 × 3 texels smoothly.
    let step = 0.6 / f32(textureDimensions(shadow_maps).y) * vec2f(1.0, -1.0);
    let sum = compare_with_map(cascade, place + step.xx, depth) + compare_with_map(cascade, place + step.xy, depth)
        + compare_with_map(cascade, place + step.yx, depth) + compare_with_map(cascade, place + step.yy, depth);
    return select(0.25 * sum, 1.0, max(abs(clip.x), abs(clip.y)) > 0.99);
}

fn cascade_colour(cascade: u32) -> vec3f {
    return 0.35 + 0.9 * vec3f(vec3u(cascade) == vec3u(0u, 1u, 2u));
}

fn cascade_tint(position: vec3f) -> vec3f {
    return select(vec3f(1.0), cascade_colour(cascade_at(position)), cascades.tinted != 0u);
}
