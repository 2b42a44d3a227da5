// Paints the sky texture: clear air, then a layer of cloud.

// use render/frame.wgsl: frame
// use render/light.wgsl: SKY_RADIUS, SKY_RANGE
// use render/noise.wgsl: layered_noise
// use render/screen.wgsl: ScreenPoint

fn clear_air(direction: vec3f) -> vec3f {
    let evening = 1.0 - smoothstep(0.1, 0.6, frame.sun.y);
    let toward_sun = saturate(0.5 + 0.5 * dot(direction, frame.sun));
    let zenith = mix(vec3f(0.05, 0.17, 0.56), vec3f(0.03, 0.11, 0.38), evening);
    let middle = mix(vec3f(0.17, 0.38, 0.82), vec3f(0.13, 0.31, 0.62), evening);
    let glow = mix(vec3f(0.50, 0.44, 0.56), vec3f(1.35, 0.62, 0.26), pow(toward_sun, 4.0));
    let horizon = mix(vec3f(0.58, 0.72, 0.92), glow, evening);
    // A lower ray crosses more air, which scatters more light toward us and whitens it.
    let air = mix(mix(zenith, middle, exp(-3.0 * direction.y)), horizon, exp(-10.0 * direction.y));
    return air + frame.sunlight * (0.10 * pow(toward_sun, 40.0) + 0.32 * pow(toward_sun, 500.0));
}

@fragment
fn bake_sky(in: ScreenPoint) -> @location(0) vec4f {
    let disc = (in.place - 0.5) / SKY_RADIUS;
    let radius_squared = min(dot(disc, disc), 1.0);
    let direction = normalize(vec3f(2.0 * disc.x, 1.0 - radius_squared, 2.0 * disc.y));

    // The clouds lie on a shallow dome. Where it is thinner toward the sun, they are lit.
    let at = 1.25 * direction.xz / (direction.y + 0.12) + vec2f(3.1, 11.0);
    let density = layered_noise(at, 6u);
    let sunward = layered_noise(at + 0.22 * frame.sun.xz, 3u);
    let cover = smoothstep(0.52, 0.72, density) * smoothstep(0.01, 0.12, direction.y);
    let lit = saturate(0.45 + 4.0 * (density - sunward) - 1.5 * (density - 0.55));
    let silver = 1.0 + 1.5 * pow(saturate(0.5 + 0.5 * dot(direction, frame.sun)), 24.0);
    let cloud = frame.skylight * vec3f(1.0, 0.78, 0.76) + frame.sunlight * 0.36 * lit * silver;

    return vec4f(sqrt(mix(clear_air(direction), cloud, 0.92 * cover) / SKY_RANGE), 1.0);
}
