// What a scene writes to get a tessellated surface. Its resources go in bind group 1.
//
//   fn surface_factors(index: u32) -> PatchFactors            the hull shader
//   fn surface_vertex(index: u32, uv: vec2f) -> Vertex        the domain shader
//   fn surface_colour(fragment: Fragment) -> vec4f            light, and opacity
//
// surface_factors.wgsl, surface_draw.wgsl and surface_export.wgsl hold the entry points.

struct Vertex {
    position: vec3f,
    normal: vec3f,
    // For the scene's own use: texture coordinates, say.
    coordinates: vec2f,
}

// A mesh's own vertex, drawn without the tessellator when every triangle is at level 1.
struct CoarseVertex {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) coordinates: vec2f,
    @location(3) index: u32,
}

struct Fragment {
    position: vec3f,
    normal: vec3f,
    coordinates: vec2f,
    index: u32,
    uv: vec2f,
    front: bool,
    pixel: vec2f,
}

// The detail rule. It is a constant, so each factor kernel holds only the rule that it runs.
override RULE: u32 = BY_DISTANCE;

// For surface_vertex and surface_colour.
@group(2) @binding(0) var<storage, read> drawn_factors: array<PatchFactors>;
// For the factor kernels.
@group(2) @binding(1) var<storage, read_write> needs: array<PatchFactors>;
@group(2) @binding(2) var<uniform> patch_count: vec4u;

// A patch outside the view is still needed if its shadow falls inside.
fn is_hidden(box: Box) -> bool {
    let fall = -frame.sun * max(box.high.y - frame.shadow_floor, 0.0) / max(frame.sun.y, 0.02);
    return frame.cull != 0u && box_outside_view(
        frame.detail.view_projection,
        min(box.low, box.low + fall),
        max(box.high, box.high + fall),
    );
}

fn factor_for(segments: f32) -> f32 {
    return factor_for_segments(segments, frame.partitioning);
}

// Notes the factors that a patch needs on its edges. A need rises at once and fades slowly, so a
// passing ripple does not make the level flicker.
fn record_edge_needs(index: u32, edge: vec4f) {
    needs[index].edge = max(edge, needs[index].edge * frame.hold);
}

// The edge factors of a patch in a grid of `count` patches. An edge takes the larger need of the two
// patches that share it, which both find to be the same.
fn shared_edge_needs(index: u32, count: vec2u) -> vec4f {
    let at = vec2u(index % count.x, index / count.x);
    let has_neighbour = vec4(at > vec2u(0u), at + 1u < count);
    let neighbour = select(
        vec4u(index),
        index + vec4u(0u, 0u, 1u, count.x) - vec4u(1u, count.x, 0u, 0u),
        has_neighbour,
    );
    let theirs = vec4f(
        needs[neighbour.x].edge.z,
        needs[neighbour.y].edge.w,
        needs[neighbour.z].edge.x,
        needs[neighbour.w].edge.y,
    );
    return max(needs[index].edge, select(vec4f(1.0), theirs, has_neighbour));
}

// Pixels on screen for a unit step in the world, for a shape that may bend in any direction.
fn magnification(lens: mat4x3f) -> f32 {
    return max(length(lens[0]), length(lens[1]));
}
