// The AABBs that cull.wgsl tests, once for each pose.

// use maths/bounds.wgsl: no_box
// use world/roster.wgsl: shape
// use world/shapes/any.wgsl: patch_bounds
// use world/shapes/point.wgsl: Bounds, CLUSTER_SIZE, GROUP_SIZE, bounds_of_box, cluster_bounds, cluster_count
// use world/shapes/point.wgsl: group_count
// use world/update/job.wgsl: put_floats, take_job

fn joined(a: Bounds, b: Bounds) -> Bounds {
    return Bounds(min(a.low, b.low), max(a.longest, b.longest), max(a.high, b.high), max(a.bend, b.bend));
}

fn put_bounds(index: u32, bounds: Bounds) {
    put_floats(2u * index, vec4f(bounds.low, bounds.longest));
    put_floats(2u * index + 1u, vec4f(bounds.high, bounds.bend));
}

@compute @workgroup_size(64)
fn bound_clusters(@builtin(global_invocation_id) id: vec3u) {
    let cluster = take_job(id);
    var bounds = bounds_of_box(no_box());
    for (var index = cluster * CLUSTER_SIZE; index < min((cluster + 1u) * CLUSTER_SIZE, shape.patches); index++) {
        bounds = joined(bounds, patch_bounds(index));
    }
    put_bounds(cluster, bounds);
}

@compute @workgroup_size(64)
fn bound_groups(@builtin(global_invocation_id) id: vec3u) {
    let group = take_job(id);
    var bounds = bounds_of_box(no_box());
    for (var index = group * GROUP_SIZE; index < min((group + 1u) * GROUP_SIZE, cluster_count()); index++) {
        bounds = joined(bounds, cluster_bounds(index));
    }
    put_bounds(group, bounds);
}

@compute @workgroup_size(64)
fn bound_shapes(@builtin(global_invocation_id) id: vec3u) {
    let only = take_job(id);
    var bounds = bounds_of_box(no_box());
    for (var group = 0u; group < group_count(); group++) {
        bounds = joined(bounds, cluster_bounds(cluster_count() + group));
    }
    put_bounds(only, bounds);
}
