// Detail by error in a grid of patches. One kernel notes what each patch needs on its edges; in the
// next, an edge takes the larger need of its two patches, which both find to be the same.

// use tessellator/factors.wgsl: PatchFactors
// use world/pool.wgsl: thread_number
// use world/roster.wgsl: Patch, find_patch, shape
// use world/work.wgsl: work

// Grids come first in the roster, so this goes by patch number. It lasts from frame to frame.
@group(1) @binding(0) var<storage, read_write> needs: array<PatchFactors>;

// Every patch of the batch is measured, since one that is out of view may border one that is not.
fn patch_to_measure(id: vec3u) -> Patch {
    return find_patch(min(work.batch.patches.x + thread_number(id), work.batch.patches.y - 1u));
}

fn has_patch_to_measure(id: vec3u) -> bool {
    return work.batch.patches.x + thread_number(id) < work.batch.patches.y;
}

// The previous patch, the one in the previous row, the next patch and the one in the next row. At the
// grid's rim a patch is its own neighbour.
fn neighbours_of(index: u32) -> vec4u {
    let count = vec2u(shape.patches_across, shape.patches / shape.patches_across);
    let at = vec2u(index % count.x, index / count.x);
    let beside = index + vec4u(0u, 0u, 1u, count.x) - vec4u(1u, count.x, 0u, 0u);
    return select(vec4u(index), beside, vec4(at > vec2u(0u), at + 1u < count));
}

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
