// The continent's air and sea, from the ground up to where the sky is dark.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, fresnel, sky, sun_glare
// use render/noise.wgsl: random_at
// use render/screen.wgsl: ScreenPoint
// use scenes/terrain/land.wgsl: land, pixel_width

// The heights over which clear air and mist thin by e, and what a metre of each scatters at the sea's level.
const SCALE_HEIGHTS = vec2f(8000.0, 1100.0);
const AIR = vec3f(3.4e-6, 6.4e-6, 13e-6);
const MIST = 14e-6;

// Noise from -0.5 to 0.5, then its slopes, with bumps `width` apart. That must be a power of two: the origin is then
// added in whole cells, and costs no precision.
fn ground_noise(place: vec2f, width: f32) -> vec3f {
    let whole = floor(land.origin.xz / width);
    let at = (place + (land.origin.xz - whole * width)) / width + fract(0.37 * log2(width));
    let cell = whole + floor(at);
    let t = fract(at);
    let blend = t * t * (3.0 - 2.0 * t);
    let low = vec2f(random_at(cell), random_at(cell + vec2f(1.0, 0.0)));
    let high = vec2f(random_at(cell + vec2f(0.0, 1.0)), random_at(cell + 1.0));
    let ends = mix(low, high, blend.y);
    let rise = vec2f(ends.y - ends.x, mix(high.x - low.x, high.y - low.y, blend.x));
    return vec3f(mix(ends.x, ends.y, blend.x) - 0.5, rise * 6.0 * t * (1.0 - t));
}

// The same in the finest octaves that a pixel of this width shows, none finer than `finest`. They fade in and
// out, so there is grain at every distance.
fn grain(place: vec2f, pixel: f32, finest: f32) -> vec3f {
    let octave = log2(max(2.0 * pixel, finest));
    let width = exp2(floor(octave));
    let fade = fract(octave);
    return (1.0 - fade) * ground_noise(place, width) + ground_noise(place, 2.0 * width)
        + ground_noise(place, 4.0 * width) + fade * ground_noise(place, 8.0 * width);
}

// What the air between the eye and a point lets through.
fn clearness(ray: vec3f, metres: f32) -> vec3f {
    let ends = max(frame.eye.y + land.origin.y + vec2f(0.0, ray.y * metres), vec2f(0.0));
    let climb = max(abs(ends.y - ends.x) / SCALE_HEIGHTS, vec2f(1e-3));
    let way = metres * exp(-min(ends.x, ends.y) / SCALE_HEIGHTS) * (1.0 - exp(-climb)) / climb;
    return exp(-land.haze * (AIR * way.x + MIST * way.y));
}

fn air_light(ray: vec3f) -> vec3f {
    let heading = normalize(ray.xz + 1e-6);
    let level = sky(normalize(vec3f(heading.x, 0.012, heading.y)));
    let aloft = mix(level, frame.skylight * 1.9, 0.8 * smoothstep(2000.0, 9000.0, frame.eye.y + land.origin.y));
    return mix(aloft, frame.skylight * 0.8, saturate(-2.5 * ray.y));
}

fn through_air(colour: vec3f, ray: vec3f, metres: f32) -> vec3f {
    return mix(air_light(ray), colour, clearness(ray, metres));
}

// `bed` is the colour of the bottom, which lies `depth` metres down.
fn sea_colour(position: vec3f, ray: vec3f, lit: f32, bed: vec3f, depth: f32) -> vec3f {
    let pixel = pixel_width(position);
    let ripples = grain((position.xz + frame.time * vec2f(0.3, 0.2)), pixel / sqrt(abs(ray.y) + 0.02), 0.25).yz;
    let tilt = ripples * 0.03 / (1.0 + 0.25 * sqrt(pixel));
    let normal = normalize(vec3f(tilt.x, 1.0, tilt.y));
    let bounced = reflect(ray, normal);
    let mirrored = normalize(vec3f(bounced.x, abs(bounced.y) + 0.06, bounced.z));
    let body = mix(vec3f(0.003, 0.021, 0.046), bed, exp(-depth * vec3f(0.3, 0.075, 0.06)));
    let glare = lit * sun_glare(mirrored, 0.12);
    return mix(body * daylight(vec3f(0.0, 1.0, 0.0), lit), sky(mirrored) + glare, fresnel(mirrored.y + 0.06, 0.02));
}

@fragment
fn sea_and_sky(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    let altitude = max(frame.eye.y + land.origin.y, 0.0);
    let metres = altitude / max(-ray.y, 1e-5);
    let sea = through_air(sea_colour(frame.eye + metres * ray, ray, 1.0, vec3f(0.0), 250.0), ray, metres);

    // From above the clouds there is only the air that is left, which the horizon has most of.
    let left = 1.0 - exp(-AIR * 22e3 * exp(-altitude / 24e3) / (0.002 + max(ray.y, 0.0)));
    let high = mix(vec3f(0.001, 0.002, 0.006), air_light(ray), left);
    let above = mix(sky(ray), high, smoothstep(3000.0, 9000.0, altitude)) + sun_glare(ray, 0.011);
    return vec4f(display(select(above, sea, ray.y < 0.0)), 1.0);
}
