// Whether an instance, a cluster, a patch or a piece is worth any more work: frustum and occlusion culling by AABB.
//
// Occlusion takes two passes (Haar and Aaltonen, 2015). The first defers whatever the last frame's depth hid, and the
// user draws the rest. The second walks the world again, and keeps what was deferred and that new depth does not hide.
// So the old depth is only a guess, and no cut or moving occluder can make it wrong.

// use maths/bounds.wgsl: grown
// use maths/box.wgsl: Box
// use world/depth_pyramid.wgsl: Occlusion, Pyramid, footprint_of, texel_index
// use world/pool.wgsl: GROUP
// use world/view.wgsl: FIRST_PASS, SECOND_PASS, is_outside, view, with_shadow
// use world/work.wgsl: work

// Set once any view of the world has occlusion.
const OCCLUDES = true;
@group(GROUP) @binding(6) var<storage, read_write> occlusion: Occlusion; // if OCCLUDES

// Why something is dropped. The first three count into `Notes.culled`.
const OUTSIDE = 0u;
const FACING_AWAY = 1u;
const OCCLUDED = 2u;
const KEPT = 3u;

struct Fate {
    reason: u32,
    // Whether the first pass dropped it, or something that it is part of.
    is_deferred: bool,
}

fn is_pass(which: u32) -> bool {
    return OCCLUDES & (view.occlusion_pass == which);
}

fn is_behind(pyramid: Pyramid, box: Box) -> bool {
    let footprint = footprint_of(pyramid, box);
    var is_hidden = footprint.is_known;
    // What shows is soon found out, so only what is hidden pays for all its texels.
    for (var texel = footprint.low; is_hidden && texel.y <= footprint.high.y;) {
        is_hidden = footprint.nearest < occlusion.depths[texel_index(pyramid, footprint.level, texel)]; // if OCCLUDES
        texel = select(texel + vec2u(1u, 0u), vec2u(footprint.low.x, texel.y + 1u), texel.x >= footprint.high.x);
    }
    return is_hidden;
}

// `box` holds the true surface, and `slack` is how much further its triangles may reach.
fn fate_of(box: Box, slack: f32, was_deferred: bool) -> Fate {
    let reason = select(KEPT, OUTSIDE, is_outside(box));
    var is_hidden = vec2(false);
    let furthest = max(-box.low, box.high);
    let rounding = 1e-6 * max(furthest.x, max(furthest.y, furthest.z)) + 1e-3 * distance(box.low, box.high);
    let around = with_shadow(grown(box, slack + rounding));
    // A count that is a uniform alone would upset an old driver: see docs/platforms.md.
    for (var k = 0u; OCCLUDES && k < view.occlusion_pass * u32(reason == KEPT); k++) {
        is_hidden |= vec2(is_behind(view.pyramids[k], around)) & (vec2u(k) == vec2u(0u, 1u));
    }
    let is_occluded = select(is_hidden.y, is_hidden.x, is_pass(FIRST_PASS));
    return Fate(select(reason, OCCLUDED, is_occluded), is_pass(SECOND_PASS) & (was_deferred | is_hidden.x));
}

fn count_culled(reason: u32, count: u32) {
    if reason != KEPT && count > 0u {
        atomicAdd(&work.notes.culled[reason], count);
    }
}
