// A workgroup takes one of the clusters that the sieve left.

// use surface/form.wgsl: form
// use surface/mesh/clusters.wgsl: CLUSTER_SIZE

// replaces surface/turn.wgsl

// `Busy`, as plain words.
@group(2) @binding(0) var<storage, read> busy_words: array<u32>;

fn patch_of_thread(id: vec3u) -> u32 {
    let first = busy_words[3u + id.x / CLUSTER_SIZE];
    let k = id.x % CLUSTER_SIZE;
    return select(~0u, first + k, first % form.patches + k < form.patches);
}
