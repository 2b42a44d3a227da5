// What shading knows of the land, at each of its samples.

// use render/frame.wgsl: bilinear

@group(1) @binding(0) var chart: texture_2d<f32>;

// As in land.rs.
const SIDE = 1025.0;
const SPACING = 0.875;

struct Ground {
    normal: vec3f,
    // From -1 on a crest to 1 in a gully.
    hollow: f32,
    height: f32,
}

// Heights are stored as square roots, which keeps those near the water's edge fine.
fn chart_at(place: vec2f) -> Ground {
    let texel = textureSampleLevel(chart, bilinear, place / (SPACING * SIDE) + 0.5, 0.0);
    let level = 2.0 * texel.xy - 1.0;
    let root = texel.w - 0.15;
    let normal = vec3f(level.x, sqrt(max(1.0 - dot(level, level), 0.0)), level.y);
    return Ground(normal, 2.0 * texel.z - 1.0, 280.0 * root * abs(root));
}
