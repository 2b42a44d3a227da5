// Rounds each patch's factors, and adds up what the frame would cost.
//
// It is dispatched three times. The first takes the factors as they are, and is usually all there
// is. Only if that passes the budget or the capacity do the other two get any threads: one tries
// every coarser scale side by side, and the last counts again at the finest scale that fits.

// use tessellator/rounding.wgsl: Pattern, primitive_count, vertex_count
// use tessellator/scan.wgsl: sum_before
// use tessellator/shared.wgsl: ATTEMPTS, Attempt, Counts, OVER_BUDGET, OVER_CAPACITY, RUN_LENGTH, Summary, Tally
// use tessellator/shared.wgsl: WORKGROUP_SIZE, add, asked, attempt_scale, block_count, counts_of, end_of_run
// use tessellator/shared.wgsl: pack_summary, params, pattern_of

const FIRST = 0u;
const SEARCH = 1u;
const RECOUNT = 2u;

@group(0) @binding(2) var<storage, read_write> attempts: array<Attempt, ATTEMPTS>;
@group(0) @binding(3) var<storage, read_write> summaries: array<u32>;
@group(0) @binding(4) var<storage, read_write> tally: Tally;
// The workgroup counts of the SEARCH and RECOUNT dispatches, four words each. They too are shared with the budget.
@group(0) @binding(5) var<storage, read_write> retries: array<atomic<u32>, 8>;
@group(0) @binding(6) var<uniform> round_number: vec4u;

fn summarise(pattern: Pattern, patches: u32) -> Summary {
    let n = max(max(pattern.edge_segments.xy, pattern.edge_segments.zw), pattern.inside_segments);
    let level = firstLeadingBit(2u * max(n.x, n.y) - 1u);
    let stored = params.stored[level].factors;
    let matches = all(pattern.edge == stored.xyyy) && all(pattern.inside == stored.yy);
    let is_stored = matches & (params.storing == 0u) & !pattern.dropped;
    let size = select(vec2u(primitive_count(pattern), vertex_count(pattern)), vec2u(0u), pattern.dropped);
    return Summary(size.x, size.y, level, is_stored, patches);
}

// Sums come out the same in any order, so these atomics keep the output reproducible. The thread
// that takes a sum past its limit says so, long before the sum could wrap.
fn add_to_attempt(attempt: u32, counts: Counts, is_first_block: bool) -> u32 {
    let primitives = counts.stored_4_to_6.w + select(0u, params.other_primitives, is_first_block);
    let generated = counts.generated.xy + select(vec2u(0u), params.reserved, is_first_block);
    let total = atomicAdd(&attempts[attempt].primitives, primitives) + primitives;
    let vertices = atomicAdd(&tally.generated[attempt][0], generated.x) + generated.x;
    let written = atomicAdd(&tally.generated[attempt][1], generated.y) + generated.y;
    let full = any(vec2u(vertices, written) > params.room);
    let exceeded = select(0u, OVER_BUDGET, total > params.budget) | select(0u, OVER_CAPACITY, full);
    // A caller may have ruled the attempt out beforehand.
    return exceeded | atomicOr(&attempts[attempt].exceeded, exceeded);
}

// How many patches from `index` on are dropped, or else 1. In a run of one, this compiles to nothing.
fn dropped_from(index: u32, end: u32) -> u32 {
    var next = index + 1u;
    if RUN_LENGTH > 1u && asked[index].edge.x == 0.0 {
        while next < end && asked[next].edge.x == 0.0 {
            next++;
        }
    }
    return next - index;
}

// Counts the patches of one run, and notes what place will need to know of them.
fn count_run(run: u32, scale: f32, is_noted: bool) -> Counts {
    var counts: Counts;
    for (var index = run * RUN_LENGTH; index < end_of_run(run); ) {
        let summary = summarise(pattern_of(index, scale), dropped_from(index, end_of_run(run)));
        if is_noted {
            summaries[index] = pack_summary(summary);
        }
        counts = add(counts, counts_of(summary));
        index += summary.patches;
    }
    return counts;
}

@compute @workgroup_size(WORKGROUP_SIZE)
fn classify(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) thread: u32) {
    let this_round = round_number.x;
    var attempt = select(0u, block.y + 1u, this_round == SEARCH);
    while this_round == RECOUNT && attempt < ATTEMPTS - 1u && atomicLoad(&attempts[attempt].exceeded) != 0u {
        attempt++;
    }
    let own = count_run(block.x * WORKGROUP_SIZE + thread, attempt_scale(attempt), this_round != SEARCH);
    let total = add(sum_before(thread, own), own);
    if thread < WORKGROUP_SIZE - 1u || block.x >= block_count() {
        return;
    }

    if this_round != SEARCH {
        tally.blocks[block.x] = total;
    }
    if this_round == FIRST && block.x == 0u {
        atomicMax(&retries[0], block_count());
        atomicMax(&retries[4], block_count());
    }
    if this_round != RECOUNT && add_to_attempt(attempt, total, block.x == 0u) != 0u && this_round == FIRST {
        atomicStore(&retries[1], ATTEMPTS - 1u);
        atomicStore(&retries[2], 1u);
        atomicStore(&retries[5], 1u);
        atomicStore(&retries[6], 1u);
    }
}
