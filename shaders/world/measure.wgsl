// The third step of a view, for curved shapes by error. The rule's factors come from bounds, and loose bounds multiply.
// So each patch or piece now tries coarser patterns, and measures their very triangles against the surface.
//
// An edge goes by its own points alone, so neighbours still agree. The inside then makes up for whatever that leaves.
// Errors here are shares of the error allowed.

// use maths/bounds.wgsl: grown
// use maths/box.wgsl: Box
// use maths/error.wgsl: lens_pixels
// use tessellator/domains.wgsl: frame_count
// use tessellator/even.wgsl: even_point, even_triangle
// use tessellator/factors.wgsl: PatchFactors
// use tessellator/partition.wgsl: FIXED_ONE, PARTITION_POW2
// use tessellator/rounding.wgsl: Pattern, make_pattern, primitive_count
// use world/piece.wgsl: Piece, corner_of
// use world/pool.wgsl: largest_of
// use world/probe.wgsl: begin_probing, probe
// use world/roster.wgsl: CAGE, Patch, has_triangles, is_displaced, is_kind, patch_in, shape, stretch_of, to_world
// use world/roster.wgsl: unmirrored
// use world/shapes/error.wgsl: BRIDGE, CLIFF
// use world/shapes/map.wgsl: displacement_at
// use world/shapes/point.wgsl: BasePoint
// use world/shapes/quads.wgsl: precedes
// use world/shapes/relief.wgsl: Relief, relief_within, roughness
// use world/slots.wgsl: GRAINS, place_in_patch
// use world/view.wgsl: is_in_view, is_outside, jacobian_over, largest_singular_value, view
// use world/visibility.wgsl: FACING_AWAY, KEPT, OUTSIDE, count_culled
// use world/work.wgsl: MOST_SEGMENTS, edge_limit, factor_buffer, factors_in, links_of, links_of_root, note_limit
// use world/work.wgsl: piece_in, root_of, slot_of_batch, work

// ---- What edges and triangles share ----

// What is out of view may stray by this many times the error. It only casts shadows, or is saved.
const OUT_OF_VIEW = 4.0;

// A mesh and the next finer one may stray to opposite sides of the surface. With this much of the error each, no point
// jumps by more than all of it as the camera nears. A map's own margin already takes some.
fn steady_share() -> f32 {
    return select(0.72, 0.84, is_displaced());
}

fn partitioning() -> u32 {
    return work.batch.mode >> 2u;
}

// 1, 2, … 8, 10, 12, 14, 16, 20, … or else powers of two. Between these few steps no vertex moves.
fn finer(segments: f32) -> f32 {
    let power_of_two = bitcast<f32>(bitcast<u32>(segments) & 0xff800000u);
    return segments + select(max(0.25 * power_of_two, 1.0), segments, partitioning() == PARTITION_POW2);
}

fn step_from(least: f32) -> f32 {
    var segments = 1.0;
    while segments < min(least, MOST_SEGMENTS) {
        segments = finer(segments);
    }
    return segments;
}

// No count falls below the bound's divided by this, since samples can miss what the bound knows.
fn most_coarsening() -> f32 {
    return select(16.0, 8.0, is_displaced());
}

fn is_on_border(place: vec2f) -> bool {
    return any(place == vec2f(0.0)) | any(select(place, vec2f(place.x + place.y), has_triangles()) == vec2f(1.0));
}

fn lifted(base: BasePoint) -> vec3f {
    var position = base.position;
    if is_displaced() {
        position += base.direction * displacement_at(base.uv);
    }
    return position;
}

// How the camera sees one triangle or one segment.
struct Sight {
    // From a step in the shape's own space to an error; and the most that a step of one unit can come to.
    jacobian: mat4x3f,
    most: f32,
    // The error of rounding to an f32.
    noise: f32,
    box: Box,
    is_in_view: bool,
}

