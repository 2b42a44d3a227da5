// What a scene writes for a surface of its own, shown for a flat square. The scene's file takes this
// one's place, and has its resources in bind group 1.

// use render/vertex.wgsl: Vertex
// use tessellator/factors.wgsl: PatchFactors, uniform_factors

// The hull shader: how finely to cut a patch.
fn surface_factors(index: u32) -> PatchFactors {
    return uniform_factors(1.0);
}

// The domain shader: where a point of the patch goes.
fn surface_vertex(index: u32, uv: vec2f) -> Vertex {
    return Vertex(vec3f(uv, 0.0), vec3f(0.0, 0.0, 1.0), uv);
}
