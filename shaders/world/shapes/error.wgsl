// What the kinds share of detail by error: how the camera sees a region of a patch, which is an edge and what lies
// beside it, or a whole piece; and how many segments that needs.

// use maths/bounds.wgsl: box_with, grown, no_box
// use maths/box.wgsl: Box
// use maths/detail.wgsl: distance_factor
// use maths/unit.wgsl: unit_or
// use world/piece.wgsl: Interior, Piece, side_count
// use world/pool.wgsl: largest_of
// use world/roster.wgsl: Patch, is_displaced, shape, stretch_of, to_world
// use world/shapes/layers.wgsl: HAS_VECTORS, IN_OBJECT_SPACE, chart_of, layer_is
// use world/shapes/offset.wgsl: offset_of
// use world/shapes/point.wgsl: BasePoint
// use world/shapes/quads.wgsl: agreed_direction
// use world/shapes/relief.wgsl: Relief, relief_within, roughness
// use world/slots.wgsl: GRAINS
// use world/view.wgsl: IS_QUERY, RULE, UNIFORM, allowed_pixels, box_in_world, eye_to_edge, has_no_camera, is_in_view
// use world/view.wgsl: jacobian_over, largest_singular_value, step_pixels, view
// use world/work.wgsl: edge_limit, note_limit

// The triangles beside an edge reach into the pieces on both sides. An edge's region takes in this
// share of its length all round.
const BESIDE = 0.25;

struct Projection {
    jacobian: mat4x3f,
    // The most pixels in one of the shape's units, whichever way it points.
    pixels: f32,
    // Below 1 if the camera is so near that the rounding of an f32 shows. `pixels` counts only that share.
    share: f32,
    is_seen: bool,
    is_past_precision: bool,
    box: Box,
}

fn project(transform: mat4x3f, in_shape: Box) -> Projection {
    let box = box_in_world(transform, in_shape);
    let jacobian = jacobian_over(box);
    let pixels = largest_singular_value(jacobian);
    let furthest = max(-box.low, box.high);
    let rounding = pixels * max(furthest.x, max(furthest.y, furthest.z)) / GRAINS;
    let share = min(view.amount / max(rounding, 1e-30), 1.0);
    // The Jacobian of a box around the eye is the near plane's, and says little of the surface in it.
    let is_small = pixels * distance(box.low, box.high) < 4.0 * view.camera.size.x;
    let in_units = pixels * share * stretch_of(transform);
    return Projection(jacobian, in_units, share, is_in_view(box), share < 1.0 && is_small, box);
}

// What is out of view may be kept, for its shadow or for saving, but it asks for no splitting.
fn settled(seen: Projection, segments: vec2f) -> Interior {
    let most = largest_of(segments);
    if seen.is_seen && seen.is_past_precision && most > 1.0 && most <= edge_limit() {
        note_limit();
    }
    let wanted = select(min(segments, vec2f(edge_limit())), segments, seen.is_seen);
    return Interior(max(wanted, vec2f(1.0)), seen.box, false);
}

// ---- Displaced shapes ----
//
// A displaced point is P + h D. A flat triangle strays from it because P bends, because the height h is rough, and
// because the direction D turns. Each is bounded in the shape's units, and the Jacobian turns it into pixels.

// How the surface changes over one step. A region gives it for one segment a side.
struct Change {
    // How far P strays from the chord, and D from its own; these fall with the square of the step.
    bend: f32,
    sway: f32,
    // How far D turns, how many of the map's cells are crossed, and how far P moves.
    turn: f32,
    cells: f32,
    span: f32,
}

struct Displacement {
    relief: Relief,
    // D somewhere in the region, and how far from that it gets.
    direction: vec3f,
    spread: f32,
    // Where a seam's two sides disagree about the height, by how much.
    tear: f32,
    // The rest is for layers. Minus the least coordinates in the map, and the greatest; the box of the offsets at the
    // region's corners; and how far the tangent turns from the first of them.
    charts: vec4f,
    offsets: Box,
    tangent: vec3f,
    swing: f32,
}

