// The tiled pool that holds the water, and how light travels in it.

// use render/frame.wgsl: bilinear, frame
// use render/light.wgsl: AIR_TO_WATER
// use render/noise.wgsl: random_at
// use scenes/water/grid.wgsl: EDGE, water_side
// use scenes/water/trough.wgsl: DEEP_TROUGH

// replaces render/basin_shape.wgsl

@group(1) @binding(1) var curvature: texture_2d<f32>;
@group(1) @binding(2) var<storage, read> has_deep_trough: u32;

// Per metre. Water takes red first, which is all there is to its colour by depth.
const ABSORPTION = vec3f(1.05, 0.22, 0.10);
const DEEP_WATER = vec3f(0.002, 0.035, 0.085);

// The pool's least and greatest x, which are also its least and greatest z.
fn pool_span() -> vec2f {
    let side = f32(water_side.x);
    return vec2f(1.0 - 0.5 * side, 0.5 * side - 2.0) * EDGE;
}

// The floor is the plane y = floor.x + floor.y * z: shallow toward +z and deep toward -z.
fn pool_floor() -> vec2f {
    return vec2f(-1.45, 0.95 / max(-pool_span().x, 2.0));
}

// Ripples act as lenses. A patch of sunlight shrinks, on its way down, by this determinant.
fn caustics(point: vec3f) -> f32 {
    let down = refract(-frame.sun, vec3f(0.0, 1.0, 0.0), AIR_TO_WATER);
    let travel = min(point.y, 0.0) / down.y;
    let entry = point.xz - travel * down.xz;
    let place = (entry / EDGE + 0.5) / f32(water_side.x) + 0.5;
    // Stronger than life in the shallows, where true ripples would be too gentle to focus.
    let bending = min(2.5 * travel, 2.2 + 0.3 * travel) * (1.0 - AIR_TO_WATER) * 1.6;
    let focus = textureSampleLevel(curvature, bilinear, place, 0.0).xyz * bending / (EDGE * EDGE);
    let area = (1.0 + focus.x) * (1.0 + focus.y) - focus.z * focus.z;
    return 0.25 + 0.72 * inverseSqrt(area * area + 0.045);
}

// The light leaving a point of the floor or a wall. `blur` is about a pixel there, in metres.
fn tiles(point: vec3f, normal: vec3f, blur: f32) -> vec3f {
    const TILE = 0.2;
    let on_face = select(vec2f(point.x + point.z, point.y), point.xz, normal.y > 0.5) / TILE;
    let from_joint = 0.5 - abs(fract(on_face) - 0.5);
    let width = max(blur / TILE, 0.035);
    let grout = saturate(1.0 - min(from_joint.x, from_joint.y) / width) * 0.035 / width;
    let glaze = mix(
        vec3f(0.42, 0.66, 0.72),
        vec3f(0.62, 0.80, 0.80),
        mix(0.5, random_at(floor(on_face)), saturate(1.5 - 3.0 * width)),
    );

    let down = refract(-frame.sun, vec3f(0.0, 1.0, 0.0), AIR_TO_WATER);
    let light = frame.skylight * 0.7 + frame.sunlight * 0.3 * (0.6 - 0.4 * dot(down, normal)) * caustics(point);
    return glaze * (1.0 - 0.6 * grout) * light * exp(ABSORPTION * min(point.y, 0.0));
}

fn through_water(light: vec3f, metres: f32) -> vec3f {
    return mix(DEEP_WATER, light, exp(-ABSORPTION * metres));
}

// What a ray sees that sets out from `origin` inside the pool, heading down.
fn look_into_pool(origin: vec3f, ray: vec3f, blur: f32) -> vec3f {
    let span = pool_span();
    let plane = pool_floor();
    let to_walls = abs(select(span.xx, span.yy, ray.xz > vec2f(0.0)) - origin.xz) / max(abs(ray.xz), vec2f(1e-6));
    let to_floor = max(origin.y - plane.x - plane.y * origin.z, 0.0) / max(plane.y * ray.z - ray.y, 1e-6);
    let metres = min(to_floor, min(to_walls.x, to_walls.y));
    let normal = -sign(ray) * vec3f(vec3f(to_walls.x, to_floor, to_walls.y) == vec3f(metres));
    return through_water(tiles(origin + metres * ray, normal, blur), metres);
}

const SEA_LEVEL = -0.3;

fn basin_span() -> vec2f {
    return pool_span();
}

fn basin_rim() -> vec3f {
    return vec3f(0.11, 0.42, SEA_LEVEL);
}

fn basin_floor(xz: vec2f) -> f32 {
    return pool_floor().x + pool_floor().y * xz.y;
}

fn basin_floor_shows(eye: vec3f) -> bool {
    let is_under_water = eye.y < 0.0 && all(eye.xz == clamp(eye.xz, pool_span().xx, pool_span().yy));
    return is_under_water || has_deep_trough != 0u;
}

fn basin_hidden_below(eye: vec3f) -> f32 {
    return select(-9.0, DEEP_TROUGH, (eye.y > 0.5) & (has_deep_trough == 0u));
}
