//! Keeps glibc from slowing a software adapter.

/// Mesa's software device takes and frees megabytes at every draw. glibc hands them back to the kernel each
/// time, and faulting them in again can take a third of a frame. Once it has seen a larger block freed, it
/// keeps twice that much. The block is never touched, so it costs nothing.
pub fn keep_freed_memory() {
    // Just under the largest block that glibc learns from.
    drop(std::hint::black_box(Vec::<u8>::with_capacity(31 << 20)));
}
