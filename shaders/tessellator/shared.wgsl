// What the four kernels share. They run in this order:
//   classify  rounds each patch's factors and counts its primitives
//   plan      turns the counts into offsets and draw calls
//   place     lists each patch as an instance of a stored pattern, or as tasks
//   generate  works through the tasks, writing vertices and indices

// use tessellator/factors.wgsl: PatchFactors, dropped_patch
// use tessellator/mode.wgsl: MIXED, patch_mode
// use tessellator/rounding.wgsl: Pattern, make_pattern

const WORKGROUP_SIZE = 64u;
// One thread of classify or place takes a run of this many patches, and one workgroup a block of runs.
// A GPU has a thread to spare for every patch. Mesa's software device pays for each, and gets runs of 32.
const RUN_LENGTH = 1u;
// One thread of generate writes about this many primitives.
const TASK_SIZE = 64u;
// Level k holds the patches whose finest side has more than 2^(k-1) and at most 2^k segments.
const LEVELS = 7u;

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
    // The workload, which a caller's kernel may write: the patches; primitives of the caller's own that count toward
    // the budget; and the vertices and primitives that it will write itself, ahead of the generated ones.
    patch_count: u32,
    other_primitives: u32,
    reserved: vec2u,
    // The room in each stored pattern's list of instances.
    list_length: u32,
    partitioning: u32,
    clockwise: u32,
    max_factor: f32,
    // The room for generated patterns, which follows the stored ones in the same buffers.
    first_vertex: u32,
    first_primitive: u32,
    // Vertices and primitives: now, and once the buffers have grown as far as they may.
    room: vec2u,
    most: vec2u,
    budget: u32,
    // Set while the stored patterns themselves are being generated.
    storing: u32,
    @align(16) stored: array<StoredPattern, LEVELS>,
}
@group(0) @binding(0) var<uniform> params: Params;

// A `PatchFactors`, and the mode that mixed kernels read.
struct Asked {
    edge: vec4f,
    inside: vec2f,
    mode: u32,
}
@group(0) @binding(1) var<storage, read> asked: array<Asked>;

fn pattern_of(index: u32, scale: f32) -> Pattern {
    patch_mode = asked[index].mode;
    // Most patches of a large scene are dropped, and one factor is enough to tell.
    var factors = dropped_patch();
    if asked[index].edge.x != 0.0 {
        factors = PatchFactors(asked[index].edge, asked[index].inside);
    }
    return make_pattern(factors, params.max_factor, scale, select(params.partitioning, patch_mode >> 2u, MIXED));
}

// Attempt 0 takes the factors as they are; each later one scales them all down a little more.
const ATTEMPTS = 25u;
const OVER_BUDGET = 1u;
const OVER_CAPACITY = 2u;

// Tessellators that share one budget add up their attempts here, and so choose the same scale.
struct Attempt {
    primitives: atomic<u32>,
    exceeded: atomic<u32>,
}

struct Tally {
    // The vertices and primitives that this tessellator would generate in each attempt.
    generated: array<array<atomic<u32>, 2>, ATTEMPTS>,
    // One for each workgroup of classify.
    blocks: array<Counts>,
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
    // A bit for each level whose stored pattern is generated all the same.
    written_levels: u32,
    levels: array<atomic<u32>, LEVELS>,
    is_growing: u32,
    // The first vertex, primitive and task of each level that is written out, and then of all other patches.
    @align(16) starts: array<vec3u, LEVELS + 1u>,
    // The most vertices and primitives that any frame has wanted room for since the CPU last looked.
    wanted: vec2u,
}

// What some patches add up to; after plan, what all the patches before it add up to.
struct Counts {
    stored_0_to_3: vec4u,
    // The last is the primitives of all the patches, stored or not.
    stored_4_to_6: vec4u,
    // Vertices, primitives, tasks, patches.
    generated: vec4u,
}

fn stored_count(counts: Counts, level: u32) -> u32 {
    return select(counts.stored_0_to_3, counts.stored_4_to_6, level >= 4u)[level % 4u];
}

fn add(a: Counts, b: Counts) -> Counts {
    return Counts(a.stored_0_to_3 + b.stored_0_to_3, a.stored_4_to_6 + b.stored_4_to_6, a.generated + b.generated);
}

// What a level's stored patterns come to if `levels` has its bit, in the form of `counts.generated`.
fn written_out(counts: Counts, level: u32, levels: u32) -> vec4u {
    let stored = params.stored[level];
    let each = vec4u(stored.vertices, stored.primitives, task_count(stored.primitives), 1u);
    return each * stored_count(counts, level) * ((levels >> level) & 1u);
}

fn generated_with(counts: Counts, levels: u32) -> vec4u {
    var generated = counts.generated;
    for (var level = 0u; level < LEVELS; level++) {
        generated += written_out(counts, level, levels);
    }
    return generated;
}

// What place needs to know of a stretch of patches that are alike. It fits one word.
struct Summary {
    // Of each patch; no primitives if they are dropped.
    primitives: u32,
    vertices: u32,
    level: u32,
    stored: bool,
    // More than one only if they are dropped, which leaves bits to spare.
    patches: u32,
}

fn pack_summary(s: Summary) -> u32 {
    let more = select(0u, 0x80000000u | (s.patches << 20u), s.patches > 1u);
    return s.primitives | (s.vertices << 14u) | (s.level << 27u) | (u32(s.stored) << 30u) | more;
}

fn unpack_summary(word: u32) -> Summary {
    let has_more = RUN_LENGTH > 1u && word >= 0x80000000u;
    let vertices = (word >> 14u) & select(0x1fffu, 0x3fu, has_more);
    let patches = select(1u, (word >> 20u) & 0x7fu, has_more);
    return Summary(word & 0x3fffu, vertices, (word >> 27u) & 7u, (word & 0x40000000u) != 0u, patches);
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

fn counts_of(summary: Summary) -> Counts {
    let level = vec4u(select(LEVELS, summary.level, summary.stored));
    let generated = vec4u(summary.vertices, summary.primitives, task_count(summary.primitives), 1u);
    return Counts(
        vec4u(level == vec4u(0u, 1u, 2u, 3u)),
        vec4u(vec3u(level.xyz == vec3u(4u, 5u, 6u)), summary.primitives),
        select(generated, vec4u(0u), summary.stored || summary.primitives == 0u),
    );
}

fn end_of_run(run: u32) -> u32 {
    return min((run + 1u) * RUN_LENGTH, params.patch_count);
}

fn workgroups_for(threads: u32) -> u32 {
    return (threads + WORKGROUP_SIZE - 1u) / WORKGROUP_SIZE;
}

fn block_count() -> u32 {
    return max(workgroups_for((params.patch_count + RUN_LENGTH - 1u) / RUN_LENGTH), 1u);
}
