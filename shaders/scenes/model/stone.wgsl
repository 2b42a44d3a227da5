// Our carved ball's sandstone. The ball has a radius of 1, and its middle is the origin.

// use render/noise.wgsl: noise
// use render/vertex.wgsl: Fragment
// use scenes/model/pbr.wgsl: Substance, shade_substance
// use scenes/model/relief.wgsl: relief_normal, sunlit_model

// replaces render/shading.wgsl

@group(1) @binding(0) var<uniform> model_size: vec4f;

// Noise through a solid, around zero. It fades out as its bumps shrink to a pixel.
fn speckle(position: vec3f, frequency: f32, pixel: f32) -> f32 {
    let at = frequency * position;
    let both = noise(at.xy + 0.61 * at.z).x + noise(at.zy * vec2f(1.0, 0.83) - 0.47 * at.x + 17.0).x - 1.0;
    return both * saturate(1.5 - 2.0 * frequency * pixel);
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let pixel = length(fwidth(fragment.position));
    let normal = relief_normal(fragment);

    // Beds of warmer and paler sand, and the grains themselves.
    let cloud = speckle(fragment.position, 3.0, pixel);
    let bed = noise(vec2f(9.0 * dot(fragment.position, vec3f(0.3, 0.9, 0.2)) + 1.5 * cloud, 0.0)).x;
    var colour = mix(vec3f(0.46, 0.3, 0.17), vec3f(0.56, 0.45, 0.31), bed);
    let grains = speckle(fragment.position, 2600.0, pixel) + 0.7 * speckle(fragment.position.yzx, 7100.0, pixel);
    colour *= 1.0 + 0.14 * speckle(fragment.position, 70.0, pixel) + 0.2 * clamp(4.0 * grains * abs(grains), -1.5, 1.5);

    // Little of the sky reaches the hollows, and dust gathers there.
    let height = saturate((length(fragment.position) - 1.0) / (0.013 * model_size.x));
    colour *= mix(vec3f(0.7, 0.66, 0.62), vec3f(1.0), height);
    let substance = Substance(colour, 0.0, 0.72, mix(0.7, 1.0, height));
    let lit = sunlit_model(fragment, normal, model_size.x);
    return vec4f(shade_substance(substance, fragment.position, normal, lit), 1.0);
}
