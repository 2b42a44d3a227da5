// A prefix sum over one workgroup.

// use tessellator/shared.wgsl: Counts, RUN_LENGTH, WORKGROUP_SIZE, add

var<workgroup> partial_sums: array<array<vec4u, 3>, WORKGROUP_SIZE>;

fn post(thread: u32, counts: Counts) {
    partial_sums[thread] = array(counts.stored_0_to_3, counts.stored_4_to_6, counts.generated);
}

fn posted(thread: u32) -> Counts {
    return Counts(partial_sums[thread][0], partial_sums[thread][1], partial_sums[thread][2]);
}

// At each step a thread adds what lies twice as far back, so six steps sum 64 counts.
fn sum_in_parallel(thread: u32, own: Counts) -> Counts {
    var before: Counts;
    for (var reach = 1u; reach < WORKGROUP_SIZE; reach *= 2u) {
        post(thread, add(before, own));
        workgroupBarrier();
        if thread >= reach {
            before = add(before, posted(thread - reach));
        }
        workgroupBarrier();
    }
    return before;
}

// A software device has no lanes to fill, and this reads a third as much.
fn sum_in_turn(thread: u32, own: Counts) -> Counts {
    post(thread, own);
    workgroupBarrier();
    var sum = vec4u(0u);
    for (var k = 0u; k < WORKGROUP_SIZE && thread < 3u; k++) {
        let counted = partial_sums[k][thread];
        partial_sums[k][thread] = sum;
        sum += counted;
    }
    workgroupBarrier();
    return posted(thread);
}

// What the threads before this one add up to. Every thread of the workgroup must call it, and only once.
fn sum_before(thread: u32, own: Counts) -> Counts {
    if RUN_LENGTH > 1u {
        return sum_in_turn(thread, own);
    }
    return sum_in_parallel(thread, own);
}
