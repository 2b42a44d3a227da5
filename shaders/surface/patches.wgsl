// From the tessellator's number for a patch to the copy that it belongs to.

// use surface/copies.wgsl: copy_of, placement_of
// use surface/form.wgsl: form
// use surface/split/piece.wgsl: HAS_TRIANGLES
// use tessellator/factors.wgsl: PatchFactors

struct Patch {
    // Among all copies, and within its own.
    number: u32,
    index: u32,
    copy: u32,
    transform: mat4x4f,
    is_mirrored: bool,
}

fn find_patch(number: u32) -> Patch {
    let copy = copy_of(number);
    let placement = placement_of(copy);
    return Patch(number, number - copy * form.patches, copy, placement.transform, placement.mirrors != 0u);
}

fn to_world(transform: mat4x4f, point: vec3f) -> vec3f {
    return (transform * vec4f(point, 1.0)).xyz;
}

fn curve_in_world(transform: mat4x4f, curve: mat4x3f) -> mat4x3f {
    return mat4x3f(
        to_world(transform, curve[0]),
        to_world(transform, curve[1]),
        to_world(transform, curve[2]),
        to_world(transform, curve[3]),
    );
}

// Factors with u and v exchanged, in a mirrored copy. Doing it twice undoes it.
fn as_tessellated(factors: PatchFactors, mirrored: bool) -> PatchFactors {
    let edge = select(factors.edge.yxwz, factors.edge.yxzw, HAS_TRIANGLES);
    return PatchFactors(select(factors.edge, edge, mirrored), select(factors.inside, factors.inside.yx, mirrored));
}

// From the tessellator's (u, v) to the shape's.
fn unmirrored(owner: Patch, uv: vec2f) -> vec2f {
    return select(uv, uv.yx, owner.is_mirrored);
}

// The most that the transform can lengthen anything by, or a little more if it shears.
fn stretch_of(transform: mat4x4f) -> f32 {
    let axes = mat3x3f(transform[0].xyz, transform[1].xyz, transform[2].xyz);
    let products = transpose(axes) * axes;
    let sums = abs(products[0]) + abs(products[1]) + abs(products[2]);
    return sqrt(max(sums.x, max(sums.y, sums.z)));
}
