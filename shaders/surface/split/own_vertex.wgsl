// What a user's vertex shader calls for a `Splitter`. This is `Splitter::wgsl`.

// use surface/form.wgsl: GROUP
// use surface/split/locate.wgsl: PatchwavePlace, drawn, locate
// use tessellator/vertex.wgsl: PatchCorner, PatchVertex, corner_vertex, corner_weights

const FIRST_PIECE = 1u;

alias PatchwaveInput = PatchVertex;

fn patchwave_place(input: PatchwaveInput) -> PatchwavePlace {
    return locate(input, FIRST_PIECE);
}

fn patchwave_inside_factors(piece: u32) -> vec2f {
    return drawn[piece].second.xy;
}

alias PatchwaveCorner = PatchCorner;

@group(GROUP) @binding(3) var<storage, read> packed_vertices: array<vec2u>;

fn patchwave_corner_place(corner: PatchwaveCorner) -> PatchwavePlace {
    return patchwave_place(corner_vertex(corner, packed_vertices[corner.vertex]));
}

fn patchwave_corner_weights(corner: PatchwaveCorner) -> vec3f {
    return corner_weights(corner);
}
