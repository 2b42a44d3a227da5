// Readies a round of splitting that has a dispatch of its own.

// use surface/split/gather.wgsl: THREADS, gather
// use surface/split/work.wgsl: work

// The size of that dispatch, whose workgroups have 64 threads.
@group(1) @binding(0) var<storage, read_write> workgroups: vec4u;

// Mesa's software device pays for every workgroup, so there each judges more.
const CHILDREN_A_WORKGROUP = 64u;

@compute @workgroup_size(THREADS)
fn begin_round(@builtin(local_invocation_index) thread: u32) {
    gather(thread);
    if thread == 0u {
        let count = (work.progress.children + CHILDREN_A_WORKGROUP - 1u) / CHILDREN_A_WORKGROUP;
        workgroups = vec4u(count, 1u, 1u, 0u);
        work.progress.threads = 64u * count;
    }
}

// After the last such round.
@compute @workgroup_size(1)
fn end_rounds() {
    work.progress.threads = 0u;
}
