// Rounds each patch's factors, and adds up what the frame would cost.
//
// It is dispatched three times. The first takes the factors as they are, and is usually all there
// is. Only if that passes the budget or the capacity do the other two get any threads: one tries
// every coarser scale side by side, and the last counts again at the finest scale that fits.

// use tessellator/factors.wgsl: PatchFactors, uniform_factors
// use tessellator/rounding.wgsl: Pattern, is_positive, make_pattern, primitive_count, unsplit, vertex_count
// use tessellator/shared.wgsl: ATTEMPTS, Attempt, Counts, OVER_BUDGET, OVER_CAPACITY, RUN_LENGTH, Summary
// use tessellator/shared.wgsl: WORKGROUP_SIZE, attempt_scale, pack_summary, params, run_count, task_count
// use tessellator/shared.wgsl: workgroups_for

const FIRST = 0u;
const SEARCH = 1u;
const RECOUNT = 2u;

@group(0) @binding(1) var<storage, read> factors: array<PatchFactors>;
@group(0) @binding(2) var<storage, read_write> attempts: array<Attempt, ATTEMPTS>;
@group(0) @binding(3) var<storage, read_write> summaries: array<u32>;
@group(0) @binding(4) var<storage, read_write> runs: array<Counts>;
// The workgroup counts of the SEARCH and RECOUNT dispatches.
@group(0) @binding(5) var<storage, read_write> retries: array<vec4u, 2>;
@group(0) @binding(6) var<uniform> round_number: vec4u;

fn summarise(pattern: Pattern) -> Summary {
    let n = max(max(pattern.edge_segments.xy, pattern.edge_segments.zw), pattern.inside_segments);
    let level = firstLeadingBit(2u * max(n.x, n.y) - 1u);
    let stored = params.stored[level].factors;
    let matches = all(pattern.edge == stored.xyyy) && all(pattern.inside == stored.yy);
    return Summary(primitive_count(pattern), vertex_count(pattern), level, matches && params.storing == 0u);
}

// Sums come out the same in any order, so these atomics keep the output reproducible. The thread
// that takes a sum past its limit says so, long before the sum could wrap.
fn add_to_attempt(attempt: u32, primitives: u32, generated: vec4u) -> u32 {
    let total = atomicAdd(&attempts[attempt].primitives, primitives) + primitives;
    let vertices = atomicAdd(&attempts[attempt].generated_vertices, generated.x) + generated.x;
    let written = atomicAdd(&attempts[attempt].generated_primitives, generated.y) + generated.y;
    let full = vertices > params.vertex_capacity || written > params.primitive_capacity;
    let exceeded = select(0u, OVER_BUDGET, total > params.budget) | select(0u, OVER_CAPACITY, full);
    if exceeded != 0u {
        atomicOr(&attempts[attempt].exceeded, exceeded);
    }
    return exceeded;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn classify(@builtin(global_invocation_id) id: vec3u) {
    let run = id.x;
    if run >= run_count() {
        return;
    }
    let this_round = round_number.x;
    var attempt = select(0u, id.y + 1u, this_round == SEARCH);
    while this_round == RECOUNT && attempt < ATTEMPTS - 1u && atomicLoad(&attempts[attempt].exceeded) != 0u {
        attempt++;
    }
    let scale = attempt_scale(attempt);

    var counts: Counts;
    var primitives = 0u;
    for (var index = run * RUN_LENGTH; index < min((run + 1u) * RUN_LENGTH, params.patch_count); index++) {
        // In a large scene most patches are dropped, and one factor is enough to tell.
        var raw = uniform_factors(factors[index].edge.x);
        if is_positive(abs(raw.edge)).x {
            raw = unsplit(factors[index], index, scale);
        }
        let pattern = make_pattern(raw, scale);
        let summary = summarise(pattern);
        if this_round != SEARCH {
            summaries[index] = select(pack_summary(summary), 0u, pattern.dropped);
        }
        if pattern.dropped {
            continue;
        }
        primitives += summary.primitives;
        if summary.stored {
            counts.stored_0_to_3 += vec4u(vec4u(summary.level) == vec4u(0u, 1u, 2u, 3u));
            counts.stored_4_to_6 += vec4u(vec4u(summary.level) == vec4u(4u, 5u, 6u, 7u));
        } else {
            counts.generated += vec4u(summary.vertices, summary.primitives, task_count(summary.primitives), 1u);
        }
    }

    if this_round != SEARCH {
        runs[run] = counts;
    }
    if this_round != RECOUNT && add_to_attempt(attempt, primitives, counts.generated) != 0u && this_round == FIRST {
        retries[0] = vec4u(workgroups_for(run_count()), ATTEMPTS - 1u, 1u, 0u);
        retries[1] = vec4u(workgroups_for(run_count()), 1u, 1u, 0u);
    }
}
