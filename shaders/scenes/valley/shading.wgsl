// One shader for the whole valley. Each instance's material number picks its part.

// use maths/ease.wgsl: ease
// use render/frame.wgsl: frame
// use render/light.wgsl: daylight, fresnel, sky, sun_glare
// use render/noise.wgsl: noise, random
// use render/shadows.wgsl: cascade_tint, sunlit
// use render/vertex.wgsl: Fragment
// use scenes/valley/chart.wgsl: Ground, chart_at
// use scenes/valley/distance.wgsl: through_haze
// use world/shapes/bumps.wgsl: patchwave_relief_normal
// use world/vertex.wgsl: patchwave_vertex_at

// replaces render/shading.wgsl

const LAND = 0u;
const LAKE = 1u;
const ROCK = 2u;

// Noise around zero, and its slopes. It fades out as its bumps shrink to a pixel.
fn speckle(at: vec2f, frequency: f32, pixel: f32) -> vec3f {
    let turned = mat2x2f(0.8, 0.6, -0.6, 0.8) * at;
    return (noise(frequency * turned) - vec3f(0.5, 0.0, 0.0)) * saturate(1.4 - 1.8 * frequency * pixel);
}

// Four sizes of it, from the coarsest on. Every material is made from these.
struct Grain {
    values: vec4f,
    slope: vec2f,
}

fn grain_at(at: vec2f, coarsest: f32, pixel: f32) -> Grain {
    let a = speckle(at, coarsest, pixel);
    let b = speckle(at + 0.4 * a.x / coarsest, 4.7 * coarsest, pixel);
    let c = speckle(at.yx, 23.0 * coarsest, pixel);
    // Bending it, and a finer one across it, hide the lattice from close by.
    let coarse = speckle(at + 0.004 * c.yz / coarsest, 130.0 * coarsest, pixel);
    let d = 0.7 * (coarse + speckle(at.yx + 0.0009 * coarse.yz / coarsest, 520.0 * coarsest, pixel));
    return Grain(vec4f(a.x, b.x, c.x, d.x), 0.6 * b.yz + 0.5 * c.zy + 0.3 * d.yz);
}

fn cliff_share(ground: Ground, ragged: f32) -> f32 {
    return ease(0.8, 0.75, ground.normal.y + 0.14 * ragged + 0.1 * ground.hollow - 0.0007 * ground.height);
}

// A rock face seen square on: its slopes across and up, and a shade.
fn crags(place: vec2f, pixel: f32) -> vec3f {
    var sum = vec3f(0.0);
    var at = place * vec2f(1.0, 0.6);
    for (var frequency = 0.05; frequency < 2.0; frequency *= 2.9) {
        let layer = speckle(at, frequency, pixel);
        // Folding it makes sharp ledges, with dark joints between them.
        sum += vec3f(layer.yz * select(-1.0, 1.0, layer.x > 0.0), 0.7 * layer.x + 0.5 * length(layer.yz) * (abs(layer.x) - 0.12));
        at += 0.2 * layer.yz / frequency;
    }
    return sum;
}

// The same on a slope, from the two sides that it faces: a lean of the normal, and a shade.
fn cliff_at(position: vec3f, normal: vec3f, pixel: f32) -> vec4f {
    let share = normalize(normal.xz * normal.xz + 1e-6);
    let east = share.x * crags(position.zy, pixel);
    let south = share.y * crags(position.xy, pixel);
    return vec4f(south.x, east.y + south.y, east.x, east.z + south.z);
}

// `rock` shades the cliffs.
fn land_colour(ground: Ground, grain: vec4f, rock: f32) -> vec3f {
    let dry = saturate(0.45 + dot(grain, vec4f(0.7, 0.45, 0.5, 0.6)) - 0.7 * ground.hollow + 0.002 * ground.height);
    let grass = mix(vec3f(0.05, 0.085, 0.022), vec3f(0.19, 0.16, 0.06), dry);
    let stone = mix(vec3f(0.06, 0.06, 0.06), vec3f(0.19, 0.16, 0.125), saturate(0.5 + 0.7 * rock - 0.5 * ground.hollow));
    let shingle = ease(0.75, 0.35, ground.height + 0.7 * grain.y + 0.4 * grain.z);
    let cover = mix(grass, stone, cliff_share(ground, grain.x + grain.y + 0.6 * rock));
    return mix(cover, vec3f(0.17, 0.15, 0.115), shingle) * (1.0 + 0.3 * grain.z + 0.6 * grain.w);
}

