// A vertex that is evaluated as it is drawn. For one that was evaluated before, evaluated_input.wgsl
// replaces this file.

// use surface/placing.wgsl: PatchwaveVertex
// use surface/vertex.wgsl: PatchwaveInput, patchwave_vertex

alias LibraryInput = PatchwaveInput;

fn library_vertex(in: LibraryInput) -> PatchwaveVertex {
    return patchwave_vertex(in);
}
