// The haze, the lake, and all that lies beyond the map.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, fresnel, sky, sun_glare
// use render/screen.wgsl: ScreenPoint
// use scenes/terrain/land.wgsl: land, map_length

fn haze_colour(ray: vec3f) -> vec3f {
    let heading = normalize(ray.xz + 1e-6);
    return mix(sky(vec3f(heading.x, 0.03, heading.y)), frame.skylight * 1.2, 0.55 * saturate(-6.0 * ray.y));
}

// Haze lies thickest in the valleys, and from high above most of the way is clear.
fn through_haze(colour: vec3f, ray: vec3f, metres: f32, altitude: f32) -> vec3f {
    let above = (frame.eye.y + land.origin.y - land.highest * land.exaggeration) / map_length();
    let hazy_way = metres / map_length() / (1.0 + 8.0 * max(above - 0.05, 0.0));
    let clear = exp(-land.haze * (0.3 - 0.16 * altitude) * hazy_way * vec3f(0.75, 0.9, 1.2));
    return mix(haze_colour(ray), colour, clear);
}

fn lake_colour(ray: vec3f, lit: f32) -> vec3f {
    let mirrored = vec3f(ray.x, abs(ray.y), ray.z);
    let deep = vec3f(0.006, 0.05, 0.07) * daylight(vec3f(0.0, 1.0, 0.0), lit);
    return mix(deep, sky(mirrored) * (0.6 + 0.4 * lit) + lit * sun_glare(mirrored, 0.08), fresnel(mirrored.y, 0.04));
}

// The sky; and below the horizon, the lake going on for ever, or mist.
@fragment
fn beyond_the_map(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    let metres = max(frame.eye.y + land.origin.y - land.lowest * land.exaggeration, 0.0) / max(-ray.y, 1e-5);
    let mist = mix(haze_colour(ray), vec3f(0.3, 0.34, 0.4) * length(frame.skylight), saturate(-2.5 * ray.y));
    let below = select(
        mist * (1.0 + 0.8 * ray.y),
        through_haze(lake_colour(ray, 1.0), ray, metres, 0.0),
        land.lake_level == land.lowest,
    );
    return vec4f(display(select(sky(ray) + sun_glare(ray, 0.011), below, ray.y < 0.0)), 1.0);
}
