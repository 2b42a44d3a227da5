// Makes one level of the sea's textures from the one before.

// use scenes/ocean/pyramid.wgsl: copies, copy_of, store_texels

@group(1) @binding(2) var<uniform> new_level: u32;

fn mean_under(cascade: u32, texel: vec2u) -> vec4f {
    let upper = copy_of(new_level - 1u, 2u * texel) + cascade;
    let lower = copy_of(new_level - 1u, 2u * texel + vec2u(0u, 1u)) + cascade;
    return 0.25 * (copies[upper] + copies[upper + 3u] + copies[lower] + copies[lower + 3u]);
}

@compute @workgroup_size(8, 8)
fn halve(@builtin(global_invocation_id) id: vec3u) {
    if max(id.x, id.y) < 256u >> new_level {
        store_texels(new_level, id.xy, mean_under(0u, id.xy), mean_under(1u, id.xy), mean_under(2u, id.xy));
    }
}
