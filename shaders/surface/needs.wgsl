// Detail by error in a grid of patches. One kernel notes what each patch needs on its edges; in the
// next, an edge takes the larger need of its two patches, which both find to be the same.

// use surface/neighbours.wgsl: neighbours_of
// use surface/patches.wgsl: Patch
// use tessellator/factors.wgsl: PatchFactors

@group(1) @binding(2) var<storage, read_write> needs: array<PatchFactors>;

// In the order of `neighbours_of`.
fn shared_edge_needs(owner: Patch) -> vec4f {
    let neighbour = neighbours_of(owner.index) + (owner.number - owner.index);
    let has_neighbour = neighbour != vec4u(owner.number);
    let theirs = vec4f(
        needs[neighbour.x].edge.z,
        needs[neighbour.y].edge.w,
        needs[neighbour.z].edge.x,
        needs[neighbour.w].edge.y,
    );
    return max(needs[owner.number].edge, select(vec4f(1.0), theirs, has_neighbour));
}
