// Builds a depth pyramid from the user's depth buffer, between the two passes of occlusion culling.

// use world/depth_pyramid.wgsl: Occlusion, Pyramid, level_size, texel_index

const IS_MULTISAMPLED = false;
const IS_PLAIN = true;
// The steps that the buffer's format has from 0 to 1, or none if it holds floats.
const DEPTH_STEPS = 0u;

@group(0) @binding(0) var<uniform> pyramid: Pyramid;
@group(0) @binding(1) var<storage, read_write> occlusion: Occlusion;
@group(0) @binding(2) var depth: texture_2d<f32>; // if IS_PLAIN
@group(0) @binding(3) var samples: texture_multisampled_2d<f32>; // if IS_MULTISAMPLED

const SAMPLES = 1u;

fn farthest_in(pixel: vec2u) -> f32 {
    var farthest = 1.0;
    for (var k = 0u; k < SAMPLES; k++) {
        farthest = min(farthest, pyramid.sign * textureLoad(depth, pixel, 0).x); // if IS_PLAIN
        farthest = min(farthest, pyramid.sign * textureLoad(samples, pixel, i32(k)).x); // if IS_MULTISAMPLED
    }
    return farthest;
}

var<workgroup> block: array<f32, 64>;

// Levels 0 to 3. A workgroup takes 32 × 32 pixels.
@compute @workgroup_size(8, 8)
fn reduce_blocks(@builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) thread: u32) {
    var farthest = 1.0;
    for (var k = 0u; k < 16u; k++) {
        farthest = min(farthest, farthest_in(min(4u * id.xy + vec2u(k % 4u, k / 4u), pyramid.size - 1u)));
    }
    // A depth that is less than a step behind may round to the same.
    farthest -= select(0.0, 2.0 / f32(max(DEPTH_STEPS, 1u)), DEPTH_STEPS > 0u);
    for (var level = 0u; level < 4u; level++) {
        let step = 1u << level;
        let texel = id.xy / step;
        if all(id.xy == texel * step) && all(texel < level_size(pyramid, level)) {
            occlusion.depths[texel_index(pyramid, level, texel)] = farthest;
        }
        block[thread] = farthest;
        workgroupBarrier();
        let right = thread ^ (step % 8u);
        let down = 8u * step % 64u;
        farthest = min(min(farthest, block[right]), min(block[thread ^ down], block[right ^ down]));
        workgroupBarrier();
    }
}

// The few texels above those, in one workgroup.
@compute @workgroup_size(256)
fn reduce_top(@builtin(local_invocation_index) thread: u32) {
    for (var level = 4u; level < 14u; level++) {
        let size = level_size(pyramid, level);
        let last = level_size(pyramid, level - 1u) - 1u;
        for (var number = thread; number < size.x * size.y; number += 256u) {
            let texel = vec2u(number % size.x, number / size.x);
            var farthest = 1.0;
            for (var k = 0u; k < 4u; k++) {
                let below = min(2u * texel + vec2u(k % 2u, k / 2u), last);
                farthest = min(farthest, occlusion.depths[texel_index(pyramid, level - 1u, below)]);
            }
            occlusion.depths[texel_index(pyramid, level, texel)] = farthest;
        }
        storageBarrier();
    }
}
