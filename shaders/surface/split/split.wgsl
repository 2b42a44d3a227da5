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
var<workgroup> told: u32;

// The last thread's number, in a form that may decide whether a barrier is reached.
fn agree_on(thread: u32, number: u32) -> u32 {
    if thread == THREADS - 1u {
        told = number;
    }
    return workgroupUniformLoad(&told);
}

// What the threads before this one add up to.
fn sum_before(thread: u32, count: u32) -> u32 {
    counts[thread] = count;
    workgroupBarrier();
    var before = 0u;
    for (var k = 0u; k < 15u; k++) {
        before += select(0u, counts[(thread & ~15u) + k], k < thread % 16u);
    }
    if thread % 16u == 15u {
        row_counts[thread / 16u] = before + count;
    }
    workgroupBarrier();
    for (var k = 0u; k < 15u; k++) {
        before += select(0u, row_counts[k], k < thread / 16u);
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

@compute @workgroup_size(THREADS)
fn split(@builtin(local_invocation_index) thread: u32) {
    let marked = agree_on(thread, atomicLoad(&work.marked));
    var split_patches = 0u;
    var finished = 0u;
    var wanted = 4u * marked;
    if marked > 0u {
        let room = agree_on(thread, work.room);
        split_patches = select(0u, marked, 4u * marked <= room);
        open_patches(thread, split_patches > 0u);
        storageBarrier();

        var open = split_patches;
        var list = 0u;
        for (var turn = 0u; turn < MOST_ROUNDS && open > 0u && finished + 4u * open <= room; turn++) {
            var next_open = 0u;
            for (var first = 0u; first < 4u * open; first += THREADS) {
                // The low half of `fate` counts finished pieces, and the high half open ones.
                var fate = 0u;
                var piece: Piece;
                if first + thread < 4u * open {
                    piece = child_of(work.open[list + (first + thread) / 4u], thread % 4u, work.dice);
                    if has_area(piece) {
                        piece = judged(piece);
                        fate = u32(piece.edge.x > 0.0) << select(0u, 16u, wants_splitting(piece.edge, piece.inside));
                    }
                }
                let before = sum_before(thread, fate);
                if fate == 1u {
                    finish(piece, finished + (before & 0xffffu));
                } else if fate > 1u {
                    work.open[room - list + next_open + (before >> 16u)] = piece;
                }
                let total = agree_on(thread, before + fate);
                finished += total & 0xffffu;
                next_open += total >> 16u;
            }
            open = next_open;
            wanted = max(wanted, finished + 4u * open);
            list = room - list;
            storageBarrier();
        }

        for (var k = thread; k < open; k += THREADS) {
            finish(work.open[list + k], finished + k);
            check_limit(work.open[list + k]);
        }
        finished += open;
        storageBarrier();
    }
    if thread == 0u {
        let limits = atomicExchange(&work.at_limit, 0u) | (min(wanted, work.most_room) << 1u);
        work.report = vec4u(work.patch_count + finished, finished, split_patches, limits);
        atomicStore(&work.marked, 0u);
    }
}
