// Puts each patch where the prefix sums say: in a stored pattern's list of instances, or in the
// list of tasks for generate.

// use tessellator/scan.wgsl: sum_before
// use tessellator/shared.wgsl: Counts, LEVELS, Plan, RUN_LENGTH, Tally, Task, WORKGROUP_SIZE, add, counts_of
// use tessellator/shared.wgsl: end_of_run, params, stored_count, task_count, unpack_summary

@group(0) @binding(1) var<storage, read> summaries: array<u32>;
@group(0) @binding(2) var<storage, read_write> tally: Tally;
@group(0) @binding(3) var<storage, read_write> decided: Plan;
// A list of patch numbers for each level.
@group(0) @binding(4) var<storage, read_write> instances: array<u32>;
@group(0) @binding(5) var<storage, read_write> tasks: array<Task>;

// The block's patches at each level, two levels to a word.
var<workgroup> level_counts: array<atomic<u32>, 4>;

// Returns what it adds to `level_counts`.
fn place_run(run: u32, before_run: Counts) -> vec4u {
    let written_levels = decided.written_levels;
    var before = before_run;
    var levels = vec4u(0u);
    for (var index = run * RUN_LENGTH; index < end_of_run(run); ) {
        let summary = unpack_summary(summaries[index]);
        let level = summary.level;
        if summary.stored && ((written_levels >> level) & 1u) == 0u {
            instances[level * params.list_length + stored_count(before, level)] = index;
        } else if summary.primitives > 0u {
            let each = vec3u(summary.vertices, summary.primitives, task_count(summary.primitives));
            let at = decided.starts[select(LEVELS, level, summary.stored)]
                + select(before.generated.xyz, stored_count(before, level) * each, summary.stored);
            for (var task = 0u; task < each.z; task++) {
                tasks[at.z + task] = Task((index << 8u) | task, at.x, at.y);
            }
        }
        before = add(before, counts_of(summary));
        index += summary.patches;
        let in_word = u32(summary.primitives > 0u) << (level % 2u * 16u);
        levels += select(vec4u(0u), vec4u(in_word), vec4u(level / 2u) == vec4u(0u, 1u, 2u, 3u));
    }
    return levels;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn place(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) thread: u32) {
    if thread < 4u {
        atomicStore(&level_counts[thread], 0u);
    }
    let run = block.x * WORKGROUP_SIZE + thread;
    var own: Counts;
    for (var index = run * RUN_LENGTH; index < end_of_run(run); ) {
        let summary = unpack_summary(summaries[index]);
        own = add(own, counts_of(summary));
        index += summary.patches;
    }
    let levels = place_run(run, add(tally.blocks[block.x], sum_before(thread, own)));

    for (var word = 0u; word < 4u; word++) {
        if levels[word] > 0u {
            atomicAdd(&level_counts[word], levels[word]);
        }
    }
    workgroupBarrier();
    if thread < LEVELS {
        atomicAdd(&decided.levels[thread], (atomicLoad(&level_counts[thread / 2u]) >> (thread % 2u * 16u)) & 0xffffu);
    }
}
