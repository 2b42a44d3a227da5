// The second step of a view: each root gets its factors, and those that need more than the tessellator can give are
// split, round by round. This is split and limit, as in Reyes (Cook, Carpenter and Catmull, 1987). As in DiagSplit
// (Fisher and others, 2009), each edge decides by itself whether it is cut, so neighbours agree without seeing each
// other.

// use tessellator/factors.wgsl: dropped_patch
// use world/gather.wgsl: THREADS, gather
// use world/piece.wgsl: Interior, Piece, UNASKED, UNCUT, corner_of, is_sliver, side_count, side_lengths, whole_patch
// use world/piece.wgsl: without_fins
// use world/pool.wgsl: largest_of
// use world/roster.wgsl: CAGE, DISPLACED_MESH, HEIGHT_FIELD, LONE, Patch, TILED_FIELD, as_tessellated, has_triangles
// use world/roster.wgsl: is_displaced, is_kind, patch_in, stretch_of
// use world/rule.wgsl: edge_segments, patch_bounds_in_world, patch_factors, piece_interior
// use world/shapes/relief.wgsl: map_range
// use world/slots.wgsl: GRAINS
// use world/view.wgsl: BY_ERROR, RULE, SECOND_PASS
// use world/visibility.wgsl: FACING_AWAY, Fate, KEPT, OCCLUDES, OUTSIDE, count_culled, fate_of, is_pass
// use world/work.wgsl: DEFERRED, MOST_SEGMENTS, edge_limit, factor_buffer, links_of, links_of_root, note_limit
// use world/work.wgsl: outline_item, piece_in, root_of, was_deferred, work

// ---- Asking the rule ----

// A line this short is never cut. Its 64 segments would be two grains each.
const SHORTEST = 1.0 / 131072.0;

// A sliver gets at most `most`, whatever the rule says of it alone. So does a line too short to cut.
fn limited(segments: f32, in_sliver: bool, extent: f32, most: f32) -> f32 {
    if extent <= SHORTEST && segments > most {
        note_limit();
    }
    return select(1.0, select(segments, min(segments, most), in_sliver || extent <= SHORTEST), segments > 1.0);
}

// Culls a patch or a piece, and counts it if it goes.
fn cull(interior: Interior, slack: f32, is_deferred: bool) -> Fate {
    var fate = fate_of(interior.box, slack, is_deferred);
    fate.reason = select(fate.reason, select(OUTSIDE, FACING_AWAY, is_kind(CAGE)), interior.is_dropped);
    count_culled(fate.reason, 1u);
    return fate;
}

// On a patch's border a displaced point may take its neighbour's height. Only a mesh's own box allows for that.
fn tear_slack(owner: Patch, piece: Piece) -> f32 {
    let far_sides = select(max(piece.u, piece.v), piece.u + piece.v, has_triangles());
    let is_on_border = any((min(piece.u, piece.v) == vec4f(0.0)) | (far_sides == vec4f(1.0)));
    if OCCLUDES && is_displaced() && !is_kind(DISPLACED_MESH) && is_on_border {
        return map_range() * stretch_of(owner.transform);
    }
    return 0.0;
}

struct Judged {
    // With all its factors, or with edges of zero if it is dropped.
    piece: Piece,
    // DEFERRED, or zero.
    mark: u32,
}

