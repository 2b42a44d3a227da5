// Copies the pyramid into its table. Beside each block goes its square: the block merged with the next
// ones across, down and both. Four squares, which may overlap, then stand for up to sixteen blocks.

// use surface/form.wgsl: form
// use surface/relief/blocks.wgsl: Block, Pyramid, blocks_each_way, item_of_block, merged
// use surface/table_rows.wgsl: texel_of
// use surface/thread.wgsl: thread_number

@group(1) @binding(0) var<storage, read> pyramid: Pyramid;
@group(1) @binding(1) var copied: texture_storage_2d<rgba32uint, write>;

fn store_block(item: u32, block: Block) {
    textureStore(copied, texel_of(item), bitcast<vec4u>(block.coarse));
    textureStore(copied, texel_of(item + 1u), bitcast<vec4u>(vec4f(block.fine, block.range)));
}

@compute @workgroup_size(64)
fn copy_pyramid(@builtin(global_invocation_id) id: vec3u) {
    let index = thread_number(id);
    if index >= arrayLength(&pyramid.blocks) {
        return;
    }
    var level = pyramid.base;
    while level < pyramid.top && index >= pyramid.starts[level + 1u] {
        level++;
    }
    let first = pyramid.starts[level];
    let count = blocks_each_way(form.size, level);
    let at = vec2u((index - first) % count.x, (index - first) / count.x);
    // The map repeats.
    let next = (at + 1u) % count;
    let rows = first + vec2u(at.y, next.y) * count.x;

    let block = pyramid.blocks[index];
    let below = merged(pyramid.blocks[rows.y + at.x], pyramid.blocks[rows.y + next.x]);
    store_block(item_of_block(index, false), block);
    store_block(item_of_block(index, true), merged(merged(block, pyramid.blocks[rows.x + next.x]), below));
}
