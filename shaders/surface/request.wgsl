// What every factor kernel knows: the camera, the rule, and where its answer goes.

// use surface/box.wgsl: Box
// use surface/detail.wgsl: box_outside_view, edge_distance
// use surface/error.wgsl: DetailView, screen_lens
// use surface/patches.wgsl: Patch, as_tessellated
// use surface/split/work.wgsl: mark_for_splitting, wants_splitting, write_patch
// use tessellator/factors.wgsl: PatchFactors

const BY_DISTANCE = 0u;
const BY_ERROR = 1u;
const UNIFORM = 2u;
// A constant, so that each kernel holds only the rule that it runs.
const RULE = 0u;

struct Request {
    view: DetailView,
    // The way that shadows fall, or zero; and the plane where they end.
    light: vec3f,
    culls: u32,
    ground: vec4f,
    // The rule's one number: a coarseness, pixels, or a level.
    amount: f32,
    partitioning: u32,
    // How much of last frame's need for detail still counts.
    hold: f32,
    patch_count: u32,
    // An orthographic camera has no eye, and counts everything as this far away. Otherwise zero.
    even_distance: f32,
    // Whatever lies outside this box is dropped.
    kept_low: vec3f,
    kept_high: vec3f,
}
@group(1) @binding(0) var<uniform> request: Request;

fn write_factors(owner: Patch, factors: PatchFactors) {
    let written = as_tessellated(factors, owner.is_mirrored);
    write_patch(owner.number, written.edge, written.inside);
    if RULE == BY_ERROR && wants_splitting(written.edge, written.inside) {
        mark_for_splitting(owner.number);
    }
}

fn box_in_world(transform: mat4x4f, box: Box) -> Box {
    var low = transform[3].xyz;
    var high = low;
    for (var axis = 0; axis < 3; axis++) {
        let ends = mat2x3f(transform[axis].xyz * box.low[axis], transform[axis].xyz * box.high[axis]);
        low += min(ends[0], ends[1]);
        high += max(ends[0], ends[1]);
    }
    return Box(low, high);
}

// A patch outside the view is still needed if its shadow falls inside.
fn is_hidden(box: Box) -> bool {
    let up = request.ground.xyz;
    let height = dot(up, select(box.low, box.high, up > vec3f(0.0))) + request.ground.w;
    let fall = request.light * max(height, 0.0) / max(-dot(request.light, up), 0.02);
    let swept = Box(min(box.low, box.low + fall), max(box.high, box.high + fall));
    // `&&` would branch on a uniform alone, which upsets an old driver: see docs/porting.md.
    let is_culled = box_outside_view(request.view.view_projection, swept.low, swept.high) & (request.culls != 0u);
    return is_culled | any((box.high < request.kept_low) | (box.low > request.kept_high));
}

// Only what is in the picture is split.
fn is_in_view(box: Box) -> bool {
    return !box_outside_view(request.view.view_projection, box.low, box.high);
}

fn lens_over(box: Box) -> mat4x3f {
    return screen_lens(request.view, box.low, box.high);
}

fn eye_to_edge(a: vec3f, b: vec3f) -> f32 {
    return select(edge_distance(a, b, request.view.eye), request.even_distance, request.even_distance > 0.0);
}