fn judged(owner: Patch, given: Piece, exists: bool, is_deferred: bool) -> Judged {
    var piece = given;
    // In a branch of its own, the constants that this reads need not stay in registers for the edges.
    var interior: Interior;
    var fate = Fate(OUTSIDE, false);
    if exists {
        interior = piece_interior(owner, piece);
        fate = cull(interior, tear_slack(owner, piece), is_deferred);
    }
    if fate.reason != KEPT {
        piece.edge = vec4f(0.0);
        return Judged(piece, 0u);
    }
    var longest = 0.0;
    // One loop, so that the two pieces at an edge run the very same instructions for it.
    var side = 0u;
    loop {
        let start = corner_of(piece, side);
        let end = corner_of(piece, (side + 1u) % 4u);
        let extent = largest_of(abs(end - start));
        var segments = select(1.0, piece.edge[side], extent > 0.0);
        if segments <= UNASKED {
            let is_backward = end.x < start.x || (end.x == start.x && end.y < start.y);
            let a = select(start, end, is_backward);
            let b = select(end, start, is_backward);
            segments = limited(edge_segments(owner, a, b), segments == UNCUT, extent, edge_limit());
        }
        piece.edge = select(piece.edge, vec4f(segments), vec4u(side) == vec4u(0u, 1u, 2u, 3u));
        longest = max(longest, extent);
        side++;
        if side == side_count() {
            break;
        }
    }
    piece.edge.w = select(piece.edge.w, 1.0, has_triangles());
    let along = max(piece.edge.yx, piece.edge.wz);
    let as_edges = select(along, vec2f(largest_of(along)), has_triangles());
    var inside = select(interior.segments, as_edges, interior.segments == vec2f(0.0));
    if has_triangles() && inside.x > 1.0 {
        // Triangles fan from a finer edge to the inner grid's corner, which is two cells from the tri's own.
        inside = max(inside, min(0.8 * min(as_edges, vec2f(edge_limit())), 1.6 * inside));
    }
    if is_kind(TILED_FIELD) {
        // A long fan to a much finer edge would stray further than the cells that were measured.
        inside = max(inside, vec2f(0.5 * min(largest_of(along), edge_limit())));
    }
    inside = without_fins(piece, inside);
    let in_sliver = is_sliver(piece) && all(piece.edge <= vec4f(edge_limit()));
    piece.inside.x = limited(inside.x, in_sliver, longest, MOST_SEGMENTS);
    piece.inside.y = limited(inside.y, in_sliver, longest, MOST_SEGMENTS);
    return Judged(piece, select(0u, DEFERRED, fate.is_deferred));
}

fn write_slot(slot: u32, edge: vec4f, inside: vec2f, links: vec2u) {
    work.items[2u * slot] = bitcast<vec4u>(edge);
    factor_buffer[slot].edge = edge;
    if edge.x != 0.0 {
        work.items[2u * slot + 1u] = vec4u(bitcast<vec2u>(inside), links);
        factor_buffer[slot].inside = inside;
        factor_buffer[slot].mode = work.batch.mode;
    }
    if RULE == BY_ERROR && (any(edge > vec4f(edge_limit())) || largest_of(inside) > MOST_SEGMENTS) && edge.x != 0.0 {
        atomicOr(&work.marks[slot / 32u], 1u << (slot % 32u));
        atomicAdd(&work.marked, 1u);
    }
}

// ---- Whole patches ----

// The slot that a thread takes. Spare threads repeat the last.
fn slot_of_thread(number: u32) -> u32 {
    return work.level.x + min(number, work.level.y - 1u);
}

fn root_was_deferred(slot: u32) -> bool {
    return !LONE & is_pass(SECOND_PASS) & was_deferred(slot);
}

@compute @workgroup_size(64)
fn choose_factors(@builtin(global_invocation_id) id: vec3u) {
    let slot = slot_of_thread(id.x);
    let links = links_of_root(slot);
    let owner = patch_in(links.y, links.x);
    if id.x < work.level.y {
        var fate = Fate(KEPT, false);
        fate = cull(patch_bounds_in_world(owner), 0.0, root_was_deferred(slot)); // if HAS_BOUNDS
        var factors = dropped_patch();
        if fate.reason == KEPT {
            factors = as_tessellated(patch_factors(owner), owner.is_mirrored);
        }
        write_slot(slot, factors.edge, factors.inside, links + vec2u(0u, select(0u, DEFERRED, fate.is_deferred)));
    }
}

// The same by the rule of their pieces.
@compute @workgroup_size(64)
fn judge_patches(@builtin(global_invocation_id) id: vec3u) {
    let slot = slot_of_thread(id.x);
    let links = links_of_root(slot);
    let root = judged(patch_in(links.y, links.x), whole_patch(), id.x < work.level.y, root_was_deferred(slot));
    if id.x < work.level.y {
        write_slot(slot, root.piece.edge, root.piece.inside, links + vec2u(0u, root.mark));
    }
}