// Takes in corner `k` of a region of a layered shape: the patch's `own` point, and the one that is `drawn`.
fn with_corner(given: Displacement, k: u32, own: BasePoint, drawn: BasePoint) -> Displacement {
    var by = given;
    var offsets: mat2x3f;
    var base = drawn;
    // The patch's own comes last, so that its layer stays entered.
    for (var turn = 0u; turn < 2u; turn++) {
        offsets = mat2x3f(offsets[1], offset_of(base));
        base = own;
    }
    let chart = vec4f(-chart_of(own), chart_of(own));
    let tangent = unit_or(own.frame.xyz, vec3f(0.0));
    if k == 0u {
        by = Displacement(by.relief, own.direction, 0.0, 0.0, chart, no_box(), tangent, 0.0);
    }
    by.direction = own.direction;
    by.tear = max(by.tear, distance(offsets[0], offsets[1]));
    by.charts = max(by.charts, chart);
    by.offsets = box_with(by.offsets, offsets[1]);
    by.swing = max(by.swing, distance(tangent, by.tangent));
    return by;
}

// The most of the map's cells that such a region crosses.
fn cells_across(by: Displacement) -> f32 {
    return largest_of((by.charts.xy + by.charts.zw) * vec2f(shape.size));
}

// With the relief within `margin` times its size of the region.
fn with_relief(given: Displacement, margin: f32) -> Displacement {
    var by = given;
    let around = margin * cells_across(by) / vec2f(shape.size);
    by.relief = relief_within(-by.charts.xy - around, by.charts.zw + around);
    // Between its corners, an offset strays from their blend by no more than a flat triangle does.
    let beside = margin * distance(by.offsets.low, by.offsets.high);
    by.offsets = grown(by.offsets, 1.5 * roughness(by.relief, cells_across(by)) + beside);
    return by;
}

// How the axes of the offsets turn. Those of object space do not, and a function's samples are in it.
fn turning(given: Change, by: Displacement) -> Change {
    var change = given;
    if layer_is(HAS_VECTORS) {
        let turns = f32(!layer_is(IN_OBJECT_SPACE));
        change.sway = turns * (change.sway + 0.25 * by.swing * by.swing);
        change.turn = turns * (change.turn + by.swing);
    }
    return change;
}

fn displaced_box(box: Box, by: Displacement) -> Box {
    // A query has a tighter bound of its own for a tear.
    let tear = select(by.tear, 0.0, IS_QUERY);
    if layer_is(HAS_VECTORS) {
        let turned = turning(Change(0.0, 0.25 * by.spread * by.spread, by.spread, 0.0, 0.0), by);
        let bulge = turned.sway * by.relief.high + 0.25 * turned.turn * distance(by.offsets.low, by.offsets.high);
        return grown(Box(box.low + by.offsets.low, box.high + by.offsets.high), bulge + tear);
    }
    let ends = mat2x3f(by.direction * by.relief.low, by.direction * by.relief.high);
    let margin = by.spread * max(-by.relief.low, by.relief.high) + tear;
    return Box(box.low + min(ends[0], ends[1]) - margin, box.high + max(ends[0], ends[1]) + margin);
}

// A tear never closes, so it is bridged by triangles up to this many times the error wide. A picture hardly
// shows that, but a collider would.
fn bridge() -> f32 {
    return select(16.0, 1.0, has_no_camera());
}

// A map that strays from a triangle by this many times its width has a cliff there. Finer triangles would only move the
// cliff sideways by less than that width, so they stop at about the error.
// Vectors may pull a whole horn out of a few texels, so theirs must be far steeper.
fn cliff() -> f32 {
    return select(6.0, 100.0, layer_is(HAS_VECTORS));
}

// 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, … 64, 80. Between these few steps no vertex moves, so nothing swims.
fn rung(index: u32) -> f32 {
    return f32(select((4u + index % 3u) * (1u << (index / 3u)) / 2u, index + 1u, index < 3u));
}

fn displaced_segments(seen: Projection, transform: mat4x3f, given: Change, by: Displacement) -> f32 {
    let along = step_pixels(seen.jacobian, transform * vec4f(by.direction, 0.0)) * seen.share;
    let for_height = select(min(along + by.spread * seen.pixels, seen.pixels), seen.pixels, layer_is(HAS_VECTORS));
    let change = turning(given, by);
    let varies = select(by.relief.high - by.relief.low, distance(by.offsets.low, by.offsets.high), layer_is(HAS_VECTORS));
    let curving = change.bend + change.sway * max(-by.relief.low, by.relief.high);
    let shearing = 0.25 * change.turn * varies;
    // A binary search for the number of rungs that are too coarse.
    var too_few = 0u;
    for (var turn = 0u; turn < 5u; turn++) {
        let tried = too_few + max(8u >> turn, 1u);
        let n = rung(tried - 1u);
        let others = (curving / n + shearing) / n + min(by.tear, change.span / (bridge() * n));
        let rough = roughness(by.relief, change.cells / n);
        let width = change.span / n;
        let is_cliff = rough >= 1.3 * cliff() * width && width * seen.pixels <= allowed_pixels();
        too_few = select(too_few, tried, for_height * rough + seen.pixels * others > allowed_pixels() && !is_cliff);
    }
    return rung(too_few);
}

