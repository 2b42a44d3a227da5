// Detail by error in a grid of patches. One kernel notes what each patch needs on its edges; in the
// next, an edge takes the larger need of its two patches, which both find to be the same.

// use surface/form.wgsl: form
// use surface/patches.wgsl: Patch
// use tessellator/factors.wgsl: PatchFactors

@group(1) @binding(2) var<storage, read_write> needs: array<PatchFactors>;

// Toward the previous patch, the previous row, the next patch and the next row.
fn shared_edge_needs(owner: Patch) -> vec4f {
    let count = vec2u(form.patches_across, form.patches / form.patches_across);
    let at = vec2u(owner.index % count.x, owner.index / count.x);
    let has_neighbour = vec4(at > vec2u(0u), at + 1u < count);
    let beside = owner.number + vec4u(0u, 0u, 1u, count.x) - vec4u(1u, count.x, 0u, 0u);
    let neighbour = select(vec4u(owner.number), beside, has_neighbour);
    let theirs = vec4f(
        needs[neighbour.x].edge.z,
        needs[neighbour.y].edge.w,
        needs[neighbour.z].edge.x,
        needs[neighbour.w].edge.y,
    );
    return max(needs[owner.number].edge, select(vec4f(1.0), theirs, has_neighbour));
}
