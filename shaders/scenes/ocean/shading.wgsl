// The sea's colour: sky and sun in its waves, light through its crests, and foam.

// use maths/ease.wgsl: ease
// use ocean/sea.wgsl: patchwave_ocean
// use ocean/splashes.wgsl: patchwave_ocean_rings
// use ocean/waves.wgsl: patchwave_ocean_footprint
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, fresnel
// use render/noise.wgsl: noise
// use render/vertex.wgsl: Fragment
// use scenes/ocean/footprint.wgsl: Seen, on_the_water, waves_seen
// use scenes/ocean/light.wgsl: AWASH, deep_glow, light_on_level, seen_from_below, sighted, through_air, through_water
// use scenes/ocean/light.wgsl: water_colour

// replaces render/shading.wgsl

// Thick foam is a sheet. As it fades, holes open until only lace is left. From afar that is just its mean.
fn foam_cover(amount: f32, rest: vec2f, pixel: f32) -> f32 {
    var at = on_the_water(rest) * 1.3;
    var lace = 0.0;
    var fine = 1.3 * pixel;
    for (var layer = 0; layer < 4; layer++) {
        lace += mix(abs(2.0 * noise(at).x - 1.0), 0.37, ease(0.15, 0.7, fine)) * 0.4 * exp2(-0.35 * f32(layer));
        at = mat2x2f(1.9, 1.3, -1.3, 1.9) * at;
        fine *= 2.3;
    }
    let soft = 0.12 + 0.3 * ease(0.02, 0.6, pixel);
    let covered = ease(-soft, soft, 0.85 * amount - lace);
    return covered * saturate(1.5 * amount) * mix(1.0, 0.55, ease(0.3, 2.0, pixel));
}

// Sunlight enters the back of a crest, and comes out green toward an eye that looks at its face.
fn crest_glow(seen: Seen, height: f32, normal: vec3f, to_eye: vec3f) -> vec3f {
    let raised = saturate(0.25 + 0.2 * height / max(patchwave_ocean.deviation, 0.15) + 1.8 * seen.squeeze);
    let backlit = 0.25 + pow(saturate(0.5 - 0.5 * dot(to_eye, frame.sun)), 6.0);
    let upright = saturate(0.25 + 3.0 * dot(normal.xz, to_eye.xz)) * (1.0 - 0.8 * saturate(to_eye.y));
    return vec3f(0.004, 0.085, 0.075) * (frame.sunlight + light_on_level()) * raised * raised * backlit * upright;
}

// How much of the buoy lies along a mirrored ray. It is taken for a drum, under a tower that is half air.
fn buoy_along(start: vec3f, direction: vec3f, blur: f32) -> f32 {
    let axes = mat3x3f(sighted.buoy[0].xyz, sighted.buoy[1].xyz, sighted.buoy[2].xyz);
    let here = (start - sighted.buoy[3].xyz) * axes;
    let toward = direction * axes;
    let way = max(-dot(here.xz, toward.xz) / max(dot(toward.xz, toward.xz), 1e-6), 0.0);
    let passing = here + way * toward;
    let soft = 0.05 + blur * way;
    let drum = ease(soft, -soft, max(length(passing.xz) - 1.2, passing.y - 0.9));
    let tower = ease(soft, -soft, max(length(passing.xz) - 0.85 + 0.17 * passing.y, passing.y - 3.4));
    return max(drum, 0.6 * tower) * saturate(1.0 / soft - 0.2);
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let rest = fragment.coordinates;
    let footprint = patchwave_ocean_footprint(rest, dpdx(rest), dpdy(rest));
    let seen = waves_seen(footprint);
    let splashes = patchwave_ocean_rings(rest, footprint.width);
    let normal = normalize(vec3f(-seen.slope.x - splashes.slope.x, 1.0, -seen.slope.y - splashes.slope.y));
    let metres = distance(frame.eye, fragment.position);
    let to_eye = (frame.eye - fragment.position) / max(metres, 1e-6);

    // The water is churned around the buoy's hull.
    let wash = 0.5 * ease(2.4, 1.0, distance(fragment.position.xz, sighted.buoy[3].xz)) * ease(0.0, 0.25, patchwave_ocean.deviation);
    let churned = max(seen.foam + splashes.foam, wash);
    let foam = foam_cover(churned, rest, 1.5 * footprint.width);
    // A crest that has folded over shows its back to an eye in the air too.
    if sighted.depth > select(-AWASH, 1.0, fragment.front) {
        let above = mix(seen_from_below(normal, -to_eye, seen.roughness), 0.3 * light_on_level(), foam);
        return vec4f(through_water(above, -to_eye, metres), 1.0);
    }
    // Bubbles under the foam make the water pale.
    let glow = deep_glow() * (1.0 + 1.5 * dot(normal.xz, frame.sun.xz))
        + crest_glow(seen, fragment.position.y, normal, to_eye)
        + vec3f(0.02, 0.09, 0.1) * light_on_level() * saturate(churned);
    let water = mix(
        water_colour(normal, to_eye, seen.roughness + 0.02 * saturate(churned), glow),
        mix(glow, vec3f(0.3, 0.02, 0.01) * light_on_level(), 0.6 * fresnel(dot(normal, to_eye), 0.02)),
        buoy_along(fragment.position, reflect(-to_eye, normal), sqrt(seen.roughness)),
    );
    let white = 0.8 * (daylight(normal, 1.0) + 0.12 * frame.sunlight);
    return vec4f(through_air(mix(water, white, foam), -to_eye, metres), 1.0);
}