// It counts as in view if anything within `margin` times its size is.
fn sight_of(owner: Patch, corners: mat3x3f, margin: f32) -> Sight {
    let axes = mat3x3f(owner.transform[0], owner.transform[1], owner.transform[2]);
    let placed = axes * corners + mat3x3f(owner.transform[3], owner.transform[3], owner.transform[3]);
    let box = Box(min(placed[0], min(placed[1], placed[2])), max(placed[0], max(placed[1], placed[2])));
    let is_seen = is_in_view(grown(box, margin * distance(box.low, box.high)));
    let allowed = view.amount * select(OUT_OF_VIEW, steady_share(), is_seen);
    let jacobian = transpose(axes) * jacobian_over(box) * (1.0 / allowed);
    let most = largest_singular_value(jacobian);
    let furthest = max(abs(corners[0]), max(-box.low, box.high) / stretch_of(owner.transform));
    return Sight(jacobian, most, 2.0 * most * max(furthest.x, largest_of(furthest.yz)) / GRAINS, box, is_seen);
}

// A smooth surface's error peaks between samples that are 1 / `steps` apart, by up to this much.
fn with_peaks(sampled: f32, steps: f32) -> f32 {
    return sampled * (1.0 + 1.6 / (steps * steps));
}

// The most height that a map can hide between samples that are so many `cells` apart.
fn hidden_height(relief: Relief, cells: f32) -> f32 {
    return select(0.0, 0.85 * roughness(relief, cells), is_displaced());
}

// ---- Edges ----

// An edge may have this much of the error. The triangles beside it need the rest.
const EDGE_SHARE = 0.8;

// The steps that a segment is sampled in. A triangle must get more, or it could never pass beside one that just did.
fn edge_steps() -> f32 {
    return select(4.0, 6.0, is_displaced());
}

// Measured from the nearer end, so that the patch on the other side finds the very same point.
fn place_along(a: vec2f, b: vec2f, step: f32, steps: f32) -> vec2f {
    let is_far = 2.0 * step > steps;
    let near = select(a, b, is_far);
    return near + round((select(b, a, is_far) - near) * GRAINS * (min(step, steps - step) / steps)) / GRAINS;
}

// Points along a segment, from its far end back. Then two on either side of it, where the middles of a triangle's other
// sides may be: a straight edge can run along a twist, and must then be cut for that triangle's sake.
fn place_near(a: vec2f, b: vec2f, segments: f32, segment: f32, step: f32) -> vec2f {
    let steps = edge_steps();
    let quarter = 0.25 * (b - a) / segments;
    let across = select(1.6, -1.6, step >= steps + 2.0) * vec2f(-quarter.y, quarter.x);
    let middle = clamp(a + (4.0 * segment + 2.0) * quarter + across, 1.01 * abs(quarter), 1.0 - 1.01 * abs(quarter));
    let beside = middle + select(-quarter, quarter, step == steps + 1.0 || step == steps + 3.0);
    return select(beside, place_along(a, b, (segment + 1.0) * steps - step, segments * steps), step < steps);
}

fn edge_is_within(owner: Patch, a: vec2f, b: vec2f, segments: f32, is_border: bool) -> bool {
    let steps = edge_steps();
    var end = lifted(probe(owner.index, a, true));
    var error = 0.0;
    for (var segment = 0.0; segment < segments && error <= EDGE_SHARE; segment += 1.0) {
        let start = end;
        var sight: Sight;
        var uvs = vec4f(-3e38);
        var rise = 0.0;
        var sampled = 0.0;
        var twist = 0.0;
        var before: vec3f;
        var step = 0.0;
        loop {
            let base = probe(owner.index, place_near(a, b, segments, segment, step), true);
            let point = lifted(base);
            if step == 0.0 {
                end = point;
                sight = sight_of(owner, mat3x3f(start, end, end), 0.7);
            } else if step < steps {
                sampled = max(sampled, lens_pixels(sight.jacobian, point - end + (end - start) * (step / steps)));
                rise = max(rise, lens_pixels(sight.jacobian, base.direction));
                uvs = max(uvs, vec4f(-base.uv, base.uv));
            } else if step == steps + 1.0 || step == steps + 3.0 {
                twist = max(twist, lens_pixels(sight.jacobian, point - before - 0.5 * (end - start)));
            }
            before = point;
            step += 1.0;
            // The other side of a border is another patch's, so neither side is probed.
            if step == steps + select(4.0, 0.0, is_border) {
                break;
            }
        }
        error = max(with_peaks(sampled, steps), twist / 1.5) + 8.0 * sight.noise;
        if is_displaced() {
            // The ends are left out of `uvs`, since a corner may have another patch's.
            let each = (uvs.xy + uvs.zw) / (steps - 2.0);
            let cells = largest_of(each * vec2f(shape.size));
            // A cliff just beside it counts too, since no thinning of a long triangle gets clear of that.
            let margin = cells / vec2f(shape.size);
            error += rise * hidden_height(relief_within(-uvs.xy - margin, uvs.zw + margin), cells);
        }
    }
    return error <= EDGE_SHARE;
}