// What the lake mirrors: the ray is marched over the chart until it meets a hill.
fn mirrored(start: vec3f, ray: vec3f) -> vec3f {
    const BLUR = 0.02;
    var colour = vec3f(0.0);
    var open = 1.0;
    for (var metres = 4.0; metres < 600.0 && open > 0.01; metres *= 1.25) {
        let ground = chart_at(start.xz + metres * ray.xz);
        let hidden = open * ease(-BLUR, BLUR, ground.height / metres - ray.y) * f32(ground.height > 0.0);
        let albedo = mix(vec3f(0.1, 0.11, 0.035), vec3f(0.15, 0.13, 0.11), cliff_share(ground, 0.0));
        colour += hidden * albedo * daylight(ground.normal, 0.7);
        open -= hidden;
    }
    return colour + open * sky(ray) + (1.0 - open) * 0.06 * frame.skylight;
}

fn lake_colour(position: vec3f, ray: vec3f, ground: Ground, grain: Grain, lit: f32) -> vec3f {
    let normal = normalize(vec3f(grain.slope * (0.012 + 0.02 * saturate(0.3 + 2.0 * grain.values.x)), 1.0).xzy);
    let bounced = reflect(ray, normal);
    let up = vec3f(bounced.x, abs(bounced.y), bounced.z);
    let bed = vec3f(0.2, 0.18, 0.12) * (1.0 + grain.values.z);
    let water = mix(vec3f(0.004, 0.045, 0.055), bed, exp(min(ground.height, 0.0) * vec3f(2.6, 0.9, 0.9)));
    let sheen = mirrored(position, up) + lit * sun_glare(up, 0.04);
    return mix(water * daylight(vec3f(0.0, 1.0, 0.0), lit), sheen, fresnel(dot(up, normal), 0.03));
}

fn rock_colour(normal: vec3f, grain: vec4f, tone: f32) -> vec3f {
    let stone = mix(vec3f(0.085, 0.085, 0.09), vec3f(0.21, 0.175, 0.135), saturate(tone + 0.6 * grain.x));
    let lichen = ease(0.2, 0.3, grain.x + 0.6 * grain.y + 0.4 * grain.z + 0.25 * (normal.y - 0.8));
    return mix(stone, vec3f(0.15, 0.145, 0.055), 0.6 * lichen) * (1.0 + 0.4 * grain.y + 0.5 * grain.z + 0.5 * grain.w);
}

fn limestone_colour(normal: vec3f, grain: vec4f, tone: f32) -> vec3f {
    let stone = mix(vec3f(0.43, 0.3, 0.16), vec3f(0.5, 0.41, 0.28), saturate(0.2 + 0.6 * tone + grain.x));
    let stain = ease(0.05, 0.5, grain.x + 0.7 * grain.y + 0.3 * grain.z + 0.2 * normal.y);
    return mix(stone, vec3f(0.22, 0.2, 0.16), 0.55 * stain) * (1.0 + 0.16 * grain.z + 0.22 * grain.w);
}

fn surface_colour(fragment: Fragment) -> vec4f {
    let point = patchwave_vertex_at(fragment.index, fragment.uv);
    let position = fragment.position;
    let metres = distance(position, frame.eye);
    let ray = (position - frame.eye) / metres;
    let steps = mat2x3f(dpdx(position), dpdy(position));
    let pixel = sqrt(length(steps[0]) * length(steps[1]));
    let ground = chart_at(position.xz);
    let is_stone = point.material >= ROCK;

    let at = select(position.xz + position.y * vec2f(0.3, 0.5), position.xz + position.y * vec2f(0.9, -0.7), is_stone);
    let grain = grain_at(at, select(0.16, 1.3, is_stone), pixel);
    var normal = patchwave_relief_normal(position, fragment.normal, fragment.coordinates, point.copy);
    var face = vec4f(0.0);
    if point.material == LAND {
        face = cliff_at(position, ground.normal, pixel);
        let cliff = cliff_share(ground, grain.values.x + grain.values.y + 0.6 * face.w);
        normal = normalize(ground.normal - 0.4 * cliff * face.xyz - 0.09 * vec3f(grain.slope, 0.0).xzy);
    }
    // The shadow maps have triangles of their own, so the test steps off by the error of these too.
    let lit = sunlit(position, select(normal, fragment.normal, is_stone), 1.5 * frame.error * metres / frame.size.y);

    var colour: vec3f;
    if point.material == LAKE {
        colour = lake_colour(position, ray, ground, grain, lit);
    } else {
        let tone = random(point.copy);
        var albedo = land_colour(ground, grain.values, face.w);
        albedo = select(albedo, limestone_colour(normal, grain.values, tone), is_stone);
        albedo = select(albedo, rock_colour(normal, grain.values, tone), point.material == ROCK);
        // Stone is dark where it is wet, and where the ground keeps the sky from it.
        let above = (position.y - ground.height) / 0.25;
        albedo *= mix(0.5, 1.0, ease(0.03, 0.14, position.y)) * select(1.0, mix(0.7, 1.0, saturate(above)), is_stone);
        colour = albedo * daylight(normal, lit);
    }
    return vec4f(through_haze(colour * cascade_tint(position), ray, metres), 1.0);
}
