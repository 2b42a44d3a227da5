// The continent's shores, forests, rock and snow.

// use maths/ease.wgsl: ease
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight
// use render/shadows.wgsl: cascade_tint, sunlit
// use render/vertex.wgsl: Fragment
// use scenes/terrain/air.wgsl: grain, ground_noise, sea_colour, through_air
// use scenes/terrain/land.wgsl: land, pixel_width
// use world/shapes/tiled/land.wgsl: patchwave_land_under

// replaces render/shading.wgsl

// As in `continent.rs`.
const DEPTH_SHARE = 0.004;
const SAND = vec3f(0.34, 0.29, 0.19);

fn surface_colour(fragment: Fragment) -> vec4f {
    let position = fragment.position;
    let pixel = pixel_width(position);
    let under = patchwave_land_under(position, 0u, pixel);
    // Against the land around it, a point is on a spur or a boulder, or in a gully.
    let reach = max(7.0 * pixel, 5.0);
    let around = patchwave_land_under(position, 0u, reach);
    let proud = (under.height - around.height) / reach;

    let fine = grain(position.xz, pixel, 0.03125) / (1.0 + 0.15 * sqrt(pixel));
    let patches = ground_noise(position.xz, 32.0).x * ease(24.0, 8.0, pixel) + ground_noise(position.xz, 256.0).x * ease(200.0, 60.0, pixel)
        + ground_noise(position.xz, 2048.0).x;
    let tussocks = ground_noise(position.xz, 4.0).x * ease(3.0, 1.0, pixel) + ground_noise(position.xz, 1.0).x * ease(0.8, 0.2, pixel);
    let dry = saturate(0.45 + ground_noise(position.xz, 131072.0).x * 1.3 + ground_noise(position.xz, 16384.0).x * 0.5);
    let ragged = under.height + 190.0 * patches + 60.0 * fine.x;
    let snow_line = land.snow_line * 4000.0;
    // Far slopes are averaged, and so gentler than what they stand for.
    let steep = (1.0 - under.normal.y) * (1.0 + 0.004 * min(pixel, 600.0)) + 0.03 * fine.x;

    let meadow = mix(vec3f(0.045, 0.085, 0.024), vec3f(0.14, 0.12, 0.055), saturate(dry + 0.35 * (patches + tussocks) + 2.0 * proud + 0.3 * ragged / snow_line));
    let forest = ease(0.0, 0.1, 0.62 - 0.75 * dry - 0.7 * ragged / snow_line + 0.3 * patches + 0.1 * fine.x - 2.5 * proud + 0.6 * min(steep, 0.1));
    var albedo = mix(meadow, vec3f(0.014, 0.04, 0.016) * (1.0 + 0.6 * fine.x), forest * ease(0.3, 2.5, pixel + 0.5));
    albedo = mix(SAND, albedo, ease(1.0, 2.6, under.height + 0.8 * fine.x + 0.02 * pixel));

    let strata = ground_noise(vec2f(-land.origin.x, under.height + 110.0 * patches - land.origin.z), 32.0).x * ease(30.0, 8.0, pixel);
    let rock = mix(vec3f(0.085, 0.085, 0.088), vec3f(0.13, 0.108, 0.082), saturate(dry + patches)) * (1.0 + 0.18 * strata);
    let boulder = ease(0.035, 0.06, proud + 0.25 * distance(under.normal, around.normal) * f32(proud > 0.0) - 0.04) * ease(2.0, 0.8, pixel);
    let bare = max(ease(0.2, 0.3, steep + 0.2 * ease(0.5, 1.0, ragged / snow_line)), boulder);
    albedo = mix(albedo, mix(rock, vec3f(0.1, 0.105, 0.11) * (1.0 + 0.7 * tussocks), boulder), bare) * (1.0 + 0.35 * fine.x);
    let snow = ease(0.0, 0.04, (ragged - snow_line) / 2500.0 - 1.2 * proud + 0.08 - 0.5 * steep) * ease(0.42, 0.3, steep);
    albedo = mix(albedo, vec3f(0.74, 0.77, 0.82), snow);

    let bumps = fine.yz * mix(0.07, 0.03, snow) * (1.0 + 2.5 * bare);
    let averaged = 1.0 + 0.003 * min(pixel, 700.0);
    let normal = normalize(under.normal * vec3f(averaged, 1.0, averaged) + vec3f(bumps.x, 0.0, bumps.y));
    let lit = sunlit(position, under.normal, 1.2 * pixel);
    let open_sky = saturate(0.9 + 2.5 * proud);
    var colour = albedo * (daylight(normal, lit) - (1.0 - open_sky) * daylight(normal, 0.0));

    let metres = distance(position, frame.eye);
    let ray = (position - frame.eye) / metres;
    if under.height < 0.02 {
        let sea = sea_colour(position, ray, lit, 0.6 * SAND, max(-under.height / DEPTH_SHARE, 0.0));
        colour = mix(sea, colour, saturate(under.height / 0.02));
    }
    return vec4f(through_air(colour * cascade_tint(position), ray, metres), 1.0);
}
