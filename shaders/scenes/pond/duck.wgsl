// The duckling: Bézier patches carried by the floating body.

// use maths/ease.wgsl: ease
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, fresnel, sky, sun_glare
// use render/vertex.wgsl: Fragment
// use scenes/pond/duck_rays.wgsl: duck
// use scenes/pond/state.wgsl: duck_axes

// replaces render/shading.wgsl

// For each patch: 0 for down, 1 for the beak.
@group(1) @binding(2) var<storage, read> duck_parts: array<u32>;

fn surface_colour(fragment: Fragment) -> vec4f {
    let own = (fragment.position - duck.position) * duck_axes(duck);
    let from_eye = distance(vec3f(own.xy, abs(own.z)), vec3f(0.166, 0.268, 0.061));
    let pupil = ease(0.0165, 0.0145, from_eye);
    let paint = select(vec3f(0.95, 0.54, 0.012), vec3f(0.95, 0.19, 0.008), duck_parts[fragment.index] == 1u);
    let albedo = mix(paint, vec3f(0.004), pupil);

    // Down is soft: light wraps round it, and glows through at the edges.
    let n = fragment.normal;
    let to_eye = normalize(frame.eye - fragment.position);
    let wrapped = saturate(0.3 + 0.7 * dot(n, frame.sun));
    let under_chin = 0.6 + 0.4 * smoothstep(0.0, 0.09, distance(own, vec3f(0.115, 0.15, 0.0)) - 0.05);
    let light = (daylight(n, 0.0) * 1.3 + frame.sunlight * 0.5 * wrapped + vec3f(0.16, 0.05, 0.0)) * under_chin;
    let mirrored = reflect(-to_eye, n);
    let gloss = (sky(mirrored) + 14.0 * sun_glare(mirrored, mix(0.2, 0.12, pupil)))
        * fresnel(dot(n, to_eye), mix(0.03, 0.12, pupil));
    return vec4f(albedo * light + 0.6 * gloss, 1.0);
}
