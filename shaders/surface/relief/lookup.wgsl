// What the pyramid says of one part of the displacement map. Heights here are in the shape's units.

// use surface/form.wgsl: form
// use surface/relief/blocks.wgsl: Block, blocks_each_way, item_of_block, merged
// use surface/relief/close_up.wgsl: close_up
// use surface/split/piece.wgsl: largest_of
// use surface/table_rows.wgsl: texel_of
// use surface/textures.wgsl: WordTexture, load_words

// A copy of the `Pyramid`, as a table.
@group(1) @binding(3) var pyramid: WordTexture;

fn pyramid_words(item: u32) -> vec4u {
    return load_words(pyramid, texel_of(item));
}

// The first level that is kept, and the last.
fn kept_levels() -> vec2u {
    return pyramid_words(0u).xy;
}

fn first_block(level: u32) -> u32 {
    return pyramid_words((2u + level) / 4u)[(2u + level) % 4u];
}

fn block_at(index: u32, is_square: bool) -> Block {
    let item = item_of_block(index, is_square);
    let rest = bitcast<vec4f>(pyramid_words(item + 1u));
    return Block(bitcast<vec4f>(pyramid_words(item)), rest.xy, rest.zw);
}

struct Relief {
    low: f32,
    high: f32,
    // As in a Block, and that block's width in cells.
    coarse: vec4f,
    fine: vec2f,
    width: f32,
}

// The furthest that the map moves any point.
fn map_reach() -> f32 {
    return abs(form.displacement) * largest_of(block_at(first_block(kept_levels().y), false).range);
}

// The columns or the rows of the blocks under four even places along a region. The outer two are just inside
// it, so that a region which only touches a block leaves it out.
fn blocks_along(low: vec2f, extent: vec2f, level: u32, axis: u32) -> vec4u {
    let size = f32(form.size[axis]);
    let at = low[axis] + 0.5 + extent[axis] * vec4f(0.001, 0.334, 0.666, 0.999);
    let texels = vec4u(vec4i(max(at - size * floor(at / size), vec4f(0.0))));
    return min(texels >> vec4u(level), vec4u(blocks_each_way(form.size, level)[axis] - 1u));
}

// The blocks of one level that lie under a region, merged. Four each way must be enough to cover it.
fn blocks_under(low: vec2f, extent: vec2f, level: u32) -> Block {
    let count = blocks_each_way(form.size, level);
    let columns = blocks_along(low, extent, level, 0u);
    let rows = blocks_along(low, extent, level, 1u);
    // A single row or column is read block by block. Anything wider has a square in each corner.
    let is_wide = any(columns != columns.xxxx) & any(rows != rows.xxxx);
    let last = vec2u(columns.w, rows.w);
    let corners = vec4u(columns.x, rows.x, select(last, count, last == vec2u(0u)) - 1u);
    let in_level = select(rows * count.x + columns, corners.yyww * count.x + corners.xzxz, is_wide);
    let at = first_block(level) + in_level;
    let upper = merged(block_at(at.x, is_wide), block_at(at.y, is_wide));
    return merged(upper, merged(block_at(at.z, is_wide), block_at(at.w, is_wide)));
}

// The relief between two corners in texture coordinates.
fn relief_within(low_uv: vec2f, high_uv: vec2f) -> Relief {
    let low = low_uv * vec2f(form.size) - 0.5;
    let extent = min(high_uv - low_uv, vec2f(1.0)) * vec2f(form.size);
    var width = max(largest_of(extent), 1e-9);
    var block: Block;
    if width > 1.0 {
        let level = clamp(u32(max(ceil(log2(width / 3.0)), 0.0)), kept_levels().x, kept_levels().y);
        width = f32(1u << level);
        block = blocks_under(low, extent, level);
    } else {
        let near = close_up(low, extent);
        let coarse = width / vec4f(1.0, 2.0, 4.0, 8.0);
        let fine = width / vec2f(16.0, 32.0);
        block = Block((near.fold + near.twist * coarse) * coarse, (near.fold + near.twist * fine) * fine, near.range);
    }
    let ends = form.displacement * vec2f(-1.0, 1.0) * block.range;
    let scale = abs(form.displacement);
    return Relief(min(ends.x, ends.y), max(ends.x, ends.y), scale * block.coarse, scale * block.fine, width);
}

// The furthest that a flat triangle strays from the relief, if it is `cells` wide.
fn roughness(relief: Relief, cells: f32) -> f32 {
    // Each known width counts fully at itself, and not at all at half or twice that.
    let coarse = cells / relief.width * vec4f(1.0, 2.0, 4.0, 8.0);
    let fine = coarse.w * vec2f(2.0, 4.0);
    var gap = dot(relief.coarse, saturate(min(2.0 * coarse - 1.0, 2.0 - coarse)))
        + dot(relief.fine, saturate(min(2.0 * fine - 1.0, 2.0 - fine)));
    // Twice the width is at most four times as rough. Below a cell, the gap shrinks with the width.
    gap = select(gap, relief.coarse.x * coarse.x * coarse.x, coarse.x > 1.0);
    gap = select(gap, relief.fine.y * select(1.0, fine.y, relief.width <= 64.0), fine.y < 1.0);
    return min(gap, relief.high - relief.low);
}
