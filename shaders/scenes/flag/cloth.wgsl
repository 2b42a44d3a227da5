// Cloth as points and springs, in one workgroup, so that a step's many small substeps need only
// one dispatch. Stiff springs need small substeps; with them, nothing else is needed to stop stretch.

// use render/noise.wgsl: noise
// use scenes/flag/sizes.wgsl: CLOTH, POLE_HEIGHT, SPACING
// use maths/unit.wgsl: unit_or

struct Step {
    // Where the grabbed point is being pulled to.
    hand: vec3f,
    // Its index, or more than there are.
    grabbed: u32,
    time: f32,
    wind_speed: f32,
}

struct Point {
    position: vec3f,
    velocity: vec3f,
}

@group(1) @binding(0) var<uniform> this_step: Step;
@group(1) @binding(1) var<storage, read_write> points: array<Point>;
@group(1) @binding(2) var net: texture_storage_2d<rgba32float, write>;

const COUNT = 396u;
const THREADS = COUNT / 2u;
const SUBSTEPS = 26u;
const SECONDS = 1.0 / (60.0 * f32(SUBSTEPS));
// Accelerations for each metre of stretch.
const STRETCH = 9.0e5;
const SHEAR = 6.0e3;
const BEND = 1.2e4;
const FRICTION = 0.25;
const TOP_SPEED = 5.5;
// Points keep this far from the pole's axis, so that the surface between them clears it too.
const CLEARANCE = 0.062;

var<workgroup> places: array<vec3f, 2u * COUNT>;

// Each substep reads one half of `places` and writes the other.
fn neighbour(half: u32, at: vec2i) -> vec3f {
    let inside = clamp(at, vec2i(0), CLOTH - 1);
    return places[half + u32(inside.y * CLOTH.x + inside.x)];
}

fn exists(at: vec2i) -> bool {
    return all(at >= vec2i(0)) && all(at < CLOTH);
}

// A spring to the point `offset` away. It is soft until stretched by `slack`, and then as stiff as thread.
fn spring(half: u32, at: vec2i, offset: vec2i, here: vec3f, stiffness: f32, slack: f32) -> vec3f {
    let span = neighbour(half, at + offset) - here;
    let now = max(length(span), 1e-6);
    let rest = SPACING * length(vec2f(offset));
    let pull = stiffness * (now - rest) + 0.6 * STRETCH * max(now - rest * (1.0 + slack), 0.0);
    return select(vec3f(0.0), span * (pull / now), exists(at + offset));
}

fn springs_around(half: u32, at: vec2i, offset: vec2i, here: vec3f, stiffness: f32, slack: f32) -> vec3f {
    let turned = vec2i(-offset.y, offset.x);
    return spring(half, at, offset, here, stiffness, slack) + spring(half, at, -offset, here, stiffness, slack)
        + spring(half, at, turned, here, stiffness, slack) + spring(half, at, -turned, here, stiffness, slack);
}

// The wind gusts and veers, and the pole sheds eddies that travel down the cloth.
fn wind(position: vec3f) -> vec3f {
    let t = this_step.time;
    let gust = 0.65 + 0.7 * noise(vec2f(0.6 * t - 0.2 * position.x, 3.0)).x;
    let veer = 0.5 * (noise(vec2f(0.23 * t, 8.0)).x - 0.5);
    let carried = position.x - 0.3 * this_step.wind_speed * t;
    let eddy = sin(7.0 * carried - 3.2 * position.y + 3.0 * noise(vec2f(0.5 * carried, 0.6 * position.y)).x);
    return this_step.wind_speed * gust * vec3f(1.0, 0.06, veer + 0.8 * eddy);
}

// What the air does changes slowly, so it is found once a step.
fn slow_acceleration(at: vec2i, point: Point) -> vec3f {
    let along = neighbour(0u, at + vec2i(1, 0)) - neighbour(0u, at - vec2i(1, 0));
    let up = neighbour(0u, at + vec2i(0, 1)) - neighbour(0u, at - vec2i(0, 1));
    let normal = unit_or(cross(along, up), vec3f(0.0));
    let air = wind(point.position) - point.velocity;
    // Limited as if the weave let a gale through.
    let pressure = clamp(min(1.5 + 1.6 * length(air), 30.0) * dot(air, normal), -130.0, 130.0) * normal;
    return vec3f(0.0, -9.81, 0.0) + 2.6 * air + pressure;
}

