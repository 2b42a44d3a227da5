// How the camera sees a region of a patch.

// use surface/box.wgsl: Box
// use surface/patches.wgsl: stretch_of
// use surface/request.wgsl: box_in_world, is_hidden, is_in_view, lens_over, request
// use surface/split/judge.wgsl: Interior
// use surface/split/piece.wgsl: GRAINS, largest_of
// use surface/split/work.wgsl: note_limit, work

// The triangles beside an edge reach into the pieces on both sides. An edge's region takes in this
// share of its length all round.
const BESIDE = 0.25;

struct Sight {
    lens: mat4x3f,
    // The most pixels in one of the shape's units, whichever way it points.
    pixels: f32,
    // Below 1 if the camera is so near that the rounding of an f32 shows. `pixels` counts only that share.
    share: f32,
    is_seen: bool,
    is_past_precision: bool,
    is_dropped: bool,
}

// Bounds are for triangles of one cell. Those that join unequal rows are up to half as long again,
// except in even quads.
const SMOOTH_EVEN_QUADS = false;

fn allowed_pixels() -> f32 {
    return select(0.68, 0.95, SMOOTH_EVEN_QUADS) * request.amount;
}

// The largest singular value of the lens.
fn widest_pixels(lens: mat4x3f) -> f32 {
    let products = transpose(lens) * lens;
    let x = max(products[0].x, products[2].z);
    let y = max(products[1].y, products[3].w);
    let mixed = max(abs(products[0].yw), abs(products[2].yw));
    return sqrt(0.5 * (x + y) + length(vec2f(0.5 * (x - y), largest_of(mixed))));
}

fn sight_of(transform: mat4x4f, in_shape: Box) -> Sight {
    let box = box_in_world(transform, in_shape);
    let lens = lens_over(box);
    let pixels = widest_pixels(lens);
    let furthest = max(-box.low, box.high);
    let rounding = pixels * max(furthest.x, max(furthest.y, furthest.z)) / GRAINS;
    let share = min(request.amount / max(rounding, 1e-30), 1.0);
    // The lens of a box around the eye is the near plane's, and says little of the surface in it.
    let is_small = pixels * distance(box.low, box.high) < 4.0 * request.view.size.x;
    let in_units = pixels * share * stretch_of(transform);
    return Sight(lens, in_units, share, is_in_view(box), share < 1.0 && is_small, is_hidden(box));
}

// What is out of view may be kept, for its shadow or for saving, but it asks for no splitting.
fn settled(sight: Sight, segments: vec2f) -> Interior {
    let most = largest_of(segments);
    if sight.is_seen && sight.is_past_precision && most > 1.0 && most <= work.dice {
        note_limit();
    }
    let wanted = select(min(segments, vec2f(work.dice)), segments, sight.is_seen);
    return Interior(max(wanted, vec2f(1.0)), sight.is_dropped);
}
