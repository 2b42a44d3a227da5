// A vertex that a kernel has evaluated, once for the shadow maps and the picture.

// use surface/placing.wgsl: PatchwaveVertex
// use surface/vertex.wgsl: PatchwaveEvaluated, patchwave_evaluated_vertex

// replaces render/library_input.wgsl

alias LibraryInput = PatchwaveEvaluated;

fn library_vertex(in: LibraryInput) -> PatchwaveVertex {
    return patchwave_evaluated_vertex(in);
}
