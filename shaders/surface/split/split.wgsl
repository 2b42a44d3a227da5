// Splits the marked patches, round by round, until the tessellator can dice every piece.
//
// One workgroup does it all. Pieces are few, as each becomes hundreds of triangles; a frame that
// splits nothing pays for one idle dispatch, not one a round; and prefix sums put the pieces in the
// same order every time.
//
// An edge is cut in the round after it first appears, on both its sides. So stopping after any whole
// round opens no crack, and that is what happens when the room runs out.

// use surface/split/children.wgsl: child_of, has_area
// use surface/split/judge.wgsl: judged
// use surface/split/piece.wgsl: Piece, Record, whole_patch
// use surface/split/work.wgsl: MOST_SEGMENTS, note_limit, records, wants_splitting, work, write_patch

const THREADS = 256u;
const MOST_ROUNDS = 28u;

var<workgroup> counts: array<u32, THREADS>;
var<workgroup> row_counts: array<u32, 16>;

// Where the work stands. Kept here, it takes none of the registers that the rule needs.
struct Progress {
    // This round's list of pieces to split: where it starts in `work.open`, and its length.
    list: u32,
    open: u32,
    // How many of their children have been judged, and how many of those the next round must split.
    done: u32,
    next_open: u32,
    finished: u32,
    rounds: u32,
    // The most pieces that any round has wanted room for.
    wanted: u32,
}
var<workgroup> progress: Progress;
var<workgroup> goes_on: u32;

// What the threads before this one add up to.
fn sum_before(thread: u32, count: u32) -> u32 {
    counts[thread] = count;
    workgroupBarrier();
    var before = 0u;
    for (var k = thread & ~15u; k < thread; k++) {
        before += counts[k];
    }
    if thread % 16u == 15u {
        row_counts[thread / 16u] = before + count;
    }
    workgroupBarrier();
    for (var k = 0u; k < thread / 16u; k++) {
        before += row_counts[k];
    }
    return before;
}

fn check_limit(piece: Piece) {
    if any(piece.edge > vec4f(MOST_SEGMENTS)) || any(piece.inside > vec2f(MOST_SEGMENTS)) {
        note_limit();
    }
}

// Hands a piece to the tessellator.
fn finish(piece: Piece, number: u32) {
    records[work.patch_count + number] = Record(piece.edge, vec4f(piece.inside, f32(piece.patch_number), 0.0));
    records[work.first_outline + number] = Record(piece.u, piece.v);
}

// Clears the marks, and makes the marked patches the first round's list if they `fit`.
fn open_patches(thread: u32, fit: bool) {
    let share = (work.patch_count + 32u * THREADS - 1u) / (32u * THREADS);
    var count = 0u;
    for (var word = thread * share; word < (thread + 1u) * share; word++) {
        count += countOneBits(atomicLoad(&work.marks[word]));
    }
    var at = sum_before(thread, count);
    for (var word = thread * share; word < (thread + 1u) * share; word++) {
        for (var bits = atomicExchange(&work.marks[word], 0u); bits != 0u; bits &= bits - 1u) {
            var root = whole_patch(32u * word + firstTrailingBit(bits));
            root.edge = records[root.patch_number].first;
            root.inside = records[root.patch_number].second.xy;
            if fit {
                work.open[at] = root;
                at++;
                // The tessellator drops a patch with negative edges, and a vertex shader can still read them.
                write_patch(root.patch_number, -root.edge, vec2f(2.0 * MOST_SEGMENTS));
            } else {
                check_limit(root);
            }
        }
    }
}

fn has_room_for_a_round() -> bool {
    let now = progress;
    return (now.rounds < MOST_ROUNDS) & (now.open > 0u) & (now.finished + 4u * now.open <= work.room);
}

// One thread notes a batch of children. The low half of `fates` counts finished pieces, and the high half
// open ones.
fn advance(fates: u32) {
    var now = progress;
    now.done += THREADS;
    now.finished += fates & 0xffffu;
    now.next_open += fates >> 16u;
    let ends_round = now.done >= 4u * now.open;
    if ends_round {
        let wanted = max(now.wanted, now.finished + 4u * now.next_open);
        now = Progress(work.room - now.list, now.next_open, 0u, 0u, now.finished, now.rounds + 1u, wanted);
    }
    progress = now;
    goes_on = u32(!ends_round | has_room_for_a_round());
}

// Each thread judges one child.
fn split_batch(thread: u32) {
    let number = progress.done + thread;
    let child = child_of(work.open[progress.list + min(number / 4u, progress.open - 1u)], thread % 4u, work.dice);
    let piece = judged(child, (number < 4u * progress.open) & has_area(child));
    let fate = u32(piece.edge.x > 0.0) << select(0u, 16u, wants_splitting(piece.edge, piece.inside));
    let before = sum_before(thread, fate);
    if fate == 1u {
        finish(piece, progress.finished + (before & 0xffffu));
    } else if fate > 1u {
        work.open[work.room - progress.list + progress.next_open + (before >> 16u)] = piece;
    }
    workgroupBarrier();
    if thread == THREADS - 1u {
        advance(before + fate);
    }
    storageBarrier();
}

// The patches that are split: all the marked ones, or none.
fn opened_patches() -> u32 {
    let marked = atomicLoad(&work.marked);
    return select(0u, marked, 4u * marked <= work.room);
}

@compute @workgroup_size(THREADS)
fn split(@builtin(local_invocation_index) thread: u32) {
    if thread == 0u {
        goes_on = atomicLoad(&work.marked);
        progress = Progress(0u, opened_patches(), 0u, 0u, 0u, 0u, 4u * goes_on);
    }
    if workgroupUniformLoad(&goes_on) > 0u {
        open_patches(thread, progress.open > 0u);
        if thread == 0u {
            goes_on = progress.open;
        }
        storageBarrier();
        while workgroupUniformLoad(&goes_on) > 0u {
            split_batch(thread);
        }
        for (var k = thread; k < progress.open; k += THREADS) {
            finish(work.open[progress.list + k], progress.finished + k);
            check_limit(work.open[progress.list + k]);
        }
        storageBarrier();
    }
    if thread == 0u {
        let pieces = progress.finished + progress.open;
        let limits = atomicExchange(&work.at_limit, 0u) | (min(progress.wanted, work.most_room) << 1u);
        work.report = vec4u(work.patch_count + pieces, pieces, opened_patches(), limits);
        atomicStore(&work.marked, 0u);
    }
}
