// The third step of a view, for curved shapes by error. The rule's factors come from bounds, and loose bounds multiply.
// So each patch or piece now tries coarser patterns, and measures their very triangles against the surface.
//
// A workgroup takes sixteen slots. First each thread takes one side. Then, round by round, each slot tries an inside,
// which makes up for whatever its edges leave. The threads share out all those patterns' triangles, so that small
// patterns and large keep them equally busy.

// use tessellator/domains.wgsl: frame_count
// use tessellator/even.wgsl: even_point, even_triangle
// use tessellator/factors.wgsl: PatchFactors
// use tessellator/partition.wgsl: FIXED_ONE
// use tessellator/rounding.wgsl: Pattern, make_pattern, primitive_count
// use world/measure/cache.wgsl: NOT_KEPT, keep, key_of, keyed, recall
// use world/measure/edges.wgsl: agreed_edge, measured_edge
// use world/measure/samples.wgsl: finer, most_coarsening, partitioning, step_from
// use world/measure/sight.wgsl: Ball, Cameras, are_snapped, cameras_for, sight_of, snapped, this_camera
// use world/measure/triangles.wgsl: HAS_FAILED, IS_INSIDE, corners_at, drops_backs, sighting_of, triangle_is_within
// use world/piece.wgsl: Piece, corner_of, side_count, without_fins
// use world/pool.wgsl: largest_of
// use world/probe.wgsl: begin_probing
// use world/roster.wgsl: Patch, has_triangles, patch_in, unmirrored
// use world/slots.wgsl: place_in_patch
// use world/view.wgsl: view
// use world/visibility.wgsl: FACING_AWAY, KEPT, OUTSIDE, count_culled
// use world/work.wgsl: MOST_SEGMENTS, factor_buffer, links_of, links_of_root, note_limit, piece_in, root_of
// use world/work.wgsl: slot_of_batch, work

const SLOTS = 16u;
const THREADS = 4u * SLOTS;
// An inside of more cells than this takes the bound's word, which limits a workgroup's work.
const MOST_CELLS = 600.0;

// A patch or a piece, with the factors that the rule gave it.
struct Bounded {
    owner: Patch,
    piece: Piece,
}

// Whole numbers change less often. None past 64 is served in full.
fn in_steps(bounds: vec4f) -> vec4f {
    return min(ceil(bounds), vec4f(255.0));
}

fn bounded_in(slot: u32) -> Bounded {
    let links = links_of_root(root_of(slot));
    let owner = patch_in(links.y, links.x);
    begin_probing(owner.index);
    var piece = piece_in(slot);
    piece.edge = in_steps(piece.edge);
    piece.inside = in_steps(piece.inside.xyxy).xy;
    return Bounded(owner, piece);
}

struct Trial {
    factors: PatchFactors,
    // Its triangles to look at, and how many of those to measure.
    triangles: u32,
    measured: u32,
    // The triangles of this trial and of all before it.
    end: u32,
}

// The cameras of a piece's detail, and the eyes that its back faces are dropped for.
struct Onlookers {
    cameras: Cameras,
    viewer: Ball,
}

struct Side {
    around: Ball,
    // Whether it was measured as all out of view, and as all in view.
    in_view: vec2u,
    segments: f32,
}

var<workgroup> sides: array<Side, THREADS>;
var<workgroup> onlookers: array<Onlookers, SLOTS>;
var<workgroup> trials: array<Trial, SLOTS>;
var<workgroup> verdicts: array<atomic<u32>, SLOTS>;
var<workgroup> all_triangles: u32;

fn pattern_for(factors: PatchFactors) -> Pattern {
    return make_pattern(factors, MOST_SEGMENTS, 1.0, partitioning());
}

fn trial_of(factors: PatchFactors, bound: PatchFactors, is_one_sided: bool) -> Trial {
    let pattern = pattern_for(factors);
    // The bound's own inside is enough for the inner grid, and with its own edges for the frame too.
    let in_frame = select(frame_count(pattern), 0u, all(factors.edge == bound.edge));
    let is_bounded = all(factors.inside >= min(bound.inside, vec2f(MOST_SEGMENTS)));
    let measured = select(primitive_count(pattern), in_frame, is_bounded);
    return Trial(factors, select(0u, primitive_count(pattern), measured > 0u || is_one_sided), measured, 0u);
}

