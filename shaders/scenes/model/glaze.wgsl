// Patch files have no materials, so they are glazed. Our vessel is banded with gold as well.

// use maths/ease.wgsl: ease
// use render/vertex.wgsl: Fragment
// use scenes/model/pbr.wgsl: Substance, shade_substance
// use scenes/model/relief.wgsl: relief_normal, sunlit_model

// replaces render/shading.wgsl

struct Extent {
    lowest: f32,
    highest: f32,
    size: f32,
    is_our_vessel: f32,
}
@group(1) @binding(0) var<uniform> extent: Extent;

fn surface_colour(fragment: Fragment) -> vec4f {
    let normal = relief_normal(fragment) * select(-1.0, 1.0, fragment.front);
    let height = (fragment.position.y - extent.lowest) / (extent.highest - extent.lowest);
    let is_body = fragment.index < 68u;
    let wave = 0.5 + 0.035 * sin(12.0 * atan2(fragment.position.z, fragment.position.x));
    let from_gold = min(
        min(abs(height - 0.02) - 0.025, abs(height - 0.985) - 0.025),
        min(abs(abs(height - 0.49) - 0.12) - 0.007, abs(abs(height - wave) - 0.025) - 0.005),
    );
    let edge = fwidth(height);
    let gold = extent.is_our_vessel * select(1.0, ease(edge, -edge, from_gold), is_body);

    let glaze = select(vec3f(0.03, 0.24, 0.30), vec3f(0.008, 0.035, 0.24), extent.is_our_vessel == 1.0);
    let substance = Substance(mix(glaze, vec3f(1.0, 0.68, 0.24), gold), 0.85 * gold, mix(0.16, 0.34, gold), 1.0);
    let lit = sunlit_model(fragment, normal, extent.size);
    return vec4f(shade_substance(substance, fragment.position, normal, lit), 1.0);
}
