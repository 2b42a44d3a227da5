// What a user's shader calls. `World::wgsl` is this file, one of the two inputs, and all that they use, with
// `patchwave_impl` put in front of every other name.

// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use tessellator/vertex.wgsl: PatchCorner, PatchVertex, corner_vertex, corner_weights
// use world/past.wgsl: DEFORMS, instance_step, past_of, past_point
// use world/placing.wgsl: PatchwaveVertex, place_point
// use world/roster.wgsl: FIRST_PATCH, FLAT_MESH, MESH, NO_SLOT, as_tessellated, enter_shape, find_entry, find_patch
// use world/roster.wgsl: first_patch_of, has_triangles, header, is_kind, sibling_of, to_world
// use world/shapes/any.wgsl: control_point, shape_point, shape_point_over
// use world/slots.wgsl: drawn_factors, locate, packed_corner, slot_of

fn vertex_of(input: PatchVertex) -> PatchwaveVertex {
    let found = locate(input);
    var vertex = place_point(shape_point(found.owner, found.place), found.owner, found.place);
    vertex.piece = found.piece;
    vertex.place_in_piece = found.place_in_piece;
    return vertex;
}

// The true surface anywhere in a patch: at a pixel, say, given a vertex's `patch_number` and `place`.
fn patchwave_vertex_at(patch_number: u32, place: vec2f) -> PatchwaveVertex {
    let owner = find_patch(patch_number);
    return place_point(shape_point(owner, saturate(place)), owner, place);
}

// The same by texture coordinates, on a height field or a spline grid.
fn patchwave_vertex_over(uv: vec2f, copy: u32) -> PatchwaveVertex {
    let first = first_patch_of(copy);
    let found = shape_point_over(saturate(uv));
    return place_point(found.point, sibling_of(first, found.index), found.place);
}

// Where the same point of the surface was when the frame began, whatever the tessellation did since.
fn patchwave_previous_position(vertex: PatchwaveVertex) -> vec3f {
    let owner = find_patch(vertex.patch_number);
    let past = past_of(owner);
    var step = instance_step(owner, past, vertex.position);
    if (past.flags & DEFORMS) != 0u {
        let now = shape_point(owner, vertex.place).position;
        step += past.transform * vec4f(now - past_point(owner, past, vertex.place), 0.0);
    }
    return vertex.position - step;
}

fn patchwave_control_point(index: u32, copy: u32) -> vec3f {
    let transform = first_patch_of(copy).transform;
    return to_world(transform, control_point(index));
}

// Whether a patch and its pieces have three sides, or four.
fn patchwave_is_triangle(patch_number: u32) -> bool {
    enter_shape(find_entry(FIRST_PATCH, patch_number));
    return has_triangles();
}

alias PatchwaveFactors = PatchFactors;

// How finely a patch or a piece was asked to be cut. Its edges are zero if it was dropped, and one if it is a triangle
// of a mesh that went with its cluster.
fn patchwave_factors(number: u32) -> PatchwaveFactors {
    let is_mirrored = find_patch(number).is_mirrored & (number < header.patch_count);
    let slot = slot_of(number);
    if slot == NO_SLOT {
        return uniform_factors(f32(is_kind(FLAT_MESH | MESH)));
    }
    return as_tessellated(drawn_factors(slot), is_mirrored);
}

// A vertex of the ordinary buffers.
struct PatchwaveEvaluated {
    @location(0) position: vec3f,
    @location(1) normal: vec3f,
    @location(2) uv: vec2f,
    @location(3) tangent: vec4f,
    @location(4) base_normal_and_sides: vec4f,
    @location(5) material: u32,
    @location(6) packed: vec2u,
}

// The compiler keeps only what works out the other fields that the shader reads.
fn patchwave_evaluated_vertex(input: PatchwaveEvaluated) -> PatchwaveVertex {
    var vertex = vertex_of(PatchVertex(input.packed, 0u));
    vertex.position = input.position;
    vertex.normal = input.normal;
    vertex.uv = input.uv;
    vertex.tangent = input.tangent;
    vertex.base_normal = input.base_normal_and_sides.xyz;
    vertex.is_two_sided = input.base_normal_and_sides.w > 0.5;
    vertex.material = input.material;
    return vertex;
}

// The input of a pipeline for `draw_corners`.
alias PatchwaveCorner = PatchCorner;

fn patchwave_corner_vertex(corner: PatchwaveCorner) -> PatchwaveVertex {
    return vertex_of(corner_vertex(corner, packed_corner(corner.vertex)));
}

// Interpolated, its least component is zero on the triangle's edges.
fn patchwave_corner_weights(corner: PatchwaveCorner) -> vec3f {
    return corner_weights(corner);
}
