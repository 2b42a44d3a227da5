// A prefix sum over one workgroup. At each step a thread adds what lies twice as far back, so six
// steps sum 64 counts.

// use tessellator/shared.wgsl: Counts, WORKGROUP_SIZE, add

var<workgroup> partial_sums: array<Counts, WORKGROUP_SIZE>;

// What the threads before this one add up to. Every thread of the workgroup must call it.
fn sum_before(thread: u32, own: Counts) -> Counts {
    var before: Counts;
    for (var reach = 1u; reach < WORKGROUP_SIZE; reach *= 2u) {
        partial_sums[thread] = add(before, own);
        workgroupBarrier();
        if thread >= reach {
            before = add(before, partial_sums[thread - reach]);
        }
        workgroupBarrier();
    }
    return before;
}
