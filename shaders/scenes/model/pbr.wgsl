// Metallic-roughness shading under the sun and the sky.

// use maths/ease.wgsl: ease
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, fresnel, sky
// use render/shadows.wgsl: cascade_tint

struct Substance {
    colour: vec3f,
    metallic: f32,
    roughness: f32,
    occlusion: f32,
}

// The surroundings in one direction, blurred toward their mean as roughness rises.
fn surroundings(direction: vec3f, roughness: f32) -> vec3f {
    let ground = vec3f(0.3, 0.26, 0.2) * daylight(vec3f(0.0, 1.0, 0.0), 1.0);
    let above = mix(sky(direction), frame.skylight, saturate(1.6 * roughness));
    return mix(0.6 * ground, above, ease(-0.02 - roughness, 0.02 + roughness, direction.y));
}

fn shade_substance(substance: Substance, position: vec3f, normal: vec3f, lit: f32) -> vec3f {
    let to_eye = normalize(frame.eye - position);
    let halfway = normalize(to_eye + frame.sun);
    let toward_eye = max(dot(normal, to_eye), 1e-3);
    let toward_sun = saturate(dot(normal, frame.sun));
    let head_on = mix(vec3f(0.04), substance.colour, substance.metallic);

    // The GGX spread of microfacets, with Smith's shadowing between them.
    let width = max(substance.roughness * substance.roughness, 0.006);
    let aligned = saturate(dot(normal, halfway));
    let spread = width / (aligned * aligned * (width * width - 1.0) + 1.0);
    let visible = 0.5 / (mix(2.0 * toward_eye * toward_sun, toward_eye + toward_sun, width) + 1e-5);
    let glint = spread * spread * visible * mix(head_on, vec3f(1.0), fresnel(dot(halfway, to_eye), 0.0));

    let reflected = mix(head_on, vec3f(1.0), fresnel(toward_eye, 0.0) * (1.0 - substance.roughness));
    let diffuse = substance.colour * (1.0 - substance.metallic) * (1.0 - reflected);
    let direct = (0.75 * diffuse + glint) * frame.sunlight * toward_sun * lit;
    let ambient = diffuse * surroundings(normal, 1.0)
        + reflected * surroundings(reflect(-to_eye, normal), substance.roughness);
    return (direct + ambient * substance.occlusion) * cascade_tint(position);
}
