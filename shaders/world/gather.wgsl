// Between two rounds of splitting, one workgroup gives each marked slot four new ones for its children. A prefix sum
// puts them in the same order every time.
//
// An edge is cut in the round after it first appears, on both its sides. So stopping after any whole
// round opens no crack, and that is what happens when the room runs out, or one workgroup has done all that it may.

// use world/view.wgsl: view
// use world/work.wgsl: GROWING, LACKS_ROUNDS, MOST_SEGMENTS, factor_buffer, factors_in, least_output, note_limit, work

const THREADS = 64u;
// Slots are not reused, and a piece that was split keeps its own.
const SLOTS_A_PIECE = 3u;
// A round with more children than this is too much for one workgroup.
const CROWD = 128u;

var<workgroup> counts: array<u32, THREADS>;
var<workgroup> row_counts: array<u32, THREADS / 8u>;

// What the threads before this one add up to.
fn sum_before(thread: u32, count: u32) -> u32 {
    counts[thread] = count;
    workgroupBarrier();
    var before = 0u;
    for (var k = thread & ~7u; k < thread; k++) {
        before += counts[k];
    }
    if thread % 8u == 7u {
        row_counts[thread / 8u] = before + count;
    }
    workgroupBarrier();
    for (var k = 0u; k < thread / 8u; k++) {
        before += row_counts[k];
    }
    return before;
}

// Lists the children of the slots that are marked in some `words`, from slot `first` on, if they all `fit`.
fn open_slots(words: vec2u, first: u32, fit: bool) {
    var child = first;
    for (var word = words.x; word < words.y; word++) {
        for (var bits = atomicExchange(&work.marks[word], 0u); bits != 0u; bits &= bits - 1u) {
            let parent = 32u * word + firstTrailingBit(bits);
            if fit {
                for (var k = 0u; k < 4u; k++) {
                    work.items[2u * (child + k) + 1u].w = parent;
                }
                child += 4u;
                factor_buffer[parent].edge.x = 0.0;
                // Its inside is now finer than any factor, so nothing there morphs.
                work.items[2u * parent + 1u].x = bitcast<u32>(2.0 * MOST_SEGMENTS);
                work.items[2u * parent + 1u].y = bitcast<u32>(2.0 * MOST_SEGMENTS);
            } else if any(max(factors_in(parent).edge, factors_in(parent).inside.xyxy) > vec4f(MOST_SEGMENTS)) {
                note_limit();
            }
        }
    }
}

fn gather(thread: u32) {
    let marked = atomicLoad(&work.marked);
    let depth = work.depth;
    let first_child = work.slots_used;
    let finished = atomicLoad(&work.notes.pieces) - select(marked, 0u, depth == 0u);
    let live = finished + 4u * marked;
    let for_slots = (first_child - work.roots + 4u * marked + SLOTS_A_PIECE - 1u) / SLOTS_A_PIECE;
    let pieces = max(live, for_slots) + work.room.lists.y - work.batch.piece_limit;
    let output = least_output(work.roots + live, vec2u(atomicLoad(&work.listed[2]), atomicLoad(&work.listed[3])));
    let has_room = (pieces <= work.room.lists.y) & all(output <= work.room.output) & (depth < work.batch.most_rounds);
    let for_one_workgroup = select(0u, 4u * marked, depth >= work.batch.usual_rounds + work.extra_rounds);
    let fit = has_room & (for_one_workgroup <= work.left_over);

    let first_word = work.level.x / 32u;
    let word_count = select(0u, (work.level.x + work.level.y + 31u) / 32u - first_word, marked > 0u);
    let words = first_word + min((word_count + THREADS - 1u) / THREADS * (thread + vec2u(0u, 1u)), vec2u(word_count));
    var count = 0u;
    for (var word = words.x; word < words.y; word++) {
        count += countOneBits(atomicLoad(&work.marks[word]));
    }
    open_slots(words, first_child + 4u * sum_before(thread, count), fit);
    storageBarrier();

    if thread == 0u {
        work.level = vec2u(first_child, select(0u, 4u * marked, fit));
        atomicStore(&work.marked, 0u);
        if marked > 0u {
            work.notes.wanted.lists.y = max(work.notes.wanted.lists.y, pieces);
            work.notes.wanted.output = max(work.notes.wanted.output, output);
        }
        if marked > 0u && !fit {
            work.batch.most_rounds = depth;
            atomicOr(&work.notes.flags, select(0u, GROWING | LACKS_ROUNDS, has_room));
            // Another box may get further, and then the two would not meet.
            if any((view.kept_low > vec3f(-3e38)) | (view.kept_high < vec3f(3e38))) {
                note_limit();
            }
        }
        if marked > 0u && fit {
            work.slots_used = first_child + 4u * marked;
            work.depth = depth + 1u;
            work.left_over -= for_one_workgroup;
            let past_usual = depth + 1u - min(work.batch.usual_rounds, depth + 1u);
            work.notes.extra_rounds = max(work.notes.extra_rounds, select(0u, past_usual, 4u * marked > CROWD));
            atomicStore(&work.notes.pieces, finished);
            atomicAdd(&work.notes.split_patches, select(0u, marked, depth == 0u));
        }
    }
    storageBarrier();
}
