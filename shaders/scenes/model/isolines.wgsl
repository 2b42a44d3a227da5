// Lines of constant u and of constant v over Bézier patches: two isoline patches for each. The
// library's surface is bind group 1 here.

// use render/frame.wgsl: frame, to_clip
// use render/vertex.wgsl: Vertex
// use world/vertex.wgsl: patchwave_factors, patchwave_vertex_at
// use tessellator/factors.wgsl: PatchFactors
// use tessellator/vertex.wgsl: PatchVertex, patch_index, patch_uv

// replaces render/shape.wgsl

fn surface_vertex(index: u32, along_and_line: vec2f) -> Vertex {
    let point = patchwave_vertex_at(index / 2u, select(along_and_line, along_and_line.yx, index % 2u == 1u));
    return Vertex(point.position, point.normal, point.uv);
}

fn surface_factors(index: u32) -> PatchFactors {
    // Twice the surface's segments, so that a line does not cut under it.
    let edge = patchwave_factors(index / 2u).edge;
    let segments = max(edge.yx, edge.wz)[index % 2u];
    return PatchFactors(vec4f(4.0, 2.0 * segments, 0.0, 0.0), vec2f(0.0));
}

@vertex
fn lifted_line(in: PatchVertex) -> @builtin(position) vec4f {
    return to_clip(mix(surface_vertex(patch_index(in), patch_uv(in)).position, frame.eye, 0.006));
}

@fragment
fn line_ink() -> @location(0) vec4f {
    return vec4f(1.0, 0.95, 0.8, 0.85);
}