fn measured_edge(owner: Patch, start: vec2f, end: vec2f, bound: f32) -> f32 {
    // The patch on the other side may walk it the other way.
    var quarters: mat2x3f;
    for (var k = 1.0; k < 4.0; k += 2.0) {
        quarters = mat2x3f(quarters[1], probe(owner.index, place_along(start, end, k, 4.0), true).position);
    }
    let is_backward = precedes(quarters[1], quarters[0]);
    let a = select(start, end, is_backward);
    let b = select(end, start, is_backward);
    // Only the bound knows what lies beside a border.
    let is_border = is_on_border(0.5 * (a + b));
    var segments = step_from(bound / select(most_coarsening(), 4.0, is_border));
    // An edge is past the limit only if there was no room to cut it. Far past, it is too much work for one thread.
    while segments < bound && bound <= 2.0 * edge_limit() {
        if edge_is_within(owner, a, b, segments, is_border) {
            return segments;
        }
        segments = finer(segments);
    }
    return bound;
}

// ---- Triangles ----

struct Corners {
    // Where they are drawn, and where this patch alone would have them. The two differ on a seam that is torn.
    drawn: mat3x3f,
    own: mat3x3f,
    // Minus their least texture coordinates, and their greatest.
    uvs: vec4f,
    // Before displacement.
    base: mat3x3f,
}

fn corners_at(owner: Patch, places: mat3x2f) -> Corners {
    var corners = Corners(mat3x3f(), mat3x3f(), vec4f(-3e38), mat3x3f());
    for (var k = 0u; k < 3u; k++) {
        let place = select(select(places[0], places[1], k == 1u), places[2], k == 2u);
        let base = probe(owner.index, place, false);
        let own = lifted(base);
        var drawn = own;
        if is_displaced() && is_on_border(place) {
            drawn = lifted(probe(owner.index, place, true));
        }
        corners.drawn = mat3x3f(corners.drawn[1], corners.drawn[2], drawn);
        corners.own = mat3x3f(corners.own[1], corners.own[2], own);
        corners.base = mat3x3f(corners.base[1], corners.base[2], base.position);
        corners.uvs = max(corners.uvs, vec4f(-base.uv, base.uv));
    }
    return corners;
}

fn longest_side(corners: mat3x3f) -> f32 {
    return max(distance(corners[0], corners[1]), max(distance(corners[1], corners[2]), distance(corners[2], corners[0])));
}

