// Between two rounds of splitting, one workgroup lists the pieces that are still open, and hands the rest
// to the tessellator. A prefix sum puts them in the same order every time.
//
// An edge is cut in the round after it first appears, on both its sides. So stopping after any whole
// round opens no crack, and that is what happens when the room runs out.

// use surface/split/piece.wgsl: Piece, Record, whole_patch
// use surface/split/work.wgsl: MOST_SEGMENTS, Progress, note_limit, records, wants_splitting, work, write_patch

const THREADS = 64u;
const MOST_ROUNDS = 28u;

// Each is a pair: finished pieces, and open ones.
var<workgroup> counts: array<vec2u, THREADS>;
var<workgroup> row_counts: array<vec2u, THREADS / 8u>;

// What the threads before this one add up to.
fn sum_before(thread: u32, count: vec2u) -> vec2u {
    counts[thread] = count;
    workgroupBarrier();
    var before = vec2u(0u);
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

// One thread's part of so many items: the first, and the one after the last.
fn share_of(items: u32, thread: u32) -> vec2u {
    return min((items + THREADS - 1u) / THREADS * (thread + vec2u(0u, 1u)), vec2u(items));
}

fn check_limit(piece: Piece) {
    if any(piece.edge > vec4f(MOST_SEGMENTS)) || any(piece.inside > vec2f(MOST_SEGMENTS)) {
        note_limit();
    }
}

// Hands a piece to the tessellator.
fn finish(piece: Piece, number: u32) {
    write_patch(work.patch_count + number, piece.edge, piece.inside);
    records[work.first_outline + 2u * number] = Record(piece.u, piece.v);
    records[work.first_outline + 2u * number + 1u].first.x = f32(piece.patch_number);
}

// Clears some `words` of marks, and lists those patches from `first` on if they all `fit`.
fn open_patches(words: vec2u, first: u32, fit: bool) {
    var at = first;
    for (var word = words.x; word < words.y; word++) {
        for (var bits = atomicExchange(&work.marks[word], 0u); bits != 0u; bits &= bits - 1u) {
            var root = whole_patch(32u * word + firstTrailingBit(bits));
            root.edge = records[root.patch_number].first;
            root.inside = records[root.patch_number].second.xy;
            if fit {
                work.lists[at] = root;
                at++;
                // The tessellator drops a patch with negative edges, and a vertex shader can still read them.
                write_patch(root.patch_number, -root.edge, vec2f(2.0 * MOST_SEGMENTS));
            } else {
                check_limit(root);
            }
        }
    }
}

// What a child adds to the counts. One that was dropped adds nothing.
fn fate_of(child: Piece) -> vec2u {
    let is_open = wants_splitting(child.edge, child.inside);
    return vec2u(u32(child.edge.x > 0.0 && !is_open), u32(is_open));
}

fn sort_children(children: vec2u, first: vec2u) {
    var at = first;
    for (var number = children.x; number < children.y; number++) {
        let child = work.lists[work.room + number];
        let fate = fate_of(child);
        if fate.x == 1u {
            finish(child, at.x);
        } else if fate.y == 1u {
            work.lists[at.y] = child;
        }
        at += fate;
    }
}

// Before the first round the marked patches are opened. After any other there are children to sort.
fn gather(thread: u32) {
    var now = work.progress;
    let marked = atomicLoad(&work.marked);
    let fit = 4u * marked <= work.room;
    let words = share_of(select(0u, (work.patch_count + 31u) / 32u, marked > 0u), thread);
    let children = share_of(now.children, thread);

    var count = vec2u(0u);
    for (var word = words.x; word < words.y; word++) {
        count.y += countOneBits(atomicLoad(&work.marks[word]));
    }
    for (var number = children.x; number < children.y; number++) {
        count += fate_of(work.lists[work.room + number]);
    }
    let before = sum_before(thread, count) + vec2u(now.finished, 0u);
    open_patches(words, before.y, fit);
    sort_children(children, before);
    storageBarrier();

    if thread == THREADS - 1u && marked + now.children > 0u {
        let total = before + count;
        let wanted = total.x + 4u * total.y;
        now.rounds += u32(now.children > 0u);
        now.split_patches += select(0u, marked, fit);
        now.finished = total.x;
        now.open = select(0u, total.y, fit);
        now.wanted = max(now.wanted, wanted);
        now.children = select(0u, 4u * now.open, now.rounds < MOST_ROUNDS && wanted <= work.room);
        work.progress = now;
        atomicStore(&work.marked, 0u);
    }
    storageBarrier();
}

// After the last round, what is still open must do as it is.
fn hand_over(thread: u32) {
    let now = work.progress;
    for (var k = thread; k < now.open; k += THREADS) {
        let piece = work.lists[k];
        finish(piece, now.finished + k);
        check_limit(piece);
    }
    storageBarrier();
    if thread == 0u {
        let pieces = now.finished + now.open;
        let notes = atomicExchange(&work.at_limit, 0u) | (now.rounds << 1u) | (min(now.wanted, work.most_room) << 8u);
        work.report = vec4u(work.patch_count + pieces, pieces, now.split_patches, notes);
        work.progress = Progress();
    }
}
