// The fewest segments that an edge needs. It goes by its own points alone, so neighbours still agree.

// use world/measure/cache.wgsl: NOT_KEPT, keep, key_of, keyed, recall
// use world/measure/samples.wgsl: finer, hidden_height, is_on_border, lifted, most_coarsening, rise_at, step_from
// use world/measure/samples.wgsl: with_peaks
// use world/measure/sight.wgsl: Ball, Cameras, Sight, error_of, sight_of
// use world/pool.wgsl: largest_of
// use world/probe.wgsl: probe
// use world/roster.wgsl: Patch, is_displaced, shape, to_world
// use world/shapes/layers.wgsl: chart_of
// use world/shapes/quads.wgsl: precedes
// use world/shapes/relief.wgsl: relief_within
// use world/slots.wgsl: GRAINS
// use world/work.wgsl: edge_limit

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
    let whole = (select(b, a, is_far) - near) * GRAINS;
    let share = min(step, steps - step) / steps;
    // One patch's u may be the other's v, so both get the same product.
    let longest = largest_of(abs(whole));
    return near + round(select(whole * share, sign(whole) * (longest * share), abs(whole) == vec2f(longest))) / GRAINS;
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

fn edge_is_within(owner: Patch, cameras: Cameras, a: vec2f, b: vec2f, segments: f32, is_border: bool) -> bool {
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
                sight = sight_of(owner, cameras, mat3x3f(start, end, end), 0.7);
            } else if step < steps {
                sampled = max(sampled, error_of(sight, point - end + (end - start) * (step / steps)));
                rise = max(rise, rise_at(sight, base));
                uvs = max(uvs, vec4f(-chart_of(base), chart_of(base)));
            } else if step == steps + 1.0 || step == steps + 3.0 {
                twist = max(twist, error_of(sight, point - before - 0.5 * (end - start)));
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

// The same for the patch on the other side, which may walk it the other way.
struct AgreedEdge {
    a: vec2f,
    b: vec2f,
    around: Ball,
}

fn agreed_edge(owner: Patch, start: vec2f, end: vec2f) -> AgreedEdge {
    var quarters: mat2x3f;
    var placed: mat2x3f;
    for (var k = 1.0; k < 4.0; k += 2.0) {
        let base = probe(owner.index, place_along(start, end, k, 4.0), true);
        quarters = mat2x3f(quarters[1], base.position);
        placed = mat2x3f(placed[1], to_world(owner.transform, lifted(base)));
    }
    let is_backward = precedes(quarters[1], quarters[0]);
    let around = Ball(0.5 * (placed[0] + placed[1]), 1.2 * distance(placed[0], placed[1]));
    return AgreedEdge(select(start, end, is_backward), select(end, start, is_backward), around);
}

fn fewest_segments(owner: Patch, cameras: Cameras, edge: AgreedEdge, bound: f32) -> f32 {
    // Only the bound knows what lies beside a border.
    let is_border = is_on_border(0.5 * (edge.a + edge.b));
    var segments = step_from(bound / select(most_coarsening(), 4.0, is_border));
    while segments < bound && !edge_is_within(owner, cameras, edge.a, edge.b, segments, is_border) {
        segments = finer(segments);
    }
    return min(segments, bound);
}

fn measured_edge(owner: Patch, cameras: Cameras, edge: AgreedEdge, bound: f32) -> f32 {
    // An edge is past the limit only if there was no room to cut it. Far past, it is too much work for one thread.
    if bound <= 1.0 || bound > 2.0 * edge_limit() {
        return bound;
    }
    let key = keyed(keyed(key_of(owner, cameras), vec4f(edge.a, edge.b)), vec4f(bound));
    var found = recall(key);
    if found == NOT_KEPT {
        found = u32(fewest_segments(owner, cameras, edge, bound));
        keep(key, cameras, found);
    }
    return f32(found);
}
