// In a dense mesh most triangles are hidden, or need no dividing. This kernel settles whole clusters of
// those, by a test that never disagrees with the rule, and leaves the rest to the rule itself.

// use surface/bounds.wgsl: grown
// use surface/box.wgsl: Box
// use surface/form.wgsl: form
// use surface/mesh/clusters.wgsl: Busy, CLUSTER_SIZE, Cluster
// use surface/patches.wgsl: find_patch, stretch_of
// use surface/request.wgsl: BY_ERROR, RULE, UNIFORM, box_in_world, is_hidden, lens_over, request
// use surface/sight.wgsl: allowed_pixels, widest_pixels
// use surface/split/piece.wgsl: UNDIVIDED
// use surface/split/work.wgsl: records

@group(2) @binding(0) var<storage, read_write> busy: Busy;
@group(2) @binding(1) var<storage, read> clusters: array<Cluster>;

fn is_wholly_kept(box: Box) -> bool {
    var is_inside = true;
    for (var k = 0u; k < 8u; k++) {
        let corner = select(box.low, box.high, (vec3u(k) & vec3u(1u, 2u, 4u)) != vec3u(0u));
        let clip = request.view.view_projection * vec4f(corner, 1.0);
        is_inside &= all(abs(clip.xyz) < clip.www) & (clip.z > 0.0);
    }
    return is_inside | (request.culls == 0u);
}

// The hundredth that is left over covers any difference in rounding.
fn needs_no_dividing(cluster: Cluster, box: Box, stretch: f32) -> bool {
    if RULE == UNIFORM {
        return request.amount == 1.0;
    }
    if RULE == BY_ERROR {
        return cluster.bend * widest_pixels(lens_over(box)) * stretch <= 0.99 * allowed_pixels();
    }
    let nearest = distance(request.view.eye, clamp(request.view.eye, box.low, box.high));
    let away = select(nearest, request.even_distance, request.even_distance > 0.0);
    return 64.0 * 12.0 * cluster.longest * stretch <= 0.99 * away * request.amount;
}

// Few clusters change from frame to frame. So the first record's spare word notes what they all say, until
// the rule writes that record again.
fn settle(first: u32, count: u32, factor: f32) {
    let note = 1.0 + factor;
    let stale = select(count, 0u, records[first].second.w == note);
    for (var k = 0u; k < stale; k++) {
        records[first + k].first.x = factor;
    }
    records[first].second.w = note;
}

@compute @workgroup_size(64)
fn sieve(@builtin(global_invocation_id) id: vec3u) {
    let copy = id.x / arrayLength(&clusters);
    let index = id.x % arrayLength(&clusters);
    let first = copy * form.patches + index * CLUSTER_SIZE;
    if first >= request.patch_count {
        return;
    }
    let cluster = clusters[index];
    let transform = find_patch(first).transform;
    // It holds the box that either rule gives any of the triangles, or any of their edges.
    let margin = 0.3 * cluster.longest + select(0.0, cluster.bend, RULE == BY_ERROR);
    let box = box_in_world(transform, grown(Box(cluster.low, cluster.high), margin));

    let hidden = is_hidden(box);
    if hidden || (is_wholly_kept(box) & needs_no_dividing(cluster, box, stretch_of(transform))) {
        settle(first, min(CLUSTER_SIZE, form.patches - index * CLUSTER_SIZE), select(UNDIVIDED, 0.0, hidden));
    } else {
        busy.firsts[atomicAdd(&busy.count, 1u)] = first;
    }
}
