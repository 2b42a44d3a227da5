// What the kernels of a query share.

// use world/pool.wgsl: GROUP
// use world/queries/records.wgsl: PatchwaveHit, PatchwaveRay

// What one dispatch does.
struct Task {
    rays: u32,
    // The tree's leaves, and those of them that this is for; or the level to build.
    leaves: u32,
    span: vec2u,
    // The only shape to look at, or zero.
    only: u32,
    // Whether it is a batch's first turn, and the most steps that it may take.
    begins: u32,
    steps: u32,
    // One over the frame's seconds.
    rate: f32,
}

// A node of the tree over the instances. A leaf also has its entry in the roster and its instance's number.
struct Node {
    low: vec3f,
    entry: u32,
    high: vec3f,
    instance: u32,
}

// How far one ray has got, so that the next dispatch can go on from there.
struct Cursor {
    level: u32,
    node: u32,
    // Within an instance: the next patch, and how many from it on the next box holds. That is zero in the tree.
    index: u32,
    span: u32,
    // Within a patch: the piece's first corner, its width, and which child it is at each depth, two bits each. A
    // triangle's width is negative if it is upside down, and it is zero outside a patch.
    corner: vec2f,
    width: f32,
    tolerance: f32,
    path: vec2u,
    // The best hit's rank and its patch's number.
    nearest: f32,
    found: u32,
}

// As a uniform it would be the fourth, and Mesa 22.3 crashes on a branch that depends on that.
@group(GROUP + 1u) @binding(0) var<storage, read> task: Task;
@group(GROUP + 1u) @binding(1) var<storage, read> rays: array<PatchwaveRay>;
@group(GROUP + 1u) @binding(2) var<storage, read_write> hits: array<PatchwaveHit>;
@group(GROUP + 1u) @binding(3) var<storage, read_write> nodes: array<Node>;
@group(GROUP + 1u) @binding(4) var<storage, read_write> cursors: array<Cursor>;

// Each node has eight children, and the leaves are level 0.
fn level_count(level: u32) -> u32 {
    return ((task.leaves - 1u) >> (3u * level)) + 1u;
}

fn node_at(level: u32, node: u32) -> u32 {
    return (task.leaves - (task.leaves >> (3u * level))) * 8u / 7u + 2u * level + node;
}
