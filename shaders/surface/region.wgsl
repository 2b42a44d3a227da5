// Detail by error for a region of a patch: an edge and what lies beside it, or a whole piece.
//
// A displaced point is P + h D. A flat triangle strays from it because P bends, because the height h
// is rough, and because the direction D turns. Each is bounded in the shape's units, and the lens
// turns it into pixels.

// use surface/box.wgsl: Box
// use surface/error.wgsl: lens_pixels
// use surface/form.wgsl: DISPLACED
// use surface/relief/lookup.wgsl: Relief, roughness
// use surface/sight.wgsl: Sight, allowed_pixels, settled, sight_of
// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: SIDES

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
}

fn displaced_box(box: Box, by: Displacement) -> Box {
    let ends = mat2x3f(by.direction * by.relief.low, by.direction * by.relief.high);
    let margin = by.spread * max(-by.relief.low, by.relief.high) + by.tear;
    return Box(box.low + min(ends[0], ends[1]) - margin, box.high + max(ends[0], ends[1]) + margin);
}

// A tear never closes, so it is bridged by triangles up to this many times the error wide.
const BRIDGE = 16.0;

// 1, 2, 3, 4, 5, 6, 8, 10, 12, 16, 20, … 64, 80. Between these few steps no vertex moves, so nothing swims.
fn rung(index: u32) -> f32 {
    return f32(select((4u + index % 3u) * (1u << (index / 3u)) / 2u, index + 1u, index < 3u));
}

fn displaced_segments(sight: Sight, transform: mat4x4f, change: Change, by: Displacement) -> f32 {
    let along = lens_pixels(sight.lens, (transform * vec4f(by.direction, 0.0)).xyz) * sight.share;
    let for_height = min(along + by.spread * sight.pixels, sight.pixels);
    let curving = change.bend + change.sway * max(-by.relief.low, by.relief.high);
    let shearing = 0.25 * change.turn * (by.relief.high - by.relief.low);
    // A binary search for the number of rungs that are too coarse.
    var too_few = 0u;
    for (var turn = 0u; turn < 5u; turn++) {
        let tried = too_few + max(8u >> turn, 1u);
        let n = rung(tried - 1u);
        let others = (curving / n + shearing) / n + min(by.tear, change.span / (BRIDGE * n));
        let error = for_height * roughness(by.relief, change.cells / n) + sight.pixels * others;
        too_few = select(too_few, tried, error > allowed_pixels());
    }
    return rung(too_few);
}

// The segments for a region whose undisplaced points lie in `box`, each way.
fn region_segments(transform: mat4x4f, box: Box, changes: array<Change, 2>, by: Displacement) -> Interior {
    var around = box;
    if DISPLACED {
        around = displaced_box(box, by);
    }
    let sight = sight_of(transform, around);
    var segments = sqrt(vec2f(changes[0].bend, changes[1].bend) * sight.pixels / allowed_pixels());
    if DISPLACED {
        // A tri's two ways are alike. One loop also halves the code, which FXC is slow to compile.
        for (var way = 0u; way < SIDES - 2u; way++) {
            let found = displaced_segments(sight, transform, changes[way], by);
            segments = vec2f(select(segments.x, found, way == 0u), found);
        }
    }
    return settled(sight, segments);
}
