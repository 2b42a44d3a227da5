// A world of the scene's own patches, which is bind group 2. For the library's shapes, library_surface.wgsl replaces
// this file.

// use render/shape.wgsl: surface_vertex
// use render/vertex.wgsl: Placed
// use world/inputs/places.wgsl: PatchwavePlace
// use world/inputs/places.wgsl: PatchwaveCorner, PatchwaveInput, patchwave_corner_place, patchwave_place
// use world/inputs/places.wgsl: patchwave_corner_weights, patchwave_edge_factors, patchwave_inside_factors

alias VertexInput = PatchwaveInput;
alias CornerInput = PatchwaveCorner;

fn placed_at(at: PatchwavePlace) -> Placed {
    let vertex = surface_vertex(at.patch_number, at.place);
    return Placed(vertex, at.patch_number, at.place, at.piece, at.place_in_piece, false);
}

fn place_vertex(in: VertexInput) -> Placed {
    return placed_at(patchwave_place(in));
}

fn place_corner(corner: CornerInput) -> Placed {
    return placed_at(patchwave_corner_place(corner));
}

fn wire_weights(corner: CornerInput) -> vec2f {
    return patchwave_corner_weights(corner).xy;
}

fn true_position(index: u32, uv: vec2f) -> vec3f {
    return surface_vertex(index, uv).position;
}

// The larger factors along u and along v.
fn largest_factors(index: u32) -> vec2f {
    let edge = patchwave_edge_factors(index);
    return max(max(edge.yx, edge.wz), patchwave_inside_factors(index));
}