// `doubt` is how much of what the map can hide counts.
fn triangle_is_within(owner: Patch, places: mat3x2f, corners: Corners, sight: Sight, doubt: f32) -> bool {
    let apart = corners.drawn - corners.own;
    let tear = max(
        lens_pixels(sight.jacobian, apart[0]),
        max(lens_pixels(sight.jacobian, apart[1]), lens_pixels(sight.jacobian, apart[2])),
    );
    // A tear never closes. A thin triangle may bridge a large one, and a small one does not count against it.
    let own = corners.own;
    let thickness = length(cross(own[1] - own[0], own[2] - own[0])) / longest_side(own);
    let is_thin = thickness * sight.most <= 0.75 * BRIDGE;
    var is_within = is_thin && tear > 0.25;
    let flat = own + apart * f32(!is_thin);

    var relief: Relief;
    if is_displaced() {
        relief = relief_within(-corners.uvs.xy, corners.uvs.zw);
    }
    let cells = largest_of((corners.uvs.xy + corners.uvs.zw) * vec2f(shape.size));
    let width = longest_side(corners.base);
    is_within |= is_displaced() && roughness(relief, cells) >= CLIFF * width && width * sight.most <= 1.4;
    let sides = mat2x3f(flat[0] - flat[2], flat[1] - flat[2]);
    var rise = 0.0;
    var sampled = select(tear, 0.0, is_thin);
    // A lattice of points, and if that cannot tell, one twice as fine.
    let first_steps = select(3.0, 4.0, is_displaced());
    var steps = first_steps;
    var at = vec2f(1.0, 0.0);
    while !is_within && sampled <= 1.0 && steps <= 2.0 * first_steps {
        let weights = vec3f(at, steps - at.x - at.y) / steps;
        let base = probe(owner.index, places * weights, false);
        sampled = max(sampled, lens_pixels(sight.jacobian, lifted(base) - flat[2] - sides * weights.xy));
        rise = max(rise, lens_pixels(sight.jacobian, base.direction));
        // The next in its row, but for the corners.
        at.x += 1.0;
        at = select(at, vec2f(0.0, at.y + 1.0), at.x + at.y > steps || at.x == steps);
        if at.y == steps {
            let hidden = doubt * rise * hidden_height(relief, cells / steps);
            is_within = with_peaks(sampled, steps) + hidden + sight.noise <= 1.0;
            steps *= 2.0;
            at = vec2f(1.0, 0.0);
        }
    }
    return is_within;
}

// A smooth cage has had its back faces culled by cones of normals, before it was split.
fn drops_backs(owner: Patch) -> bool {
    return !is_kind(CAGE) & (view.drops_backs > u32(owner.is_two_sided));
}

// What a triangle says of its pattern.
const HAS_FAILED = 1u;
const IS_INSIDE = 2u;
const MAY_BE_SEEN = 4u;

// Frustum and back-face culling of a whole pattern, by its own triangles. Their boxes are far tighter than a bound's,
// and a thin one can lean out of the surface's cone of normals. The margins are for the rasteriser, and for a budget
// that coarsens.
fn sighting_of(owner: Patch, corners: mat3x3f, box: Box) -> u32 {
    let axes = mat3x3f(owner.transform[0], owner.transform[1], owner.transform[2]);
    let across = cross(axes * (corners[1] - corners[0]), axes * (corners[2] - corners[0]));
    let to_eye = view.viewer - to_world(owner.transform, corners[0]);
    let facing = across * mat2x3f(to_eye, -view.light);
    let may_face = any(facing > -0.02 * length(across) * vec2f(length(to_eye), length(view.light)));
    let is_inside = !is_outside(grown(box, 0.25 * distance(box.low, box.high)));
    return select(0u, IS_INSIDE | select(0u, MAY_BE_SEEN, may_face | !drops_backs(owner)), is_inside);
}

// ---- The kernel ----
//
// A workgroup takes sixteen slots. First each thread takes one side. Then, round by round, each slot tries a pattern,
// and the threads share out all those patterns' triangles, so that small patterns and large keep them equally busy.

const SLOTS = 16u;
const THREADS = 4u * SLOTS;
// An inside of more cells than this takes the bound's word, which limits a workgroup's work.
const MOST_CELLS = 600.0;

// A patch or a piece, with the factors that the rule gave it.
struct Bounded {
    owner: Patch,
    piece: Piece,
}

fn bounded_in(slot: u32) -> Bounded {
    let links = links_of_root(root_of(slot));
    let owner = patch_in(links.y, links.x);
    begin_probing(owner.index);
    return Bounded(owner, piece_in(slot));
}

struct Trial {
    factors: PatchFactors,
    // Its triangles to look at, and how many of those to measure.
    triangles: u32,
    measured: u32,
    // The triangles of this trial and of all before it.
    end: u32,
}

