// One workgroup turns the runs' counts into prefix sums, so that every patch has a fixed place in
// the output, and writes the draw calls.

// use tessellator/commands.wgsl: Commands, Draw
// use tessellator/rounding.wgsl: is_unsplit
// use tessellator/shared.wgsl: ATTEMPTS, Attempt, Counts, DOMAIN, ISOLINE, LEVELS, Plan, SMALL_LEVELS, WORKGROUP_SIZE
// use tessellator/shared.wgsl: attempt_scale, generated_with_levels_below, params, run_count, stored_count
// use tessellator/shared.wgsl: workgroups_for

@group(0) @binding(1) var<storage, read_write> attempts: array<Attempt, ATTEMPTS>;
@group(0) @binding(2) var<storage, read_write> runs: array<Counts>;
@group(0) @binding(3) var<storage, read_write> retries: array<vec4u, 2>;
@group(0) @binding(4) var<storage, read_write> decided: Plan;
@group(0) @binding(5) var<storage, read_write> commands: Commands;

var<workgroup> shares: array<Counts, WORKGROUP_SIZE>;

fn add(a: Counts, b: Counts) -> Counts {
    return Counts(a.stored_0_to_3 + b.stored_0_to_3, a.stored_4_to_6 + b.stored_4_to_6, a.generated + b.generated);
}

// Notes which attempt classify settled on, and clears them all for the next frame.
fn settle_attempts() {
    var chosen = ATTEMPTS - 1u;
    decided.exceeded = atomicLoad(&attempts[0].exceeded);
    for (var attempt = 0u; attempt < ATTEMPTS; attempt++) {
        chosen = select(chosen, min(chosen, attempt), atomicExchange(&attempts[attempt].exceeded, 0u) == 0u);
        atomicStore(&attempts[attempt].primitives, 0u);
        atomicStore(&attempts[attempt].generated_primitives, 0u);
        atomicStore(&attempts[attempt].generated_vertices, 0u);
    }
    decided.scale = attempt_scale(chosen);
    retries = array(vec4u(0u), vec4u(0u));
}

fn write_commands(total: Counts) {
    // Small patterns draw faster written out than as instances, if there is room to spare.
    let with_small = generated_with_levels_below(total, SMALL_LEVELS);
    let room = with_small.x <= params.vertex_capacity && with_small.y <= params.primitive_capacity;
    let first_instanced_level = select(0u, SMALL_LEVELS, room);
    let generated = select(total.generated, with_small, room);

    let corners = select(3u, 2u, DOMAIN == ISOLINE);
    var patches = generated.w;
    var primitives = generated.y;
    for (var level = 0u; level < LEVELS; level++) {
        let stored = params.stored[level];
        let instances = select(stored_count(total, level), 0u, level < first_instanced_level);
        commands.draws[level] = Draw(corners * stored.primitives, instances, corners * stored.first_primitive, 0u, 0u);
        patches += instances;
        primitives += instances * stored.primitives;
        atomicStore(&decided.levels[level], 0u);
    }
    commands.draws[LEVELS] = Draw(corners * generated.y, 1u, corners * params.first_primitive, 0u, 0u);
    commands.generate_workgroups = vec4u(workgroups_for(generated.z), 1u, 1u, 0u);

    decided.patches = patches;
    decided.primitives = primitives;
    decided.generated_vertices = generated.x;
    decided.generated_primitives = generated.y;
    decided.tasks = generated.z;
    decided.first_instanced_level = first_instanced_level;
    decided.pieces = select(params.pieces, 0u, is_unsplit(decided.scale));
    decided.split_patches = select(params.split_patches, 0u, is_unsplit(decided.scale));
    decided.at_limit = params.at_limit;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn plan(@builtin(local_invocation_index) thread: u32) {
    let share = workgroups_for(run_count());
    let first = thread * share;
    let end = min(first + share, run_count());

    var sum: Counts;
    for (var run = first; run < end; run++) {
        sum = add(sum, runs[run]);
    }
    shares[thread] = sum;
    workgroupBarrier();

    if thread == 0u {
        var total: Counts;
        for (var other = 0u; other < WORKGROUP_SIZE; other++) {
            let counts = shares[other];
            shares[other] = total;
            total = add(total, counts);
        }
        settle_attempts();
        write_commands(total);
    }
    workgroupBarrier();

    var before = shares[thread];
    for (var run = first; run < end; run++) {
        let counts = runs[run];
        runs[run] = before;
        before = add(before, counts);
    }
}
