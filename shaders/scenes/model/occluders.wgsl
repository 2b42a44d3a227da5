// The depth that occlusion culling goes by, for a model whose shading discards pixels.

// use render/library_surface.wgsl: VertexInput
// use render/surface_depth.wgsl: light_view_projection
// use scenes/model/material.wgsl: material_at
// use scenes/model/painted.wgsl: material_of
// use world/inputs/patterns.wgsl: patchwave_vertex

struct Occluder {
    @builtin(position) clip: vec4f,
    // Whether its front hides things, and whether its back does.
    @location(0) @interpolate(flat, either) hides: vec2u,
}

@vertex
fn occluder_main(in: VertexInput) -> Occluder {
    let point = patchwave_vertex(in);
    let material = material_at(material_of(point));
    let hides = vec2u(1u, u32(!material.is_one_sided)) * u32(material.cutoff == 0.0 && !material.is_blended);
    return Occluder(light_view_projection * vec4f(point.position, 1.0), hides);
}

@fragment
fn occluder_fragment(in: Occluder, @builtin(front_facing) front: bool) {
    if select(in.hides.y, in.hides.x, front) == 0u {
        discard;
    }
}