// The way that is furthest short of the bound's count gets more.
fn next_inside(factors: PatchFactors, bound: vec2f) -> vec2f {
    let now = vec2f(pattern_for(factors).inside_segments);
    let short = select(bound / now, vec2f(0.0), now >= vec2f(MOST_SEGMENTS));
    return select(now, vec2f(finer(now.x), finer(now.y)), (short >= short.yx) | vec2(has_triangles()));
}

fn verdict_on(slot: u32, seen_by: Onlookers, trial: Trial, number: u32) -> u32 {
    let bounded = bounded_in(slot);
    let pattern = pattern_for(trial.factors);
    let vertices = even_triangle(pattern, number);
    var places: mat3x2f;
    for (var k = 0u; k < 3u; k++) {
        let in_piece = vec2f(even_point(pattern, vertices[k])) / f32(FIXED_ONE);
        let place = place_in_patch(bounded.piece.u, bounded.piece.v, in_piece);
        places = mat3x2f(places[1], places[2], unmirrored(bounded.owner, place));
    }
    let corners = corners_at(bounded.owner, places);
    let sight = sight_of(bounded.owner, seen_by.cameras, corners.drawn, 0.0);
    // What is out of view gets no more than the bound gave it.
    let matters = number < trial.measured && (sight.is_in_view || any(trial.factors.inside < bounded.piece.inside));
    // Past the bound's inside, the frame thins toward its edge, which has allowed for the map already.
    let doubt = saturate(largest_of(bounded.piece.inside / trial.factors.inside));
    let has_failed = matters && !triangle_is_within(bounded.owner, places, corners, sight, doubt);
    return select(0u, HAS_FAILED, has_failed) | sighting_of(bounded.owner, seen_by.viewer, corners.drawn, sight.box);
}

fn judge_trials(thread: u32, first_slot: u32, triangles: u32) {
    var k = 0u;
    var number = thread;
    loop {
        while number >= trials[k].end && k + 1u < SLOTS {
            k++;
        }
        if number < triangles && (atomicLoad(&verdicts[k]) & HAS_FAILED) == 0u {
            let trial = trials[k];
            let own = number + trial.triangles - trial.end;
            atomicOr(&verdicts[k], verdict_on(slot_of_batch(first_slot + k), onlookers[k], trial, own));
        }
        number += THREADS;
        if number >= triangles {
            break;
        }
    }
}

fn count_triangles() {
    var sum = 0u;
    for (var k = 0u; k < SLOTS; k++) {
        sum += trials[k].triangles;
        trials[k].end = sum;
    }
    all_triangles = sum;
}

// `k` counts within the workgroup.
fn onlookers_of(owner: Patch, k: u32) -> Onlookers {
    let first = 4u * k;
    var around: Ball;
    for (var side = first; side < first + side_count(); side++) {
        around.centre += sides[side].around.centre / f32(side_count());
    }
    var in_view = vec2u(0u);
    for (var side = first; side < first + side_count(); side++) {
        let own = sides[side].around;
        around.radius = max(around.radius, length(vec2f(distance(own.centre, around.centre), own.radius)));
        in_view += sides[side].in_view;
    }
    // No inside can make up for an edge that was let off for being out of view.
    var cameras = cameras_for(owner, around);
    if in_view[u32(cameras.is_in_view)] != side_count() {
        cameras = this_camera();
    }
    var viewer = Ball(view.viewer, 0.0);
    if are_snapped(cameras) {
        // Where no back is dropped, the eye is left out of the key.
        viewer = snapped(select(around.centre + 1.0, view.viewer, drops_backs(owner)), around);
    }
    return Onlookers(cameras, viewer);
}

fn key_of_inside(bounded: Bounded, seen_by: Onlookers, edge: vec4f) -> vec4u {
    let piece = bounded.piece;
    let drops = f32(drops_backs(bounded.owner));
    var key = keyed(keyed(keyed(key_of(bounded.owner, seen_by.cameras), piece.u), piece.v), piece.edge);
    key = keyed(keyed(key, vec4f(piece.inside, 0.0, drops)), edge);
    return keyed(keyed(key, vec4f(seen_by.viewer.centre, seen_by.viewer.radius)), vec4f(drops * view.light, 0.0));
}

// Added to a slot's fate if even the finest inside is past the error.
const IS_SHORT = 4u;

