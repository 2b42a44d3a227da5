// The shallow-water equations on a staggered grid, in a form that conserves volume and momentum:
//
//   ∂h/∂t + ∇·(h u) = 0
//   ∂u/∂t + (u·∇) u = -g ∇(h + bed + pressure)
//
// A texel holds a cell's depth h, the speeds through its +i and +j faces, and its bed. Velocities
// are stepped first and depths then use them, which lets waves travel without fading.

// use scenes/pond/state.wgsl: Duck, GRAVITY, cell_centre, cell_width, pond

struct Step {
    // Each presses on the surface at (x, z), with so many metres of water. Pressing adds no volume.
    rain: vec3f,
    seconds: f32,
    stir: vec3f,
    drag: f32,
    // Where the duckling is being pulled to, if z is 1.
    leash: vec4f,
    // How far it may go from the centre.
    bounds: vec2f,
}

@group(1) @binding(1) var<uniform> this_step: Step;
@group(1) @binding(2) var cells: texture_2d<f32>;
@group(1) @binding(3) var next_cells: texture_storage_2d<rgba32float, write>;
@group(1) @binding(4) var<storage, read_write> duck: Duck;

fn is_inside(at: vec2i) -> bool {
    return all(at >= vec2i(0)) && all(at < vec2i(i32(pond.side)));
}

// Past a wall the depth is mirrored, and nothing flows.
fn cell(at: vec2i) -> vec4f {
    let inside = clamp(at, vec2i(0), vec2i(i32(pond.side) - 1));
    let texel = textureLoad(cells, inside, 0);
    return vec4f(texel.x, select(texel.yz, vec2f(0.0), inside != at), texel.w);
}

// The volume through a face, which carries the depth of the cell upstream.
fn flux(speed: f32, depth_before: f32, depth_after: f32) -> f32 {
    return speed * select(depth_after, depth_before, speed > 0.0);
}

fn bump(offset: vec2f, radius: f32) -> f32 {
    let falloff = max(1.0 - dot(offset, offset) / (radius * radius), 0.0);
    return falloff * falloff;
}

fn pressure(at: vec2i) -> f32 {
    let xz = cell_centre(at);
    let least = 2.2 * cell_width();
    // The deeper the duckling sits, the more water it pushes aside.
    let draught = f32(pond.has_duck) * clamp(0.022 - 0.25 * duck.position.y, 0.0, 0.05) * min(pond.depth / 0.3, 1.0);
    return this_step.rain.z * bump(xz - this_step.rain.xy, max(least, 0.085))
        + this_step.stir.z * bump(xz - this_step.stir.xy, max(least, 0.14))
        + draught * bump(xz - duck.position.xz, max(least, 0.24));
}

// A cell as (depth, speed along, speed across, bed), for either direction of flow.
fn turned(at: vec2i, along: vec2i) -> vec4f {
    let texel = cell(at);
    return select(texel.xzyw, texel, along.x == 1);
}

// The new speed through the face between `at` and `at + along`.
fn next_speed(at: vec2i, along: vec2i) -> f32 {
    let across = along.yx;
    let behind = turned(at - along, along);
    let here = turned(at, along);
    let ahead = turned(at + along, along);
    let beyond = turned(at + 2 * along, along);
    let left = turned(at - across, along);
    let left_ahead = turned(at + along - across, along);
    let right = turned(at + across, along);
    let right_ahead = turned(at + along + across, along);

    // Advection: water that flows in toward this face, from each of four sides, brings its speed.
    let through = flux(here.y, here.x, ahead.x);
    let inflow = 0.5 * max(vec4f(0.0), vec4f(
        flux(behind.y, behind.x, here.x) + through,
        -through - flux(ahead.y, ahead.x, beyond.x),
        flux(left.z, left.x, here.x) + flux(left_ahead.z, left_ahead.x, ahead.x),
        -flux(here.z, here.x, right.x) - flux(ahead.z, ahead.x, right_ahead.x),
    ));
    let differences = vec4f(behind.y, ahead.y, left.y, right.y) - here.y;
    let rate = this_step.seconds / cell_width();
    // A trace of viscosity, which shrinks with the cells, smooths ripples too fine for the grid.
    let mixing = min(rate * inflow / max(0.5 * (here.x + ahead.x), 1e-3) + 0.012 * rate, vec4f(0.25));

    let rise = (ahead.x + ahead.w + pressure(at + along)) - (here.x + here.w + pressure(at));
    let speed = (here.y + dot(mixing, differences) - GRAVITY * rate * rise)
        / (1.0 + this_step.drag * this_step.seconds);
    // No cell can lose more than a quarter of its water through one face, so depth stays positive.
    return select(0.0, clamp(speed, -0.24 / rate, 0.24 / rate), is_inside(at + along));
}

@compute @workgroup_size(8, 8)
fn step_velocities(@builtin(global_invocation_id) id: vec3u) {
    let at = vec2i(id.xy);
    if is_inside(at) {
        let here = cell(at);
        textureStore(next_cells, at, vec4f(here.x, next_speed(at, vec2i(1, 0)), next_speed(at, vec2i(0, 1)), here.w));
    }
}

fn net_outflow(at: vec2i, along: vec2i) -> f32 {
    let behind = turned(at - along, along);
    let here = turned(at, along);
    return flux(here.y, here.x, cell(at + along).x) - flux(behind.y, behind.x, here.x);
}

@compute @workgroup_size(8, 8)
fn step_depths(@builtin(global_invocation_id) id: vec3u) {
    let at = vec2i(id.xy);
    if is_inside(at) {
        let here = cell(at);
        let outflow = net_outflow(at, vec2i(1, 0)) + net_outflow(at, vec2i(0, 1));
        textureStore(next_cells, at, vec4f(here.x - outflow * this_step.seconds / cell_width(), here.yzw));
    }
}
