// The basin as light finds it: the bed, the walls, and the water between.

// use render/frame.wgsl: bilinear, frame
// use render/light.wgsl: AIR_TO_WATER
// use scenes/pond/duck_rays.wgsl: trace_duck
// use scenes/pond/state.wgsl: WIDTH, bed_height, half_surface, pond

// replaces render/basin_shape.wgsl

@group(3) @binding(0) var pebbles: texture_2d<f32>;
@group(3) @binding(1) var caustic_map: texture_2d<f32>;

const ABSORPTION = vec3f(3.6, 1.15, 1.05);
const DEEP_WATER = vec3f(0.004, 0.05, 0.05);
const STONE = vec3f(0.25, 0.22, 0.18);

fn basin_span() -> vec2f {
    return vec2f(-half_surface(), half_surface());
}

fn basin_rim() -> vec3f {
    return vec3f(0.1, 0.26, 0.0);
}

fn basin_floor(xz: vec2f) -> f32 {
    return -pond.depth;
}

// The water is never lower than its bed, so it covers the floor from above.
fn basin_floor_shows(eye: vec3f) -> bool {
    return eye.y < 0.0 && all(eye.xz == clamp(eye.xz, basin_span().xx, basin_span().yy));
}

fn basin_hidden_below(eye: vec3f) -> f32 {
    return -9.0;
}

fn through_water(light: vec3f, metres: f32) -> vec3f {
    return mix(DEEP_WATER, light, exp(-ABSORPTION * metres));
}

fn bed_light(point: vec3f, on_wall: bool) -> vec3f {
    let place = point.xz / WIDTH + 0.5;
    let root = textureSampleLevel(pebbles, bilinear, place, 0.0).rgb;
    let down = refract(-frame.sun, vec3f(0.0, 1.0, 0.0), AIR_TO_WATER);
    let shadow = trace_duck(point - down * point.y / down.y, frame.sun).w;
    let sun = textureSampleLevel(caustic_map, bilinear, place, 0.0).r * (1.0 - 0.75 * shadow);
    let light = 0.6 * frame.skylight + frame.sunlight * 0.46 * select(sun, 0.3, on_wall);
    return select(root * root, STONE * vec3f(0.6, 0.75, 0.45), on_wall) * light * exp(ABSORPTION * min(point.y, 0.0));
}

// What a ray sees that sets out downward from the surface.
fn look_into_pond(origin: vec3f, ray: vec3f) -> vec3f {
    // The bed slopes gently, so two guesses land close enough.
    let descent = max(-ray.y, 0.05);
    let guess = (origin.y - bed_height(origin.xz)) / descent;
    let to_bed = max(origin.y - bed_height(origin.xz + guess * ray.xz), 0.0) / descent;
    let to_walls = (half_surface() - sign(ray.xz) * origin.xz) / max(abs(ray.xz), vec2f(1e-6));
    let metres = min(to_bed, min(to_walls.x, to_walls.y));
    return through_water(bed_light(origin + metres * ray, metres < to_bed), metres);
}
