// What the kernels that choose factors share with the one that splits.

// use surface/split/piece.wgsl: Piece, Record, largest_of

// Where the splitting stands.
struct Progress {
    split_patches: u32,
    rounds: u32,
    finished: u32,
    // The pieces that want splitting, and their children that the next round judges, if there is room for it.
    open: u32,
    children: u32,
    // The most pieces that any round has wanted room for.
    wanted: u32,
    // The threads of a round that has a dispatch of its own; zero when one workgroup runs the rest. It is here
    // because `num_workgroups` can read as zero in an indirect dispatch on Direct3D 12.
    threads: u32,
}

struct Work {
    // For the tessellator: patches and pieces together, pieces, split patches, and `split_notes`.
    report: vec4u,
    patch_count: u32,
    // The pieces that there is room for, now and once the buffers have grown.
    room: u32,
    most_room: u32,
    // Where their outlines go among the records.
    first_outline: u32,
    // An edge that needs more segments than this is cut in half.
    dice: f32,
    at_limit: atomic<u32>,
    // How many patches want splitting, and a bit for each patch that does.
    marked: atomic<u32>,
    marks: array<atomic<u32>, 65536>,
    progress: Progress,
    // The open pieces, and then their children, each list of `room`.
    lists: array<Piece>,
}

@group(1) @binding(1) var<storage, read_write> records: array<Record>;
@group(1) @binding(4) var<storage, read_write> work: Work;

// The most that the tessellator can give.
const MOST_SEGMENTS = 64.0;

fn wants_splitting(edge: vec4f, inside: vec2f) -> bool {
    return any(edge > vec4f(work.dice)) || largest_of(inside) > MOST_SEGMENTS;
}

fn write_patch(number: u32, edge: vec4f, inside: vec2f) {
    records[number] = Record(edge, vec4f(inside, 0.0, 0.0));
}

fn mark_for_splitting(number: u32) {
    atomicOr(&work.marks[number / 32u], 1u << (number % 32u));
    atomicAdd(&work.marked, 1u);
}

// Says that something visible will be coarser than was asked.
fn note_limit() {
    atomicStore(&work.at_limit, 1u);
}