// ---- Cutting a piece up ----
//
// Each side that needs too many segments is cut at its middle, and every other side stays whole.

// A height field's vertices must fall on its samples, so its pieces stay square: a side that needs no
// cut is halved all the same, and each half takes half its power of two. See `unsplit` in schedule.wgsl.
fn stays_square() -> bool {
    return is_kind(HEIGHT_FIELD | TILED_FIELD);
}

// The neighbour may keep such a side whole. Both find the same points only if each segment is a whole number of grains.
fn can_halve(piece: Piece) -> vec4<bool> {
    let per_segment = GRAINS / MOST_SEGMENTS;
    let left_over = fract((piece.u.yzwx - piece.u) * per_segment) + fract((piece.v.yzwx - piece.v) * per_segment);
    return vec4(stays_square()) & (left_over == vec4f(0.0));
}

// A child is written as four hexadecimal digits, one for each of its corners:
//
//     0 ─ 7 ─ 3      0
//     │       │      │ ╲
//     4   8   6      4 8 6
//     │       │      │     ╲
//     1 ─ 5 ─ 2      1 ─ 5 ─ 2
//
// `cuts` has a bit for each side that is cut. The piece is turned so that they come first.
fn children_of(cuts: u32, first_is_longer: bool) -> vec4u {
    if has_triangles() {
        let rest = select(vec2u(0x0450u, 0x0520u), vec2u(0x0420u, 0x4524u), first_is_longer);
        switch cuts {
            case 0u: { return vec4u(0x0180u, 0x1281u, 0x2082u, 0u); }
            case 1u: { return vec4u(0x0420u, 0x4124u, 0u, 0u); }
            case 3u: { return vec4u(0x4154u, rest, 0u); }
            default: { return vec4u(0x0460u, 0x4154u, 0x6526u, 0x5645u); }
        }
    }
    switch cuts {
        case 0u: { return vec4u(0x0188u, 0x1288u, 0x2388u, 0x3088u); }
        case 1u: { return vec4u(0x0433u, 0x4123u, 0u, 0u); }
        case 3u: { return vec4u(0x0483u, 0x4158u, 0x8523u, 0u); }
        case 5u: { return vec4u(0x0463u, 0x4126u, 0u, 0u); }
        case 7u: { return vec4u(0x0483u, 0x4158u, 0x8526u, 0x3863u); }
        default: { return vec4u(0x0487u, 0x4158u, 0x8526u, 0x7863u); }
    }
}

fn turned(corners: vec4f) -> vec4f {
    return select(corners.yzwx, corners.yzxy, has_triangles());
}

// To an even number of grains, so that halfway along any side is a grain too.
fn to_grains(place: vec2f) -> vec2f {
    return round(place * (0.5 * GRAINS)) * (2.0 / GRAINS);
}

// A quad that is a triangle has its centre off the medians, or a child would have three corners in a line.
fn centre_of(piece: Piece) -> vec2f {
    let in_quad = select(vec4f(0.25), vec4f(0.2, 0.4, 0.2, 0.2), any(side_lengths(piece) == vec4f(0.0)));
    return select(in_quad, vec4f(1.0, 1.0, 1.0, 0.0) / 3.0, has_triangles()) * mat2x4f(piece.u, piece.v);
}

fn named_point(piece: Piece, centre: vec2f, digit: u32) -> vec2f {
    let start = corner_of(piece, digit % 4u);
    let end = select(start, corner_of(piece, (digit + 1u) % 4u), digit >= 4u);
    return to_grains(select(0.5 * (start + end), centre, digit == 8u));
}

