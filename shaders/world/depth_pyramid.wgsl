// A hierarchical Z-buffer (Greene, Kass and Miller, 1993): each texel has the farthest depth among its pixels. A texel
// of level 0 is 4 × 4 pixels, and each level halves the last. Depths are signed so that greater is nearer.

// use maths/box.wgsl: Box

struct Pyramid {
    // What its depth buffer was drawn with.
    view_projection: mat4x4f,
    // In pixels. It is zero if there is no such pyramid yet.
    size: vec2u,
    // Where it starts in `Occlusion.depths`.
    first: u32,
    // 1 if a greater depth is nearer, and otherwise -1.
    sign: f32,
}

// What the two passes of a view share.
struct Occlusion {
    // The limits that the first pass met. The second keeps to them, or the two meshes would not meet.
    keeps_all_whole: u32,
    exceeded: array<u32, 31>,
    rounds: array<u32, 256>,
    depths: array<f32>,
}

fn level_size(pyramid: Pyramid, level: u32) -> vec2u {
    return (pyramid.size + (4u << level) - 1u) >> vec2u(level + 2u);
}

// The levels lie one below another, in rows as long as the first's.
fn texel_index(pyramid: Pyramid, level: u32, texel: vec2u) -> u32 {
    let base = level_size(pyramid, 0u);
    return pyramid.first + (2u * base.y - ((2u * base.y) >> level) + level + texel.y) * base.x + texel.x;
}

// The texels that a box covers, at a level where that is at most nine each way; and its nearest depth.
struct Footprint {
    level: u32,
    low: vec2u,
    high: vec2u,
    nearest: f32,
    // Not if it reaches behind the eye, or misses the picture.
    is_known: bool,
}

fn footprint_of(pyramid: Pyramid, box: Box) -> Footprint {
    let first = pyramid.view_projection * vec4f(box.low, 1.0);
    let size = box.high - box.low;
    let sides = mat3x4f(
        pyramid.view_projection[0] * size.x, pyramid.view_projection[1] * size.y, pyramid.view_projection[2] * size.z,
    );
    var least = vec4f(3e38);
    var most = vec3f(-3e38);
    for (var k = 0u; k < 8u; k++) {
        let clip = first + sides * vec3f((vec3u(k) >> vec3u(0u, 1u, 2u)) & vec3u(1u));
        let seen = clip.xyz * vec3f(1.0, -1.0, pyramid.sign) / max(clip.w, 1e-30);
        least = min(least, vec4f(seen, clip.w));
        most = max(most, seen);
    }
    // An eighth of a pixel to spare, for the rasteriser's snapping.
    let pixels = vec2f(pyramid.size);
    let low = vec2u(clamp((0.5 + 0.5 * least.xy) * pixels - 0.125, vec2f(0.0), max(pixels - 1.0, vec2f(0.0))));
    let high = vec2u(clamp((0.5 + 0.5 * most.xy) * pixels + 0.125, vec2f(0.0), max(pixels - 1.0, vec2f(0.0))));
    let level = firstLeadingBit(max(high.x - low.x, high.y - low.y) | 16u) - 4u;
    let is_known = (least.w > 1e-30) & all((least.xy < vec2f(1.0)) & (most.xy > vec2f(-1.0))) & (pixels.x > 0.0);
    let shift = vec2u(level + 2u);
    return Footprint(level, low >> shift, high >> shift, most.z + 1e-6 * abs(most.z), is_known);
}
