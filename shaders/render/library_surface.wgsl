// A world of the library's, which is bind group 2.

// use render/vertex.wgsl: Placed, Vertex
// use world/inputs/patterns.wgsl: PatchwaveInput, patchwave_vertex
// use world/placing.wgsl: PatchwaveVertex
// use world/vertex.wgsl: PatchwaveCorner, patchwave_corner_vertex, patchwave_corner_weights
// use world/vertex.wgsl: patchwave_factors, patchwave_is_triangle, patchwave_vertex_at

// replaces render/own_surface.wgsl

alias VertexInput = PatchwaveInput;
alias CornerInput = PatchwaveCorner;

// Set where the shading tilts the normal itself, at the displacement map's full resolution.
override BUMPED_BY_PIXEL: bool = false;

fn from_library(point: PatchwaveVertex) -> Placed {
    let normal = select(point.normal, point.base_normal, BUMPED_BY_PIXEL);
    let vertex = Vertex(point.position, normal, point.uv);
    let is_triangle = patchwave_is_triangle(point.patch_number);
    return Placed(vertex, point.patch_number, point.place, point.piece, point.place_in_piece, is_triangle);
}

fn place_vertex(in: VertexInput) -> Placed {
    return from_library(patchwave_vertex(in));
}

fn place_corner(corner: CornerInput) -> Placed {
    return from_library(patchwave_corner_vertex(corner));
}

fn wire_weights(corner: CornerInput) -> vec2f {
    return patchwave_corner_weights(corner).xy;
}

fn true_position(index: u32, uv: vec2f) -> vec3f {
    return patchwave_vertex_at(index, uv).position;
}

// The larger factors along u and along v.
fn largest_factors(index: u32) -> vec2f {
    let factors = patchwave_factors(index);
    return max(max(factors.edge.yx, factors.edge.wz), factors.inside);
}
