// One workgroup turns the blocks' counts into prefix sums, so that every patch has a fixed place in
// the output, and writes the draw calls.

// use tessellator/commands.wgsl: Commands, Draw
// use tessellator/mode.wgsl: DOMAIN, ISOLINE
// use tessellator/scan.wgsl: sum_before
// use tessellator/shared.wgsl: ATTEMPTS, Attempt, Counts, LEVELS, OVER_BUDGET, OVER_CAPACITY, Plan, Tally
// use tessellator/shared.wgsl: WORKGROUP_SIZE, add, attempt_scale, block_count, generated_with, params, stored_count
// use tessellator/shared.wgsl: workgroups_for, written_out

@group(0) @binding(1) var<storage, read_write> attempts: array<Attempt, ATTEMPTS>;
@group(0) @binding(2) var<storage, read_write> tally: Tally;
@group(0) @binding(3) var<storage, read_write> retries: array<vec4u, 2>;
@group(0) @binding(4) var<storage, read_write> decided: Plan;
@group(0) @binding(5) var<storage, read_write> commands: Commands;

// For each attempt: its generated vertices and primitives, and the limits that it passed.
var<workgroup> outcomes: array<vec3u, ATTEMPTS>;

// Also clears the tally for the next frame.
fn take_outcome(attempt: u32) -> vec3u {
    return vec3u(
        atomicExchange(&tally.generated[attempt][0], 0u),
        atomicExchange(&tally.generated[attempt][1], 0u),
        atomicLoad(&attempts[attempt].exceeded),
    );
}

fn finest_attempt_within(limits: u32) -> u32 {
    var attempt = 0u;
    while attempt < ATTEMPTS - 1u && (outcomes[attempt].z & limits) != 0u {
        attempt++;
    }
    return attempt;
}

// Buffers that follow their use grow only to what the budget lets through. That they are small is then no reason.
fn limits_passed() -> u32 {
    let never_fits = select(0u, OVER_CAPACITY, any(outcomes[0].xy > params.most));
    return (outcomes[0].z & (OVER_BUDGET | never_fits)) | outcomes[finest_attempt_within(OVER_BUDGET)].z;
}

// Notes the room that would have served this frame best, for buffers that follow their use.
fn note_room(generated: vec2u, with_small: vec2u) {
    let needed = outcomes[finest_attempt_within(OVER_BUDGET)].xy;
    let handy = select(generated, with_small, all(with_small <= params.most));
    let wanted = min(max(needed, handy), params.most);
    decided.is_growing = u32(any(wanted > params.room));
    decided.wanted = max(decided.wanted, wanted);
}

// The finest patches come first, as they tend to be near and hide the others. Those with no stored
// pattern go before the three smallest levels.
fn lay_out(total: Counts, written_levels: u32) -> vec4u {
    var sum = vec4u(params.reserved, 0u, 0u);
    for (var level = LEVELS - 1u; level < LEVELS; level--) {
        if level == 2u {
            decided.starts[LEVELS] = sum.xyz;
            sum += total.generated;
        }
        decided.starts[level] = sum.xyz;
        sum += written_out(total, level, written_levels);
    }
    return sum;
}

fn write_commands(total: Counts) {
    // An instance of very few vertices leaves most of a GPU's lanes idle, so these are written out if there is room.
    const SMALL_LEVELS = 7u;
    let with_small = generated_with(total, SMALL_LEVELS).xy + params.reserved;
    let written_levels = select(0u, SMALL_LEVELS, all(with_small <= params.room));
    let generated = lay_out(total, written_levels);
    note_room(generated.xy, with_small);

    let corners = select(3u, 2u, DOMAIN == ISOLINE);
    var patches = generated.w;
    for (var level = 0u; level < LEVELS; level++) {
        let stored = params.stored[level];
        let instances = stored_count(total, level) * (~(written_levels >> level) & 1u);
        commands.stored[level] = Draw(corners * stored.primitives, instances, corners * stored.first_primitive, 0u, 0u);
        patches += instances;
        atomicStore(&decided.levels[level], 0u);
    }
    commands.generated = Draw(corners * generated.y, 1u, corners * params.first_primitive, 0u, 0u);
    commands.generate_workgroups = vec4u(workgroups_for(generated.z), 1u, 1u, 0u);
    commands.generated_vertices = generated.x;

    let scale = attempt_scale(finest_attempt_within(~0u));
    decided.scale = scale;
    decided.exceeded = limits_passed();
    decided.patches = patches;
    decided.primitives = total.stored_4_to_6.w + params.other_primitives;
    decided.generated_vertices = generated.x;
    decided.generated_primitives = generated.y;
    decided.tasks = generated.z;
    decided.written_levels = written_levels;
    retries = array(vec4u(0u), vec4u(0u));
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn plan(@builtin(local_invocation_index) thread: u32) {
    if thread < ATTEMPTS {
        outcomes[thread] = take_outcome(thread);
    }
    let share = workgroups_for(block_count());
    let first = thread * share;
    let end = min(first + share, block_count());

    var own: Counts;
    for (var block = first; block < end; block++) {
        own = add(own, tally.blocks[block]);
    }
    var before = sum_before(thread, own);
    for (var block = first; block < end; block++) {
        let counts = tally.blocks[block];
        tally.blocks[block] = before;
        before = add(before, counts);
    }
    if thread == WORKGROUP_SIZE - 1u {
        write_commands(before);
    }
}

// Before classify, when a caller's kernel has written the workload.
@compute @workgroup_size(1)
fn size_dispatches() {
    commands.patch_workgroups = vec3u(block_count(), 1u, 1u);
}
