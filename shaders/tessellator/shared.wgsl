// What the four kernels share. They run in this order:
//   classify  rounds each patch's factors and counts its primitives
//   plan      turns the counts into offsets and draw calls
//   place     lists each patch as an instance of a stored pattern, or as tasks
//   generate  works through the tasks, writing vertices and indices

const QUAD = 0u;
const TRI = 1u;
const ISOLINE = 2u;
// The kernels are compiled once for each domain, with this line changed.
const DOMAIN = QUAD;
// And once more for the surfaces' even patterns: see even.wgsl.
const EVEN = false;

const WORKGROUP_SIZE = 64u;
// One thread of classify or place walks a run of this many patches.
const RUN_LENGTH = 32u;
// One thread of generate writes about this many primitives.
const TASK_SIZE = 64u;
// Level k holds the patches whose finest side has more than 2^(k-1) and at most 2^k segments.
const LEVELS = 7u;
// Levels below this are small: an instance of so few vertices leaves most of a GPU's lanes idle.
const SMALL_LEVELS = 3u;

struct StoredPattern {
    // Rounded, in 16.16: the first edge factor, and every other factor.
    factors: vec2u,
    first_primitive: u32,
    primitives: u32,
    vertices: u32,
    first_vertex: u32,
    // Only the CPU reads this.
    raw_factor: f32,
    padding: u32,
}

struct Params {
    // After splitting, these four are copied in on the GPU. The other three only pass through.
    patch_count: u32,
    pieces: u32,
    split_patches: u32,
    at_limit: u32,
    max_patches: u32,
    partitioning: u32,
    clockwise: u32,
    max_factor: f32,
    budget: u32,
    // The room for generated patterns, which follows the stored ones in the same buffers.
    first_vertex: u32,
    vertex_capacity: u32,
    first_primitive: u32,
    primitive_capacity: u32,
    // Set while the stored patterns themselves are being generated.
    storing: u32,
    // If not zero, the first piece of a frame whose pieces cannot be coarsened.
    first_rigid_piece: u32,
    @align(16) stored: array<StoredPattern, LEVELS>,
}
@group(0) @binding(0) var<uniform> params: Params;

// Attempt 0 takes the factors as they are; each later one scales them all down a little more.
const ATTEMPTS = 25u;
const OVER_BUDGET = 1u;
const OVER_CAPACITY = 2u;

struct Attempt {
    primitives: atomic<u32>,
    generated_primitives: atomic<u32>,
    generated_vertices: atomic<u32>,
    exceeded: atomic<u32>,
}

// 1, 7/8, 6/8, 5/8, 1/2, ... 1/64. Exact, so that every kernel rounds a factor the same way.
fn attempt_scale(attempt: u32) -> f32 {
    return f32((8u - attempt % 4u) << (6u - attempt / 4u)) * (1.0 / 512.0);
}

// What plan decided. The CPU reads it back as the statistics.
struct Plan {
    scale: f32,
    exceeded: u32,
    patches: u32,
    primitives: u32,
    generated_primitives: u32,
    generated_vertices: u32,
    tasks: u32,
    // Stored patterns below this level are generated all the same.
    first_instanced_level: u32,
    levels: array<atomic<u32>, LEVELS>,
    pieces: u32,
    split_patches: u32,
    at_limit: u32,
}

// What a stretch of patches adds up to; after plan, what all the patches before it add up to.
struct Counts {
    stored_0_to_3: vec4u,
    stored_4_to_6: vec4u,
    // Vertices, primitives, tasks, patches.
    generated: vec4u,
}

fn stored_count(counts: Counts, level: u32) -> u32 {
    return select(counts.stored_0_to_3, counts.stored_4_to_6, level >= 4u)[level % 4u];
}

// `counts.generated` with the stored patterns below `level` added in.
fn generated_with_levels_below(counts: Counts, level: u32) -> vec4u {
    var generated = counts.generated;
    for (var k = 0u; k < level; k++) {
        let stored = params.stored[k];
        generated += counts.stored_0_to_3[k] * vec4u(stored.vertices, stored.primitives, 1u, 1u);
    }
    return generated;
}

// What place needs to know of a patch. It fits one word, which is zero for a dropped patch.
struct Summary {
    primitives: u32,
    vertices: u32,
    level: u32,
    stored: bool,
}

fn pack_summary(s: Summary) -> u32 {
    return s.primitives | (s.vertices << 14u) | (s.level << 27u) | (u32(s.stored) << 30u);
}

fn unpack_summary(word: u32) -> Summary {
    return Summary(word & 0x3fffu, (word >> 14u) & 0x1fffu, (word >> 27u) & 7u, (word >> 30u) != 0u);
}

// One thread's share of a generated patch.
struct Task {
    // The patch number above 8 bits, and which of its tasks this is.
    patch_and_share: u32,
    first_vertex: u32,
    first_primitive: u32,
}

fn task_count(primitives: u32) -> u32 {
    return (primitives + TASK_SIZE - 1u) / TASK_SIZE;
}

fn run_count() -> u32 {
    return (params.patch_count + RUN_LENGTH - 1u) / RUN_LENGTH;
}

fn workgroups_for(threads: u32) -> u32 {
    return (threads + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
}
