// Readies a round of splitting that has a dispatch of its own.

// use surface/split/gather.wgsl: THREADS, gather
// use surface/split/work.wgsl: work

// The size of that dispatch, whose workgroups have 64 threads.
@group(1) @binding(0) var<storage, read_write> workgroups: vec4u;

@compute @workgroup_size(THREADS)
fn begin_round(@builtin(local_invocation_index) thread: u32) {
    gather(thread);
    if thread == 0u {
        let children = work.progress.children;
        // Never just one, which would take itself to be alone.
        workgroups = vec4u(select(0u, max((children + 63u) / 64u, 2u), children > 0u), 1u, 1u, 0u);
    }
}
