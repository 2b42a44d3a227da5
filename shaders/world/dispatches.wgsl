// The indirect calls that a view's small kernels write for its large ones.

// use tessellator/commands.wgsl: Draw

struct Evaluation {
    workgroups: vec3u,
    batch: u32,
    // The first vertex of the batch's roots and how many they have, and the same for its pieces.
    vertices: vec4u,
}

struct Dispatches {
    // For the next kernel that chooses factors or splits.
    factors: vec4u,
    // A workgroup for each whole cluster, and how many those are.
    clusters: vec4u,
    // The same as instances of one pattern.
    cluster_draw: Draw,
    // A thread for every vertex, and how many those are.
    vertices: vec4u,
    evaluations: array<Evaluation>,
}

// In rows, since a dispatch may be only 65,535 workgroups wide.
fn in_rows(workgroups: u32) -> vec3u {
    let rows = workgroups / 65535u + 1u;
    return vec3u((workgroups + rows - 1u) / rows, rows, 1u);
}

// The threads that write one whole cluster. A far level may have only four triangles.
const CLUSTER_THREADS = 8u;
