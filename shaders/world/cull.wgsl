// The first step of a view: instances and their clusters are culled, and a far mesh takes a simplified level. A cluster
// that is left is listed whole, if it is of a mesh and needs no dividing, and otherwise each of its patches gets a
// slot.
//
// Each thread walks a run of the world's clusters. `list_clusters` runs twice, to count and then to write, with a
// prefix sum between. So the lists are in the same order in every frame, and nothing is stored for what is out of view.

// use maths/bounds.wgsl: grown
// use maths/box.wgsl: Box
// use tessellator/partition.wgsl: PARTITION_FRACTIONAL_EVEN
// use world/roster.wgsl: ENTRY_ITEMS, FIRST_CLUSTER, FIRST_PATCH, FLAT_MESH, IS_REMOVED, MESH, enter_shape, far_levels
// use world/roster.wgsl: find_entry, instance_at, is_displaced, is_kind, shape, stretch_of, transform_of
// use world/shapes/point.wgsl: Bounds, CLUSTER_SIZE, GROUP_SIZE, cluster_bounds, cluster_byte, cluster_count
// use world/shapes/point.wgsl: group_count
// use world/shapes/relief.wgsl: map_reach
// use world/view.wgsl: BY_ERROR, RULE, SECOND_PASS, UNIFORM, box_in_world, jacobian_over, largest_singular_value, view
// use world/visibility.wgsl: KEPT, OCCLUDED, OUTSIDE, count_culled, fate_of, is_pass
// use world/work.wgsl: DEFERRED, INCOMPLETE, OUT_OF_ROOM, Room, least_output, work

// Roots, whole clusters, and those clusters' vertices and triangles.
struct Tally {
    as_asked: vec4u,
    // The same if every mesh's clusters stayed whole, which is the way out when there are too many roots.
    all_whole: vec4u,
}
@group(1) @binding(0) var<storage, read_write> tallies: array<Tally>;
// Each whole cluster's first patch. If they are written to the output, also their first vertex and triangle there.
@group(1) @binding(1) var<storage, read_write> whole_clusters: array<u32>;

const REASONS = vec4u(0u, 1u, 2u, 3u);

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

// What one cluster of so many `patches` adds to the lists. If it is whole, the first pass of occlusion culling has
// drawn it unless it was deferred.
fn tally_of(index: u32, patches: u32, stays_whole: bool, is_drawn: bool) -> Tally {
    let open = vec4u(patches, 0u, 0u, 0u);
    if patches == 0u || !is_kind(FLAT_MESH | MESH) {
        return Tally(open, open);
    }
    let vertices = select(3u * patches, cluster_byte(index, 0u), work.shares_vertices != 0u);
    let whole = select(vec4u(0u, 1u, vertices, patches), vec4u(0u), is_drawn);
    return Tally(select(open, whole, stays_whole), whole);
}

// The entry of the coarsest far level that is within the error, or else the shape's own. A level is neither curved nor
// displaced, so both count against it.
fn level_for(entry: u32, whole: Bounds, transform: mat4x3f) -> u32 {
    let levels = far_levels(entry);
    let pixels = largest_singular_value(jacobian_over(box_of_cluster(whole, transform))) * stretch_of(transform);
    let spare = view.amount / pixels - whole.bend - select(0.0, map_reach(), is_displaced());
    var chosen = entry;
    for (var k = 0u; k < levels.count * view.simplifies; k++) {
        let level = levels.first + k * ENTRY_ITEMS;
        chosen = select(chosen, level, far_levels(level).error <= spare);
    }
    return chosen;
}

