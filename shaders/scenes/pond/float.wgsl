// The duckling as a floating body, and the surface as the drawing needs it.

// use scenes/pond/shallow_water.wgsl: cell, duck, next_cells, this_step
// use scenes/pond/state.wgsl: Duck, GRAVITY, WIDTH, cell_width, duck_axes, half_surface, pond
// use world/queries/records.wgsl: PatchwaveHit, PatchwaveRay

// It floats on four height queries, so far to its east, west, south and north.
const SOUNDINGS = 4u;
const REACH = 0.2;
@group(2) @binding(0) var<storage, read_write> rays: array<PatchwaveRay>;
@group(2) @binding(1) var<storage, read> hits: array<PatchwaveHit>;

fn sounding(k: u32) -> PatchwaveRay {
    let away = select(REACH, -REACH, k % 2u == 1u) * select(vec2f(1.0, 0.0), vec2f(0.0, 1.0), k >= 2u);
    let xz = clamp(duck.position.xz + away, vec2f(-0.999 * half_surface()), vec2f(0.999 * half_surface()));
    return PatchwaveRay(vec3f(xz.x, 0.0, xz.y), -1e30, vec3f(0.0, -1.0, 0.0), 1e30);
}

// The water's level at a sounding, and its current along x and z. The surface does not show that, so the cells give it.
fn water_at(k: u32) -> vec3f {
    let place = (rays[k].origin.zx + 0.5 * WIDTH) / cell_width() - 0.5;
    let at = vec2i(floor(place));
    let t = fract(place);
    let texel = mix(mix(cell(at), cell(at + vec2i(1, 0)), t.x), mix(cell(at + vec2i(0, 1)), cell(at + 1), t.x), t.y);
    return vec3f(hits[k].position.y, texel.z, texel.y);
}

fn transform_of(d: Duck) -> mat4x4f {
    let m = duck_axes(d);
    return mat4x4f(vec4f(m[0], 0.0), vec4f(m[1], 0.0), vec4f(m[2], 0.0), vec4f(d.position, 1.0));
}

@compute @workgroup_size(1)
fn float_duck() {
    const SECONDS = 1.0 / 60.0;
    var d = duck;
    let east = water_at(0u);
    let west = water_at(1u);
    let south = water_at(2u);
    let north = water_at(3u);
    let water = 0.25 * (east + west + south + north);
    let slope = vec2f(east.x - west.x, south.x - north.x) / (2.0 * REACH);

    // It slides down slopes and is carried by the current; or it follows the pointer.
    let drift = 1.6 * (water.yz - d.velocity.xz) - 0.5 * GRAVITY * slope;
    let pull = 60.0 * (this_step.leash.xy - d.position.xz) - 14.0 * d.velocity.xz;
    var level_velocity = d.velocity.xz + SECONDS * select(drift, pull, this_step.leash.z == 1.0);
    level_velocity *= min(1.0, 2.2 / max(length(level_velocity), 1e-6));
    let free = d.position.xz + SECONDS * level_velocity;
    let xz = clamp(free, -this_step.bounds, this_step.bounds);
    level_velocity *= select(vec2f(1.0), vec2f(-0.4), xz != free);

    // Buoyancy is a spring toward the water's level, and another toward its slope.
    let rising = d.velocity.y + SECONDS * (70.0 * (water.x - d.position.y) - 4.5 * d.velocity.y);
    d.position = vec3f(xz.x, d.position.y + SECONDS * rising, xz.y);
    d.velocity = vec3f(level_velocity.x, rising, level_velocity.y);
    d.lean_rate += SECONDS * (55.0 * (clamp(1.5 * slope, vec2f(-0.5), vec2f(0.5)) - d.lean) - 3.5 * d.lean_rate);
    d.lean += SECONDS * d.lean_rate;

    // Moving, it swings round to face the way it goes.
    let sideways = dot(vec2f(-sin(d.heading), cos(d.heading)), level_velocity);
    d.spin += SECONDS * (22.0 * sideways * min(2.0 * length(level_velocity), 1.0) - 5.0 * d.spin);
    d.heading += SECONDS * d.spin;
    d.transform = transform_of(d);
    duck = d;
}

// The water's levels in rows along x, with the border repeated so that the surface reaches the walls. Also where
// the duckling is, and its rays.
@compute @workgroup_size(8, 8)
fn publish(@builtin(global_invocation_id) id: vec3u) {
    if all(id.xy < vec2u(pond.side + 2u)) {
        let texel = cell(vec2i(id.yx) - 1);
        textureStore(next_cells, id.xy, vec4f(texel.x + texel.w));
    }
    if all(id.xy == vec2u(0u)) {
        duck.transform = transform_of(duck);
    }
    if id.x < SOUNDINGS && id.y == 0u {
        rays[id.x] = sounding(id.x);
    }
}