fn substep(half: u32, index: u32, given: Point, slow: vec3f) -> Point {
    let at = vec2i(vec2u(index % u32(CLOTH.x), index / u32(CLOTH.x)));
    let here = places[half + index];
    var acceleration = slow
        + springs_around(half, at, vec2i(1, 0), here, STRETCH, 9.0)
        + springs_around(half, at, vec2i(1, 1), here, SHEAR, 0.025)
        + springs_around(half, at, vec2i(2, 0), here, BEND, 9.0);
    if index == this_step.grabbed {
        // The hand is strong, but not strong enough to tear.
        let pull = 2.0e4 * (this_step.hand - here) - 280.0 * given.velocity;
        acceleration += pull * min(1.0, 2500.0 / max(length(pull), 1e-6));
    }

    var velocity = given.velocity + SECONDS * acceleration;
    // Threads rub, which brings the cloth to a true stop. The top speed keeps a free corner from
    // cracking like a whip, faster than any spring could hold it.
    velocity *= clamp(length(velocity) - FRICTION * SECONDS, 0.0, TOP_SPEED) / max(length(velocity), 1e-9);
    var next = given.position + SECONDS * velocity;
    let from_axis = length(next.xz);
    if from_axis < CLEARANCE && next.y < POLE_HEIGHT + 0.15 {
        let outward = unit_or(vec3f(next.x, 0.0, next.z), vec3f(1.0, 0.0, 0.0));
        next += outward * (CLEARANCE - from_axis);
        velocity -= outward * min(dot(velocity, outward), 0.0);
    }
    let is_fixed = at.x == 0;
    let point = Point(select(next, given.position, is_fixed), select(velocity, vec3f(0.0), is_fixed));
    // Springs see each point a moment ahead, which damps their ringing.
    places[COUNT - half + index] = point.position + 0.22 * SECONDS * point.velocity;
    return point;
}

@compute @workgroup_size(THREADS)
fn step_cloth(@builtin(local_invocation_index) thread: u32) {
    let other = thread + THREADS;
    var first = points[thread];
    var second = points[other];
    places[thread] = first.position;
    places[other] = second.position;
    workgroupBarrier();
    let at = vec2i(i32(thread) % CLOTH.x, i32(thread) / CLOTH.x);
    let first_slow = slow_acceleration(at, first);
    let second_slow = slow_acceleration(at + vec2i(0, CLOTH.y / 2), second);

    for (var count = 0u; count < SUBSTEPS; count++) {
        first = substep(count % 2u * COUNT, thread, first, first_slow);
        second = substep(count % 2u * COUNT, other, second, second_slow);
        workgroupBarrier();
    }
    points[thread] = first;
    points[other] = second;
}

fn position_at(at: vec2i) -> vec3f {
    return points[at.y * CLOTH.x + at.x].position;
}

// Past each end of a row lies its neighbour mirrored through the end point. That makes the spline
// end exactly at the cloth's border, with none of the collapsed triangles of a repeated point.
fn extended_row(i: i32, j: i32) -> vec3f {
    let inside = clamp(i, 0, CLOTH.x - 1);
    return 2.0 * position_at(vec2i(inside, j)) - position_at(vec2i(2 * inside - i, j));
}

@compute @workgroup_size(8, 8)
fn publish(@builtin(global_invocation_id) id: vec3u) {
    let at = vec2i(id.xy) - 1;
    if all(at <= CLOTH) {
        let inside = clamp(at.y, 0, CLOTH.y - 1);
        textureStore(net, id.xy, vec4f(2.0 * extended_row(at.x, inside) - extended_row(at.x, 2 * inside - at.y), 1.0));
    }
}
