// The small kernels between a view's large ones. They size the next dispatch, so nothing waits for the CPU.

// use tessellator/commands.wgsl: Commands, Draw
// use tessellator/vertex.wgsl: PatchVertex, patch_index
// use world/dispatches.wgsl: CLUSTER_THREADS, Dispatches, Evaluation, in_rows
// use world/gather.wgsl: THREADS, gather
// use world/roster.wgsl: HEIGHT_FIELD, LONE, TILED_FIELD
// use world/shapes/point.wgsl: CLUSTER_SIZE
// use world/view.wgsl: SECOND_PASS, view
// use world/work.wgsl: Batch, Factors, GROWING, Room, factor_buffer, factors_in, links_of, work

@group(1) @binding(0) var<storage, read_write> dispatches: Dispatches;
// The tessellator's: its attempts at the budget, its commands and its vertices.
@group(1) @binding(1) var<storage, read_write> attempts: array<vec2u>;
@group(1) @binding(2) var<storage, read> commands: Commands;
@group(1) @binding(3) var<storage, read> tessellated: array<vec2u>;

fn first_root_from(patch_number: u32) -> u32 {
    var low = 0u;
    var high = work.roots;
    while low < high {
        let middle = (low + high) / 2u;
        if select(links_of(middle).x, middle, LONE) < patch_number {
            low = middle + 1u;
        } else {
            high = middle;
        }
    }
    return low;
}

fn end_batch() {
    if work.batches_begun == 0u {
        work.roots = atomicLoad(&work.listed[0]);
        work.slots_used = work.roots;
    } else {
        work.batch.pieces.y = work.slots_used;
        work.batches[work.batches_begun - 1u] = work.batch;
    }
}

@compute @workgroup_size(1)
fn begin_batch() {
    end_batch();
    var batch = work.batches[work.batches_begun];
    batch.roots = vec2u(first_root_from(batch.patches.x), first_root_from(batch.patches.y));
    batch.pieces.x = work.slots_used;
    work.batch = batch;
    work.batches_begun++;
    work.depth = 0u;
    work.level = vec2u(batch.roots.x, batch.roots.y - batch.roots.x);
    dispatches.factors = vec4u((work.level.y + 63u) / 64u, 1u, 1u, 0u);
}

@compute @workgroup_size(THREADS)
fn begin_round(@builtin(local_invocation_index) thread: u32) {
    gather(thread);
    if thread == 0u {
        let is_wide = work.depth <= work.batch.usual_rounds + work.extra_rounds;
        let workgroups = (work.level.y + 63u) / 64u;
        dispatches.factors = vec4u(select(min(workgroups, 1u), workgroups, is_wide), 1u, 1u, 0u);
        work.threads = select(0u, 64u * workgroups, is_wide);
    }
}

// For the kernels that go over all of a batch's slots once it is split.
@compute @workgroup_size(1)
fn begin_finishing() {
    let slots = work.batch.roots.y - work.batch.roots.x + work.slots_used - work.batch.pieces.x;
    // A workgroup takes sixteen, and a row has up to 2^15 of those.
    let workgroups = (slots + 15u) / 16u;
    dispatches.factors = vec4u(min(workgroups, 1u << 15u), (workgroups + 32767u) >> 15u, 1u, 0u);
}

// Hands the slots to the tessellator.
@compute @workgroup_size(1)
fn end_batches() {
    end_batch();
    let clusters = atomicLoad(&work.listed[1]);
    let whole = vec2u(atomicLoad(&work.listed[2]), atomicLoad(&work.listed[3]));
    work.workload = vec4u(work.slots_used, whole.y, whole * work.writes_clusters);
    work.notes.whole_patches = whole.y;
    // The first pass has counted the patches that were split.
    atomicAnd(&work.notes.split_patches, select(~0u, 0u, view.occlusion_pass == SECOND_PASS));
    dispatches.clusters = vec4u(in_rows((clusters * CLUSTER_THREADS + 63u) / 64u), clusters);
    dispatches.cluster_draw = Draw(3u * CLUSTER_SIZE, clusters, 0u, 0u, 0u);

    let wanted = Room(min(work.notes.wanted.lists, work.most.lists), min(work.notes.wanted.output, work.most.output));
    work.notes.wanted = wanted;
    let is_growing = any(wanted.lists > work.room.lists) | any(wanted.output > work.room.output);
    atomicOr(&work.notes.flags, select(0u, GROWING, is_growing));
}

const UNSPLITTING_THREADS = 16u * 256u;

// A height field's edge that is whole on one side and halved on the other would open when its halves reach one
// segment. So in a frame that must be coarsened, it goes back to its whole patches.
@compute @workgroup_size(256)
fn unsplit(@builtin(global_invocation_id) thread: vec3u) {
    for (var k = 0u; k < work.batch_count; k++) {
        let id = work.batches[k].id;
        if (id == firstTrailingBit(HEIGHT_FIELD) || id == firstTrailingBit(TILED_FIELD)) && attempts[0].y != 0u {
            unsplit_batch(work.batches[k], thread.x);
        }
    }
}

fn unsplit_batch(batch: Batch, thread: u32) {
    for (var slot = batch.pieces.x + thread; slot < batch.pieces.y; slot += UNSPLITTING_THREADS) {
        atomicSub(&work.notes.pieces, u32(factor_buffer[slot].edge.x != 0.0));
        factor_buffer[slot].edge.x = 0.0;
    }
    for (var slot = batch.roots.x + thread; slot < batch.roots.y; slot += UNSPLITTING_THREADS) {
        let factors = factors_in(slot);
        if factors.edge.x != factor_buffer[slot].edge.x {
            factor_buffer[slot] = Factors(factors.edge, factors.inside, batch.mode);
            atomicSub(&work.notes.split_patches, u32(view.occlusion_pass != SECOND_PASS));
        }
    }
}

// The tessellator writes vertices in the order of their slots.
fn first_vertex_from(slot: u32) -> u32 {
    var low = work.workload.z;
    var high = commands.generated_vertices;
    while low < high {
        let middle = (low + high) / 2u;
        if patch_index(PatchVertex(tessellated[middle], 0u)) < slot {
            low = middle + 1u;
        } else {
            high = middle;
        }
    }
    return low;
}

@compute @workgroup_size(64)
fn find_vertices(@builtin(global_invocation_id) id: vec3u) {
    if id.x == 0u {
        dispatches.vertices = vec4u(in_rows((commands.generated_vertices + 63u) / 64u), commands.generated_vertices);
    }
    if id.x < work.batch_count {
        let batch = work.batches[id.x];
        var ends = vec4u(batch.roots, batch.pieces);
        for (var k = 0u; k < 4u; k++) {
            ends = vec4u(ends.yzw, first_vertex_from(ends.x));
        }
        let counts = ends.yw - ends.xz;
        let workgroups = in_rows((counts.x + counts.y + 63u) / 64u);
        dispatches.evaluations[id.x] = Evaluation(workgroups, batch.id, vec4u(ends.x, counts.x, ends.z, counts.y));
    }
}
