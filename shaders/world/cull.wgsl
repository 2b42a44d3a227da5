// The first step of a view: frustum culling of instances and of their clusters, by AABB. A cluster that is left is
// listed whole, if it is of a mesh and needs no dividing, and otherwise each of its patches gets a slot.
//
// Each thread walks a run of the world's clusters. `list_clusters` runs twice, to count and then to write, with a
// prefix sum between. So the lists are in the same order in every frame, and nothing is stored for what is out of view.

// use maths/bounds.wgsl: grown
// use maths/box.wgsl: Box
// use tessellator/partition.wgsl: PARTITION_FRACTIONAL_EVEN
// use world/roster.wgsl: FIRST_CLUSTER, FIRST_PATCH, FLAT_MESH, MESH, enter_shape, find_entry, instance_at
// use world/roster.wgsl: is_displaced, is_kind, shape, stretch_of
// use world/shapes/point.wgsl: Bounds, CLUSTER_SIZE, GROUP_SIZE, cluster_bounds, cluster_byte, cluster_count
// use world/shapes/relief.wgsl: map_reach
// use world/view.wgsl: BY_ERROR, RULE, UNIFORM, box_in_world, is_hidden, jacobian_over, largest_singular_value, view
// use world/work.wgsl: INCOMPLETE, OUT_OF_ROOM, Room, least_output, work

// Roots, whole clusters, and those clusters' vertices and triangles.
struct Tally {
    as_asked: vec4u,
    // The same if every mesh's clusters stayed whole, which is the way out when there are too many roots.
    all_whole: vec4u,
}
@group(1) @binding(0) var<storage, read_write> tallies: array<Tally>;
// Each whole cluster's first patch. If they are written to the output, also their first vertex and triangle there.
@group(1) @binding(1) var<storage, read_write> whole_clusters: array<u32>;

fn added(a: Tally, b: Tally) -> Tally {
    return Tally(a.as_asked + b.as_asked, a.all_whole + b.all_whole);
}

fn fits(listed: vec4u) -> bool {
    return all(listed.xy <= work.room.lists.xz) & all(least_output(listed.x, listed.zw) <= work.room.output);
}

fn box_of_cluster(bounds: Bounds, transform: mat4x3f) -> Box {
    return box_in_world(transform, grown(Box(bounds.low, bounds.high), select(0.0, map_reach(), is_displaced())));
}

// Whether the rule would give every edge one segment, so that a neighbour with a slot agrees. The hundredth that is
// left over covers any difference in rounding.
fn needs_no_dividing(bounds: Bounds, box: Box, stretch: f32) -> bool {
    if RULE == BY_ERROR {
        return bounds.bend * largest_singular_value(jacobian_over(box)) * stretch <= 0.99 * 0.68 * view.amount;
    }
    let nearest = distance(view.camera.eye, clamp(view.camera.eye, box.low, box.high));
    let away = select(nearest, view.even_distance, view.even_distance > 0.0);
    let is_far = 64.0 * 12.0 * bounds.longest * stretch <= 0.99 * away * view.amount;
    return select(is_far, view.amount <= 1.0, RULE == UNIFORM) & (view.partitioning != PARTITION_FRACTIONAL_EVEN);
}

// What one cluster adds to the lists.
fn tally_of(index: u32, transform: mat4x3f) -> Tally {
    let bounds = cluster_bounds(index);
    let box = box_of_cluster(bounds, transform);
    let patches = select(min(CLUSTER_SIZE, shape.patches - index * CLUSTER_SIZE), 0u, is_hidden(box));
    let open = vec4u(patches, 0u, 0u, 0u);
    if patches == 0u || !is_kind(FLAT_MESH | MESH) {
        return Tally(open, open);
    }
    let vertices = select(3u * patches, cluster_byte(index, 0u), work.shares_vertices != 0u);
    let whole = vec4u(0u, 1u, vertices, patches);
    let stays_whole = is_kind(FLAT_MESH) | needs_no_dividing(bounds, box, stretch_of(transform));
    return Tally(select(open, whole, stays_whole), whole);
}