var<workgroup> sides: array<f32, THREADS>;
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

fn verdict_on(slot: u32, trial: Trial, number: u32) -> u32 {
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
    let sight = sight_of(bounded.owner, corners.drawn, 0.0);
    // What is out of view gets no more than the bound gave it.
    let matters = number < trial.measured && (sight.is_in_view || any(trial.factors.inside < bounded.piece.inside));
    // Past the bound's inside, the frame thins toward its edge, which has allowed for the map already.
    let doubt = saturate(largest_of(bounded.piece.inside / trial.factors.inside));
    let has_failed = matters && !triangle_is_within(bounded.owner, places, corners, sight, doubt);
    return select(0u, HAS_FAILED, has_failed) | sighting_of(bounded.owner, corners.drawn, sight.box);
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
            atomicOr(&verdicts[k], verdict_on(slot_of_batch(first_slot + k), trial, number + trial.triangles - trial.end));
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

@compute @workgroup_size(THREADS)
fn measure_slots(@builtin(workgroup_id) block: vec3u, @builtin(local_invocation_index) thread: u32) {
    let first_slot = SLOTS * (block.x + (block.y << 15u));
    let k = thread / 4u;
    let side = thread % 4u;
    let slot = slot_of_batch(first_slot + k);
    let bound = factors_in(slot);
    // It may have been dropped, or split.
    let is_live = slot < work.slots_used && factor_buffer[slot].edge.x != 0.0;

    var is_one_sided = false;
    sides[thread] = bound.edge[side];
    if is_live {
        let bounded = bounded_in(slot);
        is_one_sided = drops_backs(bounded.owner);
        if bound.edge[side] > 1.0 {
            let start = unmirrored(bounded.owner, corner_of(bounded.piece, side));
            let end = unmirrored(bounded.owner, corner_of(bounded.piece, (side + 1u) % 4u));
            sides[thread] = measured_edge(bounded.owner, start, end, bound.edge[side]);
        }
    }
    workgroupBarrier();

    let edge = vec4f(sides[4u * k], sides[4u * k + 1u], sides[4u * k + 2u], sides[4u * k + 3u]);
    let along = select(0.5 * (edge.yx + edge.wz), vec2f((edge.x + edge.y + edge.z) / 3.0), has_triangles());
    let least = min(max(0.55 * along, bound.inside / most_coarsening()), bound.inside);
    var factors = PatchFactors(edge, vec2f(step_from(least.x), step_from(least.y)));
    var is_open = is_live && side == 0u;
    var fate = KEPT;
    loop {
        if factors.inside.x * factors.inside.y > MOST_CELLS {
            factors.inside = max(factors.inside, bound.inside);
        }
        if side == 0u {
            trials[k] = trial_of(factors, bound, is_one_sided);
            trials[k].triangles *= u32(is_open);
            atomicStore(&verdicts[k], 0u);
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

        let verdict = atomicLoad(&verdicts[k]);
        let is_unseen = is_open && trials[k].triangles > 0u && (verdict & ~IS_INSIDE) == 0u;
        fate = select(fate, select(OUTSIDE, FACING_AWAY, verdict == IS_INSIDE), is_unseen);
        is_open &= (verdict & HAS_FAILED) != 0u;
        if is_open && all(factors.inside >= vec2f(MOST_SEGMENTS)) {
            note_limit();
            is_open = false;
        }
        factors.inside = select(factors.inside, next_inside(factors, bound.inside), is_open);
    }
    if is_live && side == 0u {
        let kept = select(vec4f(0.0), edge, fate == KEPT);
        work.items[2u * slot] = bitcast<vec4u>(kept);
        work.items[2u * slot + 1u] = vec4u(bitcast<vec2u>(factors.inside), links_of(slot));
        factor_buffer[slot].edge = kept;
        factor_buffer[slot].inside = factors.inside;
        count_culled(fate, 1u);
        if fate != KEPT && slot >= work.roots {
            atomicSub(&work.notes.pieces, 1u);
        }
    }
}
