// What a view asks for: the frustum that culls, the camera and the rule that choose the level of detail (LOD).

// use maths/bounds.wgsl: grown
// use maths/box.wgsl: Box
// use maths/detail.wgsl: box_outside_view, edge_distance
// use maths/error.wgsl: DetailView, lens_pixels, screen_lens
// use world/depth_pyramid.wgsl: Pyramid
// use world/pool.wgsl: GROUP, largest_of
// use world/roster.wgsl: BEZIER, CAGE, is_kind

const BY_DISTANCE = 0u;
const BY_ERROR = 1u;
const UNIFORM = 2u;
// A constant, so that each kernel holds only the rule that it runs.
const RULE = 0u;

// Of occlusion culling: see visibility.wgsl. Each is also the number of pyramids that it tests.
const FIRST_PASS = 1u;
const SECOND_PASS = 2u;

struct View {
    // It is another view's if this one borrows its detail.
    camera: DetailView,
    frustum: mat4x4f,
    // The way that shadows fall, or zero; and the plane where they end.
    light: vec3f,
    culls: u32,
    ground: vec4f,
    // The frustum's own eye, and whose back faces may go: none, the one-sided instances', or all.
    viewer: vec3f,
    drops_backs: u32,
    // Whatever lies outside this box is dropped.
    kept_low: vec3f,
    // The rule's one number: a coarseness, pixels, or a level.
    amount: f32,
    kept_high: vec3f,
    // An orthographic camera has no eye, and counts everything as this far away. Otherwise zero.
    even_distance: f32,
    // How much of last frame's need for detail still counts.
    hysteresis: f32,
    // Every box is grown by this before it is culled.
    margin: f32,
    occlusion_pass: u32,
    partitioning: u32,
    // The last frame's, and this one's.
    pyramids: array<Pyramid, 2>,
    clusters: u32,
    clusters_a_thread: u32,
    // Whether far meshes may take their simplified levels.
    simplifies: u32,
    // For measure/cache.wgsl.
    frame_number: u32,
    revisions: array<vec4u, 16>,
}
@group(GROUP) @binding(1) var<uniform> view: View;

fn box_in_world(transform: mat4x3f, box: Box) -> Box {
    var low = transform[3];
    var high = low;
    for (var axis = 0; axis < 3; axis++) {
        let ends = mat2x3f(transform[axis] * box.low[axis], transform[axis] * box.high[axis]);
        low += min(ends[0], ends[1]);
        high += max(ends[0], ends[1]);
    }
    return Box(low, high);
}

// A patch that cannot be seen is still needed if its shadow can.
fn with_shadow(given: Box) -> Box {
    let box = grown(given, view.margin);
    let up = view.ground.xyz;
    let height = dot(up, select(box.low, box.high, up > vec3f(0.0))) + view.ground.w;
    let fall = view.light * max(height, 0.0) / max(-dot(view.light, up), 0.02);
    return Box(min(box.low, box.low + fall), max(box.high, box.high + fall));
}

fn is_outside(box: Box) -> bool {
    let swept = with_shadow(box);
    // `&&` would branch on a uniform alone, which upsets an old driver: see docs/platforms.md.
    let is_culled = box_outside_view(view.frustum, swept.low, swept.high) & (view.culls != 0u);
    return is_culled | any((box.high < view.kept_low) | (box.low > view.kept_high));
}

// Whether a rule is being asked by a ray, which wants the tightest box.
const IS_QUERY = false;

// For detail by tolerance. Everything is then in view, and a step of one unit is a pixel whichever way it points.
fn has_no_camera() -> bool {
    return view.even_distance >= 1e30;
}

// Only what the camera of the detail sees is split.
fn is_in_view(box: Box) -> bool {
    return !box_outside_view(view.camera.view_projection, box.low, box.high) | has_no_camera();
}

fn step_pixels(jacobian: mat4x3f, offset: vec3f) -> f32 {
    return select(lens_pixels(jacobian, offset), length(offset), has_no_camera());
}

// A bound on the Jacobian of the projection, from the world to pixels.
fn jacobian_over(box: Box) -> mat4x3f {
    return screen_lens(view.camera, box.low, box.high);
}

fn eye_to_edge(a: vec3f, b: vec3f) -> f32 {
    return select(edge_distance(a, b, view.camera.eye), view.even_distance, view.even_distance > 0.0);
}

// Bounds are for triangles of one cell. Those that join unequal rows are up to half as long again, except in
// smooth, even quads.
fn allowed_pixels() -> f32 {
    return select(0.68, 0.95, is_kind(BEZIER | CAGE)) * view.amount;
}

fn largest_singular_value(jacobian: mat4x3f) -> f32 {
    let products = transpose(jacobian) * jacobian;
    let x = max(products[0].x, products[2].z);
    let y = max(products[1].y, products[3].w);
    let mixed = max(abs(products[0].yw), abs(products[2].yw));
    return sqrt(0.5 * (x + y) + length(vec2f(0.5 * (x - y), largest_of(mixed))));
}
