// A vertex of the ordinary buffers, which a kernel has evaluated.

// use world/placing.wgsl: PatchwaveVertex
// use world/vertex.wgsl: PatchwaveEvaluated, patchwave_evaluated_vertex

alias PatchwaveInput = PatchwaveEvaluated;

fn patchwave_vertex(input: PatchwaveInput) -> PatchwaveVertex {
    return patchwave_evaluated_vertex(input);
}
