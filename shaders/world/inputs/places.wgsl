// A vertex that the user evaluates. This is `Splitter::wgsl`.

// use tessellator/vertex.wgsl: PatchCorner, PatchVertex, corner_vertex, corner_weights
// use world/slots.wgsl: drawn_factors, locate, packed_corner, slot_of

struct PatchwavePlace {
    patch_number: u32,
    place: vec2f,
    // The same as the tessellator saw it. In a patch that was not split, they are equal.
    piece: u32,
    place_in_piece: vec2f,
}

alias PatchwaveInput = PatchVertex;

fn patchwave_place(input: PatchwaveInput) -> PatchwavePlace {
    let found = locate(input);
    return PatchwavePlace(found.owner.number, found.place, found.piece, found.place_in_piece);
}

fn patchwave_inside_factors(piece: u32) -> vec2f {
    return drawn_factors(slot_of(piece)).inside;
}

fn patchwave_edge_factors(piece: u32) -> vec4f {
    return drawn_factors(slot_of(piece)).edge;
}

alias PatchwaveCorner = PatchCorner;

fn patchwave_corner_place(corner: PatchwaveCorner) -> PatchwavePlace {
    return patchwave_place(corner_vertex(corner, packed_corner(corner.vertex)));
}

fn patchwave_corner_weights(corner: PatchwaveCorner) -> vec3f {
    return corner_weights(corner);
}
