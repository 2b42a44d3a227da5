// Writes the clusters that stay whole into a view's ordinary buffers, ahead of what the tessellator generated. A
// few threads take each cluster, much as a mesh shader takes a meshlet.

// use world/dispatches.wgsl: CLUSTER_THREADS
// use world/output.wgsl: dispatches, write_vertex
// use world/placing.wgsl: place_point
// use world/pool.wgsl: pool_words
// use world/roster.wgsl: find_patch, shape, sibling_of, unmirrored
// use world/shapes/mesh/shape.wgsl: flat_surface
// use world/shapes/point.wgsl: CLUSTER_SIZE, cluster_byte
// use world/slots.wgsl: IN_CLUSTER
// use world/work.wgsl: work

// From cull.wgsl: each one's first patch, first vertex and first triangle.
@group(1) @binding(3) var<storage, read> whole_clusters: array<array<u32, 3>>;
@group(1) @binding(4) var<storage, read_write> tessellated: array<vec2u>;
@group(1) @binding(5) var<storage, read_write> indices: array<u32>;

@compute @workgroup_size(64)
fn write_clusters(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) in_block: u32) {
    let number = (64u * (block.x + block.y * dispatches.clusters.x) + in_block) / CLUSTER_THREADS;
    let thread = in_block % CLUSTER_THREADS;
    if number >= dispatches.clusters.w {
        return;
    }
    let listed = whole_clusters[number];
    let first = find_patch(listed[0]);
    let cluster = first.index / CLUSTER_SIZE;
    let triangles = min(CLUSTER_SIZE, shape.patches - first.index);
    let shares = work.shares_vertices != 0u;

    for (var triangle = thread; triangle < triangles; triangle += CLUSTER_THREADS) {
        // A triangle's last word has its corners' numbers within the cluster, a byte each.
        let in_cluster = (vec3u(pool_words(shape.faces + first.index + triangle).w) >> vec3u(0u, 8u, 16u)) & vec3u(0xffu);
        let own = listed[1] + select(3u * triangle + vec3u(0u, 1u, 2u), in_cluster, shares);
        // In the tessellator's order.
        let turned = select(own.yzx, own.xzy, first.is_mirrored);
        for (var k = 0u; k < 3u; k++) {
            indices[3u * (listed[2] + triangle) + k] = turned[k];
        }
    }
    for (var k = thread; k < select(3u * triangles, cluster_byte(cluster, 0u), shares); k += CLUSTER_THREADS) {
        let corner = select(k, cluster_byte(cluster, 1u + k), shares);
        let owner = sibling_of(first, first.index + corner / 3u);
        let place = vec2f(vec2u(corner % 3u) == vec2u(0u, 1u));
        write_vertex(listed[1] + k, place_point(flat_surface(owner.index, place), owner, place));
        let whole = vec2u(unmirrored(owner, place));
        let packed = IN_CLUSTER | ((corner / 3u) << 2u) | (whole.y << 1u) | whole.x;
        tessellated[listed[1] + k] = vec2u(first.number, packed);
    }
}
