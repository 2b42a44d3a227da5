// What the pond's shaders share: its size, its bed, and the duckling's place in it.

// Metres from wall to wall. Like the water's, i runs along z and j along x.
const WIDTH = 3.2;
const GRAVITY = 9.81;

struct Pond {
    side: u32,
    // The height of the bed's mounds, as a share of the depth.
    unevenness: f32,
    depth: f32,
    has_duck: u32,
}
@group(1) @binding(0) var<uniform> pond: Pond;

struct Duck {
    position: vec3f,
    heading: f32,
    velocity: vec3f,
    spin: f32,
    // The slope that it leans to, along x and z, and how fast that is changing.
    lean: vec2f,
    lean_rate: vec2f,
    // All of that as a matrix, which places its patches.
    transform: mat4x4f,
}

fn cell_width() -> f32 {
    return WIDTH / f32(pond.side);
}

// Half the width of the surface, which ends at the outer cells' centres.
fn half_surface() -> f32 {
    return 0.5 * (WIDTH - cell_width());
}

// The x and z of a cell's centre.
fn cell_centre(cell: vec2i) -> vec2f {
    return (vec2f(cell.yx) + 0.5) * cell_width() - 0.5 * WIDTH;
}

// Still water stands at y = 0.
fn bed_height(xz: vec2f) -> f32 {
    let waves = sin(vec4f(1.5 * xz.x + 0.4, 1.9 * xz.y - 0.5, 3.3 * xz.x - 2.1 * xz.y, 1.2 * xz.x + 0.9 * xz.y + 0.6));
    let mounds = 0.45 + 0.25 * waves.x * waves.y + 0.08 * waves.z + 0.22 * waves.w;
    return pond.depth * (pond.unevenness * mounds - 1.0);
}

// From the duckling's own axes (x forward, y up) to the world's.
fn duck_axes(duck: Duck) -> mat3x3f {
    let up = normalize(vec3f(-duck.lean.x, 1.0, -duck.lean.y));
    let side = normalize(cross(vec3f(cos(duck.heading), 0.0, sin(duck.heading)), up));
    return mat3x3f(cross(up, side), up, side);
}
