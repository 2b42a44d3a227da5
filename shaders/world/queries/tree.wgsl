// A bounding volume hierarchy (BVH) over the instances. The CPU has put them in Morton order, so it is implicit, and
// only its boxes need finding.

// use maths/bounds.wgsl: grown, no_box
// use maths/box.wgsl: Box
// use world/pool.wgsl: thread_number
// use world/queries/bindings.wgsl: Node, cursors, hits, level_count, node_at, nodes, task
// use world/queries/records.wgsl: PatchwaveHit
// use world/roster.wgsl: IS_REMOVED, enter_shape, instance_at, is_displaced, transform_of
// use world/shapes/point.wgsl: cluster_bounds, cluster_count, group_count
// use world/shapes/relief.wgsl: map_reach
// use world/view.wgsl: box_in_world

@compute @workgroup_size(64)
fn bound_instances(@builtin(global_invocation_id) id: vec3u) {
    let leaf = min(thread_number(id), task.leaves - 1u);
    let instance = instance_at(enter_shape(nodes[leaf].entry).w + 4u * nodes[leaf].instance);
    var box = no_box();
    for (var group = 0u; group < group_count(); group++) {
        let bounds = cluster_bounds(cluster_count() + group);
        box = Box(min(box.low, bounds.low), max(box.high, bounds.high));
    }
    box = box_in_world(transform_of(instance), grown(box, select(0.0, map_reach(), is_displaced())));
    box = grown(box, 1e-4 * distance(box.low, box.high) + 1e-6 * length(box.low));
    let is_removed = (instance.tags.x & IS_REMOVED) != 0u;
    nodes[leaf].low = select(box.low, no_box().low, is_removed);
    nodes[leaf].high = select(box.high, no_box().high, is_removed);
}

@compute @workgroup_size(64)
fn bound_nodes(@builtin(global_invocation_id) id: vec3u) {
    let level = task.span.x;
    let own = min(thread_number(id), level_count(level) - 1u);
    var box = no_box();
    for (var k = 0u; k < 8u; k++) {
        let child = nodes[node_at(level - 1u, min(8u * own + k, level_count(level - 1u) - 1u))];
        box = Box(min(box.low, child.low), max(box.high, child.high));
    }
    nodes[node_at(level, own)] = Node(box.low, 0u, box.high, 0u);
}

@compute @workgroup_size(64)
fn begin_rays(@builtin(global_invocation_id) id: vec3u) {
    let number = min(thread_number(id), task.rays - 1u);
    hits[number] = PatchwaveHit();
    cursors[number].nearest = 3e38;
}
