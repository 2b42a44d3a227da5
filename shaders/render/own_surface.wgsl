// A scene's own surface on a plain tessellator. For one of the library's, library_surface.wgsl
// replaces this file.

// use render/shape.wgsl: surface_vertex
// use render/vertex.wgsl: Placed
// use tessellator/factors.wgsl: PatchFactors
// use tessellator/vertex.wgsl: PatchCorner, PatchVertex, corner_vertex, corner_weights, patch_index, patch_uv

alias VertexInput = PatchVertex;
alias CornerInput = PatchCorner;

@group(2) @binding(0) var<storage, read> drawn_factors: array<PatchFactors>;
@group(2) @binding(1) var<storage, read> packed_vertices: array<vec2u>;

fn place_vertex(in: VertexInput) -> Placed {
    let index = patch_index(in);
    let uv = patch_uv(in);
    return Placed(surface_vertex(index, uv), index, uv, index, uv, false);
}

fn place_corner(corner: CornerInput) -> Placed {
    return place_vertex(corner_vertex(corner, packed_vertices[corner.vertex]));
}

fn wire_weights(corner: CornerInput) -> vec2f {
    return corner_weights(corner).xy;
}

fn true_position(index: u32, uv: vec2f) -> vec3f {
    return surface_vertex(index, uv).position;
}

// The larger factors along u and along v.
fn largest_factors(index: u32) -> vec2f {
    let factors = drawn_factors[index];
    return max(max(factors.edge.yx, factors.edge.wz), factors.inside);
}
