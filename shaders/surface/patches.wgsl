// From the tessellator's number for a patch to the copy that it belongs to.

// use surface/copies.wgsl: copy_of, placement_of
// use surface/form.wgsl: form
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

const HAS_TRIANGLES = false;

// Factors with u and v exchanged, in a mirrored copy. Doing it twice undoes it.
fn as_tessellated(factors: PatchFactors, mirrored: bool) -> PatchFactors {
    let edge = select(factors.edge.yxwz, factors.edge.yxzw, HAS_TRIANGLES);
    return PatchFactors(select(factors.edge, edge, mirrored), select(factors.inside, factors.inside.yx, mirrored));
}
