// Which patch a thread of a factor kernel takes. For a dense mesh, mesh/sieved.wgsl replaces this file.

// use surface/thread.wgsl: thread_number

// It is past the last patch if the thread has none.
fn patch_of_thread(id: vec3u) -> u32 {
    return thread_number(id);
}
