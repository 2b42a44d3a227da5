// The calm sea that the pool stands in, and the sky.

// use render/colour.wgsl: display
// use render/frame.wgsl: frame
// use render/light.wgsl: fresnel, sky, sun_glare
// use render/noise.wgsl: noise
// use render/screen.wgsl: ScreenPoint
// use scenes/water/pool.wgsl: SEA_LEVEL

@fragment
fn sea_and_sky(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    let metres = max(frame.eye.y - SEA_LEVEL, 0.05) / max(-ray.y, 1e-4);
    let at = frame.eye.xz + metres * ray.xz;
    // A slight swell, smoothed away before it gets finer than the pixels.
    let swell = noise(at * vec2f(0.5, 1.1) + 0.25 * frame.time).yz
        + 0.6 * noise(at * vec2f(1.7, 3.1) - 0.4 * frame.time).yz;
    let slope = swell * 0.035 / (1.0 + metres * 0.004 / max(-ray.y, 1e-4));
    let normal = normalize(vec3f(slope.x, 1.0, slope.y));

    let is_sea = ray.y < 0.0;
    let to_sky = select(ray, reflect(ray, normal), is_sea);
    let above = sky(to_sky) + sun_glare(to_sky, select(0.011, 0.04, is_sea));
    let reflected = select(1.0, 0.8 * fresnel(-dot(ray, normal), 0.03), is_sea);
    return vec4f(display(mix(vec3f(0.004, 0.035, 0.07), above, reflected)), 1.0);
}
