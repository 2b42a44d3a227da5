// A view's work list. Each slot holds a patch that is in view (a root), or a piece that one was split into. The roots
// come first, in the order of their numbers. To the tessellator each slot is one patch.

// use tessellator/factors.wgsl: PatchFactors
// use world/piece.wgsl: Piece, whole_patch
// use world/pool.wgsl: GROUP
// use world/roster.wgsl: LONE, header

// Shapes that run the same kernels. They are split one batch after another.
struct Batch {
    // The first, and the one after the last: of its patch numbers, its roots' slots and its pieces' slots.
    patches: vec2u,
    roots: vec2u,
    pieces: vec2u,
    id: u32,
    // An edge that needs more segments than this is cut in half.
    most_segments: f32,
    // As the tessellator reads it.
    mode: u32,
    // The rounds of splitting that always get a dispatch of their own.
    usual_rounds: u32,
    // How many pieces there may be once it is split. That leaves later batches some.
    piece_limit: u32,
    most_rounds: u32,
}

const AT_SPLIT_LIMIT = 1u;
const OUT_OF_ROOM = 2u;
const INCOMPLETE = 4u;
const GROWING = 8u;
const LACKS_ROUNDS = 16u;

// Patches that get factors, pieces, and clusters that are drawn whole.
struct Room {
    lists: vec3u,
    // Vertices and triangles.
    output: vec2u,
}

// For the statistics, and for buffers that follow their use.
struct Notes {
    pieces: atomic<u32>,
    split_patches: atomic<u32>,
    whole_patches: u32,
    flags: atomic<u32>,
    wanted: Room,
    // How far crowded rounds went past the usual ones.
    extra_rounds: u32,
    // Patches and pieces, by the reasons in visibility.wgsl.
    culled: array<atomic<u32>, 3>,
}

struct Work {
    // The batch in hand, and how many have begun.
    batch: Batch,
    // The first slot that is to be judged next, and how many follow it.
    level: vec2u,
    batches_begun: u32,
    depth: u32,
    // The tessellator's: see its `Params`.
    workload: vec4u,
    notes: Notes,
    // What culling listed: roots, whole clusters, and those clusters' vertices and triangles.
    listed: array<atomic<u32>, 4>,
    slots_used: u32,
    // The threads of a round that has a dispatch of its own; zero when one workgroup runs the rest. It is here
    // because `num_workgroups` can read as zero in an indirect dispatch on Direct3D 12.
    threads: u32,
    marked: atomic<u32>,
    is_counted: u32,
    keeps_all_whole: u32,
    batch_count: u32,
    // So many more rounds get a dispatch: all after a cut, and then those that a recent frame needed.
    extra_rounds: u32,
    // How many more pieces one workgroup may judge in the rounds that have none.
    left_over: u32,
    // These are no uniforms, for the sake of an old driver: see docs/platforms.md.
    // Now, and once the buffers have grown as far as they may.
    room: Room,
    most: Room,
    // The output that a patch takes at its coarsest; none if it is then an instance of a stored pattern.
    coarsest: vec2u,
    // Whether whole clusters are written to the output, and whether their triangles share vertices there.
    writes_clusters: u32,
    shares_vertices: u32,
    // `Slots` must start at a multiple of 256 bytes, and GLSL has no `@align`.
    padding: array<u32, 60>,
    batches: array<Batch, 256>,
    // A bit for each slot that wants splitting.
    marks: array<atomic<u32>, 131072>,
    // From here on it is `Slots`, in slots.wgsl.
    roots: u32,
    items: array<vec4u>,
}
@group(GROUP) @binding(3) var<storage, read_write> work: Work;

// The tessellator's factor buffer.
struct Factors {
    edge: vec4f,
    inside: vec2f,
    mode: u32,
}
@group(GROUP) @binding(4) var<storage, read_write> factor_buffer: array<Factors>;

// The most that the tessellator can give.
const MOST_SEGMENTS = 64.0;

// A query asks the rules too, and has no work list.
fn edge_limit() -> f32 {
    var limit = MOST_SEGMENTS;
    limit = work.batch.most_segments; // if HAS_WORK
    return limit;
}

// In the second pass of occlusion culling, and until `drop_drawn`, this bit of a slot's link says that the first pass
// deferred it.
const DEFERRED = 1u << 31u;

// The slot's two words after its factors: see slots.wgsl.
fn links_of(slot: u32) -> vec2u {
    return vec2u(work.items[2u * slot + 1u].z, work.items[2u * slot + 1u].w & ~DEFERRED);
}

fn was_deferred(slot: u32) -> bool {
    return work.items[2u * slot + 1u].w >= DEFERRED;
}

// The batch in hand has its roots, and then its pieces.
fn slot_of_batch(number: u32) -> u32 {
    let roots = work.batch.roots.y - work.batch.roots.x;
    return select(work.batch.roots.x + number, work.batch.pieces.x + number - roots, number >= roots);
}

fn links_of_root(slot: u32) -> vec2u {
    return select(links_of(slot), vec2u(slot, 0u), LONE);
}

fn outline_item(slot: u32) -> u32 {
    return 2u * (header.first_outline + slot - work.roots);
}

fn factors_in(slot: u32) -> PatchFactors {
    return PatchFactors(bitcast<vec4f>(work.items[2u * slot]), bitcast<vec2f>(work.items[2u * slot + 1u].xy));
}

fn root_of(slot: u32) -> u32 {
    return select(slot, links_of(slot).y, slot >= work.roots);
}

fn piece_in(slot: u32) -> Piece {
    var piece = whole_patch();
    if slot >= work.roots {
        piece.u = bitcast<vec4f>(work.items[outline_item(slot)]);
        piece.v = bitcast<vec4f>(work.items[outline_item(slot) + 1u]);
    }
    piece.edge = factors_in(slot).edge;
    piece.inside = factors_in(slot).inside;
    return piece;
}

// Says that something visible will be coarser than was asked.
fn note_limit() {
    atomicOr(&work.notes.flags, AT_SPLIT_LIMIT); // if HAS_WORK
}

// What so many slots take of the output at their coarsest, after the vertices and triangles of the `whole` clusters.
fn least_output(slots: u32, whole: vec2u) -> vec2u {
    return min(slots, 1u << 24u) * work.coarsest + whole * work.writes_clusters;
}