// The segments for a region whose undisplaced points lie in `box`, each way.
fn region_segments(transform: mat4x3f, box: Box, changes: array<Change, 2>, by: Displacement) -> Interior {
    var around = box;
    if is_displaced() {
        around = displaced_box(box, by);
    }
    let seen = project(transform, around);
    var segments = sqrt(vec2f(changes[0].bend, changes[1].bend) * seen.pixels / allowed_pixels());
    if is_displaced() {
        // A tri's two ways are alike. One loop also halves the code, which FXC is slow to compile.
        for (var way = 0u; way < side_count() - 2u; way++) {
            let found = displaced_segments(seen, transform, changes[way], by);
            segments = vec2f(select(segments.x, found, way == 0u), found);
        }
    }
    return settled(seen, segments);
}

// ---- Four-sided pieces, whose sides need not run along the patch's u and v ----

// The piece as the shape sees it. Exchanging u and v within each corner leaves its own two ways alone.
fn unmirrored_piece(owner: Patch, given: Piece) -> Piece {
    var piece = given;
    piece.u = select(given.u, given.v, owner.is_mirrored);
    piece.v = select(given.v, given.u, owner.is_mirrored);
    return piece;
}

// The most of the patch's u and v that one segment covers, for each of the piece's two ways. In a
// skewed piece a cell's diagonal covers more than either side does, so both are counted longer.
// `scale` makes u and v comparable.
fn quad_steps(piece: Piece, scale: vec2f) -> mat2x2f {
    let du = abs(piece.u.yzwx - piece.u);
    let dv = abs(piece.v.yzwx - piece.v);
    let steps = mat2x2f(max(vec2f(du.y, dv.y), vec2f(du.w, dv.w)), max(vec2f(du.x, dv.x), vec2f(du.z, dv.z)));
    let first = steps[0] * scale;
    let second = steps[1] * scale;
    return steps * largest_of(first / max(largest_of(first), 1e-30) + second / max(largest_of(second), 1e-30));
}

// A line as a piece: its ends, and then its middle twice. It is the same whichever end is given first.
fn line_between(start: vec2f, end: vec2f) -> Piece {
    let is_backward = end.x < start.x || (end.x == start.x && end.y < start.y);
    let a = select(start, end, is_backward);
    let b = select(end, start, is_backward);
    let middle = a + 0.5 * (b - a);
    return Piece(vec4f(a.x, b.x, middle.xx), vec4f(a.y, b.y, middle.yy), vec4f(0.0), vec2f(0.0));
}

// The most that the surface can bulge from the box around a piece's corners.
fn bulge_of(piece: Piece, bends: vec2f) -> f32 {
    let low = vec4f(min(piece.u.xy, piece.u.zw), min(piece.v.xy, piece.v.zw));
    let high = vec4f(max(piece.u.xy, piece.u.zw), max(piece.v.xy, piece.v.zw));
    let extent = max(high.xz, high.yw) - min(low.xz, low.yw);
    return largest_of(extent * extent * bends);
}

// An edge's segments, from what it needs `along` itself and what a line as long needs `across` it. A
// straight edge is cut too if the pieces beside it could not be diced otherwise.
fn edge_need(along: f32, across: f32) -> f32 {
    return select(along, max(along, edge_limit() + 1.0), across > 2.0 * edge_limit());
}

// ---- By distance ----

// The factor of a cubic Bézier curve that two patches share. It depends on the curve alone.
fn shared_curve_factor(given: mat4x3f, transform: mat4x3f) -> f32 {
    if RULE == UNIFORM {
        return view.amount;
    }
    let curve = curve_in_world(transform, agreed_direction(given));
    // Patches come in all sizes, so distance is counted in lengths of the edge.
    let size = distance(curve[0], curve[1]) + distance(curve[1], curve[2]) + distance(curve[2], curve[3]);
    return distance_factor(eye_to_edge(curve[0], curve[3]) / max(12.0 * size, 1e-30), view.amount);
}

fn curve_in_world(transform: mat4x3f, curve: mat4x3f) -> mat4x3f {
    return mat4x3f(
        to_world(transform, curve[0]),
        to_world(transform, curve[1]),
        to_world(transform, curve[2]),
        to_world(transform, curve[3]),
    );
}
