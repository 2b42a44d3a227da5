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

@group(2) @binding(1) var<storage, read_write> needs: array<vec2f>;
@group(2) @binding(2) var<uniform> patch_count: vec4u;

fn is_hidden(box: Box) -> bool {
    return frame.cull != 0u && box_outside_view(frame.detail.view_projection, box.low, box.high);
}

// The factor that makes no segment longer than 1 / `segments` in the current partition.
fn factor_for(segments: f32) -> f32 {
    let fractional = fractional_factor_for(segments, frame.partitioning == FRACTIONAL_ODD);
    return select(max(segments, 1.0), fractional, frame.partitioning >= FRACTIONAL_EVEN);
}

// Notes the segments that a patch needs along u and v. A need rises at once and fades slowly, so a
// passing ripple does not make its level flicker.
fn record_need(index: u32, segments: vec2f) {
    needs[index] = max(min(segments, vec2f(64.0)), needs[index] * frame.hold);
}

// Factors for a patch in a grid of `count` patches. An edge takes the larger need of the two
// patches that share it, which both find to be the same.
fn factors_from_needs(index: u32, count: vec2u) -> PatchFactors {
    let at = vec2u(index % count.x, index / count.x);
    let own = needs[index];
    let neighbours = vec4f(
        needs[index - u32(at.x > 0u)].y,
        needs[index - count.x * u32(at.y > 0u)].x,
        needs[index + u32(at.x + 1u < count.x)].y,
        needs[index + count.x * u32(at.y + 1u < count.y)].x,
    );
    let edge = max(own.yxyx, neighbours);
    return PatchFactors(
        vec4f(factor_for(edge.x), factor_for(edge.y), factor_for(edge.z), factor_for(edge.w)),
        vec2f(factor_for(own.x), factor_for(own.y)),
    );
}
