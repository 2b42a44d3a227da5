// Grass, cliff and snow, under the sun and through haze.

@group(1) @binding(3) var slopes: texture_2d<f32>;

fn map_length() -> f32 {
    return max(land.cells.x * land.spacing.x, land.cells.y * land.spacing.y);
}

// Noise that is projected along all three axes and blended by the normal, so cliffs do not stretch it.
fn triplanar(at: vec3f, normal: vec3f) -> f32 {
    let weights = normal * normal;
    return dot(vec3f(noise(at.yz).x, noise(at.xz).x, noise(at.xy).x), weights) - 0.5;
}

fn haze_colour(ray: vec3f) -> vec3f {
    let heading = normalize(ray.xz + 1e-6);
    return mix(sky(vec3f(heading.x, 0.03, heading.y)), frame.skylight * 1.2, 0.55 * saturate(-6.0 * ray.y));
}

// Haze lies thickest in the valleys.
fn through_haze(colour: vec3f, ray: vec3f, metres: f32, altitude: f32) -> vec3f {
    let clear = exp(-land.haze * (0.3 - 0.16 * altitude) * metres / map_length() * vec3f(0.75, 0.9, 1.2));
    return mix(haze_colour(ray), colour, clear);
}

fn lake_colour(ray: vec3f, lit: f32) -> vec3f {
    let mirrored = vec3f(ray.x, abs(ray.y), ray.z);
    let deep = vec3f(0.006, 0.05, 0.07) * daylight(vec3f(0.0, 1.0, 0.0), lit);
    return mix(deep, sky(mirrored) * (0.6 + 0.4 * lit) + lit * sun_glare(mirrored, 0.08), fresnel(mirrored.y, 0.04));
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let stored = (
        textureSample(slopes, bilinear, (fragment.coordinates + 0.5) / (land.cells + 1.0)).xy * 255.0 - 128.0
    ) / 127.0;
    let slope = stored / max(1.0 - abs(stored), vec2f(0.01)) * land.exaggeration;
    let normal = normalize(vec3f(-slope.x, 1.0, -slope.y));
    let height = height_at(fragment.coordinates);
    let altitude = (height - land.lowest) / max(land.highest - land.lowest, 1e-30);
    let metres = distance(fragment.position, frame.eye);
    let ray = (fragment.position - frame.eye) / metres;

    let scaled = fragment.position / map_length();
    let broad = triplanar(scaled * vec3f(90.0, 260.0, 90.0), normal);
    let fine = triplanar(scaled * 900.0, normal) * saturate(1.2 - 900.0 * metres / (map_length() * frame.size.y));
    let ragged = altitude + 0.1 * broad + 0.04 * fine;

    var cliff = ease(land.snow_line - 0.26, land.snow_line - 0.16, ragged);
    var snow = ease(land.snow_line - 0.02, land.snow_line + 0.02, ragged);
    if land.by_height == 0u {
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
    let albedo = mix(mix(grass, rock, cliff) * (1.0 + 0.7 * fine), vec3f(0.78, 0.8, 0.84), snow);

    // The mesh is coarser than the map, and would shadow the map's own slopes without a little lift.
    let lit = sunlit(fragment.position, normal, 0.0012 * metres);
    let is_lake = saturate(1.0 - (height - land.lake_level) / 1.5);
    let colour = mix(albedo * daylight(normal, lit), lake_colour(ray, lit), is_lake) * cascade_tint(fragment.position);
    return vec4f(through_haze(colour, ray, metres, altitude), 1.0);
}

// The sky; and below the horizon, the lake going on for ever, or mist.
@fragment
fn beyond_the_map(in: ScreenPoint) -> @location(0) vec4f {
    let ray = normalize(in.ray);
    let metres = max(frame.eye.y - land.lowest * land.exaggeration, 0.0) / max(-ray.y, 1e-5);
    let below = select(
        haze_colour(ray) * (1.0 + 0.75 * ray.y),
        through_haze(lake_colour(ray, 1.0), ray, metres, 0.0),
        land.lake_level == land.lowest,
    );
    return vec4f(display(select(sky(ray) + sun_glare(ray, 0.011), below, ray.y < 0.0)), 1.0);
}
