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
        // In pairs, since just one would take itself to be alone.
        let pairs = (work.progress.children + 2u * CHILDREN_A_WORKGROUP - 1u) / (2u * CHILDREN_A_WORKGROUP);
        workgroups = vec4u(2u * pairs, 1u, 1u, 0u);
    }
}
