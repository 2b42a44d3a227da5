// Fills one of the smaller levels of the sea's textures.

// use ocean/pyramid.wgsl: mean_of, means, store_texels

@group(0) @binding(2) var<uniform> level: u32;

// The last level is a single texel, which is then stored four times.
fn fill(in_block: vec2u) -> mat3x4f {
    let texel = min(in_block, vec2u(255u >> level));
    return store_texels(texel, means[mean_of(level, texel)]);
}

@compute @workgroup_size(8, 8)
fn halve(@builtin(global_invocation_id) id: vec3u) {
    let first = 2u * id.xy;
    if max(first.x, first.y) < 256u >> level {
        let sum = fill(first) + fill(first + vec2u(1u, 0u)) + fill(first + vec2u(0u, 1u)) + fill(first + 1u);
        if level < 8u {
            means[mean_of(level + 1u, id.xy)] = 0.25 * sum;
        }
    }
}
