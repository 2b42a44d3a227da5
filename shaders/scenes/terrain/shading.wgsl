// A map that is whole: its normals come from the slope map.

// use render/frame.wgsl: bilinear
// use render/vertex.wgsl: Fragment
// use scenes/terrain/cover.wgsl: land_colour
// use scenes/terrain/land.wgsl: land, texel_of
// use world/vertex.wgsl: patchwave_vertex_over

// replaces render/shading.wgsl

@group(1) @binding(1) var slopes: texture_2d<f32>;

fn surface_colour(fragment: Fragment) -> vec4f {
    let stored = (textureSample(slopes, bilinear, texel_of(fragment.coordinates)).xy * 255.0 - 128.0) / 127.0;
    let slope = stored / max(1.0 - abs(stored), vec2f(0.01)) * land.exaggeration / land.slope_gain;
    let turned = slope.x * land.east + slope.y * vec2f(-land.east.y, land.east.x);
    let height = patchwave_vertex_over(fragment.coordinates, 0u).position.y / land.exaggeration;
    return land_colour(fragment, height, normalize(vec3f(-turned.x, 1.0, -turned.y)));
}
