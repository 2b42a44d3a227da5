// A vertex of the tessellator's patterns, which the vertex stage evaluates.

// use tessellator/vertex.wgsl: PatchVertex
// use world/placing.wgsl: PatchwaveVertex
// use world/vertex.wgsl: vertex_of

alias PatchwaveInput = PatchVertex;

fn patchwave_vertex(input: PatchwaveInput) -> PatchwaveVertex {
    return vertex_of(input);
}