fn write_cluster(at: vec4u, own: vec4u, first_patch: u32, link: u32) {
    for (var k = 0u; k < own.x; k++) {
        work.items[2u * (at.x + k) + 1u].z = first_patch + k;
        work.items[2u * (at.x + k) + 1u].w = link;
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
    var is_idle = false;
    if is_writing {
        tally = tallies[id.x];
        let next = tallies[min(id.x + 1u, arrayLength(&tallies) - 1u)];
        is_idle = id.x + 1u < arrayLength(&tallies) && all(next.as_asked == tally.as_asked);
    }
    var written = vec4u(0u);
    var culled = vec4u(0u);

    let run = min((id.x + vec2u(0u, 1u)) * view.clusters_a_thread, vec2u(view.clusters));
    var number = select(run.x, run.y, is_idle);
    while number < run.y {
        // One turn takes what the run has of one group. A small shape is one group, so an instance is one test.
        var entry = find_entry(FIRST_CLUSTER, number);
        var firsts = enter_shape(entry);
        let copy = (number - firsts[FIRST_CLUSTER]) / cluster_count();
        let start = number - firsts[FIRST_CLUSTER] - copy * cluster_count();
        var end = min(min(start - start % GROUP_SIZE + GROUP_SIZE, cluster_count()), start + run.y - number);
        number += end - start;

        let instance = instance_at(firsts.w + 4u * copy);
        let transform = transform_of(instance);
        var group = cluster_bounds(cluster_count() + start / GROUP_SIZE);
        var level = entry;
        if RULE == BY_ERROR && far_levels(entry).count > 0u {
            let whole = cluster_bounds(cluster_count() + select(group_count(), 0u, group_count() == 1u));
            level = level_for(entry, whole, transform);
            if level != entry {
                group = whole;
            }
        }
        let is_removed = (instance.tags.x & IS_REMOVED) != 0u;
        let all = fate_of(box_of_cluster(group, transform), 0.0, false);
        if level != entry {
            entry = level;
            firsts = enter_shape(level);
            end = max(min(end, cluster_count()), start);
        }
        let run_patches = min(end * CLUSTER_SIZE, shape.patches) - min(start * CLUSTER_SIZE, shape.patches);
        culled += select(vec4u(0u), vec4u(run_patches * u32(!is_removed)), vec4u(all.reason) == REASONS);

        for (var index = select(start, end, is_removed | (all.reason != KEPT)); index < end; index++) {
            let bounds = cluster_bounds(index);
            let box = box_of_cluster(bounds, transform);
            var fate = all;
            if cluster_count() > 1u {
                fate = fate_of(box, 0.0, all.is_deferred);
            }
            let patches = min(CLUSTER_SIZE, shape.patches - index * CLUSTER_SIZE);
            culled += select(vec4u(0u), vec4u(patches), vec4u(fate.reason) == REASONS);
            let stays_whole = is_kind(FLAT_MESH) | needs_no_dividing(bounds, box, stretch_of(transform));
            let is_drawn = is_pass(SECOND_PASS) & !fate.is_deferred;
            let own = tally_of(index, select(0u, patches, fate.reason == KEPT), stays_whole, is_drawn);
            let at = select(tally.as_asked, tally.all_whole, keeps_all_whole);
            let adds = select(own.as_asked, own.all_whole, keeps_all_whole);
            if is_writing && fits(at + adds) {
                let first_patch = firsts[FIRST_PATCH] + copy * shape.patches + index * CLUSTER_SIZE;
                write_cluster(at, adds, first_patch, entry + select(0u, DEFERRED, fate.is_deferred));
                written = at + adds;
            }
            tally = added(tally, own);
        }
    }
    if !is_writing {
        tallies[id.x] = tally;
        count_culled(OUTSIDE, culled[OUTSIDE]);
        count_culled(OCCLUDED, culled[OCCLUDED]);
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
        work.keeps_all_whole |= u32(!fits(asked));
        work.notes.wanted = Room(vec3u(asked.x, 0u, before.all_whole.y), least_output(asked.x, asked.zw));
        let lack = select(OUT_OF_ROOM | INCOMPLETE, OUT_OF_ROOM, fits(before.all_whole));
        atomicOr(&work.notes.flags, select(lack, 0u, fits(asked)));
    }
}
