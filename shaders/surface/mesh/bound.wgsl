// Measures the clusters, once for each pose.

// use surface/box.wgsl: box_of_row
// use surface/form.wgsl: form
// use surface/mesh/clusters.wgsl: CLUSTER_SIZE, Cluster
// use surface/mesh/posed.wgsl: curve_of, triangle_at
// use surface/mesh/records.wgsl: EdgeFacts

@group(1) @binding(0) var<storage, read_write> clusters: array<Cluster>;
@group(1) @binding(1) var<storage, read> facts: array<EdgeFacts>;

@compute @workgroup_size(64)
fn bound_clusters(@builtin(global_invocation_id) id: vec3u) {
    var cluster = Cluster(vec3f(3e38), 0.0, vec3f(-3e38), 0.0);
    for (var index = id.x * CLUSTER_SIZE; index < min((id.x + 1u) * CLUSTER_SIZE, form.patches); index++) {
        let edges = triangle_at(index).sides / 2u;
        for (var side = 0u; side < 3u; side++) {
            let curve = curve_of(edges[side]);
            let box = box_of_row(curve);
            let size = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
            cluster = Cluster(
                min(cluster.low, box.low), max(cluster.longest, size),
                max(cluster.high, box.high), max(cluster.bend, facts[edges[side]].bend),
            );
        }
    }
    if id.x < arrayLength(&clusters) {
        clusters[id.x] = cluster;
    }
}
