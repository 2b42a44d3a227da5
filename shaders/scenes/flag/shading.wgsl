// Thin cloth: lit on the side that faces the sun, and glowing on the other.

// use maths/ease.wgsl: ease
// use render/frame.wgsl: bilinear, frame
// use render/light.wgsl: daylight, fresnel
// use render/shadows.wgsl: cascade_tint, sunlit
// use render/vertex.wgsl: Fragment
// use scenes/flag/sizes.wgsl: CLOTH
// use world/vertex.wgsl: patchwave_vertex_over

// replaces render/shading.wgsl

@group(1) @binding(0) var flag_picture: texture_2d<f32>;

// Ours: a sun over three waves. `at` runs from (0, 0) at the bottom of the hoist to (1, 1).
fn own_design(at: vec2f) -> vec3f {
    let edge = length(fwidth(at));
    var colour = vec3f(0.86, 0.80, 0.66);
    colour = mix(
        colour,
        vec3f(0.90, 0.08, 0.02),
        ease(edge, -edge, length((at - vec2f(0.62, 0.6)) * vec2f(1.235, 1.0)) - 0.25),
    );
    let seas = array(vec3f(0.02, 0.48, 0.56), vec3f(0.01, 0.17, 0.48), vec3f(0.008, 0.03, 0.19));
    for (var k = 0; k < 3; k++) {
        let above = at.y - 0.47 + 0.15 * f32(k) - 0.042 * sin(15.0 * at.x + 1.9 * f32(k));
        colour = mix(colour, vec3f(0.86, 0.80, 0.66), ease(edge, -edge, above - 0.02));
        colour = mix(colour, seas[k], ease(edge, -edge, above));
    }
    return colour;
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let at = fragment.coordinates;
    let picture = textureSample(flag_picture, bilinear, vec2f(at.x, 1.0 - at.y));
    // A picture of one texel with no opacity stands for none.
    let has_picture = textureDimensions(flag_picture).x > 1u || picture.a > 0.0;
    let dye = select(own_design(at), 0.88 * mix(vec3f(1.0), picture.rgb, picture.a), has_picture);
    let from_border = min(at, 1.0 - at) * vec2f(CLOTH);
    let single_layer = mix(0.55, 1.0, smoothstep(0.3, 0.34, min(from_border.x, from_border.y)));

    let n = patchwave_vertex_over(at, 0u).normal * select(-1.0, 1.0, fragment.front);
    let facing = dot(n, frame.sun);
    let lit = sunlit(fragment.position, n * sign(facing), 0.003);
    let through = frame.sunlight * max(-facing, 0.0) * lit * 0.5 + daylight(-n, 0.0) * 0.4;
    let sheen = fresnel(dot(n, normalize(frame.eye - fragment.position)), 0.0) * 0.25 * frame.skylight;
    let colour = dye * (0.52 * daylight(n, lit) + through * single_layer * (0.4 + 0.6 * dye)) + sheen;
    return vec4f(colour * cascade_tint(fragment.position), 1.0);
}
