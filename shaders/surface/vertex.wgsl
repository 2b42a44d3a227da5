// What a user's shader calls. `Surface::wgsl` is this file and all that it uses, with `patchwave_impl`
// put in front of every other name.

// use surface/copies.wgsl: placement_of
// use surface/drawn.wgsl: factors_of
// use surface/form.wgsl: DISPLACED, GROUP, form
// use surface/patches.wgsl: find_patch, to_world, unmirrored
// use surface/placing.wgsl: PatchwaveVertex, place_point
// use surface/shape.wgsl: control_point, shape_point
// use surface/split/locate.wgsl: locate
// use tessellator/factors.wgsl: PatchFactors
// use tessellator/vertex.wgsl: PatchCorner, PatchVertex, corner_vertex, corner_weights

// The input of a pipeline for `Surface::draw`.
alias PatchwaveInput = PatchVertex;

fn patchwave_vertex(input: PatchwaveInput) -> PatchwaveVertex {
    let found = locate(input, form.first_piece);
    let owner = find_patch(found.patch_number);
    let place = unmirrored(owner, found.place);
    var vertex = place_point(shape_point(owner, place), owner, place);
    vertex.piece = found.piece;
    vertex.place_in_piece = found.place_in_piece;
    return vertex;
}

// The true surface anywhere in a patch: at a pixel, say, given a vertex's `patch_number` and `place`.
fn patchwave_vertex_at(patch_number: u32, place: vec2f) -> PatchwaveVertex {
    let owner = find_patch(patch_number);
    return place_point(shape_point(owner, saturate(place)), owner, place);
}

fn patchwave_control_point(index: u32, copy: u32) -> vec3f {
    return to_world(placement_of(copy).transform, control_point(index));
}

alias PatchwaveFactors = PatchFactors;

// How finely a patch or a piece was asked to be cut. Its edges are zero if it was dropped.
fn patchwave_factors(number: u32) -> PatchwaveFactors {
    return factors_of(number, find_patch(min(number, form.first_piece - 1u)).is_mirrored && number < form.first_piece);
}

// The input of a pipeline for `Surface::draw_evaluated`.
struct PatchwaveEvaluated {
    @location(0) packed: vec2u,
    @location(1) position: vec3f,
    @location(2) normal: vec3f,
    @location(3) uv: vec2f,
    @location(4) base_normal: vec3f,
}

// The compiler keeps only what works out the other fields that the shader reads.
fn patchwave_evaluated_vertex(input: PatchwaveEvaluated) -> PatchwaveVertex {
    var vertex = patchwave_vertex(PatchVertex(input.packed, 0u));
    vertex.position = input.position;
    vertex.normal = input.normal;
    vertex.uv = input.uv;
    vertex.base_normal = select(input.normal, input.base_normal, DISPLACED);
    return vertex;
}

// The input of a pipeline for `Surface::draw_corners`.
alias PatchwaveCorner = PatchCorner;

@group(GROUP) @binding(3) var<storage, read> packed_vertices: array<vec2u>;

fn patchwave_corner_vertex(corner: PatchwaveCorner) -> PatchwaveVertex {
    return patchwave_vertex(corner_vertex(corner, packed_vertices[corner.vertex]));
}

// Interpolated, its least component is zero on the triangle's edges.
fn patchwave_corner_weights(corner: PatchwaveCorner) -> vec3f {
    return corner_weights(corner);
}
