// The haze, and the ranges beyond the valley.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: sky, sun_glare
// use render/noise.wgsl: noise
// use render/screen.wgsl: ScreenPoint

fn haze_colour(ray: vec3f) -> vec3f {
    let heading = normalize(ray.xz + 1e-6);
    return mix(sky(vec3f(heading.x, 0.05, heading.y)), 1.3 * frame.skylight, 0.5);
}

fn through_haze(colour: vec3f, ray: vec3f, metres: f32) -> vec3f {
    return mix(haze_colour(ray), colour, exp(-metres / vec3f(3300.0, 2900.0, 2300.0)));
}

// Three lines of hills, each paler than the one before it.
@fragment
fn far_ranges(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    let heading = normalize(ray.xz + 1e-6);
    var colour = sky(ray) + sun_glare(ray, 0.011);
    for (var range = 3.0; range > 0.0; range -= 1.0) {
        let at = (2.0 + range) * heading + 7.0 * range;
        let crest = 1.0 - abs(2.0 * noise(at).x - 1.0) + 0.3 * noise(3.7 * at).x + 0.07 * noise(13.0 * at).x;
        let metres = 2300.0 * range;
        let cover = saturate(((130.0 * range * crest - frame.eye.y) / metres - ray.y) * frame.size.y + 0.5);
        colour = mix(colour, through_haze(vec3f(0.04, 0.06, 0.05), ray, metres), cover);
    }
    return vec4f(display(colour), 1.0);
}