// What a child's sides take from its parent.
fn known_edges(parent: Piece, digits: vec4u, limit: f32) -> vec4f {
    let side = digits % 4u;
    let factor = vec4f(parent.edge[side.x], parent.edge[side.y], parent.edge[side.z], parent.edge[side.w]);
    let to_corner = (digits < vec4u(8u)) & (digits.yzwx == (side + 1u) % side_count());
    let is_whole = to_corner & (digits < vec4u(4u));
    let is_on_side = to_corner | ((digits < vec4u(4u)) & (digits.yzwx == digits + 4u));
    let halved = select(0.5 * factor, vec4f(UNASKED), factor > vec4f(limit));

    // Lines that run beside a long side, which stays whole, could be cut for ever and get no shorter.
    let lengths = side_lengths(parent);
    let whole_lengths = select(lengths, vec4f(0.0), parent.edge > vec4f(limit));
    let is_last = is_sliver(parent) && any(whole_lengths == vec4f(largest_of(max(lengths.xy, lengths.zw))));
    let within = vec4f(select(UNASKED, UNCUT, is_last && !stays_square()));
    return select(select(within, halved, is_on_side), factor, is_whole);
}

// Child `number` of up to four. One that does not exist has no area.
fn child_of(given: Piece, number: u32, limit: f32) -> Piece {
    var parent = given;
    var cuts = 0xffu;
    var turning = given;
    for (var turn = 0u; turn < side_count(); turn++) {
        let is_cut = turning.edge > select(vec4f(limit), vec4f(1.0), can_halve(turning));
        let bits = dot(vec4u(is_cut), vec4u(1u, 2u, 4u, 8u * (side_count() - 3u)));
        if bits < cuts {
            cuts = bits;
            parent = turning;
        }
        turning = Piece(turned(turning.u), turned(turning.v), turned(turning.edge), given.inside);
    }

    let child = children_of(cuts, parent.edge.x > parent.edge.y)[number];
    let digits = (vec4u(child) >> vec4u(12u, 8u, 4u, 0u)) & vec4u(15u);
    // It is rounded, so all the children must get it from the very same instructions.
    let centre = centre_of(parent);
    let corners = transpose(mat4x2f(
        named_point(parent, centre, digits.x), named_point(parent, centre, digits.y),
        named_point(parent, centre, digits.z), named_point(parent, centre, digits.w),
    ));
    return Piece(corners[0], corners[1], known_edges(parent, digits, limit), vec2f(0.0));
}

// Whether it has three different corners.
fn has_area(piece: Piece) -> bool {
    let is_side = (piece.u != piece.u.yzwx) | (piece.v != piece.v.yzwx);
    return dot(vec4u(is_side), vec4u(1u)) >= 3u;
}

// ---- Rounds of splitting ----
//
// Only the GPU knows how many there will be. The first few get dispatches of their own, sized to their children, and
// then one workgroup alone runs whatever is left. Both are this kernel, so the mesh is the same either way.

// Shares this round's children among so many `threads`.
fn judge_children(first: u32, threads: u32) {
    var number = first;
    loop {
        let exists = number < work.level.y;
        let slot = slot_of_thread(number);
        let parent_slot = select(0u, links_of(slot).y, exists);
        let root = root_of(parent_slot);
        let links = links_of_root(root);
        let owner = patch_in(links.y, links.x);
        let child = child_of(piece_in(parent_slot), number % 4u, edge_limit());
        let found = judged(owner, child, exists & has_area(child), OCCLUDES & was_deferred(parent_slot));
        let piece = found.piece;
        if exists {
            write_slot(slot, piece.edge, piece.inside, vec2u(links.x, root + found.mark));
        }
        if exists && piece.edge.x != 0.0 {
            work.items[outline_item(slot)] = bitcast<vec4u>(piece.u);
            work.items[outline_item(slot) + 1u] = bitcast<vec4u>(piece.v);
            atomicAdd(&work.notes.pieces, 1u);
        }
        number += threads;
        if number >= work.level.y {
            break;
        }
    }
}

var<workgroup> round_threads: u32;
var<workgroup> children_left: u32;

@compute @workgroup_size(THREADS)
fn split(@builtin(global_invocation_id) id: vec3u) {
    if id.x % THREADS == 0u {
        round_threads = work.threads;
    }
    let threads = workgroupUniformLoad(&round_threads);
    loop {
        judge_children(id.x, max(threads, THREADS));
        if threads != 0u {
            break;
        }
        storageBarrier();
        gather(id.x);
        if id.x == 0u {
            children_left = work.level.y;
        }
        if workgroupUniformLoad(&children_left) == 0u {
            break;
        }
    }
}
