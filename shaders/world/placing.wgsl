// From a point of a shape to a vertex in the world.

// use maths/exact.wgsl: transform_exactly
// use maths/unit.wgsl: unit_or
// use world/roster.wgsl: FLAT_MESH, MESH, Patch, is_kind, to_world
// use world/shapes/point.wgsl: ShapePoint

// What the user's shader gets. docs/surfaces.md describes each field.
struct PatchwaveVertex {
    position: vec3f,
    normal: vec3f,
    base_normal: vec3f,
    tangent: vec4f,
    uv: vec2f,
    sources: vec4u,
    weights: vec4f,
    copy: u32,
    patch_number: u32,
    place: vec2f,
    piece: u32,
    place_in_piece: vec2f,
    material: u32,
    is_two_sided: bool,
}

fn unit_or_zero(vector: vec3f) -> vec3f {
    return vector * inverseSqrt(max(dot(vector, vector), 1e-36));
}

fn place_point(point: ShapePoint, owner: Patch, place: vec2f) -> PatchwaveVertex {
    let axes = mat3x3f(owner.transform[0], owner.transform[1], owner.transform[2]);
    // Cofactors carry normals correctly through a stretch.
    let for_normals = mat3x3f(cross(axes[1], axes[2]), cross(axes[2], axes[0]), cross(axes[0], axes[1]))
        * select(1.0, -1.0, owner.is_mirrored);
    let normal = unit_or_zero(for_normals * point.normal);

    let along = axes * point.along_uv;
    let any_across = cross(normal, select(vec3f(1.0, 0.0, 0.0), vec3f(0.0, 1.0, 0.0), abs(normal.x) > 0.7));
    let tangent = unit_or(along[0] - normal * dot(normal, along[0]), unit_or_zero(any_across));
    var position = to_world(owner.transform, point.position);
    // A mesh's whole clusters and its divided ones come from two pipelines.
    if is_kind(FLAT_MESH | MESH) {
        position = transform_exactly(owner.transform, point.position);
    }
    return PatchwaveVertex(
        position,
        normal,
        unit_or_zero(for_normals * point.base_normal),
        vec4f(tangent, select(1.0, -1.0, dot(cross(normal, tangent), along[1]) < 0.0)),
        point.uv,
        point.sources,
        point.weights,
        owner.copy,
        owner.number,
        place,
        owner.number,
        place,
        owner.material,
        owner.is_two_sided,
    );
}
