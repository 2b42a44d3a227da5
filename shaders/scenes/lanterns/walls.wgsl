// A room of six walls, each a grid of patches, displaced into blocks of stone.

// use render/frame.wgsl: frame
// use render/noise.wgsl: random_at
// use render/rules.wgsl: BY_ERROR, RULE, UNIFORM, factor_for, magnification
// use render/vertex.wgsl: Vertex
// use scenes/lanterns/lamps.wgsl: room
// use maths/detail.wgsl: distance_factor, edge_distance
// use maths/error.wgsl: curve_segments_for_error, screen_lens
// use tessellator/factors.wgsl: PatchFactors, uniform_factors

// replaces render/shape.wgsl

const HALF_ROOM = vec3f(3.2, 1.9, 3.2);
const WALL_PATCHES = 6u;

// The axes of a wall: along u, along v, and into the room.
fn wall_axes(wall: u32) -> mat3x3f {
    let inward = array(
        vec3f(0, 0, 1),
        vec3f(-1, 0, 0),
        vec3f(0, 0, -1),
        vec3f(1, 0, 0),
        vec3f(0, 1, 0),
        vec3f(0, -1, 0),
    )[wall];
    let up = select(vec3f(0.0, 1.0, 0.0), vec3f(0.0, 0.0, -inward.y), wall >= 4u);
    return mat3x3f(cross(up, inward), up, inward);
}

// `at` runs from -1 to 1 over the wall.
fn flat_point(wall: u32, at: vec2f) -> vec3f {
    return wall_axes(wall) * vec3f(at, -1.0) * HALF_ROOM;
}

fn wall_place(index: u32, uv: vec2f) -> vec2f {
    let cell = vec2u(index % WALL_PATCHES, index / WALL_PATCHES % WALL_PATCHES);
    return (vec2f(cell) + uv - 0.5 * f32(WALL_PATCHES)) / (0.5 * f32(WALL_PATCHES));
}

// How far the stone stands out, from 0 in a joint to 1, and a random number for its block.
fn masonry(wall: u32, at: vec2f) -> vec2f {
    let blocks = select(vec2f(6.0, 7.0), vec2f(6.0), wall >= 4u);
    var place = (0.5 * at + 0.5) * blocks;
    place.x += 0.5 * floor(place.y) * f32(wall < 4u);
    let pillow = 1.0 - pow(abs(2.0 * fract(place) - 1.0), vec2f(4.0));
    let chance = random_at(floor(place) + 9.0 * f32(wall));
    // It sinks to nothing at the room's edges, where two walls must meet.
    let inside = saturate(14.0 * (1.0 - abs(at)));
    return vec2f(
        pillow.x * pillow.y * (0.6 + 0.4 * chance) * inside.x * inside.y * select(1.0, 0.3, wall >= 4u),
        chance,
    );
}

fn wall_point(wall: u32, at: vec2f) -> vec3f {
    return flat_point(wall, at) + wall_axes(wall)[2] * room.relief * masonry(wall, at).x;
}

fn wall_normal(wall: u32, at: vec2f) -> vec3f {
    let here = wall_point(wall, at);
    return normalize(
        cross(wall_point(wall, at + vec2f(0.002, 0.0)) - here, wall_point(wall, at + vec2f(0.0, 0.002)) - here),
    );
}

fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    let wall = index / (WALL_PATCHES * WALL_PATCHES);
    let at = wall_place(index, uv);
    return Vertex(wall_point(wall, at), wall_normal(wall, at), at);
}

// No patch is dropped: a wall behind the camera is still in the shadow maps.
fn surface_factors(index: u32) -> PatchFactors {
    let wall = index / (WALL_PATCHES * WALL_PATCHES);
    var factors = uniform_factors(frame.level);
    for (var side = 0u; side < 4u && RULE != UNIFORM; side++) {
        let start = vec2f(f32(side == 2u), f32(side == 3u));
        let a = flat_point(wall, wall_place(index, start));
        let b = flat_point(wall, wall_place(index, start + vec2f(f32(side % 2u), f32(1u - side % 2u))));
        let lens = screen_lens(frame.detail, min(a, b), max(a, b));
        // A block's pillow bends by up to 48 times its height.
        let by_error = factor_for(
            curve_segments_for_error(48.0 * room.relief * magnification(lens), frame.error),
        );
        let factor = select(
            distance_factor(edge_distance(a, b, frame.detail.eye), 0.2 * frame.factor),
            by_error,
            RULE == BY_ERROR,
        );
        factors.edge = select(factors.edge, vec4f(factor), vec4u(side) == vec4u(0u, 1u, 2u, 3u));
    }
    factors.inside = vec2f(dot(factors.edge, vec4f(0.25)));
    return factors;
}
