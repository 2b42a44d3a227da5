// A level meadow out to a line of hills, painted behind a scene.

// use render/frame.wgsl: frame
// use render/light.wgsl: sky, sun_glare
// use render/noise.wgsl: noise

// Where a ray from the eye meets the ground, and about how wide a pixel is there.
fn ground_hit(ray: vec3f, height: f32) -> vec4f {
    let metres = max(frame.eye.y - height, 1e-9) / max(-ray.y, 1e-4);
    return vec4f(frame.eye + metres * ray, 1.2 * metres / (frame.size.y * sqrt(max(-ray.y, 1e-4))));
}

// Each layer of noise fades out before it gets finer than the pixels.
fn grass_colour(at: vec2f, blur: f32) -> vec3f {
    let patches = mix(0.5, noise(0.45 * at).x, saturate(1.0 - blur));
    let clumps = (noise(7.0 * at).x - 0.5) * saturate(1.0 - 9.0 * blur);
    let blades = (noise(vec2f(70.0, 37.0) * at + 5.0 * clumps).x - 0.5) * saturate(1.0 - 45.0 * blur);
    return mix(vec3f(0.036, 0.078, 0.022), vec3f(0.10, 0.125, 0.035), patches) * (1.0 + 0.4 * clumps + 1.1 * blades);
}

// The sky and the hills above the horizon, and below it `ground`, hazed with distance.
fn outdoors(ray: vec3f, ground: vec3f, metres: f32) -> vec3f {
    let heading = normalize(ray.xz + 1e-6);
    let haze = sky(vec3f(heading.x, 0.02, heading.y));
    let far_hills = 0.085 * noise(2.6 * heading + 4.0).x + 0.014 * noise(11.0 * heading).x - 0.02;
    let near_hills = 0.026 * noise(4.5 * heading + 9.0).x + 0.004 * noise(70.0 * heading).x;
    let cover = saturate((vec3f(far_hills, near_hills, 0.0) - ray.y) * frame.size.y + 0.5);

    var colour = sky(ray) + sun_glare(ray, 0.011);
    colour = mix(colour, haze * vec3f(0.36, 0.46, 0.55), cover.x);
    colour = mix(colour, haze * vec3f(0.13, 0.21, 0.17), cover.y);
    return mix(colour, mix(ground, haze * vec3f(0.3, 0.36, 0.24), 1.0 - exp(-0.008 * metres)), cover.z);
}