fn write_measured(slot: u32, edge: vec4f, inside: vec2f, fate: u32) {
    let is_kept = fate % IS_SHORT == KEPT;
    let kept = select(vec4f(0.0), edge, is_kept);
    work.items[2u * slot] = bitcast<vec4u>(kept);
    work.items[2u * slot + 1u] = vec4u(bitcast<vec2u>(inside), links_of(slot));
    factor_buffer[slot].edge = kept;
    factor_buffer[slot].inside = inside;
    count_culled(fate % IS_SHORT, 1u);
    if !is_kept && slot >= work.roots {
        atomicSub(&work.notes.pieces, 1u);
    }
    if fate >= IS_SHORT {
        note_limit();
    }
}

@compute @workgroup_size(THREADS)
fn measure_slots(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) thread: u32) {
    let first_slot = SLOTS * (block.x + (block.y << 15u));
    let k = thread / 4u;
    let side = thread % 4u;
    let slot = slot_of_batch(first_slot + k);
    // It may have been dropped, or split.
    let is_live = slot < work.slots_used && factor_buffer[slot].edge.x != 0.0;
    let decides = is_live && side == 0u;

    var bounded: Bounded;
    if is_live {
        bounded = bounded_in(slot);
        let start = unmirrored(bounded.owner, corner_of(bounded.piece, side));
        let end = unmirrored(bounded.owner, corner_of(bounded.piece, (side + 1u) % 4u));
        let agreed = agreed_edge(bounded.owner, start, end);
        let cameras = cameras_for(bounded.owner, agreed.around);
        let in_view = vec2u(vec2(!cameras.is_in_view, cameras.is_in_view)) * u32(are_snapped(cameras));
        sides[thread] = Side(agreed.around, in_view, measured_edge(bounded.owner, cameras, agreed, bounded.piece.edge[side]));
    }
    workgroupBarrier();

    let bound = PatchFactors(bounded.piece.edge, bounded.piece.inside);
    var edge = vec4f(1.0);
    var key: vec4u;
    var found = 0u;
    if decides {
        edge = vec4f(sides[thread].segments, sides[thread + 1u].segments, sides[thread + 2u].segments, sides[thread + 3u].segments);
        onlookers[k] = onlookers_of(bounded.owner, k);
        key = key_of_inside(bounded, onlookers[k], edge);
        found = recall(key);
    }

    let along = select(0.5 * (edge.yx + edge.wz), vec2f((edge.x + edge.y + edge.z) / 3.0), has_triangles());
    let least = min(max(0.55 * along, bound.inside / most_coarsening()), bound.inside);
    var factors = PatchFactors(edge, vec2f(step_from(least.x), step_from(least.y)));
    var is_open = found == NOT_KEPT;
    var fate = KEPT;
    loop {
        factors.inside = without_fins(bounded.piece, factors.inside);
        if factors.inside.x * factors.inside.y > MOST_CELLS {
            factors.inside = max(factors.inside, bound.inside);
        }
        if side == 0u {
            trials[k].triangles = 0u;
            atomicStore(&verdicts[k], 0u);
        }
        if is_open {
            trials[k] = trial_of(factors, bound, drops_backs(bounded.owner));
        }
        workgroupBarrier();
        if thread == 0u {
            count_triangles();
        }
        let triangles = workgroupUniformLoad(&all_triangles);
        if triangles == 0u {
            break;
        }
        judge_trials(thread, first_slot, triangles);
        workgroupBarrier();

        if is_open {
            let verdict = atomicLoad(&verdicts[k]);
            let is_unseen = trials[k].triangles > 0u && (verdict & ~IS_INSIDE) == 0u;
            let is_finest = all(factors.inside >= vec2f(MOST_SEGMENTS));
            let has_failed = (verdict & HAS_FAILED) != 0u;
            fate = select(KEPT, select(OUTSIDE, FACING_AWAY, verdict == IS_INSIDE), is_unseen);
            fate += select(0u, IS_SHORT, has_failed && is_finest);
            is_open = has_failed && !is_finest;
            factors.inside = select(factors.inside, next_inside(factors, bound.inside), is_open);
        }
    }
    if found == NOT_KEPT {
        found = dot(vec3u(vec2u(factors.inside), fate), vec3u(1u, 1u << 8u, 1u << 16u));
        keep(key, onlookers[k].cameras, found);
    }
    if decides {
        write_measured(slot, edge, vec2f((vec2u(found) >> vec2u(0u, 8u)) & vec2u(255u)), found >> 16u);
    }
}
