// Grass, cliff and snow, or an atlas's colours, under the sun and through haze.

// use maths/ease.wgsl: ease
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight
// use render/noise.wgsl: noise
// use render/shadows.wgsl: cascade_tint, sunlit
// use render/vertex.wgsl: Fragment
// use scenes/terrain/contours.wgsl: atlas_colour
// use scenes/terrain/distance.wgsl: lake_colour, through_haze
// use scenes/terrain/land.wgsl: BY_SLOPE, CONTOURS, land

// Noise that is projected along all three axes and blended by the normal, so cliffs do not stretch it.
fn triplanar(at: vec3f, normal: vec3f) -> f32 {
    let weights = normal * normal;
    return dot(vec3f(noise(at.yz).x, noise(at.xz).x, noise(at.xy).x), weights) - 0.5;
}

fn natural_colour(position: vec3f, normal: vec3f, altitude: f32, metres: f32) -> vec3f {
    let scaled = (position + land.origin) / land.grain;
    let broad = triplanar(scaled * vec3f(90.0, 260.0, 90.0), normal);
    let fine = triplanar(scaled * 900.0, normal) * saturate(1.2 - 900.0 * metres / (land.grain * frame.size.y));
    let ragged = altitude + 0.1 * broad + 0.04 * fine;

    var cliff = ease(land.snow_line - 0.26, land.snow_line - 0.16, ragged);
    var snow = ease(land.snow_line - 0.02, land.snow_line + 0.02, ragged);
    if land.cover == BY_SLOPE {
        let level = normal.y + 0.06 * broad + 0.05 * fine;
        cliff = max(ease(0.8, 0.7, level), ease(land.snow_line - 0.1, land.snow_line, ragged));
        snow *= smoothstep(0.66, 0.74, level);
    }
    let woods = smoothstep(
        -0.15,
        0.3,
        0.3 * broad + 0.4 * fine + 0.5 - 1.3 * altitude - 0.55 * smoothstep(0.95, 1.0, normal.y),
    );
    let grass = mix(
        mix(vec3f(0.07, 0.13, 0.028), vec3f(0.16, 0.145, 0.055), saturate(2.2 * ragged)),
        vec3f(0.018, 0.046, 0.02),
        woods,
    );
    let rock = vec3f(0.14, 0.125, 0.115) * (1.0 + 0.8 * broad);
    return mix(mix(grass, rock, cliff) * (1.0 + 0.7 * fine), vec3f(0.78, 0.8, 0.84), snow);
}

// `height` is in the file's unit.
fn land_colour(fragment: Fragment, height: f32, normal: vec3f) -> vec4f {
    // On flat land the range is no more than a height's rounding, which must not show.
    let altitude = saturate((height - land.lowest) / max(land.highest - land.lowest, 1e-5 * abs(height) + 1e-30));
    let metres = distance(fragment.position, frame.eye);
    let ray = (fragment.position - frame.eye) / metres;

    let per_pixel = length(vec2f(dpdx(height), dpdy(height)));
    var albedo: vec3f;
    if land.cover == CONTOURS {
        albedo = atlas_colour(height, per_pixel, altitude);
    } else {
        albedo = natural_colour(fragment.position, normal, altitude, metres);
    }

    // The mesh is coarser than the map, and would shadow the map's own slopes without a little lift.
    let lit = sunlit(fragment.position, normal, 0.0012 * metres);
    let is_lake = saturate(1.0 - (height - land.lake_level) / 1.5);
    let steepened = normalize(normal * vec3f(land.shading_gain, 1.0, land.shading_gain));
    let colour = mix(albedo * daylight(steepened, lit), lake_colour(ray, lit), is_lake);
    return vec4f(through_haze(colour * cascade_tint(fragment.position), ray, metres, altitude), 1.0);
}
