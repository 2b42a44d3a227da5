// Puts each patch where the prefix sums say: in a stored pattern's list of instances, or in the
// list of tasks for generate.

// use tessellator/shared.wgsl: Counts, LEVELS, Plan, RUN_LENGTH, Task, WORKGROUP_SIZE, generated_with_levels_below
// use tessellator/shared.wgsl: params, run_count, stored_count, task_count, unpack_summary

@group(0) @binding(1) var<storage, read> summaries: array<u32>;
@group(0) @binding(2) var<storage, read> runs: array<Counts>;
@group(0) @binding(3) var<storage, read_write> decided: Plan;
// A list of max_patches patch numbers for each level.
@group(0) @binding(4) var<storage, read_write> instances: array<u32>;
@group(0) @binding(5) var<storage, read_write> tasks: array<Task>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn place(@builtin(global_invocation_id) id: vec3u) {
    let run = id.x;
    if run >= run_count() {
        return;
    }
    let first_instanced_level = decided.first_instanced_level;
    var before = runs[run];
    var generated = generated_with_levels_below(before, first_instanced_level);
    // A run is short enough for one byte a level.
    var level_counts = vec2u(0u);

    for (var index = run * RUN_LENGTH; index < min((run + 1u) * RUN_LENGTH, params.patch_count); index++) {
        let summary = unpack_summary(summaries[index]);
        if summary.primitives == 0u {
            continue;
        }
        let level = summary.level;
        level_counts += vec2u(vec2u(level / 4u) == vec2u(0u, 1u)) << vec2u(8u * (level % 4u));

        if summary.stored && level >= first_instanced_level {
            instances[level * params.max_patches + stored_count(before, level)] = index;
            before.stored_0_to_3 += vec4u(vec4u(level) == vec4u(0u, 1u, 2u, 3u));
            before.stored_4_to_6 += vec4u(vec4u(level) == vec4u(4u, 5u, 6u, 7u));
        } else {
            let shares = task_count(summary.primitives);
            for (var share = 0u; share < shares; share++) {
                tasks[generated.z + share] = Task((index << 8u) | share, generated.x, generated.y);
            }
            generated += vec4u(summary.vertices, summary.primitives, shares, 1u);
        }
    }

    for (var level = 0u; level < LEVELS; level++) {
        let count = (level_counts[level / 4u] >> (8u * (level % 4u))) & 0xffu;
        if count > 0u {
            atomicAdd(&decided.levels[level], count);
        }
    }
}