fn write_cluster(at: vec4u, own: vec4u, first_patch: u32, entry: u32) {
    for (var k = 0u; k < own.x; k++) {
        work.items[2u * (at.x + k) + 1u].z = first_patch + k;
        work.items[2u * (at.x + k) + 1u].w = entry;
    }
    if own.y != 0u {
        let words = 1u + 2u * work.writes_clusters;
        for (var k = 0u; k < words; k++) {
            whole_clusters[words * at.y + k] = vec3u(first_patch, at.zw)[k];
        }
    }
}

@compute @workgroup_size(64)
fn list_clusters(@builtin(global_invocation_id) id: vec3u) {
    let is_writing = work.is_counted != 0u;
    let keeps_all_whole = work.keeps_all_whole != 0u;
    var tally: Tally;
    if is_writing {
        tally = tallies[id.x];
    }
    var written = vec4u(0u);

    let run = min((id.x + vec2u(0u, 1u)) * view.clusters_a_thread, vec2u(view.clusters));
    var number = run.x;
    while number < run.y {
        // One turn takes what the run has of one group. A small shape is one group, so an instance is one test.
        let entry = find_entry(FIRST_CLUSTER, number);
        let firsts = enter_shape(entry);
        let copy = (number - firsts[FIRST_CLUSTER]) / cluster_count();
        let start = number - firsts[FIRST_CLUSTER] - copy * cluster_count();
        let end = min(min(start - start % GROUP_SIZE + GROUP_SIZE, cluster_count()), start + run.y - number);
        number += end - start;

        let instance = instance_at(firsts.w + 4u * copy);
        let transform = transpose(instance.rows);
        let group = box_of_cluster(cluster_bounds(cluster_count() + start / GROUP_SIZE), transform);
        let is_gone = (instance.tags.w != 0u) | is_hidden(group);
        for (var index = select(start, end, is_gone); index < end; index++) {
            let own = tally_of(index, transform);
            let at = select(tally.as_asked, tally.all_whole, keeps_all_whole);
            let adds = select(own.as_asked, own.all_whole, keeps_all_whole);
            if is_writing && fits(at + adds) {
                write_cluster(at, adds, firsts[FIRST_PATCH] + copy * shape.patches + index * CLUSTER_SIZE, entry);
                written = at + adds;
            }
            tally = added(tally, own);
        }
    }
    if !is_writing {
        tallies[id.x] = tally;
    }
    for (var k = 0u; k < 4u && any(written != vec4u(0u)); k++) {
        atomicMax(&work.listed[k], written[k]);
    }
}

var<workgroup> sums: array<Tally, 64>;

@compute @workgroup_size(64)
fn sum_tallies(@builtin(local_invocation_index) thread: u32) {
    let share = arrayLength(&tallies) / 64u;
    var sum: Tally;
    for (var k = thread * share; k < (thread + 1u) * share; k++) {
        sum = added(sum, tallies[k]);
    }
    sums[thread] = sum;
    workgroupBarrier();
    var before: Tally;
    for (var k = 0u; k < thread; k++) {
        before = added(before, sums[k]);
    }
    for (var k = thread * share; k < (thread + 1u) * share; k++) {
        let own = tallies[k];
        tallies[k] = before;
        before = added(before, own);
    }
    if thread == 63u {
        let asked = before.as_asked;
        work.is_counted = 1u;
        work.keeps_all_whole = u32(!fits(asked));
        work.notes.wanted = Room(vec3u(asked.x, 0u, before.all_whole.y), least_output(asked.x, asked.zw));
        let lack = select(OUT_OF_ROOM | INCOMPLETE, OUT_OF_ROOM, fits(before.all_whole));
        atomicOr(&work.notes.flags, select(lack, 0u, fits(asked)));
    }
}
